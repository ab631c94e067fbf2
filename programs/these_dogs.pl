% Agreement in number, for seeing why a sentence is rejected: try `earlog why-not` on
% 'these dog sleeps'.
%
%   earlog why programs/these_dogs.pl -s 'these dogs sleep'

s --> np(Number), vp(Number).
np(Number) --> det(Number), noun(Number).
vp(Number) --> verb(Number).

det(sg) --> [this].
det(pl) --> [these].
noun(sg) --> [dog].
noun(pl) --> [dogs].
verb(sg) --> [sleeps].
verb(pl) --> [sleep].
