% Sets as lists in standard order, without duplicates. Each operation is one pass.

:- module(ordsets, [
    is_ordset/1, ord_empty/1, list_to_ord_set/2, ord_memberchk/2, ord_seteq/2,
    ord_add_element/3, ord_del_element/3, ord_selectchk/3,
    ord_subset/2, ord_disjoint/2, ord_intersect/2, ord_intersect/3,
    ord_union/2, ord_union/3, ord_union/4, ord_subtract/3, ord_symdiff/3,
    ord_intersection/2, ord_intersection/3, ord_intersection/4
]).

is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Set == Sorted.

ord_empty([]).

list_to_ord_set(List, Set) :- sort(List, Set).

ord_seteq(Xs, Ys) :- Xs == Ys.

ord_memberchk(X, [Y|Ys]) :- ( X @> Y -> ord_memberchk(X, Ys) ; X == Y ).

ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).
ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).
ord_selectchk(X, Set, Others) :- ord_memberchk(X, Set), ord_del_element(Set, X, Others).

ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :-
    ( X @> Y -> ord_subset([X|Xs], Ys) ; X == Y, ord_subset(Xs, Ys) ).

ord_intersect([X|Xs], [Y|Ys]) :-
    (   X == Y -> true
    ;   X @< Y -> ord_intersect(Xs, [Y|Ys])
    ;   ord_intersect([X|Xs], Ys)
    ).

ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).

ord_union([], Ys, Ys).
ord_union([X|Xs], Set, Union) :-
    (   Set = [Y|Ys]
    ->  (   X @< Y -> Union = [X|More], ord_union(Xs, Set, More)
        ;   X == Y -> Union = [X|More], ord_union(Xs, Ys, More)
        ;   Union = [Y|More], ord_union([X|Xs], Ys, More)
        )
    ;   Union = [X|Xs]
    ).

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).

% New holds what Ys adds to Xs.
ord_union(Xs, Ys, Union, New) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, New).

ord_subtract([], _, []).
ord_subtract([X|Xs], Set, Kept) :-
    (   Set = [Y|Ys]
    ->  (   X @< Y -> Kept = [X|More], ord_subtract(Xs, Set, More)
        ;   X == Y -> ord_subtract(Xs, Ys, Kept)
        ;   ord_subtract([X|Xs], Ys, Kept)
        )
    ;   Kept = [X|Xs]
    ).

ord_intersection([], _, []).
ord_intersection([X|Xs], Set, Common) :-
    (   Set = [Y|Ys]
    ->  (   X @< Y -> ord_intersection(Xs, Set, Common)
        ;   X == Y -> Common = [X|More], ord_intersection(Xs, Ys, More)
        ;   ord_intersection([X|Xs], Ys, Common)
        )
    ;   Common = []
    ).

ord_intersect(Xs, Ys, Common) :- ord_intersection(Xs, Ys, Common).

ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- foldl('$ordsets':ord_intersection, Sets, Set, Common).

% Rest holds the elements of Ys that are not in Xs.
ord_intersection(Xs, Ys, Common, Rest) :-
    ord_intersection(Xs, Ys, Common),
    ord_subtract(Ys, Xs, Rest).

ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, Left),
    ord_subtract(Ys, Xs, Right),
    ord_union(Left, Right, Difference).
