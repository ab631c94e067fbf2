% The language aⁿbⁿcⁿdⁿ, which is not context-free.
%
%   earlog parse programs/systems/grammars/abcd.pl --system tag -s 'a a b b c c d d'

startsymbol(s).

initial(empty, s([])).

auxiliary(one_more, na(s([a], s([b], foot(s), [c]), [d]))).
