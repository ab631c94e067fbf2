% Reading a sentence from the current input, as a list of words, numbers and marks.

:- module(readln, [readln/1, readln/2, readln/5]).

readln(Tokens) :- readln(Tokens, _).
readln(Tokens, Last) :- readln(Tokens, Last, _, _, uppercase).

% It reads up to one of the codes Stops, which is Last, and is a token unless it is a blank. A word is
% made of letters and the codes Extra. Unless Case says otherwise, words are put in lower case.
readln(Tokens, Last, Stops, Extra, Case) :-
    codes(Stops, "\n", Ends), codes(Extra, "_0123456789", Letters),
    read_up_to(Ends, Codes, Stop),
    tokens(Codes, Letters, Case, Found),
    Tokens = Found, Last = Stop.

codes(Given, Default, Codes) :-
    ( var(Given) -> Text = Default ; text_to_string(Given, Text) ),
    string_codes(Text, Codes).

% A backslash keeps the next code from being the last.
read_up_to(Ends, Codes, Last) :-
    get_code(Code),
    (   Code =:= -1 -> Codes = [], Last = end_of_file
    ;   Code =:= 0'\\, \+ peek_code(-1)
    ->  get_code(Next), Codes = [Next|More], read_up_to(Ends, More, Last)
    ;   memberchk(Code, Ends) -> Codes = [Code], Last = Code
    ;   Codes = [Code|More], read_up_to(Ends, More, Last)
    ).

tokens([], _, _, []).
tokens([Code|Codes], Letters, Case, Tokens) :-
    (   code_type(Code, space) -> Rest = Codes, Tokens = More
    ;   token(Letters, Case, Token, [Code|Codes], Rest) -> Tokens = [Token|More]
    ),
    tokens(Rest, Letters, Case, More).

token(_, _, Number) -->
    (   digits(Codes, Tail) -> ( fraction(Tail) -> [] ; { Tail = [] } )
    ;   fraction(Tail), { Codes = [0'0|Tail] }
    ),
    { number_codes(Number, Codes) }.
token(Letters, Case, Word) -->
    word(Letters, Codes),
    { atom_codes(Spelt, Codes), ( Case \= lowercase -> Word = Spelt ; downcase_atom(Spelt, Word) ) }.
token(_, _, Mark) --> [Code], { char_code(Mark, Code) }.

fraction([0'.|Digits]) --> [0'.], digits(Digits, []).

digits([Code|Codes], Tail) -->
    [Code], { between(0'0, 0'9, Code) },
    ( digits(Codes, Tail) -> [] ; { Codes = Tail } ).

word(Letters, [Code|Codes]) -->
    [Code], { memberchk(Code, Letters) -> true ; code_type(Code, csymf), Code =\= 0'_ },
    ( word(Letters, Codes) -> [] ; { Codes = [] } ).
