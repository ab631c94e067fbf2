% Dutch verb clusters: Bouma and van Noord's categorial grammar, as in Johnson & Dörre,
% "Memoization of Coroutined Constraints" (1995). The application rules are left-recursive, so
% they need tables. The two lexical rules have endless solutions, so they must wait.
%
%   earlog trace programs/dutch.pl -q 'x(C,[lijkt_te,ontwijken],R)'
%   earlog parse programs/dutch.pl -s 'frits opzettelijk marie lijkt_te ontwijken'

:- op(400, yfx, \).  % Backward combinator
:- op(300, fy, #).   % Marks an untensed verb

:- table x/3.
:- abstract(x(_, +, _)).
:- delay(division(_, X/Y), (var(X), var(Y))).
:- delay(add_adjuncts(_, X/Y), (var(X), var(Y))).
:- control_rule(memo_first).
:- start_symbol(x(s)).

x(X, Left, Right) :- x(X/Y, Left, Mid), x(Y, Mid, Right).   % Forward application
x(X, Left, Right) :- x(Y, Left, Mid), x(X\Y, Mid, Right).   % Backward application
x(X, [Word|Words], Words) :- lex(Word, X).

lex(frits, np).
lex(marie, np).
lex(opzettelijk, adv).
lex(ontwijken, #X) :- add_adjuncts(s\np\np, X).
lex(lijkt_te, X / #Y) :- add_adjuncts((s\np)/(s\np), X0), division(X0, X/Y).
% Not in the paper: lijkt_te with its result marked, which allows longer clusters.
lex(te_lijken, #X / #Y) :- add_adjuncts((s\np)/(s\np), X0), division(X0, X/Y).

add_adjuncts(s, s).
add_adjuncts(X, Y\adv) :- add_adjuncts(X, Y).
add_adjuncts(X\A, Y\A) :- add_adjuncts(X, Y).
add_adjuncts(X/A, Y/A) :- add_adjuncts(X, Y).

division(X, X).
division(X0/Y0, (X\Z)/(Y\Z)) :- division(X0/Y0, X/Y).

?- x(C, [lijkt_te, ontwijken], R).
?- x(s, [frits, opzettelijk, marie, lijkt_te, ontwijken], []).
