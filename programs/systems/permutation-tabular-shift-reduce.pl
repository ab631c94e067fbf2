% Shift-reduce parsing with a table, of the words in any order (Reape, §6).
%
% edge(Sign, Code): Sign derives the words that have a 1 in Code. Every reduction is made before
% the next word is shifted.
%
%   earlog trace programs/systems/grammars/german.pl --system permutation-tabular-shift-reduce \
%     -s 'es ihm jemand zu_lesen versprochen hat'

:- use_module(library(systems)).
:- use_module(library(systems/codes)).
:- blocking(variant).

builds_trees.

final_item(edge(S, Code), S) :- startsymbol(S), uniform_code(1, Code).

item_priority(edge(_, Code), Last) :- aggregate_all(max(J), ( J = 0 ; nth1(J, Code, 1) ), Last).

inference(shift, [], edge(Sign, Code), [word(J, Word), word_code(J, Code), scanned(Word, Sign)]).

inference(reduce,
    Edges,
    edge(Mother, Code),
    [disjoint_union(Codes, Code), reduced(Mother, Daughters, Goal)]) :-
    bounded_production(Mother, Daughters, Goal),
    maplist(edge, Daughters, Codes, Edges).

edge(Sign, Code, edge(Sign, Code)).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
