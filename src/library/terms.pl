% The predicates on terms that backtrack or call a goal. Those that rewrite a term are in subterms.pl.

:- module(terms, ['$each_argument'/3, '$with_arguments'/3, functor/4, predsort/3]).
:- meta_predicate predsort(3, ?, ?).

% Type tells `f` from `f()`: it is atom, atomic, compound, or callable for the first or the third.
functor(Term, Name, Arity, Type) :-
    (   compound(Term) -> compound_name_arity(Term, Name, Arity), is_among(Type, [compound, callable])
    ;   nonvar(Term)
    ->  functor(Term, Name, Arity),
        ( atom(Term) -> is_among(Type, [atom, callable, atomic]) ; is_among(Type, [atomic]) )
    ;   Type == compound -> compound_name_arity(Term, Name, Arity)
    ;   Arity == 0, var(Type), atom(Name) -> instantiation_error(Type)
    ;   functor(Term, Name, Arity), functor(Term, Name, Arity, Type)
    ).

is_among(Type, Types) :-
    (   memberchk(Type, Types) -> true
    ;   \+ memberchk(Type, [atom, atomic, callable, compound]), domain_error(functor_type, Type)
    ).

% The goal that call/N makes of a closure and further arguments.
'$with_arguments'(Closure, Extra, Goal) :-
    ( compound(Closure) -> compound_name_arguments(Closure, Name, Given) ; Name = Closure, Given = [] ),
    append(Given, Extra, Arguments),
    Goal =.. [Name|Arguments].

% arg/3 with its first argument unbound.
'$each_argument'(N, Term, Arg) :-
    compound_name_arity(Term, _, Arity), between(1, Arity, N), arg(N, Term, Arg).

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
