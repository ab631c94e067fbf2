% Scryer Prolog's blackboard, and its way to count. The rest of its library is built in here.

:- module(iso_ext, [bb_put/2, bb_b_put/2, bb_get/2, countall/2]).
:- meta_predicate countall(0, ?).

bb_put(Key, Value) :- nb_setval(Key, Value).
bb_b_put(Key, Value) :- b_setval(Key, Value).
bb_get(Key, Value) :- must_be(atom, Key), nb_current(Key, Value).

countall(Goal, Count) :-
    ( var(Count) -> true ; must_be(nonneg, Count) ),
    aggregate_all(count, Goal, Count).
