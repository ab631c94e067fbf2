% Reads goals from a file and prints, a line for each, what it wrote and its solutions or error.
% `Shown : Goal` prints only Shown, for a goal that has a stream or a clock in it.

run(File) :- open(File, read, In), run_all(In), close(In).

run_all(In) :-
    read(In, Case),
    ( Case == end_of_file -> true ; \+ \+ run_case(Case), run_all(In) ).

run_case(Case) :-
    ( Case = (Shown : Goal) -> true ; Shown = Case, Goal = Case ),
    show(Case),
    with_output_to(string(Text), catch(findall(Shown, Goal, Outcome), Ball, formal(Ball, Outcome))),
    format(' wrote ~q and gave ', [Text]),
    show(Outcome),
    nl.

formal(Ball, Formal) :- ( Ball = error(Formal, _) -> true ; Formal = Ball ).

show(Term) :- copy_term_nat(Term, Copy), numbervars(Copy, 0, _), writeq(Copy).

% For the goals to work on.

age(ann, 11).
age(bob, 7).
age(cat, 11).

likes(a, f(_)).
likes(b, g).
likes(c, f(_)).

older(X, Y) :- age(X, A), age(Y, B), A > B.

by_value(Order, _-A, _-B) :- compare(Order, A, B).

:- dynamic stock/2, empty/0.

stock(nut, 1).
stock(bolt, 2).
stock(nut, 3).
