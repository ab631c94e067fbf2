% Priority queues, as pairing heaps (Fredman, Sedgewick, Sleator and Tarjan 1986).
%
% A heap is heap(Tree, Size). A tree is nil, or t(Key, Priority, Subtrees) with no lower priority in
% its subtrees. Priorities are compared in the standard order of terms.

:- module(heaps, [
    empty_heap/1, singleton_heap/3, list_to_heap/2, is_heap/1, heap_size/2, heap_to_list/2,
    min_of_heap/3, min_of_heap/5, add_to_heap/4, get_from_heap/4, delete_from_heap/4, merge_heaps/3
]).

empty_heap(heap(nil, 0)).
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).
heap_size(heap(_, Size), Size).

list_to_heap(Pairs, Heap) :- add_pairs(Pairs, heap(nil, 0), Heap).

add_pairs([], Heap, Heap).
add_pairs([Priority-Key|Pairs], Old, Heap) :-
    add_to_heap(Old, Priority, Key, New),
    add_pairs(Pairs, New, Heap).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|Later], heap_to_list(Rest, Later)
    ;   empty_heap(Heap), Pairs = []
    ).

is_heap(Heap) :-
    nonvar(Heap), Heap = heap(Tree, Size), integer(Size),
    (   Tree == nil -> Size =:= 0
    ;   Size > 0, nonvar(Tree), Tree = t(_, Least, _), is_tree(Least, Tree)
    ).

is_tree(Least, Tree) :-
    nonvar(Tree), Tree = t(_, Priority, Subtrees),
    Least @=< Priority,
    is_list(Subtrees),
    maplist('$heaps':is_tree(Priority), Subtrees).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest),
    min_of_heap(Rest, NextPriority, NextKey).

add_to_heap(heap(Old, Size), Priority, Key, heap(New, Larger)) :-
    link(Old, t(Key, Priority, []), New),
    Larger is Size + 1.

merge_heaps(heap(Left, LeftSize), heap(Right, RightSize), heap(Tree, Size)) :-
    link(Left, Right, Tree),
    Size is LeftSize + RightSize.

get_from_heap(heap(t(Key, Priority, Subtrees), Size), Priority, Key, heap(Tree, Smaller)) :-
    link_pairs(Subtrees, [], Linked),
    link_all(Linked, nil, Tree),
    Smaller is Size - 1.

% Entries come off until one matches, and then the others go back.
delete_from_heap(Heap, Priority, Key, Rest) :- delete_entry(Heap, Priority-Key, [], Rest).

delete_entry(Heap, Entry, Passed, Rest) :-
    get_from_heap(Heap, Priority, Key, Smaller),
    (   Entry = Priority-Key -> add_pairs(Passed, Smaller, Rest)
    ;   delete_entry(Smaller, Entry, [Priority-Key|Passed], Rest)
    ).

% The root that comes later becomes the first subtree of the other. In a tie, Right is the root.
link(Left, Right, Tree) :-
    (   Left = t(LeftKey, LeftPriority, LeftTrees), Right = t(RightKey, RightPriority, RightTrees)
    ->  (   LeftPriority @< RightPriority -> Tree = t(LeftKey, LeftPriority, [Right|LeftTrees])
        ;   Tree = t(RightKey, RightPriority, [Left|RightTrees])
        )
    ;   Left == nil -> Tree = Right
    ;   Tree = Left
    ).

% The two passes: neighbours are linked from left to right, and the results from right to left.
link_pairs(Trees, Done, Linked) :-
    (   Trees = [Left, Right|Rest] -> link(Left, Right, Tree), link_pairs(Rest, [Tree|Done], Linked)
    ;   Trees = [Last] -> Linked = [Last|Done]
    ;   Linked = Done
    ).

link_all([], Tree, Tree).
link_all([Left|Trees], Right, Tree) :- link(Left, Right, Both), link_all(Trees, Both, Tree).
