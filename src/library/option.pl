% Option lists, whose elements are Name(Value) or, failing that, Name = Value.

:- module(option, [option/2, option/3, select_option/3, select_option/4, merge_options/3]).

option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Others) :- take(Option, Options, Found, Others), Option = Found.

select_option(Option, Options, Others, Default) :-
    (   take(Option, Options, Found, Rest) -> Option = Found, Others = Rest
    ;   arg(1, Option, Default), Others = Options
    ).

take(Option, Options, Found, Others) :-
    functor(Option, Name, Arity), functor(Found, Name, Arity),
        (   selectchk(Found, Options, Others) -> true
    ;   Arity =:= 1, arg(1, Found, Value), selectchk(Name = Value, Options, Others)
    ).

standard(Written, Option) :-
    ( Written = (Name = Value) -> Option =.. [Name, Value] ; Option = Written ).

% The options of New, and those of Old that New does not set, sorted by name.
merge_options(New, Old, Merged) :-
    append(New, Old, Written),
    maplist('$option':named, Written, Pairs),
    sort(1, @<, Pairs, Firsts),
    pairs_values(Firsts, Merged).

named(Written, Name-Option) :- standard(Written, Option), functor(Option, Name, _).
