% Pure top-down parsing, or recursive descent (Shieber, Schabes & Pereira, Figure 2).
%
% item(Beta, J, S): the start symbol S derives the first J words followed by the symbols Beta.
%
%   earlog parse programs/systems/grammars/programs.pl --system top-down -s 'a program halts'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item([S], 0, S)) :- startsymbol(S).

final_item(item([], N, S), S) :- sentencelength(N).

inference(scan,
    [item([B|Beta], J, S)],
    item(Beta, K, S),
    [K is J + 1, word(K, Word), scanned(Word, B)]).

inference(predict,
    [item([B|Beta], J, S)],
    item(GammaBeta, J, S),
    [expansion(B, Gamma), expand(B, Gamma), append(Gamma, Beta, GammaBeta)]).

% A goal in the body of a DCG rule.
inference(test,
    [item([{Goal}|Beta], J, S)],
    item(Beta, J, S),
    [nonvar(Goal), user:Goal]).

objection(error, 'a rule for `~q` does not say how many daughters it has', [A]) :-
    expansion(A, Gamma),
    \+ is_list(Gamma).
objection(warning, '`~q` is left-recursive, so only a limit may end the parse', [A]) :-
    left_recursive(A).
objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
