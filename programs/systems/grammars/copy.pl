% The language ww, a string of `a`s and `b`s followed by its copy, which is not context-free.
%
%   earlog parse programs/systems/grammars/copy.pl --system tag -s 'a b b a b b'

startsymbol(s).

initial(empty, s([])).

auxiliary(a, na(s([a], s(foot(s), [a])))).
auxiliary(b, na(s([b], s(foot(s), [b])))).
