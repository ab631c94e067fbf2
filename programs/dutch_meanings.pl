% The grammar of dutch.pl, with meanings in its categories. The two derivations of the paper's
% sentence (1) now give its two scopes.
%
%   earlog parse programs/dutch_meanings.pl -s 'frits opzettelijk marie lijkt_te ontwijken'

:- op(400, yfx, \).
:- op(300, fy, #).

:- table x/3.
:- abstract(x(_, +, _)).
:- delay(division(_, X/Y), (var(X), var(Y))).
:- delay(add_adjuncts(_, X/Y), (var(X), var(Y))).
:- start_symbol(x(s(_))).

x(X, Left, Right) :- x(X/Y, Left, Mid), x(Y, Mid, Right).
x(X, Left, Right) :- x(Y, Left, Mid), x(X\Y, Mid, Right).
x(X, [Word|Words], Words) :- lex(Word, X).

lex(frits, np(frits)).
lex(marie, np(marie)).
lex(opzettelijk, adv(S, deliberately(S))).
lex(ontwijken, #X) :- add_adjuncts(s(avoid(A, B))\np(A)\np(B), X).
lex(lijkt_te, X / #Y) :-
    add_adjuncts((s(seem(S))\np(A))/(s(S)\np(A)), X0),
    division(X0, X/Y).

add_adjuncts(s(S), s(S)).
add_adjuncts(X, Y\adv(S0, S)) :- modify(X, S0, S, X1), add_adjuncts(X1, Y).
add_adjuncts(X\A, Y\A) :- add_adjuncts(X, Y).
add_adjuncts(X/A, Y/A) :- add_adjuncts(X, Y).

% modify(+Category, -Old, +New, -Category1): the result of Category means Old, and that of
% Category1 means New.
modify(s(S0), S0, S, s(S)).
modify(X0\A, S0, S, X\A) :- modify(X0, S0, S, X).
modify(X0/A, S0, S, X/A) :- modify(X0, S0, S, X).

division(X, X).
division(X0/Y0, (X\Z)/(Y\Z)) :- division(X0/Y0, X/Y).

?- x(s(Meaning), [frits, opzettelijk, marie, lijkt_te, ontwijken], []).
