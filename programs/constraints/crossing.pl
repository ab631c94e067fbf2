% A timed automaton: can a train reach a level crossing before its gate is down?
%
% One clock has run since the train was signalled, and the other since the gate last moved or
% stopped. Time is continuous, so each solution is a whole zone of readings of the two.

:- use_module(library(clpq)).
:- table reach/3.

% reach(State, Train, Gate): the system can be in State, with these readings.
reach(State, Train, Gate) :- wait(open, 0, 0, State, Train, Gate).
reach(State, Train, Gate) :-
    reach(Old, Train0, Gate0),
    step(Old, Train0, Gate0, New, Train1, Gate1),
    wait(New, Train1, Gate1, State, Train, Gate).

wait(State, Train0, Gate0, State, Train, Gate) :-
    { Time >= 0, Train = Train0 + Time, Gate = Gate0 + Time },
    may_stay(State, Train, Gate).

% The gate starts within 1 of the signal, and takes from 1 to 2. The train takes from 4 to 6.
step(open, _, _, warned, 0, 0).
step(warned, Train, _, closing, Train, 0).
step(closing, Train, Gate, closed, Train, 0) :- { Gate >= 1 }.
step(closing, Train, Gate, crash, Train, Gate) :- { Train >= 4 }.
step(closed, Train, Gate, passing, Train, Gate) :- { Train >= 4 }.
step(passing, _, _, open, 0, 0).

may_stay(open, _, _).
may_stay(warned, Train, _) :- { Train =< 1 }.
may_stay(closing, _, Gate) :- { Gate =< 2 }.
may_stay(closed, Train, _) :- { Train =< 6 }.
may_stay(passing, Train, _) :- { Train =< 7 }.
may_stay(crash, _, _).

?- reach(crash, _, _).
?- reach(passing, _, Gate), inf(Gate, Margin).
