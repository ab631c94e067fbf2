% Throwing ISO errors, and checking the types of arguments.

:- module(error, [must_be/2, is_of_type/2, instantiation_error/1, uninstantiation_error/1,
                  type_error/2, domain_error/2, existence_error/2, existence_error/3,
                  permission_error/3, representation_error/1, resource_error/1, syntax_error/1]).

instantiation_error(_) :- raise(instantiation_error).
uninstantiation_error(Culprit) :- raise(uninstantiation_error(Culprit)).
type_error(Type, Culprit) :- raise(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- raise(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- raise(existence_error(Kind, Culprit)).
existence_error(Kind, Culprit, Place) :- raise(existence_error(Kind, Culprit, Place)).
permission_error(Action, Kind, Culprit) :- raise(permission_error(Action, Kind, Culprit)).
representation_error(What) :- raise(representation_error(What)).
resource_error(What) :- raise(resource_error(What)).
syntax_error(What) :- raise(syntax_error(What)).

raise(Formal) :- throw(error(Formal, _)).

must_be(Type, X) :- ( is_of_type(Type, X) -> true ; reject(Type, X) ).

is_of_type(Type, X) :-
    (   var(Type) -> instantiation_error(Type)
    ;   test(Type, X, Test) -> \+ \+ call('$error':Test)
    ;   existence_error(type, Type)
    ).

% test(+Type, ?X, -Goal): X has Type if Goal succeeds.
test(any, _, true).
test(acyclic, X, acyclic_term(X)).
test(atom, X, atom(X)).
test(atomic, X, atomic(X)).
test(between(Low, High), X, in_range(Low, High, X)).
test(bool, X, (X == true ; X == false)).
test(boolean, X, (X == true ; X == false)).
test(callable, X, callable(X)).
test(char, X, (atom(X), atom_length(X, 1))).
test(chars, X, all_of_type(char, X)).
test(code, X, in_range(0, 0x10ffff, X)).
test(codes, X, all_of_type(code, X)).
test(compound, X, compound(X)).
test(constant, X, atomic(X)).
test(cyclic, X, cyclic_term(X)).
test(float, X, float(X)).
test(ground, X, ground(X)).
test(integer, X, integer(X)).
test(list, X, is_list(X)).
test(list(Type), X, all_of_type(Type, X)).
test(list_or_partial_list, X, ('$skip_list'(_, X, Tail), (var(Tail) ; Tail == []))).
test(negative_integer, X, (integer(X), X < 0)).
test(nonneg, X, (integer(X), X >= 0)).
test(nonvar, X, nonvar(X)).
test(number, X, number(X)).
test(oneof(Values), X, (nonvar(X), member(X, Values))).
test(pair, X, (nonvar(X), X = _-_)).
test(positive_integer, X, (integer(X), X > 0)).
test(proper_list, X, is_list(X)).
test(rational, X, rational(X)).
test(string, X, string(X)).
test(symbol, X, atom(X)).
test(text, X, (atom(X) ; string(X) ; all_of_type(char, X) ; all_of_type(code, X))).
test(var, X, var(X)).

in_range(Low, High, X) :-
    ( integer(Low), integer(High) -> integer(X) ; number(X) ),
    X >= Low,
    ( High == infinite -> true ; X =< High ).

all_of_type(Type, List) :- is_list(List), \+ ( member(X, List), \+ is_of_type(Type, X) ).

% reject(+Type, +X) throws the error for an X that is not of Type.
reject(var, X) :- !, uninstantiation_error(X).
reject(Type, X) :- ( var(X) ; Type == ground ), !, instantiation_error(X).
reject(Type, X) :-
    element_type(Type, Element), !,
    '$skip_list'(_, X, Tail),
    (   var(Tail) -> instantiation_error(X)
    ;   Tail == [] -> member(Item, X), must_be(Element, Item), fail
    ;   type_error(list, X)
    ).
reject(acyclic, X) :- !, domain_error(acyclic_term, X).
reject(cyclic, X) :- !, domain_error(cyclic_term, X).
reject(Type, X) :- type_error(Type, X).

element_type(list, any).
element_type(proper_list, any).
element_type(list(Type), Type).
element_type(chars, char).
element_type(codes, code).
