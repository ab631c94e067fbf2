% New atoms, made of a base and a counter.

:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).
:- dynamic counter/2.

gensym(Base, Atom) :-
    ( retract('$gensym':counter(Base, Last)) -> Next is Last + 1 ; Next = 1 ),
    atom_concat(Base, Next, New),
    assertz('$gensym':counter(Base, Next)),
    Atom = New.

reset_gensym :- reset_gensym(_).
reset_gensym(Base) :- retractall('$gensym':counter(Base, _)).
