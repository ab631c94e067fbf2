% Pure bottom-up parsing, or shift-reduce (Shieber, Schabes & Pereira, Figure 4).
%
% item(Stack, J): the symbols of Stack, which has the last on top, derive the first J words.
%
%   earlog parse programs/telescope.pl --system shift-reduce -s 'kim sees a star'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item([], 0)).

final_item(item([S], N), S) :- startsymbol(S), sentencelength(N).

inference(shift,
    [item(Alpha, J)],
    item([B|Alpha], K),
    [K is J + 1, word(K, Word), scanned(Word, B)]).

inference(reduce,
    [item(Stack, J)],
    item([B|Alpha], J),
    [ append(Top, Alpha, Stack), reverse(Top, Gamma),
      production(B, Gamma, Goal), reduced(B, Gamma, Goal) ]).

objection(warning, '`~q` has an empty rule, so only a limit may end the parse', [A]) :-
    production(A, [], _).
objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
