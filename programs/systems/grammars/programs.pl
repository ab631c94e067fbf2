% Shieber, Schabes and Pereira's Figure 3, in their encoding. A constant that has no rule is a word.
%
%   earlog trace programs/systems/grammars/programs.pl --system earley -s 'a program halts'

:- op(1200, xfx, --->).

startsymbol(s).

s ---> [np, vp].
np ---> [det, n, optrel].
np ---> [pn].
vp ---> [tv, np].
vp ---> [iv].
optrel ---> [relpro, vp].
optrel ---> [].

det ---> [a].
n ---> [program].
pn ---> [terry].
pn ---> [shrdlu].
iv ---> [halts].
tv ---> [writes].
relpro ---> [that].
