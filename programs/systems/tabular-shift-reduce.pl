% Shift-reduce parsing with a table, which follows every choice in parallel (Reape, §6).
%
% edge(Sign, I, J): Sign derives the words from I to J. Every reduction is made before the next
% word is shifted.
%
%   earlog parse programs/telescope.pl --system tabular-shift-reduce -s 'kim sees a star'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

final_item(edge(S, 0, N), S) :- startsymbol(S), sentencelength(N).

item_priority(edge(_, _, J), J).

inference(shift, [], edge(Sign, I, J), [word(J, Word), I is J - 1, scanned(Word, Sign)]).

% Only an empty rule leaves I to be chosen.
inference(reduce,
    Edges,
    edge(Mother, I, J),
    [between(0, N, I), reduced(Mother, Daughters, Goal)]) :-
    sentencelength(N),
    bounded_production(Mother, Daughters, Goal),
    adjacent(Daughters, I, J, Edges).

adjacent([], I, I, []).
adjacent([Sign|Signs], I, K, [edge(Sign, I, J)|Edges]) :- adjacent(Signs, J, K, Edges).

objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
