% What tables need from Prolog: merging the values of moded arguments, and the predicates that
% other systems name differently.

:- module(tabling, ['$merge'/4, not_exists/1, sk_not/1, tfindall/3]).
:- meta_predicate not_exists(0), sk_not(0), tfindall(?, 0, ?).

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

% findall/3 already completes the tables that it reads.
tfindall(Template, Goal, List) :- findall(Template, Goal, List).
