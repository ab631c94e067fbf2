% Paths in a graph with a cycle, whose tables must wait for each other.
%
%   RUST_LOG=earlog::tabling=debug earlog run programs/paths.pl -q 'path(a, Y)'

:- table path/2.

path(X, Y) :- edge(X, Z), path(Z, Y).
path(X, Y) :- edge(X, Y).

edge(a, b).
edge(b, a).
edge(b, c).
