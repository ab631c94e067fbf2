% Splitting text into the words, numbers and marks that a grammar reads.

:- module(tokens, [tokenize_atom/2, readln/1]).

% A number may have a sign and an exponent, and an underscore is a mark.
tokenize_atom(Text, Tokens) :- atom_chars(Text, Chars), tokens(Chars, alnum, Tokens).

% A line of the current input. A sign is a mark, and an underscore is a letter.
readln(Tokens) :-
    current_input(Stream),
    read_line_to_string(Stream, Line),
    ( Line == end_of_file -> Tokens = [] ; string_chars(Line, Chars), tokens(Chars, csym, Tokens) ).

% Letter is the class of the characters in a word.
tokens([], _, []).
tokens([Char|Chars], Letter, Tokens) :-
    (   char_type(Char, space) -> Rest = Chars, Tokens = More
    ;   token(Letter, Token, [Char|Chars], Rest) -> Tokens = [Token|More]
    ),
    tokens(Rest, Letter, More).

token(Letter, Number) --> numeral(Letter, Chars, []), { number_chars(Number, Chars) }.
token(Letter, Word) --> some(Letter, Chars, []), { atom_chars(Word, Chars) }.
token(_, Mark) --> [Mark].

numeral(csym, A, C) --> some(digit, A, B), fraction(B, C).
numeral(alnum, A, E) --> sign([-], A, B), some(digit, B, C), fraction(C, D), exponent(D, E).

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
