% The predicates on terms that backtrack or call a goal.

:- module(terms, ['$each_argument'/3, predsort/3, mapargs/3, mapsubterms/3, same_functor/2]).
:- meta_predicate predsort(3, ?, ?), mapargs(2, ?, ?), mapsubterms(2, ?, ?).

same_functor(A, B) :-
    (   nonvar(A) -> functor(A, Name, Arity), functor(B, Name, Arity)
    ;   functor(B, Name, Arity), functor(A, Name, Arity)
    ).

mapargs(Goal, A, B) :- same_functor(A, B), A =.. [_|As], B =.. [_|Bs], maplist(Goal, As, Bs).

% Replaces each outermost subterm that Goal succeeds on.
mapsubterms(Goal, Old, New) :-
    (   nonvar(Old), call(Goal, Old, Mapped) -> New = Mapped
    ;   compound(Old) -> mapargs('$terms':mapsubterms(Goal), Old, New)
    ;   New = Old
    ).

% arg/3 with its first argument unbound.
'$each_argument'(N, Term, Arg) :- functor(Term, _, Arity), between(1, Arity, N), arg(N, Term, Arg).

% A merge sort. Of elements that Order calls equal, only the first is kept.
predsort(Order, List, Sorted) :-
    must_be(list, List),
    runs(List, Runs),
    merge_all(Runs, Order, Result), !,
    Sorted = Result.

runs([], []).
runs([X|Xs], [[X]|Runs]) :- runs(Xs, Runs).

merge_all([], _, []).
merge_all([Run|Runs], Order, Sorted) :-
    (   Runs == [] -> Sorted = Run
    ;   merge_pairs([Run|Runs], Order, Fewer), merge_all(Fewer, Order, Sorted)
    ).

merge_pairs([A, B|Runs], Order, [Merged|Fewer]) :- !,
    merge(A, B, Order, Merged),
    merge_pairs(Runs, Order, Fewer).
merge_pairs(Runs, _, Runs).

merge([], Ys, _, Ys) :- !.
merge(Xs, [], _, Xs) :- !.
merge([X|Xs], [Y|Ys], Order, Merged) :-
    call(Order, Relation, X, Y), !,
    (   Relation = (<) -> Merged = [X|Rest], merge(Xs, [Y|Ys], Order, Rest)
    ;   Relation = (>) -> Merged = [Y|Rest], merge([X|Xs], Ys, Order, Rest)
    ;   Relation = (=) -> merge([X|Xs], Ys, Order, Merged)
    ).
