% "Agatha's husband hit Ulrich": clauses (20)-(31) of Pereira & Warren (1983). Positions are
% numbers, and the words are unit clauses. The trace has the paper's clauses (33)-(60).
%
%   earlog trace programs/agatha.pl -q 's(0,5)'

:- strategy(earley).
:- dynamic art/2.  % This sentence has no article.

s(S0, S) :- np(S0, S1), vp(S1, S).
np(S0, S) :- det(S0, S1), n(S1, S).
det(S0, S) :- np(S0, S1), gen(S1, S).
det(S0, S) :- art(S0, S).
det(S, S).
vp(S0, S) :- v(S0, S1), np(S1, S).

n(0, 1).    % Agatha
n(2, 3).    % husband
n(4, 5).    % Ulrich
gen(1, 2).  % 's
v(3, 4).    % hit

?- s(0, 5).
?- np(0, End).
