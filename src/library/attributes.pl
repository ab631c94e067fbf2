% Attributed variables, beyond put_attr/3, get_attr/3 and del_attr/2. The store gives each
% attribute as the raw goal '$attribute'(Variable, Module, Value), which its module may restate.

:- module(attributes, [
    attvar/1, term_attvars/2, call_residue_vars/2, get_attrs/2, put_attrs/2, del_attrs/1,
    '$attribute'/3, '$restate'/3, '$restate_copy'/3, '$attributes_entail'/2
]).
:- meta_predicate call_residue_vars(0, ?).

% A variable that any solver constrains counts as attributed.
attvar(X) :- var(X), ( '$attributes'(X, [_|_]) -> true ; '$residue'(X, [_|_]) ).

term_attvars(Term, Attributed) :-
    '$residue'(Term, Goals),
    term_variables(Term-Goals, Variables),
    include(attvar, Variables, Attributed).

call_residue_vars(Goal, Attributed) :-
    '$whole_store'(Before),
    call(Goal),
    '$whole_store'(After),
    sort(Before, Old), sort(After, All), ord_subtract(All, Old, New),
    maplist('$attributes':subject, New, Subjects),
    term_variables(Subjects, Variables),
    include(attvar, Variables, Attributed).

subject(Goal, Subject) :- ( Goal = '$attribute'(X, _, _) -> Subject = X ; Subject = Goal ).

get_attrs(X, Chain) :- '$attributes'(X, [Pair|Pairs]), chain([Pair|Pairs], Chain).

put_attrs(X, Chain) :- del_attrs(X), put_chain(Chain, X).

del_attrs(X) :- '$attributes'(X, Pairs), pairs_keys(Pairs, Modules), maplist(del_attr(X), Modules).

chain([], []).
chain([M-Value|Pairs], att(M, Value, Chain)) :- chain(Pairs, Chain).

put_chain(Chain, X) :-
    (   Chain == [] -> true
    ;   Chain = att(M, Value, Rest), put_attr(X, M, Value), put_chain(Rest, X)
    ).

% X may have been bound or constrained since the goal was made. The module's hook then decides.
'$attribute'(X, M, Value) :-
    (   var(X), \+ get_attr(X, M, _) -> put_attr(X, M, Value)
    ;   put_attr(Y, M, Value), X = Y
    ).

% '$restate'(+Purpose, +Residue, -Goals): the raw goals of Residue, whose attributes are in place,
% are replaced by what attribute_goals//1 says. Purpose is `show`, or `call` if the goals must
% bring the attributes back when they are called in `user`.
'$restate'(_, [], []).
'$restate'(Purpose, [Goal|Residue], Goals) :-
    (   Goal = '$attribute'(X, M, _) -> restate(Purpose, X, M, Goals, Rest)
    ;   Goals = [Goal|Rest]
    ),
    '$restate'(Purpose, Residue, Rest).

% A module may delete attributes as it goes, so as to say a shared constraint only once.
restate(Purpose, X, M, Goals, Rest) :-
    (   \+ get_attr(X, M, _) -> Goals = Rest
    ;   has_hook(M, attribute_goals/3), M:attribute_goals(X, Said, [])
    ->  maplist('$attributes':qualified(Purpose, M), Said, Own), append(Own, Rest, Goals)
    ;   get_attr(X, M, Value), unexplained(Purpose, X, M, Value, Goal), Goals = [Goal|Rest]
    ).

% current_predicate/1 does not see into a library.
has_hook(M, Hook) :- ( M == '$simplifiers' -> true ; current_predicate(M:Hook) ).

unexplained(show, X, M, Value, put_attr(X, M, Value)).
unexplained(call, X, M, Value, '$attribute'(X, M, Value)).

qualified(show, _, Goal, Goal).
qualified(call, M, Goal, Qualified) :-
    (   Goal = put_attr(X, Owner, Value) -> Qualified = '$attribute'(X, Owner, Value)
    ;   M \== user, functor(Goal, Name, Arity, _), current_predicate(M:Name/Arity)
    ->  Qualified = M:Goal
    ;   Qualified = Goal
    ).

% The same for a copy of a residue, whose variables have no attributes yet.
'$restate_copy'(Purpose, Residue, Goals) :-
    maplist('$attributes':put_back, Residue),
    '$restate'(Purpose, Residue, Goals).

put_back(Goal) :- ( Goal = '$attribute'(X, M, Value) -> put_attr(X, M, Value) ; true ).

% '$attributes_entail'(+Residue, +Goals): once Residue has been called, each of Goals is one of its
% members, is ground and true, or is implied according to the
% attribute_entails/1 of a module that constrains it.
'$attributes_entail'(Residue, Goals) :-
    maplist('$attributes':call_in_user, Residue),
    \+ ( member(Goal, Goals), \+ is_entailed(Goal, Residue) ).

call_in_user(Goal) :- user:Goal.

is_entailed(Goal, Residue) :- member(Known, Residue), Known == Goal, !.
is_entailed(Goal, _) :- ground(Goal), !, user:Goal.
is_entailed(Goal, _) :-
    strip_module(Goal, _, Plain),
    term_variables(Plain, Variables),
    member(X, Variables), '$attributes'(X, Pairs), member(M-_, Pairs),
    has_hook(M, attribute_entails/1),
    M:attribute_entails(Plain).
