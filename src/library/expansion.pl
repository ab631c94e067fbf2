% Rewriting terms as they are loaded, by the program's term_expansion/2 and goal_expansion/2.
% The hooks of the module being loaded come first, then those of user and of system.

:- module(expansion, [expand_term/2, expand_goal/2, '$expand_term'/3, '$expand_goal'/3]).

% As the loader does it: term expansion, then grammar rules, then goal expansion.
expand_term(Term, Expanded) :-
    source_module(M),
    '$expand_term'(M, Term, Terms),
    maplist('$expansion':finish(M), Terms, Clauses),
    ( Clauses = [Clause] -> Expanded = Clause ; Expanded = Clauses ).

expand_goal(Goal, Expanded) :- source_module(M), '$expand_goal'(M, Goal, Expanded).

source_module(M) :- ( prolog_load_context(module, M) -> true ; M = user ).

finish(M, Term, Clause) :-
    (   var(Term) -> Clause = Term
    ;   Term = (_ --> _) -> dcg_translate_rule(Term, Rule), finish(M, Rule, Clause)
    ;   Term = (Head :- Body) -> '$expand_goal'(M, Body, New), Clause = (Head :- New)
    ;   Term = (:- Body) -> '$expand_goal'(M, Body, New), Clause = (:- New)
    ;   Clause = Term
    ).

% '$expand_term'(+Module, +Term, -Terms). Each module's hook sees what the one before made.
'$expand_term'(M, Term, Terms) :-
    '$hook_modules'(M, term_expansion, Modules),
    through(Modules, [Term], Terms).

through([], Terms, Terms).
through([M|Modules], Terms, Final) :- each(Terms, M, Next), through(Modules, Next, Final).

each([], _, []).
each([Term|Terms], M, Expanded) :-
    (   nonvar(Term), M:term_expansion(Term, New)
    ->  ( is_list(New) -> append(New, Rest, Expanded) ; Expanded = [New|Rest] )
    ;   Expanded = [Term|Rest]
    ),
    each(Terms, M, Rest).

'$expand_goal'(M, Goal, Expanded) :- goal(Goal, M, [], New), Expanded = New.

% A goal is expanded again and again, but not inside its own expansion, which would never end.
goal(Goal, M, Outer, New) :-
    (   \+ callable(Goal) -> New = Goal
    ;   Goal = Other:Inner, atom(Other) -> goal(Inner, Other, Outer, Part), New = Other:Part
    ;   \+ ( member(Seen, Outer), Seen == Goal ), rewrite(Goal, M, Next)
    ->  goal(Next, M, [Goal|Outer], New)
    ;   goal_arguments(Goal, M, Flags)
    ->  Goal =.. [Name|Arguments],
        arguments(Flags, Arguments, M, Outer, Parts),
        New =.. [Name|Parts]
    ;   New = Goal
    ).

rewrite(Goal, M, Next) :-
    '$hook_modules'(M, goal_expansion, Modules),
    member(Hooked, Modules),
    Hooked:goal_expansion(Goal, Next).

goal_arguments((_, _), _, [true, true]).
goal_arguments((_ ; _), _, [true, true]).
goal_arguments((_ -> _), _, [true, true]).
goal_arguments((_ *-> _), _, [true, true]).
goal_arguments(\+ _, _, [true]).
goal_arguments(_ ^ _, _, [false, true]).
goal_arguments(Goal, M, Flags) :- '$goal_arguments'(M, Goal, Flags).

arguments([], [], _, _, []).
arguments([IsGoal|Flags], [Argument|Arguments], M, Outer, [Part|Parts]) :-
    ( IsGoal == true -> goal(Argument, M, Outer, Part) ; Part = Argument ),
    arguments(Flags, Arguments, M, Outer, Parts).
