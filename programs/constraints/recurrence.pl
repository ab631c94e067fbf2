% A recurrence that runs backwards: how many discs make a Tower of Hanoi of so many moves?

:- use_module(library(clpq)).
:- table moves/2.

moves(0, 0).
moves(Discs, Moves) :-
    { Discs = Fewer + 1, Fewer >= 0, Moves = 2 * Half + 1, Half >= 0 },
    moves(Fewer, Half).

?- moves(10, Moves).
?- moves(Discs, 1023).
?- { Moves =< 10 }, moves(Discs, Moves).
