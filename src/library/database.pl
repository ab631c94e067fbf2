% References to clauses, the recorded database, and the questions about predicates that backtrack.

:- module(database, [assert/2, asserta/2, assertz/2, clause/3, nth_clause/3, clause_property/2,
                     recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1,
                     instance/2, abolish/2, current_predicate/2, '$each_property'/3]).
:- meta_predicate assert(:, -), asserta(:, -), assertz(:, -), clause(:, ?, ?), nth_clause(:, ?, ?),
                  abolish(:, +), current_predicate(?, :).

assert(Clause, Reference) :- assertz(Clause, Reference).
asserta(Clause, Reference) :- must_be(var, Reference), '$assert'(Clause, a, Reference).
assertz(Clause, Reference) :- must_be(var, Reference), '$assert'(Clause, z, Reference).

clause(Head, Body, Reference) :-
    (   var(Reference) -> '$each_clause'(Head, Body, Reference)
    ;   '$referent'(Reference, Module:_, (Own :- Body), _),
        in_module(Head, Module, Own)
    ).

% in_module(?Head, +Module, +Own): Head is Own, qualified unless the asker can see it.
in_module(Head, Module, Own) :-
    strip_module(Head, Asker, Bare),
    (   nonvar(Bare), Bare = Module:Inner -> Inner = Own
    ;   ( Asker == Module ; Module == user ) -> Bare = Own
    ;   var(Bare) -> Bare = Module:Own
    ;   Bare = Own, predicate_property(Asker:Own, imported_from(Module))
    ).

% Only the name and arity of Head count.
nth_clause(Head, Number, Reference) :-
    (   var(Reference) ->
        strip_module(Head, Module, Bare),
        must_be(callable, Bare),
        general(Bare, General),
        \+ predicate_property(Module:General, built_in),
        ( var(Number) -> true ; must_be(integer, Number), Number > 0 ),
        call_nth('$each_clause'(Module:General, _, Reference), Number)
    ;   '$referent'(Reference, Module:_, (Own :- _), _),
        general(Own, General),
        \+ \+ in_module(Head, Module, General),
        copy_term(General, Any),
        once(( call_nth('$each_clause'(Module:Any, _, Each), Found), Each == Reference )),
        Number = Found,
        in_module(Head, Module, General)
    ).

clause_property(Reference, Property) :-
    '$referent'(Reference, Predicate, Clause, Place),
    findall(Each, '$database':property(Each, Predicate, Clause, Place), Properties),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).

property(line_count(Line), _, _, _:Line).
property(file(File), _, _, File:_).
property(source(File), _, _, File:_).
property(fact, _, (_ :- true), _).
property(erased, _, erased, _).
property(predicate(Predicate), Predicate, _, _).
property(module(Module), Module:_, _, _).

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

instance(Reference, Term) :-
    (   is_record(Reference) -> recorded(_, Term, Reference)
    ;   '$referent'(Reference, _, (Head :- Body), _), Term = (Head :- Body)
    ).

erase(Reference) :-
    (   is_record(Reference) -> Reference = '$record'(Number), retract('$database':entry(_, Number, _)), !
    ;   '$erase_clause'(Reference)
    ).

is_record(Reference) :- must_be(ground, Reference), Reference = '$record'(_).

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
