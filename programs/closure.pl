% Transitive closure: clauses (7)-(9) of Pereira & Warren, "Parsing as Deduction" (1983).
% Prolog loops on the first clause. Here it needs no declaration.
%
%   earlog trace programs/closure.pl -q 'c(1,Z)' --strategy earley

c(X, Z) :- c(X, Y), c(Y, Z).
c(1, 2).
c(2, 3).

?- c(1, Z).
