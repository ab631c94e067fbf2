% A weighted grammar: does a prepositional phrase belong to the noun or to the verb?
%
%   earlog parse programs/weights.pl --best 2 -s 'kim sees stars with telescopes'

s --> np, vp.

vp --> v, np, { earlog:weight(0.7) }.
vp --> vp, pp, { earlog:weight(0.3) }.

np --> np, pp, { earlog:weight(0.2) }.
np --> [kim], { earlog:weight(0.3) }.
np --> [stars], { earlog:weight(0.3) }.
np --> [telescopes], { earlog:weight(0.2) }.

pp --> [with], np.
v --> [sees].
