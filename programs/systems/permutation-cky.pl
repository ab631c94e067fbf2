% The Cocke-Kasami-Younger algorithm, for the words in any order (Reape, §7).
%
% edge(Sign, Code): Sign derives the words that have a 1 in Code. Every edge of one length is built
% before any that is longer.
%
%   earlog trace programs/systems/grammars/german.pl --system permutation-cky \
%     -s 'es ihm jemand zu_lesen versprochen hat'

:- use_module(library(systems)).
:- use_module(library(systems/codes)).
:- blocking(variant).

builds_trees.

initial_item(edge(Sign, Code)) :- word(J, Word), word_code(J, Code), scanned(Word, Sign).

final_item(edge(S, Code), S) :- startsymbol(S), uniform_code(1, Code).

item_priority(edge(_, Code), Span) :- sum_list(Code, Span).

inference(combine,
    Edges,
    edge(Mother, Code),
    [disjoint_union(Codes, Code), reduced(Mother, Daughters, Goal)]) :-
    bounded_production(Mother, Daughters, Goal),
    maplist(edge, Daughters, Codes, Edges).

edge(Sign, Code, edge(Sign, Code)).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
