% Option lists, whose elements are Name(Value) or, failing that, Name = Value.

:- module(option, [option/2, option/3, select_option/3, select_option/4, merge_options/3,
                   meta_options/3]).
:- meta_predicate meta_options(1, :, -).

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

% The value of each option whose name passes IsMeta is qualified with the caller's module.
meta_options(IsMeta, Given, Options) :-
    strip_module(Given, M, Written),
    must_be(list, Written),
    maplist('$option':meta_option(IsMeta, M), Written, Options).

meta_option(IsMeta, M, Written, Option) :-
    (   named_value(Written, Name, Value, Option, Owner:Bare), call(IsMeta, Name)
    ->  strip_module(M:Value, Owner, Bare)
    ;   Option = Written
    ).

% named_value(+Option, -Name, -Value, -Other, ?OtherValue): Other is written as Option is.
named_value(Name = Value, Name, Value, Name = New, New).
named_value(Name - Value, Name, Value, Name - New, New).
named_value(Option, Name, Value, Other, New) :-
    compound(Option), compound_name_arguments(Option, Name, [Value]), Other =.. [Name, New].
