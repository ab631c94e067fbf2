% Quintus Prolog's arithmetic, in which a function is a predicate with one more argument.
% It must be imported, since programs and grammars have their own uses for such names as sign/2.

:- module(quintus, [abs/2, sign/2, ceiling/2, floor/2, round/2, sqrt/2, sin/2, cos/2, tan/2, asin/2,
                    acos/2, atan/2, atan2/3, log/2, log10/2]).

abs(X, Y) :- Y is abs(X).
sign(X, Y) :- Y is sign(X).
ceiling(X, Y) :- Y is ceiling(X).
floor(X, Y) :- Y is floor(X).
round(X, Y) :- Y is round(X).
sqrt(X, Y) :- Y is sqrt(X).
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).
