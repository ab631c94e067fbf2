% A bill of materials. Each wheel has a tyre, so a sum needs that answer twice.
%
%   earlog run programs/parts.pl -q 'cost(bike, Cost)'

:- dynamic part/2.

part(bike, front).
part(bike, rear).
part(front, tyre).
part(front, hub).
part(rear, tyre).
part(rear, hub).

price(tyre, 20).
price(hub, 15).

cost(Part, Cost) :- price(Part, Cost).
cost(Whole, Cost) :- part(Whole, Part), cost(Part, Cost).
