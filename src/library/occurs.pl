% Finding subterms. The `_term` predicates unify, and the `_var` ones compare with ==/2.

:- module(occurs, [
    sub_term/2, contains_term/2, free_of_term/2, occurrences_of_term/3,
    sub_var/2, contains_var/2, free_of_var/2, occurrences_of_var/3
]).

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).

contains_term(Part, Term) :- sub_term(Part, Term), !.
free_of_term(Part, Term) :- \+ sub_term(Part, Term).

occurrences_of_term(Part, Term, Count) :-
    findall(x, '$occurs':sub_term(Part, Term), Found),
    length(Found, Count).

identical_part(Part, Term) :- sub_term(Found, Term), Found == Part.

sub_var(Part, Term) :- identical_part(Part, Term), !.
contains_var(Part, Term) :- sub_var(Part, Term).
free_of_var(Part, Term) :- \+ identical_part(Part, Term).

occurrences_of_var(Part, Term, Count) :-
    findall(x, '$occurs':identical_part(Part, Term), Found),
    length(Found, Count).
