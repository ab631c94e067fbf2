% Random problems over finite domains, each solved by the library and by enumeration with is/2.

:- use_module(library(clpfd)).

% check(+Kind, +From, +To) tries a problem for each seed, and counts those that have a solution.
check(Kind, From, To) :-
    aggregate_all(count, ( between(From, To, Seed), solvable(Kind, Seed) ), Solvable),
    format("~d solvable~n", [Solvable]).

solvable(Kind, Seed) :-
    nb_setval(seed, Seed),
    problem(Xs, Sets, Goals),
    findall(Xs, ( maplist(member, Xs, Sets), maplist(holds, Goals) ), All),
    (   agrees(Kind, Xs, Sets, Goals, All) -> true
    ;   print(wrong(Kind, Seed, Xs, Sets, Goals)), nl
    ),
    All \== [].

% The domains come before, among or after the constraints.
posting(Xs, Sets, Goals, Steps) :-
    maplist([X, Set, X in Domain]>>list_to_fdset(Set, Domain), Xs, Sets, Domains),
    length(Goals, Length),
    below(Length + 3, Place0),
    Place is max(0, Place0 - 2),
    length(Before, Place),
    append(Before, After, Goals),
    append([Before, Domains, After], Steps).

agrees(labeling, Xs, Sets, Goals, All) :-
    posting(Xs, Sets, Goals, Steps),
    maplist(one_of, [[leftmost, ff, ffc, min, max], [up, down], [step, enum, bisect]], Options),
    findall(Xs, ( maplist(call, Steps), labeling(Options, Xs) ), Found),
    msort(Found, All).
% One unification binds several variables before the solver sees any.
agrees(unifying, Xs, Sets, Goals, All) :-
    posting(Xs, Sets, Goals, Steps),
    findall(Xs, maplist(member, Xs, Sets), Rows),
    findall(Xs, ( maplist(call, Steps), member(Xs, Rows) ), All).
agrees(optimising, Xs, Sets, Goals, All) :-
    Xs = [X, Y|_],
    posting(Xs, Sets, Goals, Steps),
    findall(Xs, ( maplist(call, Steps), labeling([min(X - Y), max(Y)], Xs) ), Found),
    findall(Cost-Fall-Xs, ( member(Xs, All), Cost is X - Y, Fall is -Y ), Keyed),
    msort(Keyed, Sorted),
    pairs_values(Sorted, Found).
% A table keeps two answers that are projected on some variables, unless one entails the other.
agrees(tabling, Xs, Sets, Goals, All) :-
    Xs = [X, Y|_],
    one_of([[], [X], [X, Y], [Y, X]], Keys),
    posting(Xs, Sets, Goals, Steps),
    formula(Xs, 1, Other),
    posting(Xs, Sets, [Other], OtherSteps),
    findall(Keys, ( member(Xs, All) ; maplist(member, Xs, Sets), holds(Other) ), Rows),
    abolish_all_tables,
    retractall(answer(_, _)),
    assertz(answer(Keys, Steps)),
    assertz(answer(Keys, OtherSteps)),
    findall(Keys, ( tabled(Keys), copy_term(Keys, Keys, _), solved(Keys) ), Found),
    sort(Rows, Expected),
    sort(Found, Expected).

:- dynamic answer/2.
:- table tabled/1.
tabled(Keys) :- answer(Keys, Steps), maplist(call, Steps).

% Labels the keys, and then finds some values for the local variables that came with them.
solved(Keys) :-
    frozen(Keys, Goal),
    term_variables(Keys-Goal, Xs),
    label(Keys),
    once(settle(Xs)).

settle(Xs) :-
    (   member(X, Xs), var(X), fd_size(X, Size), Size \== sup -> indomain(X), settle(Xs)
    ;   ground(Xs)
    ).

% Problems.

problem(Xs, Sets, Goals) :-
    one_of([3, 3, 4], Variables),
    length(Xs, Variables),
    one_of([near, near, near, wide, far], Spread),
    maplist(values(Spread), Xs, Sets),
    one_of([1, 2, 2, 3], Constraints),
    length(Goals, Constraints),
    maplist(goal(Spread, Xs), Goals).

values(Spread, _, Set) :-
    one_of([2, 3, 4, 5], Size),
    length(Values, Size),
    maplist(value(Spread), Values),
    sort(Values, Set).

% These cross the sizes of a word of bits, a small integer and a machine integer.
value(near, Value) :- below(8, N), Value is N - 3.
value(wide, Value) :- one_of([0, 0, 59, -61, 120], Base), value(near, N), Value is Base + N.
value(far, Value) :-
    one_of([0, 0, 2^59, -(2^59), 2^63, -(2^63), 2^31], Base),
    value(near, N),
    Value is Base + N.

goal(Spread, Xs, Goal) :-
    nb_setval(spread, Spread),
    below(10, Kind),
    (   Kind < 5 -> comparison(Xs, Goal)
    ;   Kind < 8 -> formula(Xs, 2, Goal)
    ;   global(Xs, Goal)
    ).

global(Xs, Goal) :-
    maplist(one_of, [Xs, Xs, Xs], [X, Y, Z]),
    maplist(value(near), [A, B, C]),
    one_of([X = Y, all_different(Xs), all_distinct(Xs), all_distinct([A|Xs]), element(X, Xs, Y),
            element(X, [A, Y, B, C], Z), tuples_in([[X, Y]], [[A, B], [B, C], [C, C], [0, 1]])],
           Goal).

formula(Xs, Depth, Formula) :-
    one_of([#<==>, #==>, #<==, #\/, #/\, #\, not, in, plain], Name),
    Below is Depth - 1,
    (   ( Depth =:= 0 ; Name == plain ) -> comparison(Xs, Formula)
    ;   Name == in
    ->  one_of(Xs, X), value(near, A), value(near, B), Formula = (X in inf..A \/ B \/ 4..60)
    ;   Name == not -> formula(Xs, Below, P), Formula = (#\ P)
    ;   formula(Xs, Below, P), formula(Xs, Below, Q), Formula =.. [Name, P, Q]
    ).

comparison(Xs, Goal) :-
    one_of([#=, #=, #\=, #<, #=<, #>, #>=], Name),
    expression(Xs, 2, Left),
    expression(Xs, 1, Right),
    Goal =.. [Name, Left, Right].

expression(Xs, Depth, Expression) :-
    below(10, Kind),
    Below is Depth - 1,
    (   Kind =:= 0 -> value(near, Expression)
    ;   ( Kind < 4 ; Depth =:= 0 ) -> one_of(Xs, Expression)
    ;   expression(Xs, Below, A),
        expression(Xs, Below, B),
        value(near, N),
        ( nb_getval(spread, near), Depth =:= 1 -> Power = B ; Power = N ),
        (   Kind < 7 -> one_of([A + B, A - B, N * A, A + N, -A], Expression)
        ;   one_of([A * B, A * B, A // B, A div B, A mod B, A rem B, A mod N, A // N, A ^ Power,
                    N ^ Power, min(A, B), max(A, B), abs(A), A /\ B, A xor B, A >> 1, A << Power],
                   Expression)
        )
    ).

below(Limit, N) :-
    nb_getval(seed, Seed),
    Next is (Seed * 48271 + 11) mod 2147483647,
    nb_setval(seed, Next),
    N is (Next * 69621 mod 2147483647) // 64 mod Limit.

one_of(Items, Item) :- length(Items, Length), below(Length, N), nth0(N, Items, Item).

% What a ground constraint means.

holds(P #<==> Q) :- ( holds(P) -> holds(Q) ; \+ holds(Q) ).
holds(P #==> Q) :- ( holds(P) -> holds(Q) ; true ).
holds(P #<== Q) :- holds(Q #==> P).
holds(P #\/ Q) :- ( holds(P) -> true ; holds(Q) ).
holds(P #/\ Q) :- holds(P), holds(Q).
holds(P #\ Q) :- \+ holds(P #<==> Q).
holds(#\ P) :- \+ holds(P).
holds(X in inf..A \/ B \/ C..D) :- once(( X =< A ; X =:= B ; between(C, D, X) )).
holds(X = X).
holds(all_different(Xs)) :- is_set(Xs).
holds(all_distinct(Xs)) :- is_set(Xs).
holds(element(N, Xs, X)) :- between(1, 9, N), nth1(N, Xs, X).
holds(tuples_in([Row], Rows)) :- memberchk(Row, Rows).
holds(A #= B) :- evaluated(A, X), evaluated(B, Y), X =:= Y.
holds(A #\= B) :- evaluated(A, X), evaluated(B, Y), X =\= Y.
holds(A #< B) :- evaluated(A, X), evaluated(B, Y), X < Y.
holds(A #=< B) :- evaluated(A, X), evaluated(B, Y), X =< Y.
holds(A #> B) :- holds(B #< A).
holds(A #>= B) :- holds(B #=< A).

% Fails where the expression has no value.
evaluated(Expression, Value) :-
    Expression =.. [Name|Operands],
    maplist(evaluated, Operands, Values),
    Step =.. [Name|Values],
    catch(Value is Step, error(_, _), fail),
    integer(Value).
