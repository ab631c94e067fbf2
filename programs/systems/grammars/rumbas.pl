% A tree-adjoining grammar that is also a lexicalised context-free one. The first two trees are
% Shieber, Schabes and Pereira's Figure 9.
%
%   earlog parse programs/systems/grammars/rumbas.pl --system tag -s 'trip rumbas nimbly'

startsymbol(s).

initial(trip_rumbas, s(np([trip]), vp(v([rumbas])))).
initial(watches, s(np, vp(v([watches]), np))).
initial(trip, np([trip])).
initial(kim, np([kim])).

auxiliary(nimbly, vp(foot(vp), adv([nimbly]))).
auxiliary(often, vp(adv([often]), foot(vp))).
