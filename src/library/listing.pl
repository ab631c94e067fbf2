% Writing clauses the way that people lay them out.

:- module(listing, [listing/0, listing/1, portray_clause/1, portray_clause/2]).
:- meta_predicate listing(:).

listing :- ( current_predicate(Name/Arity), list_predicate(user, Name, Arity), fail ; true ).

listing(Qualified) :-
    strip_module(Qualified, Module, Spec),
    must_be(nonvar, Spec),
    (   is_list(Spec) -> \+ ( member(Each, Spec), \+ listing(Module:Each) )
    ;   findall(Name/Arity, '$listing':named(Module, Spec, Name, Arity), Found),
        ( Found == [] -> existence_error(procedure, Spec) ; true ),
        \+ ( member(Name/Arity, Found), \+ list_predicate(Module, Name, Arity) )
    ).

named(Module, Spec, Name, Arity) :-
    (   Spec = Name/Arity -> true
    ;   Spec = Name//Visible -> ( integer(Visible) -> Arity is Visible + 2 ; true )
    ;   atom(Spec) -> Name = Spec
    ;   functor(Spec, Name, Arity)
    ),
    current_predicate(Module:Name/Arity).

list_predicate(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, dynamic) -> format(':- dynamic ~q.~n~n', [Name/Arity])
    ;   true
    ),
    ( clause(Module:Head, Body), portray_clause((Head :- Body)), fail ; nl ).

portray_clause(Clause) :- portray_clause(current_output, Clause).

% Out is out(Stream, Options), with the options that name the clause's variables.
portray_clause(Stream, Clause) :-
    ( acyclic_term(Clause) -> true ; representation_error(acyclic_term) ),
    '$letter_names'(Clause, Names),
    Options = [quoted(true), numbervars(true), spacing(next_argument), variable_names(Names)],
    whole(Clause, out(Stream, Options)).

whole(Clause, Out) :- var(Clause), !, term(Clause, 1200, last, Out).
whole((Head :- Body), Out) :- Body == true, !, term(Head, 1199, last, Out).
whole((Head :- Body), Out) :- !, rule(Head, ' :-', Body, Out).
whole((Head --> Body), Out) :- !, rule(Head, ' -->', Body, Out).
whole((:- Goal), Out) :- !, text(':- ', Out), body(Goal, 3, last, Out).
whole(Fact, Out) :- term(Fact, 1200, last, Out).

rule(Head, Neck, Body, Out) :-
    term(Head, 1199, more, Out),
    text(Neck, Out),
    new_line(4, Out),
    body(Body, 4, last, Out).

% body(+Goal, +Column, +Place, +Out). The full stop goes with the goal whose Place is `last`.
body(Goal, _, Place, Out) :- var(Goal), !, term(Goal, 999, Place, Out).
body((First, Rest), Column, Place, Out) :- !,
    body(First, Column, more, Out),
    text(',', Out),
    new_line(Column, Out),
    body(Rest, Column, Place, Out).
body(\+ Goal, Column, Place, Out) :- !,
    text('\\+ ', Out),
    Inner is Column + 3,
    (   nonvar(Goal), Goal = (_, _)
    ->  text('( ', Out), Indented is Inner + 2, body(Goal, Indented, more, Out),
        close_bracket(Inner, Place, Out)
    ;   body(Goal, Inner, Place, Out)
    ).
body(Goal, Column, Place, Out) :- junction(Goal, _, _, _), !,
    text('(   ', Out),
    branches(Goal, Column, Out),
    close_bracket(Column, Place, Out).
body(Goal, _, Place, Out) :- term(Goal, 999, Place, Out).

junction((Left ; Right), Left, ';   ', Right).
junction((Left -> Right), Left, '->  ', Right).
junction((Left *-> Right), Left, '*-> ', Right).

% Only what needs no brackets of its own stays in the same column.
branches(Goal, Column, Out) :-
    Inner is Column + 4,
    (   nonvar(Goal), junction(Goal, Left, Sign, Right)
    ->  (   Goal = (_ ; _), nonvar(Left), Left \= (_ ; _) -> branches(Left, Column, Out)
        ;   body(Left, Inner, more, Out)
        ),
        new_line(Column, Out),
        text(Sign, Out),
        ( Goal = (_ ; _) -> branches(Right, Column, Out) ; body(Right, Inner, more, Out) )
    ;   body(Goal, Inner, more, Out)
    ).

close_bracket(Column, Place, Out) :-
    new_line(Column, Out),
    ( Place == last -> text(').\n', Out) ; text(')', Out) ).

term(Term, Priority, Place, out(Stream, Options)) :-
    ( Place == last -> Ends = true ; Ends = false ),
    write_term(Stream, Term, [priority(Priority), fullstop(Ends), nl(Ends)|Options]).

text(Text, out(Stream, _)) :- write(Stream, Text).
new_line(Column, out(Stream, _)) :- nl(Stream), tab(Stream, Column).
