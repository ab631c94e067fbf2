% Head-corner parsing of the words in any order (Reape, §4).
%
% It is the system `permutation-left-corner`, where a rule starts from its head, as
% rule(Head, Mother, Others) gives it. If the grammar has head(Sign, Seed), a word is shifted only
% if it could be the seed of what is sought.
%
%   earlog parse programs/systems/grammars/signs.pl --system permutation-head-corner \
%     -s 'the his kicked boy dog'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(seeking('<start>', [], [S], true, Words, Words)) :- startsymbol(S), words(Words).

final_item(seeking('<start>', [S], [], true, _, []), S).

trigger(shift, 1).
trigger(empty, 1).

inference(shift,
    [seeking(_, _, [Sought|_], _, _, I)],
    found(B, I, J),
    [select(Word, I, J), scanned(Word, B), \+ \+ seed(Sought, B)]).

inference(empty,
    [seeking(_, _, [_|_], _, _, I)],
    found(A, I, I),
    [production(A, [], Goal), reduced(A, 0, Goal)]).

inference(project,
    [found(B, I, J)],
    seeking(A, [B], Beta, Goal, I, J),
    [headed_production(B, A, Beta, Goal)]).

inference(attach,
    [seeking(A, Alpha, [B|Beta], Goal, I, J), found(B, J, K)],
    seeking(A, [B|Alpha], Beta, Goal, I, K),
    []).

inference(finish,
    [seeking(A, Alpha, [], Goal, I, J)],
    found(A, I, J),
    [A \== '<start>', reduced(A, Alpha, Goal)]).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
