% The module `earlog`: weights, what the user's rules may ask about a literal,
% and how the deducer takes a step on a literal that has no clauses to resolve with.

:- module(earlog, [tabled/1, delayed/1, eligible/2, weight/1, '$unfold'/2, '$unless_waiting'/3]).

% weight(+Expression): multiplies the weight of each parse that uses this goal.
weight(Weight) :- '$weight'(Weight).

tabled(Literal) :- '$is_tabled'(Literal).

% eligible(+Body, -Literals): those that may be selected with no test or effect the wiser.
eligible(Body, Literals) :- '$eligible'(Body, Literals).

delayed(Literal) :-
    unqualified(Literal, user, _, Goal),
    (   '$delayed_in'(Literal, M) -> \+ \+ ( '$hush', '$delay'(Goal, M) )
    ;   Goal == undefined -> true
    ;   nonvar(Goal), '$waits'(Goal)
    ).

% '$unless_waiting'(+Literal, -Grounds, +Run): for a proof, notes the form in which Literal waits.
'$unless_waiting'(Literal, Grounds, Run) :-
    (   delayed(Literal) -> copy_term_nat(Literal, Form), Grounds = asleep(Form), call(Literal)
    ;   call(Run)
    ).

unqualified(Term, M0, M, Goal) :-
    (   nonvar(Term), Term = M1:Inner, atom(M1) -> unqualified(Inner, M1, M, Goal)
    ;   M = M0, Goal = Term
    ).

% '$unfold'(+Literal, -Body): Body is what is left to prove after a step on Literal. Branches
% and closures are handed back, so that the goals in them are deduced like any others.
'$unfold'(Literal, M:Body) :-
    unqualified(Literal, user, M, Goal),
    (   nonvar(Goal), opens(Goal, M, Step, Body) -> call(Step)
    ;   call(M:Goal), Body = true
    ).

opens((Left ; Right), M, Step, Body) :-
    (   nonvar(Left), Left = (If -> Then) -> Step = ( M:If -> Body = Then ; Body = Right )
    ;   nonvar(Left), Left = (If *-> Then) -> Step = ( M:If *-> Body = Then ; Body = Right )
    ;   Step = ( Body = Left ; Body = Right )
    ).
opens('|'(Left, Right), M, Step, Body) :- opens((Left ; Right), M, Step, Body).
opens((If -> Then), M, ( M:If -> true ), Then).
opens(Guard, _, Wait, Goal) :- '$guard'(Guard, Wait, Goal).
opens(phrase(Body, List), M, Step, Goal) :- opens(phrase(Body, List, []), M, Step, Goal).
opens(phrase(Body, List, Rest), _, true, Goal) :-
    nonvar(Body),
    '$translate_body'(Body, List, Rest, Goal).
opens(Call, M, true, Owner:Goal) :-
    compound(Call), compound_name_arguments(Call, call, [Qualified|Extra]),
    unqualified(Qualified, M, Owner, Closure),
    callable(Closure),
    '$with_arguments'(Closure, Extra, Goal).
