% Top-down parsing of the words in any order (Reape, §2).
%
% item(Stack, Words): Words are left, and Stack holds the rules that are under way, innermost first.
% Each is rule(Mother, Found, Lacking), with the daughters found in reverse.
%
%   earlog parse programs/systems/grammars/signs.pl --system permutation-top-down \
%     -s 'john mary loves'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item([rule('<start>', [], [S])], Words)) :- startsymbol(S), words(Words).

final_item(item([rule('<start>', [S], [])], []), S).

inference(scan,
    [item([rule(A, Alpha, [B|Beta])|Stack], Words)],
    item([rule(A, [B|Alpha], Beta)|Stack], Rest),
    [select(Word, Words, Rest), scanned(Word, B)]).

inference(predict,
    [item([rule(A, Alpha, [B|Beta])|Stack], Words)],
    item([rule(B, [], Gamma), rule(A, [B|Alpha], Beta)|Stack], Words),
    [expansion(B, Gamma)]).

inference(finish,
    [item([rule(B, Gamma, []), Outer|Stack], Words)],
    item([Outer|Stack], Words),
    [node(B, Gamma)]).

% A goal in the body of a DCG rule.
inference(test,
    [item([rule(A, Alpha, [{Goal}|Beta])|Stack], Words)],
    item([rule(A, Alpha, Beta)|Stack], Words),
    [nonvar(Goal), user:Goal]).

objection(warning, '`~q` is left-recursive, so only a limit may end the parse', [A]) :-
    left_recursive(A).
objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
