% Two predicates of Edinburgh Prolog, whose names a grammar may well want. The others are built in.

:- module(edinburgh, [display/2, unknown/2]).

display(Stream, Term) :- displayq(Stream, Term).

unknown(Old, New) :-
    ( current_prolog_flag(unknown, fail) -> Old = fail ; Old = trace ),
    once(member(New-Value, [trace-error, fail-fail])),
    set_prolog_flag(unknown, Value).
