% Maps from keys to values, as red-black trees (Guibas and Sedgewick 1978, in the manner of Okasaki
% 1999). Keys are compared in the standard order of terms.
%
% A tree is rbtree(Root), and a node is nil or n(Colour, Left, Key, Value, Right). No red node has a
% red child, and every path down from a node meets as many black nodes as any other.

:- module(rbtrees, [
    rb_new/1, rb_empty/1, list_to_rbtree/2, ord_list_to_rbtree/2, is_rbtree/1,
    rb_lookup/3, rb_in/3, rb_min/3, rb_max/3, rb_next/4, rb_previous/4,
    rb_visit/2, rb_keys/2, rb_size/2, rb_fold/4, rb_map/2, rb_map/3, rb_partial_map/4, rb_clone/3,
    rb_update/4, rb_update/5, rb_apply/4, rb_insert/4, rb_insert_new/4,
    rb_delete/3, rb_delete/4, rb_del_min/4, rb_del_max/4
]).
:- meta_predicate rb_fold(3, +, +, -), rb_map(+, 1), rb_map(+, 2, -), rb_partial_map(+, +, 2, -),
                  rb_apply(+, +, 2, -).

rb_new(rbtree(nil)).
rb_empty(rbtree(nil)).

root(Tree, Root) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   Tree = rbtree(Root) -> true
    ;   type_error(rbtree, Tree)
    ).

list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).

ord_list_to_rbtree(Pairs, rbtree(Root)) :-
    must_be(list(pair), Pairs),
    length(Pairs, Size),
    Full is msb(Size + 1),
    build(Size, Full, Root, Pairs, []).

% The Full levels are black, and the nodes that are left over below them are red.
build(Size, Full, Node) -->
    (   { Size =:= 0 } -> { Node = nil }
    ;   { Before is (Size - 1) // 2, After is Size // 2, Lower is Full - 1,
          ( Full > 0 -> Colour = black ; Colour = red ),
          Node = n(Colour, Left, Key, Value, Right) },
        build(Before, Lower, Left), [Key-Value], build(After, Lower, Right)
    ).

is_rbtree(Tree) :-
    nonvar(Tree), Tree = rbtree(Root),
    black_height(Root, black, _),
    rb_keys(Tree, Keys), sort(Keys, Sorted), Sorted == Keys.

black_height(Node, Above, Height) :-
    (   Node == nil -> Height = 0
    ;   nonvar(Node), Node = n(Colour, Left, _, _, Right),
        ( Colour == black -> Own = 1 ; Colour == red, Above == black, Own = 0 ),
        black_height(Left, Colour, Below), black_height(Right, Colour, Below),
        Height is Below + Own
    ).

% Searching.

rb_lookup(Key, Value, Tree) :- root(Tree, Root), lookup(Root, Key, Value).

lookup(n(_, Left, Here, Found, Right), Key, Value) :-
    compare(Order, Key, Here),
    (   Order = (<) -> lookup(Left, Key, Value)
    ;   Order = (>) -> lookup(Right, Key, Value)
    ;   Value = Found
    ).

rb_in(Key, Value, Tree) :- root(Tree, Root), entry(Root, Key, Value).

entry(n(_, Left, Here, Found, Right), Key, Value) :-
    ( entry(Left, Key, Value) ; Key = Here, Value = Found ; entry(Right, Key, Value) ).

rb_min(Tree, Key, Value) :- root(Tree, Root), first(Root, Key-Value).
rb_max(Tree, Key, Value) :- root(Tree, Root), last(Root, Key-Value).

first(n(_, Left, Key, Value, _), Pair) :- ( Left == nil -> Pair = Key-Value ; first(Left, Pair) ).
last(n(_, _, Key, Value, Right), Pair) :- ( Right == nil -> Pair = Key-Value ; last(Right, Pair) ).

rb_next(Tree, Key, Next, Value) :-
    root(Tree, Root), locate(Root, Key, none-none, _-Above, _-Right),
    ( Right == nil -> Above = Next-Value ; first(Right, Next-Value) ).

rb_previous(Tree, Key, Previous, Value) :-
    root(Tree, Root), locate(Root, Key, none-none, Above-_, Left-_),
    ( Left == nil -> Above = Previous-Value ; last(Left, Previous-Value) ).

% Finds the children of Key's node, and the nearest entries above it that come before and after it.
locate(n(_, Left, Here, Value, Right), Key, Before-After, Above, Children) :-
    compare(Order, Key, Here),
    (   Order = (<) -> locate(Left, Key, Before-(Here-Value), Above, Children)
    ;   Order = (>) -> locate(Right, Key, (Here-Value)-After, Above, Children)
    ;   Above = Before-After, Children = Left-Right
    ).

% All the entries, in the order of their keys.

rb_visit(Tree, Pairs) :- root(Tree, Root), pairs(Root, Pairs, []).
rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), pairs_keys(Pairs, Keys).
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Count), Size = Count.
rb_fold(Goal, Tree, Start, End) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, Start, End).
rb_map(Tree, Goal) :- rb_visit(Tree, Pairs), pairs_values(Pairs, Values), maplist(Goal, Values).

pairs(nil) --> [].
pairs(n(_, Left, Key, Value, Right)) --> pairs(Left), [Key-Value], pairs(Right).

rb_map(Tree, Goal, rbtree(New)) :- root(Tree, Root), map(Root, Goal, New).

map(nil, _, nil).
map(n(Colour, Left, Key, Value, Right), Goal, n(Colour, NewLeft, Key, New, NewRight)) :-
    map(Left, Goal, NewLeft), call(Goal, Value, New), map(Right, Goal, NewRight).

rb_clone(Tree, Clone, Pairs) :- rb_map(Tree, '$rbtrees':unrelated, Clone), rb_visit(Clone, Pairs).

unrelated(_, _).

% Changing values. A value that Goal fails on is kept by rb_partial_map/4.

rb_update(Tree, Key, New, Updated) :- rb_update(Tree, Key, _, New, Updated).

rb_update(Tree, Key, Old, New, rbtree(Updated)) :-
    root(Tree, Root), update(Root, Key, Old, New, Updated).

update(n(Colour, Left, Here, Value, Right), Key, Old, New, Node) :-
    compare(Order, Key, Here),
    (   Order = (<) -> Node = n(Colour, Part, Here, Value, Right), update(Left, Key, Old, New, Part)
    ;   Order = (>) -> Node = n(Colour, Left, Here, Value, Part), update(Right, Key, Old, New, Part)
    ;   Old = Value, Node = n(Colour, Left, Here, New, Right)
    ).

rb_apply(Tree, Key, Goal, Updated) :- rb_update(Tree, Key, Old, New, Updated), call(Goal, Old, New).

rb_partial_map(Tree, Keys, Goal, Mapped) :- foldl('$rbtrees':map_key(Goal), Keys, Tree, Mapped).

map_key(Goal, Key, Tree, Mapped) :-
    rb_update(Tree, Key, Old, New, Mapped),
    ( call(Goal, Old, New) -> true ; New = Old ).

% Inserting. A new node is red, and its black grandparent mends a clash with its parent.

rb_insert(Tree, Key, Value, Larger) :- insert(Tree, Key, Value, _, Larger).
rb_insert_new(Tree, Key, Value, Larger) :- insert(Tree, Key, Value, new, Larger).

insert(Tree, Key, Value, Kind, Larger) :-
    root(Tree, Root),
    add(Root, Key, Value, Kind, n(_, Left, Top, Held, Right)),
    Larger = rbtree(n(black, Left, Top, Held, Right)).

add(nil, Key, Value, new, n(red, nil, Key, Value, nil)).
add(n(Colour, Left, Here, Held, Right), Key, Value, Kind, Node) :-
    compare(Order, Key, Here),
    (   Order = (<) -> add(Left, Key, Value, Kind, Part), join(Colour, Part, Here, Held, Right, Node)
    ;   Order = (>) -> add(Right, Key, Value, Kind, Part), join(Colour, Left, Here, Held, Part, Node)
    ;   Kind = old, Node = n(Colour, Left, Here, Value, Right)
    ).

join(Colour, Left, Key, Value, Right, Node) :-
    (   Colour == black, rotate(Left, Key, Value, Right, red, Rotated) -> Node = Rotated
    ;   Node = n(Colour, Left, Key, Value, Right)
    ).

% If a red child has a red child, the middle one of the three keys becomes the root. Whichever way
% they lean, the keys are X, Y and Z in order, and the subtrees are A, B, C and D.
rotate(Left, Key, Value, Right, Colour, Node) :-
    (   Left = n(red, n(red, A, X, U, B), Y, V, C) -> Z = Key, W = Value, D = Right
    ;   Left = n(red, A, X, U, n(red, B, Y, V, C)) -> Z = Key, W = Value, D = Right
    ;   Right = n(red, n(red, B, Y, V, C), Z, W, D) -> X = Key, U = Value, A = Left
    ;   Right = n(red, B, Y, V, n(red, C, Z, W, D)) -> X = Key, U = Value, A = Left
    ),
    Node = n(Colour, n(black, A, X, U, B), Y, V, n(black, C, Z, W, D)).

% Deleting. Each step also says whether its subtree is `short` of one black level, or still `full`.

rb_delete(Tree, Key, Smaller) :- rb_delete(Tree, Key, _, Smaller).

rb_delete(Tree, Key, Value, Smaller) :-
    root(Tree, Root), remove(Root, Key, Found, Rest, _),
    Value = Found, Smaller = rbtree(Rest).

rb_del_min(Tree, Key, Value, Smaller) :-
    rb_min(Tree, Least, _), rb_delete(Tree, Least, Value, Smaller), Key = Least.
rb_del_max(Tree, Key, Value, Smaller) :-
    rb_max(Tree, Greatest, _), rb_delete(Tree, Greatest, Value, Smaller), Key = Greatest.

remove(n(Colour, Left, Here, Held, Right), Key, Value, Node, Height) :-
    compare(Order, Key, Here),
    (   Order = (<)
    ->  remove(Left, Key, Value, Part, Below),
        mend_left(Below, n(Colour, Part, Here, Held, Right), Node, Height)
    ;   Order = (>)
    ->  remove(Right, Key, Value, Part, Below),
        mend_right(Below, n(Colour, Left, Here, Held, Part), Node, Height)
    ;   Value = Held,
        (   first(Right, Next-_)
        ->  remove(Right, Next, Moved, Part, Below),
            mend_right(Below, n(Colour, Left, Next, Moved, Part), Node, Height)
        ;   Left = n(red, A, X, U, B) -> Node = n(black, A, X, U, B), Height = full
        ;   Node = nil, height_without(Colour, Height)
        )
    ).

height_without(red, full).
height_without(black, short).

% A black sibling of the short subtree turns red, so that both are short. A red one is rotated up.
mend_left(full, Node, Node, full).
mend_left(short, n(Colour, Left, Key, Value, n(Sibling, A, X, U, B)), Node, Height) :-
    (   Sibling == black -> even_out(Colour, Left, Key, Value, n(red, A, X, U, B), Node, Height)
    ;   mend_left(short, n(red, Left, Key, Value, A), Lower, Height),
        Node = n(black, Lower, X, U, B)
    ).

mend_right(full, Node, Node, full).
mend_right(short, n(Colour, n(Sibling, A, X, U, B), Key, Value, Right), Node, Height) :-
    (   Sibling == black -> even_out(Colour, n(red, A, X, U, B), Key, Value, Right, Node, Height)
    ;   mend_right(short, n(red, B, Key, Value, Right), Lower, Height),
        Node = n(black, A, X, U, Lower)
    ).

% The lost level comes back if there is a rotation, or if a red parent can turn black.
even_out(Colour, Left, Key, Value, Right, Node, Height) :-
    (   rotate(Left, Key, Value, Right, Colour, Rotated) -> Node = Rotated, Height = full
    ;   Node = n(black, Left, Key, Value, Right), height_without(Colour, Height)
    ).
