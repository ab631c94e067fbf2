% The grammar of dutch.pl, with the paper's control, selection and abstraction rules written out
% as clauses in place of the built-in ones. Its trace is the same.
%
%   earlog trace programs/dutch_rules.pl -q 'x(C,[lijkt_te,ontwijken],R)'

:- op(400, yfx, \).
:- op(300, fy, #).

:- control_rule(control).
:- selection_rule(selection).
:- abstraction_rule(abstraction).
:- start_symbol(x(s)).

memo(x(_, _, _)).

waits(division(_, X/Y)) :- var(X), var(Y).
waits(add_adjuncts(_, X/Y)) :- var(X), var(Y).

control(Body, table([Literal])) :- member(Literal, Body), memo(Literal).
control(Body, program) :- selection(Body, _).
control(_, solution).

selection(Body, Literal) :- member(Literal, Body), \+ waits(Literal).

abstraction([x(_, Left, _)], [x(_, Left, _)]).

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
