% Left-corner parsing (Reape, §3), with a table.
%
% found(B, I, J): B derives the words from I to J.
% seeking(A, Alpha, Beta, Goal, I, J): those words are the daughters Alpha of an A, in reverse. It
% lacks the daughters Beta, and then Goal must hold.
%
%   earlog parse programs/telescope.pl --system left-corner -s 'kim sees a star with a telescope'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(seeking('<start>', [], [S], true, 0, 0)) :- startsymbol(S).

final_item(seeking('<start>', [S], [], true, 0, N), S) :- sentencelength(N).

trigger(shift, 1).
trigger(empty, 1).

inference(shift,
    [seeking(_, _, [_|_], _, _, I)],
    found(B, I, J),
    [J is I + 1, word(J, Word), scanned(Word, B)]).

% An empty rule has no corner, so it starts where a word would.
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
