% The relations on numbers that is/2 makes easy.

:- module(arithmetic, [divmod/4, rational/3]).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend), must_be(integer, Divisor),
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

rational(Number, Numerator, Denominator) :-
    rational(Number),
    Numerator is numerator(Number),
    Denominator is denominator(Number).
