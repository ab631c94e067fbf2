% Paths in a graph with a cycle, whose tables must wait for each other.
%
%   earlog run programs/paths.pl -q 'path(a, Y)'
%
% With RUST_LOG=earlog::tabling=debug in the environment, it shows what happens to each table.

:- table path/2.

path(X, Y) :- edge(X, Z), path(Z, Y).
path(X, Y) :- edge(X, Y).

edge(a, b).
edge(b, a).
edge(b, c).
