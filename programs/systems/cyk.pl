% The Cocke-Younger-Kasami algorithm (Shieber, Schabes & Pereira, Figure 1).
%
% item(A, I, J): A derives the words from I to J.
%
%   earlog parse programs/systems/grammars/binary.pl --system cyk -s 'fish fish fish fish fish'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item(A, I, J)) :- word(J, Word), I is J - 1, scanned(Word, A).

final_item(item(S, 0, N), S) :- startsymbol(S), sentencelength(N).

inference(binary, [item(B, I, J), item(C, J, K)], item(A, I, K), [reduced(A, 2, Goal)]) :-
    production(A, [B, C], Goal).

% The other rules are for a grammar that is not in Chomsky normal form, and keep its counts.

inference(empty, [], item(A, I, I), [sentencelength(N), between(0, N, I), reduced(A, 0, Goal)]) :-
    production(A, [], Goal).

inference(unary,
    [item(B, I, J)],
    item(A, I, J),
    [production(A, [B], Goal), reduced(A, 1, Goal)]).

% A longer rule is made binary. part(A, Gamma, Rest, Goal, I, J) is all of it but Rest.
inference(begin,
    [item(B, I, J)],
    part(A, [B, C, D|Rest], [C, D|Rest], Goal, I, J),
    [production(A, [B, C, D|Rest], Goal)]).

inference(continue,
    [part(A, Gamma, [C, D|Rest], Goal, I, J), item(C, J, K)],
    part(A, Gamma, [D|Rest], Goal, I, K),
    []).

inference(finish,
    [part(A, Gamma, [C], Goal, I, J), item(C, J, K)],
    item(A, I, K),
    [reduced(A, Gamma, Goal)]).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
