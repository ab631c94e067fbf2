% The predicates that spread work over threads elsewhere. Here they do it one piece after another.

:- module(thread, [concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4,
                   concurrent_forall/2, concurrent_forall/3, concurrent/3]).
:- meta_predicate concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?),
                  concurrent_maplist(3, ?, ?, ?), concurrent_forall(0, 0),
                  concurrent_forall(0, 0, +), concurrent(+, :, +).

% Each call gives only its first solution.
concurrent_maplist(Goal, As) :- maplist('$thread':first(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist('$thread':first(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist('$thread':first(Goal), As, Bs, Cs).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.

concurrent_forall(Condition, Action) :- forall(Condition, Action).
concurrent_forall(Condition, Action, _) :- forall(Condition, Action).

concurrent(Workers, Qualified, _) :-
    must_be(positive_integer, Workers),
    '$strip_module'(Qualified, M, Goals),
    must_be(list, Goals),
    maplist('$thread':first_in(M), Goals).

first_in(M, Goal) :- call(M:Goal), !.
