% Reading from a list of codes, and writing to one. This is also library(charsio), which says `chars`
% for codes as Quintus Prolog did.

:- module(codesio, [
    format_to_codes/3, format_to_codes/4, write_to_codes/2, write_to_codes/3,
    write_term_to_codes/3, write_term_to_codes/4, read_from_codes/2, read_term_from_codes/3,
    open_codes_stream/2, with_output_to_codes/2, with_output_to_codes/3, with_output_to_codes/4,
    format_to_chars/3, format_to_chars/4, write_to_chars/2, write_to_chars/3,
    atom_to_chars/2, atom_to_chars/3, number_to_chars/2, number_to_chars/3,
    read_from_chars/2, read_term_from_chars/3,
    open_chars_stream/2, with_output_to_chars/2, with_output_to_chars/3, with_output_to_chars/4
]).
:- meta_predicate
    with_output_to_codes(0, -), with_output_to_codes(0, -, ?), with_output_to_codes(0, -, -, ?),
    with_output_to_chars(0, -), with_output_to_chars(0, -, ?), with_output_to_chars(0, -, -, ?).

format_to_codes(Template, Values, Codes) :- format_to_codes(Template, Values, Codes, []).
format_to_codes(Template, Values, Codes, Tail) :- format(codes(Codes, Tail), Template, Values).

write_to_codes(Term, Codes) :- write_to_codes(Term, Codes, []).
write_to_codes(Term, Codes, Tail) :- format_to_codes('~w', [Term], Codes, Tail).

write_term_to_codes(Term, Codes, Options) :- write_term_to_codes(Term, Codes, [], Options).
write_term_to_codes(Term, Codes, Tail, Options) :- format_to_codes('~W', [Term, Options], Codes, Tail).

read_from_codes(Codes, Term) :- read_term_from_codes(Codes, Term, []).

read_term_from_codes(Codes, Term, Options) :-
    ( Codes == [] -> Term = end_of_file ; read_term_from_atom(Codes, Term, Options) ).

open_codes_stream(Codes, Stream) :- text_to_string(Codes, Text), open_string(Text, Stream).

with_output_to_codes(Goal, Codes) :- with_output_to_codes(Goal, _, Codes, []).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to_codes(Goal, _, Codes, Tail).
with_output_to_codes(Goal, Stream, Codes, Tail) :-
    with_output_to(codes(Codes, Tail), (current_output(Stream), Goal)).

format_to_chars(Template, Values, Codes) :- format_to_codes(Template, Values, Codes).
format_to_chars(Template, Values, Codes, Tail) :- format_to_codes(Template, Values, Codes, Tail).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
atom_to_chars(Atom, Codes) :- atom_codes(Atom, Codes).
atom_to_chars(Atom, Codes, Tail) :- format_to_codes('~a', [Atom], Codes, Tail).
number_to_chars(Number, Codes) :- number_codes(Number, Codes).
number_to_chars(Number, Codes, Tail) :- must_be(number, Number), write_to_codes(Number, Codes, Tail).
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).
open_chars_stream(Codes, Stream) :- open_codes_stream(Codes, Stream).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).
with_output_to_chars(Goal, Stream, Codes, Tail) :- with_output_to_codes(Goal, Stream, Codes, Tail).
