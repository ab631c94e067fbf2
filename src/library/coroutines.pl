% Goals that wait. Each tests whether it may run, and otherwise sleeps on the variables that
% stand in its way. Binding one of those calls it again.

:- module(coroutines, [freeze/2, when/2, dif/2, (?=)/2, frozen/2, copy_term/3, '$waits'/1]).
:- meta_predicate freeze(?, 0), when(?, 0).

freeze(X, Goal) :-
    ( var(X) -> '$sleep'(X, freeze(X, Goal)) ; call(Goal) ).

% Two terms can only become equal through every binding of their unifier, so one will do.
dif(X, Y) :-
    (   unifiable(X, Y, Bindings)
    ->  Bindings = [Binding|_],
        binding_blockers(Binding, Blockers),
        '$sleep'(Blockers, dif(X, Y))
    ;   true
    ).

binding_blockers(X = Value, Blockers) :-
    ( var(Value) -> Blockers = X-Value ; Blockers = X ).

?=(X, Y) :- \+ unifiable(X, Y, [_|_]).

when(Condition, Goal) :-
    check_condition(Condition),
    (   blockers(Condition, Blockers)
    ->  '$sleep'(Blockers, when(Condition, Goal))
    ;   call(Goal)
    ).

check_condition(Condition) :-
    (   var(Condition) -> '$type_error'(callable, Condition, when/2)
    ;   ( Condition = (A, B) ; Condition = (A ; B) ) -> check_condition(A), check_condition(B)
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) ) -> true
    ;   throw(error(domain_error(when_condition, Condition), context(when/2, _)))
    ).

% blockers(+Condition, -Variables) fails if Condition holds.
blockers(nonvar(X), X) :- var(X).
blockers(ground(Term), X) :- nonground(Term, X).
blockers(?=(X, Y), Bindings) :- unifiable(X, Y, Bindings), Bindings \== [].
blockers((A, B), Blockers) :- ( blockers(A, Blockers) -> true ; blockers(B, Blockers) ).
blockers((A ; B), Left-Right) :- blockers(A, Left), blockers(B, Right).

frozen(Term, Goal) :-
    '$residue'(Term, Residue),
    (   has_attributes(Residue)
    ->  term_variables(Term-Residue, Variables),
        copy_term(Variables, Copies, Goals), maplist('$coroutines':unless_marked, Copies, Variables)
    ;   Goals = Residue
    ),
    conjunction(Goals, Goal).

unless_marked(Copy, X) :- ( var(Copy) -> Copy = X ; true ).

conjunction([], true).
conjunction([Goal|Goals], Whole) :-
    ( Goals == [] -> Whole = Goal ; Whole = (Goal, Rest), conjunction(Goals, Rest) ).

copy_term(Term, Copy, Goals) :-
    '$residue'(Term, Residue),
    (   has_attributes(Residue)
    ->  findall(Both, ( '$restate'(show, Residue, Said), copy_term_nat(Term-Said, Both) ), [Copy-Goals])
    ;   copy_term_nat(Term-Residue, Copy-Goals)
    ).

has_attributes([Goal|Goals]) :- ( Goal = '$attribute'(_, _, _) -> true ; has_attributes(Goals) ).

% '$waits'(+Goal): Goal is one of the above, and would go to sleep.
'$waits'(freeze(X, _)) :- var(X).
'$waits'('$attribute'(X, _, _)) :- var(X).
'$waits'(dif(X, Y)) :- unifiable(X, Y, [_|_]).
'$waits'(when(Condition, _)) :- check_condition(Condition), blockers(Condition, _).
