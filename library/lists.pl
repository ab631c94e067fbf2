% List predicates.

:- module(lists, [append/3, member/2]).

append([], Back, Back).
append([X|Front], Back, [X|Whole]) :- append(Front, Back, Whole).

% The tail comes first, so that the last element leaves no choice point.
member(X, [First|Rest]) :- member_(Rest, First, X).

member_(_, X, X).
member_([Next|Rest], _, X) :- member_(Rest, Next, X).
