% Splitting text into the words, numbers and marks that a grammar reads.

:- module(tokens, [tokenize_atom/2]).

% A number may have a sign and an exponent, and an underscore is a mark.
tokenize_atom(Text, Tokens) :- atom_chars(Text, Chars), tokens(Chars, Tokens).

tokens([], []).
tokens([Char|Chars], Tokens) :-
    (   char_type(Char, space) -> Rest = Chars, Tokens = More
    ;   token(Token, [Char|Chars], Rest) -> Tokens = [Token|More]
    ),
    tokens(Rest, More).

token(Number) --> numeral(Chars, []), { number_chars(Number, Chars) }.
token(Word) --> some(alnum, Chars, []), { atom_chars(Word, Chars) }.
token(Mark) --> [Mark].

numeral(A, E) --> sign([-], A, B), some(digit, B, C), fraction(C, D), exponent(D, E).

sign(Signs, A, B) --> ( [Sign], { memberchk(Sign, Signs) } -> { A = [Sign|B] } ; { A = B } ).
fraction(A, C) --> ( ['.'], some(digit, B, C) -> { A = ['.'|B] } ; { A = C } ).
exponent(A, D) -->
    (   ( [e] ; ['E'] ), sign([+, -], B, C), some(digit, C, D) -> { A = [e|B] }
    ;   { A = D }
    ).

% The longest run of one or more characters of a class.
some(Class, [Char|Chars], Tail) -->
    [Char], { char_type(Char, Class) },
    ( some(Class, Chars, Tail) -> [] ; { Chars = Tail } ).
