% Scryer Prolog's nonterminals for formatted text. They describe lists of characters.

:- module(format, [format_//2, portray_clause_//1]).

format_(Template, Arguments, Chars, Rest) :- format(chars(Chars, Rest), Template, Arguments).

portray_clause_(Clause, Chars, Rest) :- with_output_to(chars(Chars, Rest), portray_clause(Clause)).
