% Small nonterminals over lists of character codes.

:- module(dcg_basics, [
    string//1, string_without//2, remainder//1, eos//0, eol//0,
    blank//0, blanks//0, blanks_to_nl//0, white//0, whites//0, nonblank//1, nonblanks//1,
    digit//1, digits//1, integer//1, float//1, number//1, xdigit//1, xdigits//1, xinteger//1,
    alpha_to_lower//1, atom//1, prolog_var_name//1
]).

% The shortest first, and longer on backtracking.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(Stops, Codes) -->
    { string(Stops) -> string_codes(Stops, List) ; List = Stops },
    until(List, Codes).

until(Stops, Codes) -->
    (   [Code], { \+ memberchk(Code, Stops) } -> { Codes = [Code|More] }, until(Stops, More)
    ;   { Codes = [] }
    ).

remainder(Rest, Rest, []).

eos([], []).

eol --> ( `\n` -> [] ; `\r\n` -> [] ; eos ).

% Layout.

typed(Type, Code) --> [Code], { code_type(Code, Type) }.

% The longest run of codes of a type.
all(Type, Codes) -->
    ( typed(Type, Code) -> { Codes = [Code|More] }, all(Type, More) ; { Codes = [] } ).

% Layout is never generated, so that a grammar run backwards ends.
layout(Type) --> [Code], { nonvar(Code), code_type(Code, Type) }.

blank --> layout(space).
blanks --> ( blank -> blanks ; [] ).
blanks_to_nl --> ( `\n` -> [] ; blank -> blanks_to_nl ; eos ).

white --> layout(white).
whites --> ( white -> whites ; [] ).

nonblank(Code) --> typed(graph, Code).
nonblanks(Codes) -->
    ( nonblank(Code), { Codes = [Code|More] } -> nonblanks(More) ; { Codes = [] } ).

% Numbers. Given one, these nonterminals spell it out.

digit(Code) --> typed(digit, Code).
digits(Codes) --> ( { Codes = [Code|More] }, digit(Code) -> digits(More) ; { Codes = [] } ).

integer(Integer) -->
    (   { integer(Integer) } -> atom(Integer)
    ;   signed_digits(Codes), { number_codes(Integer, Codes) }
    ).

float(Float) --> number(Float), { float(Float) }.

number(Number) -->
    (   { nonvar(Number) } -> atom(Number)
    ;   signed_digits(Whole), fraction(Fraction), exponent(Exponent),
        { append([Whole, Fraction, Exponent], Codes), number_codes(Number, Codes) }
    ).

signed_digits(Codes) -->
    ( `-` -> { Codes = [0'-|Digits] } ; `+` -> { Codes = Digits } ; { Codes = Digits } ),
    some_digits(Digits).

some_digits([Digit|Digits]) --> digit(Digit), all(digit, Digits).

fraction(Codes) --> ( `.`, some_digits(Digits) -> { Codes = [0'.|Digits] } ; { Codes = [] } ).

exponent(Codes) -->
    ( ( `e` ; `E` ), signed_digits(Digits) -> { Codes = [0'e|Digits] } ; { Codes = [] } ).

xdigit(Weight) --> typed(xdigit(Weight), _).
xdigits(Weights) -->
    ( { Weights = [Weight|More] }, xdigit(Weight) -> xdigits(More) ; { Weights = [] } ).

xinteger(Integer) -->
    (   { integer(Integer) } -> { format(atom(Hex), '~16r', [Integer]) }, atom(Hex)
    ;   xdigit(First), xdigits(Rest), { hexadecimal(Rest, First, Integer) }
    ).

hexadecimal([], Value, Value).
hexadecimal([Weight|Weights], High, Value) :-
    Next is High * 16 + Weight,
    hexadecimal(Weights, Next, Value).

% Words.

alpha_to_lower(Lower) -->
    [Code],
    {   var(Code) -> Code = Lower
    ;   code_type(Code, alpha),
        char_code(Char, Code), downcase_atom(Char, Small), char_code(Small, Lower)
    }.

atom(Atomic, Codes, Rest) :-
    nonvar(Atomic),
    atom_codes(Atomic, Spelling),
    append(Spelling, Rest, Codes).

prolog_var_name(Name) -->
    ( `_` -> { First = 0'_ } ; typed(upper, First) ),
    all(csym, Rest),
    { atom_codes(Name, [First|Rest]) }.
