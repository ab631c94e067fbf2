% Head-word parsing (Pereira & Warren 1983, section 5). The selection rule finds the noun first
% and then works outwards, which no chart of contiguous edges can do. The state comes to hold
% np(A,B) :- det(A,2), rel(3,B).
%
%   earlog trace programs/head_word.pl -q 'np(From,To)'

:- strategy(earley).
:- selection_rule(head_first).

head_first(Body, n(From, To)) :- member(n(From, To), Body).

np(S0, S) :- det(S0, S1), n(S1, S2), rel(S2, S).
rel(S, S).
rel(S0, S) :- that(S0, S1), v(S1, S).

% 0 see 1 the 2 dog 3 that 4 barks 5
det(1, 2).
n(2, 3).
that(3, 4).
v(4, 5).

?- np(From, To).
