% Left-corner parsing of the words in any order (Reape, §3).
%
% It is the system `left-corner`, where a position is the list of the words that are left, and
% any of them may be shifted.
%
%   earlog parse programs/systems/grammars/signs.pl --system permutation-left-corner \
%     -s 'john mary loves'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(seeking('<start>', [], [S], true, Words, Words)) :- startsymbol(S), words(Words).

final_item(seeking('<start>', [S], [], true, _, []), S).

trigger(shift, 1).
trigger(empty, 1).

inference(shift,
    [seeking(_, _, [_|_], _, _, I)],
    found(B, I, J),
    [select(Word, I, J), scanned(Word, B)]).

inference(empty,
    [seeking(_, _, [_|_], _, _, I)],
    found(A, I, I),
    [production(A, [], Goal), reduced(A, 0, Goal)]).

inference(project,
    [found(B, I, J)],
    seeking(A, [B], Beta, Goal, I, J),
    [production(A, [B|Beta], Goal)]).

inference(attach,
    [seeking(A, Alpha, [B|Beta], Goal, I, J), found(B, J, K)],
    seeking(A, [B|Alpha], Beta, Goal, I, K),
    []).

inference(finish,
    [seeking(A, Alpha, [], Goal, I, J)],
    found(A, I, J),
    [A \== '<start>', reduced(A, Alpha, Goal)]).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
