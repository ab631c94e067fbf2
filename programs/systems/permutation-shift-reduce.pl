% Shift-reduce parsing of the words in any order (Reape, §5).
%
% item(Multiset, J): the signs of Multiset, newest first, derive the first J words between them.
% A reduction must use the newest sign. Otherwise it would find one analysis many times.
%
%   earlog parse programs/systems/grammars/german.pl --system permutation-shift-reduce \
%     -s 'es ihm jemand zu_lesen versprochen hat'

:- use_module(library(systems)).
:- blocking(variant).

builds_trees.

initial_item(item([], 0)).

final_item(item([S], N), S) :- startsymbol(S), sentencelength(N).

inference(shift,
    [item(Multiset, J)],
    item([B|Multiset], K),
    [K is J + 1, word(K, Word), scanned(Word, B)]).

inference(reduce,
    [item(Multiset, J)],
    item([Mother|Rest], J),
    [ bounded_production(Mother, Daughters, Goal),
      take(Daughters, 0, Multiset, Places, Rest),
      memberchk(0, Places),
      reduced(Mother, Daughters, Goal) ]).

% take(+Daughters, +Taken, +Multiset, -Places, -Rest): each tree goes above those already taken.
take([], _, Rest, [], Rest).
take([Daughter|Daughters], Taken, Multiset, [Place|Places], Rest) :-
    nth0(Place, Multiset, Daughter, Others),
    Depth is Taken + Place,
    lift(Depth),
    More is Taken + 1,
    take(Daughters, More, Others, Places, Rest).

objection(error, '`~q` has an empty rule, which cannot use the newest sign', [A]) :-
    production(A, [], _).
objection(error, Format, Arguments) :- lacks_rules(Format, Arguments).
