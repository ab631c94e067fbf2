% Keeps the constraints of the solvers that are written in Rust, which keep nothing themselves.
%
% A constraint is the entry c(Retired, Solver, Goal), in a list on each of its variables. When one
% is added, or a variable is bound, all those that share variables with it are retired. Their solver
% simplifies them together, and what it returns takes their place.

:- module(simplifiers, ['$tell_simplifier'/2]).

'$tell_simplifier'(Solver, Goal) :- revise(c(_, Solver, Goal)).

attr_unify_hook(Entries, _) :- maplist('$simplifiers':revise, Entries).

revise(c(Retired, Solver, Goal)) :-
    (   nonvar(Retired) -> true
    ;   retire([c(Retired, Solver, Goal)], Solver, Goals),
        user:call(Solver, simplify(Goals), Simpler),
        partition('$simplifiers':is_equation, Simpler, Equations, Constraints),
        maplist('$simplifiers':keep(Solver), Constraints),
        maplist(call, Equations)
    ).

% retire(+Entries, +Solver, -Goals): the goals of Solver's entries, and of those linked to them.
retire([], _, []).
retire([c(Retired, Owner, Goal)|Entries], Solver, Goals) :-
    (   var(Retired), Owner == Solver
    ->  Retired = true,
        Goals = [Goal|Rest],
        term_variables(Goal, Variables),
        foldl('$simplifiers':add_entries, Variables, Entries, Next)
    ;   Goals = Rest, Next = Entries
    ),
    retire(Next, Solver, Rest).

add_entries(X, Entries, All) :- entries(X, Own), append(Own, Entries, All).

entries(X, Entries) :-
    ( get_attr(X, '$simplifiers', All) -> exclude('$simplifiers':is_retired, All, Entries) ; Entries = [] ).

is_retired(c(Retired, _, _)) :- nonvar(Retired).

is_equation(_ = _).

keep(Solver, Goal) :- term_variables(Goal, Variables), maplist('$simplifiers':attach(c(_, Solver, Goal)), Variables).

attach(Entry, X) :- entries(X, Entries), put_attr(X, '$simplifiers', [Entry|Entries]).

% Saying an entry retires it, so its other variables do not say it again.
attribute_goals(X, Goals, Rest) :- entries(X, Entries), foldl('$simplifiers':say, Entries, Goals, Rest).

say(c(true, _, Goal), [Goal|Rest], Rest).

attribute_entails(Goal) :-
    user:'$simplifier_of'(Goal, Solver),
    \+ \+ ( retire([c(_, Solver, Goal)], Solver, [_|Known]),
            user:call(Solver, entails(Known, Goal), true) ).
