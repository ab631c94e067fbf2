% The predicates on text that backtrack, and those that others make easy.

:- module(text, ['$text_halves'/4, '$text_parts'/6, '$each_code'/3, text_concat/3,
                 atomics_to_string/2, atomics_to_string/3, atomic_concat/3, string_lines/2,
                 sub_atom_icasechk/3, get_string_code/3]).

% atom_concat/3 and string_concat/3 with only the whole bound. Sub is sub_atom or sub_string.
'$text_halves'(Sub, Front, Back, Whole) :-
    part(Sub, Whole, 0, Length, _, Front),
    part(Sub, Whole, Length, _, 0, Back).

% sub_atom/5 and sub_string/5 with at most one of the three sizes bound.
'$text_parts'(Sub, Whole, Before, Length, After, Part) :-
    string_length(Whole, Total),
    (   nonvar(Before) -> true
    ;   nonvar(Length) -> Last is Total - Length, between(0, Last, Before)
    ;   nonvar(After) -> Last is Total - After, between(0, Last, Before)
    ;   between(0, Total, Before)
    ),
    ( var(Length), var(After) -> Longest is Total - Before, between(0, Longest, Length) ; true ),
    part(Sub, Whole, Before, Length, After, Part).

part(sub_atom, Whole, Before, Length, After, Part) :- sub_atom(Whole, Before, Length, After, Part).
part(sub_string, Whole, Before, Length, After, Part) :-
    sub_string(Whole, Before, Length, After, Part).

% string_code/3 with its index unbound.
'$each_code'(Index, Text, Code) :- string_codes(Text, Codes), nth1(Index, Codes, Code).

get_string_code(Index, Text, Code) :-
    must_be(integer, Index),
    (   Index > 0, string_code(Index, Text, Found) -> Code = Found
    ;   atom_string(Text, String), string_length(String, Length),
        domain_error(range(1, Length), Index)
    ).

% What is unbound takes the form of the first argument that is a string or a list.
text_concat(Front, Back, Whole) :-
    ( ( form(Front, Form) ; form(Back, Form) ; form(Whole, Form) ) -> true ; Form = atom ),
    as_string(Front, F), as_string(Back, B), as_string(Whole, W),
    string_concat(F, B, W),
    in_form(Form, F, Front), in_form(Form, B, Back), in_form(Form, W, Whole).

form(Text, string) :- string(Text).
form(Text, Form) :- nonvar(Text), Text = [X|_], ( integer(X) -> Form = codes ; Form = chars ).

as_string(Text, String) :- ( var(Text) -> true ; atom_string(Text, String) ).

in_form(_, _, Text) :- nonvar(Text), !.
in_form(atom, String, Atom) :- !, atom_string(Atom, String).
in_form(string, String, Text) :- !, Text = String.
in_form(codes, String, Codes) :- !, string_codes(String, Codes).
in_form(chars, String, Chars) :- string_chars(String, Chars).

atomics_to_string(List, String) :- atomics_to_string(List, '', String).
atomics_to_string(List, Separator, String) :-
    atomic_list_concat(List, Separator, Atom),
    atom_string(Atom, String).

atomic_concat(Front, Back, Whole) :- atomic_list_concat([Front, Back], Whole).

string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Parts), atomics_to_string(Parts, '\n', String)
    ;   split_string(String, "\n", "", Parts),
        ( append(Whole, [""], Parts) -> Lines = Whole ; Lines = Parts )
    ).

% A lower-case letter of Part matches either case.
sub_atom_icasechk(Text, Start, Part) :-
    atom_chars(Part, Sought),
    length(Sought, Length),
    sub_atom(Text, Start, Length, _, Found),
    atom_chars(Found, Chars),
    maplist('$text':same_letter, Chars, Sought), !.

same_letter(Char, Sought) :- ( Char == Sought -> true ; downcase_atom(Char, Sought) ).
