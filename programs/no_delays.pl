% A control rule that lets no literal wait. With `--control no_delays`, a program shows what its
% delays are for. This query ends without them, but most of dutch.pl's do not.
%
%   earlog trace programs/dutch.pl programs/no_delays.pl -q 'x(C,[frits],R)' --control no_delays

no_delays([Literal|_], table([Literal])) :- earlog:tabled(Literal).
no_delays([Literal|_], program(Literal)).
