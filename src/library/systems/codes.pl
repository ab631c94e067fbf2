% Reape's codes. A code has a bit for each word of the sentence, which is 1 if an edge covers it.

:- module(systems_codes, [word_code/2, uniform_code/2, disjoint_union/2]).

word_code(Position, Code) :-
    uniform_code(0, Zeros),
    nth1(Position, Zeros, _, Others),
    nth1(Position, Code, 1, Others).

uniform_code(Bit, Code) :- systems:words(Words), findall(Bit, lists:member(_, Words), Code).

% Fails if two of the codes have a word in common.
disjoint_union([], Code) :- uniform_code(0, Code).
disjoint_union([First|Rest], Code) :- add_all(Rest, First, Code).

add_all([], Code, Code).
add_all([Next|Rest], Code0, Code) :- add(Next, Code0, Code1), add_all(Rest, Code1, Code).

add([], [], []).
add([A|As], [B|Bs], [C|Cs]) :- C is A + B, C < 2, add(As, Bs, Cs).
