% A grammar in Chomsky normal form, in which every word may be a noun or a verb.
%
%   earlog parse programs/systems/grammars/binary.pl --system cyk -s 'fish fish fish fish fish'

:- op(1200, xfx, --->).

startsymbol(s).

s ---> [np, vp].
vp ---> [v, np].
np ---> [np, relative].
relative ---> [np, v].

lex(fish, np).
lex(fish, v).
lex(police, np).
lex(police, v).
