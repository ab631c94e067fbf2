% An `a`, and any number of `b`s, which it counts (Shieber, Schabes & Pereira, §4.1). Earley's
% prediction feeds on its own results here, and never ends without restriction.
%
%   earlog parse programs/systems/grammars/counter.pl --system earley-restricted -s 'a b b'

s(N) --> r(0, N).

r(X, N) --> r(s(X), N), [b].
r(N, N) --> [a].
