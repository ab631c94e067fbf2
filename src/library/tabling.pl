% What tables need from Prolog: merging the values of moded arguments, and the predicates that
% other systems name differently.

:- module(tabling, [
    '$merge'/4, not_exists/1, sk_not/1, call_delays/2, tfindall/3, abolish_table_pred/1,
    abolish_table_subgoals/1, abolish_module_tables/1, abolish_private_tables/0
]).
:- meta_predicate not_exists(0), sk_not(0), call_delays(0, ?), tfindall(?, 0, ?).

% '$merge'(+Module:Mode, +Old, +New, -Merged) merges one argument, apart from any others.
'$merge'(M:Mode, Old, New, Merged) :- merge(Mode, M, Old, New, Merged).

merge(min, _, Old, New, Min) :- ( New @< Old -> Min = New ; Min = Old ).
merge(max, _, Old, New, Max) :- ( New @> Old -> Max = New ; Max = Old ).
merge(first, _, Old, _, Old).
merge(-, _, Old, _, Old).
merge(last, _, _, New, New).
merge(sum, _, Old, New, Sum) :- Sum is Old + New.
merge(lattice(Join), M, Old, New, Merged) :-
    closure(Join, M, Closure),
    call(Closure, Old, New, Merged), !.
merge(po(Order), M, Old, New, Merged) :-
    closure(Order, M, Closure),
    ( call(Closure, Old, New) -> Merged = Old ; Merged = New ).

% A predicate may be given by its name, its indicator or its head.
closure(Other:Spec, _, Closure) :- !, closure(Spec, Other, Closure).
closure(Name/_, M, M:Name) :- !.
closure(Head, M, M:Name) :- functor(Head, Name, _).

not_exists(Goal) :- tnot(call(Goal)).
sk_not(Goal) :- not_exists(Goal).

% Delays is `true`, or `undefined` for an answer that the well-founded model leaves open.
call_delays(Goal, Delays) :-
    '$delay_list_length'(Before),
    call(Goal),
    ( '$delay_list_length'(Before) -> Delays = true ; Delays = undefined ).

% findall/3 already completes the tables that it reads.
tfindall(Template, Goal, List) :- findall(Template, Goal, List).

% Dropping more tables than were asked for costs time, and changes no answer.
abolish_table_pred(_) :- abolish_all_tables.
abolish_table_subgoals(_) :- abolish_all_tables.
abolish_module_tables(_) :- abolish_all_tables.
abolish_private_tables :- abolish_all_tables.
