% Maps from keys to values, as AVL trees (Adelson-Velsky & Landis 1962).
%
% A tree is `t` or t(Key, Value, Balance, Left, Right). Balance points at the taller side, `<` or
% `>`, and is `-` if neither is. That is SWI-Prolog's form, so printed trees agree.

:- module(assoc, [
    empty_assoc/1, is_assoc/1, list_to_assoc/2, ord_list_to_assoc/2,
    get_assoc/3, get_assoc/5, gen_assoc/3, min_assoc/3, max_assoc/3,
    put_assoc/4, del_assoc/4, del_min_assoc/4, del_max_assoc/4,
    assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2, map_assoc/2, map_assoc/3
]).
:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

empty_assoc(t).

is_assoc(Tree) :- height(Tree, _), assoc_to_keys(Tree, Keys), is_ordset(Keys).

% Fails unless every balance is right.
height(Tree, Height) :-
    (   Tree == t -> Height = 0
    ;   nonvar(Tree), Tree = t(_, _, Balance, Left, Right),
        height(Left, L), height(Right, R),
        abs(L - R) =< 1, balance(L, R, Expected), Balance == Expected,
        Height is max(L, R) + 1
    ).

balance(Left, Right, Balance) :-
    ( Left > Right -> Balance = (<) ; Left < Right -> Balance = (>) ; Balance = (-) ).

check(Tree) :-
    (   nonvar(Tree), ( Tree = t ; Tree = t(_, _, _, _, _) ) -> true
    ;   '$type_error'(btree, Tree, _)
    ).

% From and to lists.

list_to_assoc(Pairs, Tree) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    (   from_sorted(Sorted, Built) -> Tree = Built
    ;   throw(error(domain_error(unique_key_pairs, Pairs), _))
    ).

ord_list_to_assoc(Pairs, Tree) :-
    (   from_sorted(Pairs, Built) -> Tree = Built
    ;   throw(error(domain_error(key_ordered_pairs, Pairs), _))
    ).

from_sorted(Pairs, Tree) :-
    pairs_keys(Pairs, Keys), is_ordset(Keys),
    length(Pairs, Size), build(Size, Pairs, [], Tree, _).

% build(+Size, +Pairs, -Rest, -Tree, -Height) makes a tree of the first Size pairs.
build(Size, Pairs, Rest, Tree, Height) :-
    (   Size =:= 0 -> Rest = Pairs, Tree = t, Height = 0
    ;   After is (Size - 1) // 2, Before is Size - 1 - After,
        build(Before, Pairs, [Key-Value|More], Left, L),
        build(After, More, Rest, Right, R),
        balance(L, R, Balance), Height is L + 1,
        Tree = t(Key, Value, Balance, Left, Right)
    ).

assoc_to_list(Tree, Pairs) :- check(Tree), in_order(Tree, Pairs, []).
assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

in_order(t, Tail, Tail).
in_order(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    in_order(Left, Pairs, [Key-Value|Middle]),
    in_order(Right, Middle, Tail).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).

map_assoc(Goal, Old, New) :- check(Old), map(Old, Goal, New).

map(t, _, t).
map(t(Key, Old, Balance, L0, R0), Goal, t(Key, New, Balance, L, R)) :-
    map(L0, Goal, L), call(Goal, Old, New), map(R0, Goal, R).

% Looking up.

get_assoc(Key, Tree, Value) :- check(Tree), find(Tree, Key, Value).

find(t(Here, Found, _, Left, Right), Key, Value) :-
    (   Key == Here -> Value = Found
    ;   Key @< Here -> find(Left, Key, Value)
    ;   find(Right, Key, Value)
    ).

get_assoc(Key, Old, OldValue, New, NewValue) :-
    get_assoc(Key, Old, OldValue),
    put_assoc(Key, Old, NewValue, New).

gen_assoc(Key, Tree, Value) :-
    ( ground(Key) -> get_assoc(Key, Tree, Value) ; check(Tree), entry(Tree, Key, Value) ).

entry(t(Here, Found, _, Left, Right), Key, Value) :-
    ( entry(Left, Key, Value) ; Key = Here, Value = Found ; entry(Right, Key, Value) ).

min_assoc(t(Here, Found, _, Left, _), Key, Value) :-
    ( Left == t -> Key = Here, Value = Found ; min_assoc(Left, Key, Value) ).

max_assoc(t(Here, Found, _, _, Right), Key, Value) :-
    ( Right == t -> Key = Here, Value = Found ; max_assoc(Right, Key, Value) ).

% Adding and removing. Each step reports how its tree's height changed: by -1, 0 or 1.

put_assoc(Key, Old, Value, New) :- check(Old), insert(Old, Key, Value, Tree, _), New = Tree.

insert(t, Key, Value, t(Key, Value, -, t, t), 1).
insert(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   Key == K -> Tree = t(K, Value, B, L, R), Change = 0
    ;   Key @< K
    ->  insert(L, Key, Value, Left, Grown), repair(Grown, <, t(K, V, B, Left, R), Tree, Change)
    ;   insert(R, Key, Value, Right, Grown), repair(Grown, >, t(K, V, B, L, Right), Tree, Change)
    ).

del_assoc(Key, Old, Value, New) :- remove(Old, Key, Value, Tree, _), New = Tree.
del_min_assoc(Old, Key, Value, New) :- min_assoc(Old, Key, Value), del_assoc(Key, Old, _, New).
del_max_assoc(Old, Key, Value, New) :- max_assoc(Old, Key, Value), del_assoc(Key, Old, _, New).

remove(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   Key == K -> Value = V, join(B, L, R, Tree, Change)
    ;   Key @< K
    ->  remove(L, Key, Value, Left, Shrunk), repair(Shrunk, <, t(K, V, B, Left, R), Tree, Change)
    ;   remove(R, Key, Value, Right, Shrunk), repair(Shrunk, >, t(K, V, B, L, Right), Tree, Change)
    ).

% The two halves of a tree that has lost its root.
join(B, L, R, Tree, Change) :-
    (   L == t -> Tree = R, Change = -1
    ;   R == t -> Tree = L, Change = -1
    ;   min_assoc(R, K, V), remove(R, K, _, Right, Shrunk),
        repair(Shrunk, >, t(K, V, B, L, Right), Tree, Change)
    ).

% repair(+Change, +Side, +Old, -New, -OwnChange), after the subtree on Side changed height.
repair(0, _, Tree, Tree, 0).
repair(1, Side, Old, New, Change) :-
    tilt(Side, Old, New),
    ( arg(3, New, -) -> Change = 0 ; Change = 1 ).
repair(-1, Side, Old, New, Change) :-
    opposite(Side, Other), tilt(Other, Old, New),
    ( arg(3, New, -) -> Change = -1 ; Change = 0 ).

opposite(<, >).
opposite(>, <).

% Moves the balance one step towards Side, and rotates if it already leans that way.
tilt(Side, t(K, V, B, L, R), Tree) :-
    (   B == (-) -> Tree = t(K, V, Side, L, R)
    ;   B \== Side -> Tree = t(K, V, -, L, R)
    ;   Side == (<) -> L = t(LK, LV, LB, LL, LR), lift_left(LB, LK, LV, LL, LR, K, V, R, Tree)
    ;   R = t(RK, RV, RB, RL, RR), lift_right(RB, L, K, V, RK, RV, RL, RR, Tree)
    ).

lift_left(<, LK, LV, LL, LR, K, V, R, t(LK, LV, -, LL, t(K, V, -, LR, R))).
lift_left(-, LK, LV, LL, LR, K, V, R, t(LK, LV, >, LL, t(K, V, <, LR, R))).
lift_left(>, LK, LV, LL, t(MK, MV, MB, ML, MR), K, V, R,
          t(MK, MV, -, t(LK, LV, B1, LL, ML), t(K, V, B2, MR, R))) :-
    halves(MB, B1, B2).

lift_right(>, L, K, V, RK, RV, RL, RR, t(RK, RV, -, t(K, V, -, L, RL), RR)).
lift_right(-, L, K, V, RK, RV, RL, RR, t(RK, RV, <, t(K, V, >, L, RL), RR)).
lift_right(<, L, K, V, RK, RV, t(MK, MV, MB, ML, MR), RR,
           t(MK, MV, -, t(K, V, B1, L, ML), t(RK, RV, B2, MR, RR))) :-
    halves(MB, B1, B2).

% A double rotation lifts a grandchild. Its balance decides those of its new children.
halves(<, -, >).
halves(-, -, -).
halves(>, <, -).
