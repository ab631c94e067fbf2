% Combinatory categorial grammar, with every derivation (Shieber, Schabes & Pereira, Figure 8).
%
% item(X, I, J): the words from I to J reduce to the category X.
%
%   earlog parse programs/systems/grammars/bananas.pl --system ccg-plain \
%     -s 'john really likes bananas'

:- use_module(library(systems)).
:- use_module(library(systems/categories)).
:- blocking(variant).
:- set_prolog_flag(occurs_check, true).

builds_trees.

initial_item(item(X, I, J)) :-
    word(J, Word), I is J - 1, category(Word, X), leaf(Word), node(as_written(X), 1).

final_item(item(S, 0, N), Start) :- start_category(Start, S), sentencelength(N).

inference(Name, [item(Left, I, J), item(Right, J, K)], item(X, I, K), [node(as_written(X), 2)]) :-
    combination(Name, Left, Right, X).

combination(forward_application,          X/Y, Y,   X).
combination(backward_application,         Y,   X\Y, X).
combination(forward_composition,          X/Y, Y/Z, X/Z).
combination(forward_crossed_composition,  X/Y, Y\Z, X\Z).
combination(backward_crossed_composition, Y/Z, X\Y, X/Z).
combination(backward_composition,         Y\Z, X\Y, X\Z).

objection(Severity, Text, []) :- unsuited(Severity, Text).
