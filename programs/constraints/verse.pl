% A grammar that counts: noun phrases by their syllables, as for a line of verse.
% It is left-recursive and its language is endless, but any one count has few phrases.

:- use_module(library(clpfd)).
:- table np//1.

np(N) --> word(noun, N).
np(N) --> { N #= A + B, A #> 0, B #> 0 }, word(adjective, A), word(noun, B).
np(N) --> { N #= A + 1 + B, A #> 0, B #> 0 }, np(A), [in], np(B).

word(Class, Syllables) --> [Word], { word(Word, Class, Syllables) }.

word(rain, noun, 1).
word(autumn, noun, 2).
word(quiet, adjective, 2).

?- phrase(np(N), [quiet, rain, in, autumn]).
?- phrase(np(3), Words).
