% Scryer Prolog's nonterminals for any sequence. Grammar rules and phrase/2,3 need no library here.

:- module(dcgs, [... //0, seq//1, seqq//1, phrase//2, phrase//3]).
:- meta_predicate phrase(3, ?, ?, ?), phrase(4, ?, ?, ?, ?).

% Any sequence, the shortest first.
... --> [].
... --> [_], ... .

% The same, with its items as the argument.
seq([]) --> [].
seq([Item|Items]) --> [Item], seq(Items).

% The sequences of a list, one after another.
seqq([]) --> [].
seqq([Items|More]) --> seq(Items), seqq(More).

% A grammar body, with one or two arguments added.
phrase(Closure, A) --> { extended(Closure, [A], Body) }, phrase(Body).
phrase(Closure, A, B) --> { extended(Closure, [A, B], Body) }, phrase(Body).

extended(Closure, Extra, M:Body) :-
    strip_module(Closure, M, Bare),
    must_be(callable, Bare),
    '$with_arguments'(Bare, Extra, Body).
