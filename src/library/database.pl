% The recorded database, and the questions about predicates that backtrack.

:- module(database, [recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1,
                     instance/2, abolish/2, current_predicate/2, '$each_property'/3]).
:- meta_predicate abolish(:, +), current_predicate(?, :).

% entry(Key, Number, Term). The reference to an entry is '$record'(Number).
:- dynamic entry/3.

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorda(Key, Term, Reference) :- new_entry(Key, Term, Reference, Entry), asserta(Entry).
recordz(Key, Term, Reference) :- new_entry(Key, Term, Reference, Entry), assertz(Entry).

new_entry(Key, Term, Reference, '$database':entry(General, Number, Term)) :-
    must_be(var, Reference),
    must_be(nonvar, Key),
    general(Key, General),
    flag('$record', Number, Number + 1),
    Reference = '$record'(Number).

% Of a compound key, only the name and arity count.
general(Key, General) :-
    (   compound(Key)
    ->  compound_name_arity(Key, Name, Arity), compound_name_arity(General, Name, Arity)
    ;   General = Key
    ).

recorded(Key, Term) :- recorded(Key, Term, _).
recorded(Key, Term, '$record'(Number)) :- general(Key, General), entry(General, Number, Term).

instance(Reference, Term) :- must_be(ground, Reference), recorded(_, Term, Reference).

erase(Reference) :-
    must_be(ground, Reference),
    (   Reference = '$record'(Number), retract('$database':entry(_, Number, _)) -> true
    ;   existence_error(db_reference, Reference)
    ).

abolish(Qualified, Arity) :- strip_module(Qualified, Module, Name), abolish(Module:Name/Arity).

current_predicate(Name, Qualified) :-
    strip_module(Qualified, Outer, Term),
    ( nonvar(Term), Term = Module:Head -> true ; Module = Outer, Head = Term ),
    defined_head(Module, Name, Head),
    \+ predicate_property(Module:Head, built_in).

defined_head(Module, Name, Head) :-
    ( var(Head) -> true ; functor(Head, Name, Arity, _) ),
    current_predicate(Module:Name/Arity),
    ( var(Head) -> functor(Head, Name, Arity) ; true ).

% predicate_property/2 with its module or its head unbound.
'$each_property'(Module, Head, Property) :-
    ( var(Module) ; atom(Module) ),
    defined_head(Module, _, Head),
    predicate_property(Module:Head, Property).
