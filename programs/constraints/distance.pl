% Distances on a map with cycles: every trip within a bound, and the shortest ones.
% Both predicates are left-recursive, and the ferries can be taken round for ever.

:- use_module(library(clpfd)).
:- table trip/3, within/3.

ferry(oban, mull, 50).
ferry(mull, oban, 45).
ferry(mull, iona, 10).
ferry(iona, mull, 15).
ferry(oban, iona, 70).

% trip(From, To, Minutes): some trip takes just that long. The caller's bound ends the search.
trip(From, To, Minutes) :- ferry(From, To, Minutes).
trip(From, To, Minutes) :-
    Minutes #= Before + Last, Before #> 0, Last #> 0,
    trip(From, Via, Before),
    ferry(Via, To, Last).

% within(From, To, Minutes): that long is enough. A shorter trip covers all the longer ones.
within(From, To, Minutes) :- ferry(From, To, Last), Minutes #>= Last.
within(From, To, Minutes) :-
    within(From, Via, Before),
    ferry(Via, To, Last),
    Minutes #>= Before + Last.

?- Minutes #< 90, trip(oban, iona, Minutes).
?- within(oban, To, Minutes).
