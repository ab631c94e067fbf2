% An ambiguous, left-recursive grammar, written the natural way. A prepositional phrase may
% attach to any noun phrase or verb phrase before it, so the parses are Catalan numbers.
%
%   earlog parse programs/telescope.pl --count -s 'kim sees a star with a telescope on a hill'

s --> np(Number), vp(Number).

np(sg) --> [kim].
np(Number) --> det(Number), noun(Number).
np(Number) --> np(Number), pp.

vp(Number) --> verb(Number), np(_).
vp(Number) --> vp(Number), pp.

pp --> prep, np(_).

det(sg) --> [a].
det(_) --> [the].

noun(sg) --> [star] | [telescope] | [hill] | [astronomer].
noun(pl) --> [stars] | [astronomers].

verb(sg) --> [sees].
verb(pl) --> [see].

prep --> [with] | [on] | [near].

?- phrase(s, [the, astronomers, see, a, star, with, a, telescope]).
?- phrase(np(Number), [the, stars, near, a, hill], Rest).
