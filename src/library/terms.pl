% The predicates on terms that backtrack or call a goal, and those that others make easy.

:- module(terms, ['$each_argument'/3, predsort/3, mapargs/3, mapsubterms/3, same_functor/2,
                  varnumbers/2, term_subsumer/3]).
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

% Undoes numbervars/1.
varnumbers(Term, Copy) :- unnumber(Term, Copy, [], _).

unnumber(Term, Copy, Seen0, Seen) :-
    (   \+ compound(Term) -> Copy = Term, Seen = Seen0
    ;   Term = '$VAR'(N), integer(N) -> variable_for(N, Copy, Seen0, Seen)
    ;   Term =.. [Name|Args], foldl('$terms':unnumber, Args, Copies, Seen0, Seen),
        Copy =.. [Name|Copies]
    ).

% The most specific term that subsumes both.
term_subsumer(A, B, General) :- generalise(A, B, General, [], _).

generalise(A, B, General, Seen0, Seen) :-
    (   A == B -> General = A, Seen = Seen0
    ;   compound(A), compound(B), same_functor(A, B)
    ->  A =.. [Name|As], B =.. [_|Bs], foldl('$terms':generalise, As, Bs, Args, Seen0, Seen),
        General =.. [Name|Args]
    ;   variable_for(A-B, General, Seen0, Seen)
    ).

variable_for(Key, Variable, Seen0, Seen) :-
    (   member(Known-Old, Seen0), Known == Key -> Variable = Old, Seen = Seen0
    ;   Seen = [Key-Variable|Seen0]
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
