% Earley's algorithm (Shieber, Schabes & Pereira, Figure 5 and §4.1).
%
% item(A, Alpha, Beta, I, J) is [I, A → α • β, J], with α reversed. The start symbol derives the
% first I words followed by A, and α derives the words from there to J.
%
%   earlog parse programs/systems/grammars/programs.pl --system earley -s 'a program halts'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item('<start>', [], [S], 0, 0)) :- startsymbol(S).

final_item(item('<start>', [S], [], 0, N), S) :- sentencelength(N).

trigger(predict, 1).

inference(scan,
    [item(A, Alpha, [B|Beta], I, J)],
    item(A, [B|Alpha], Beta, I, K),
    [K is J + 1, word(K, Word), scanned(Word, B)]).

inference(predict,
    [item(_, _, [Sought|_], _, J)],
    item(Head, [], Gamma, J, J),
    [prediction(Sought, Head, B), expansion(B, Gamma)]).

inference(complete,
    [item(A, Alpha, [B|Beta], I, J), item(B, Gamma, [], J, K)],
    item(A, [B|Alpha], Beta, I, K),
    [atomic(B), node(B, Gamma)]).

% The other rules are for DCGs. Two predictions, such as np(sg) and np(_), may both find the
% same phrase, which would then count twice. So a category B with arguments becomes Q:B, and
% takes only what was predicted for question Q.
inference(ask,
    [item(A, Alpha, [B|Beta], I, J)],
    item(A, Alpha, [Q:B|Beta], I, J),
    [\+ atomic(B), \+ \+ expansion(B, _), abstracted(B, General), question(J-General, Q, _)]) :-
    has_arguments.

inference(answer,
    [item(A, Alpha, [Q:B|Beta], I, J), item(Q:Found, Gamma, [], J, K)],
    item(A, [B|Alpha], Beta, I, K),
    [node(Found, Gamma), B = Found]).

inference(test,
    [item(A, Alpha, [{Goal}|Beta], I, J)],
    item(A, Alpha, Beta, I, J),
    [nonvar(Goal), user:Goal]).

has_arguments :- expansion(B, _), \+ atomic(B), !.

prediction(B, B, B) :- atomic(B).
prediction(Q:_, Q:B, B) :- integer(Q), question(_, Q, _-B).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
