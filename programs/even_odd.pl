% A table on a conjunction (Johnson & Dörre 1995, section 3). No number is both even and odd.
% Tabled one at a time, each literal has endless solutions and the query never ends. Tabled as a
% pair, the query comes round to itself, and fails after four items.
%
%   earlog trace programs/even_odd.pl -q 'even(X), odd(X)'

:- control_rule(pairs).
:- selection_rule(most_bound).

pairs([even(X), odd(Y)], table([even(X), odd(Y)])) :- var(X), X == Y.

even(0).
even(s(X)) :- odd(X).
odd(s(X)) :- even(X).

?- even(X), odd(X).
