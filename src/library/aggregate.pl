% All the solutions of a goal: as lists, in groups, or summed up.

:- module(aggregate, [bagof/3, setof/3, (^)/2, aggregate_all/3, aggregate_all/4, aggregate/3,
                      aggregate/4, foreach/2]).
:- meta_predicate bagof(?, ^, ?), setof(?, ^, ?), ^(?, 0), aggregate_all(?, ^, ?),
                  aggregate_all(?, ?, ^, ?), aggregate(?, ^, ?), aggregate(?, ?, ^, ?),
                  foreach(0, 0).

_ ^ Goal :- call(Goal).

setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

% There is one bag for each way of binding the free variables.
bagof(Template, Quantified, Bag) :-
    '$free_variables'(Template, Quantified, Body, Free, Misplaced),
    ( Misplaced == true -> without_carets(Body, user, Goal) ; Goal = Body ),
    (   Free == []
    ->  findall(Template, Goal, Found), Found \== [], Bag = Found
    ;   findall(Free-Template, Goal, Pairs),
        share_variables(Pairs, _),
        keysort(Pairs, Sorted),
        groups(Sorted, [First|Rest]),
        '$one_of'(Rest, First, Free-Bag)
    ).

% Only a `Var^` in front of the whole goal quantifies. In `(Y^p(X,Y) ; q(X))`, Y would stay free, so
% ISO Prolog makes it a call to an unknown predicate, unless the program defines (^)/2.
without_carets(Body, M, Goal) :-
    (   var(Body) -> Goal = Body
    ;   Body = Other:Inner, atom(Other) -> Goal = Other:Part, without_carets(Inner, Other, Part)
    ;   Body = _^_, \+ current_predicate(M:(^)/2) -> Goal = '$aggregate':unknown_caret
    ;   Body = (\+ Inner) -> Goal = (\+ Part), without_carets(Inner, M, Part)
    ;   compound(Body), compound_name_arguments(Body, Name, [Left, Right]),
        memberchk(Name, [',', ;, '|', ->, *->])
    ->  without_carets(Left, M, First), without_carets(Right, M, Second),
        Goal =.. [Name, First, Second]
    ;   Goal = Body
    ).

unknown_caret :- current_prolog_flag(unknown, error), existence_error(procedure, (^)/2).

% Drawing the variables of every key from one list makes keys that are variants identical.
share_variables([], _).
share_variables([Key-_|Pairs], Shared) :-
    term_variables(Key, Shared, _),
    share_variables(Pairs, Shared).

groups([], []).
groups([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    same_key(Pairs, Key, Values, Rest),
    groups(Rest, Groups).

same_key(Pairs, Key, Values, Rest) :-
    (   Pairs = [Other-Value|Later], Other == Key
    ->  Values = [Value|More], same_key(Later, Key, More, Rest)
    ;   Values = [], Rest = Pairs
    ).

% Counts, sums and extremes keep only a running total, so they need no memory for solutions.
aggregate_all(Spec, Quantified, Result) :-
    template(Spec, Template),
    unquantified(Quantified, Goal),
    (   Spec == count
    ->  '$count'(Goal, Result)
    ;   is_running(Spec)
    ->  '$open_bag'(Bag),
        (   call(Goal), add_to_total(Bag, Spec, Template), fail
        ;   '$close_bag'(Bag, Totals, [])
        ),
        ( Totals = [Total] -> Result = Total ; summary(Spec, [], Result) )
    ;   findall(Template, Goal, Values),
        summary(Spec, Values, Result)
    ).

aggregate_all(Spec, Discriminator, Quantified, Result) :-
    template(Spec, Template),
    unquantified(Quantified, Goal),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    values(Distinct, Values),
    summary(Spec, Values, Result).

aggregate(Spec, Goal, Result) :-
    template(Spec, Template),
    bagof(Template, Goal, Values),
    summary(Spec, Values, Result).

aggregate(Spec, Discriminator, Goal, Result) :-
    template(Spec, Template),
    setof(Discriminator-Template, Goal, Distinct),
    values(Distinct, Values),
    summary(Spec, Values, Result).

unquantified(Quantified, Goal) :- '$free_variables'([], Quantified, Goal, _, _).

values([], []).
values([_-Value|Pairs], [Value|Values]) :- values(Pairs, Values).

add_to_total(Bag, Spec, Value) :-
    ( '$take_from_bag'(Bag, Old) -> step(Spec, Old, Value, New) ; start(Spec, Value, New) ),
    '$add_to_bag'(Bag, New).

% template(+Spec, -Template): what Spec needs of each solution.
template(Spec, _) :- var(Spec), !, instantiation_error(Spec).
template(count, 1) :- !.
template(Spec, Spec) :- ( is_running(Spec) ; Spec = bag(_) ; Spec = set(_) ), !.
template(Spec, Templates) :- compound(Spec), !, Spec =.. [_|Specs], templates(Specs, Templates).
template(Spec, _) :- domain_error(aggregate_template, Spec).

templates([], []).
templates([Spec|Specs], [Template|Rest]) :- template(Spec, Template), templates(Specs, Rest).

is_running(count).
is_running(sum(_)).
is_running(max(_)).
is_running(min(_)).
is_running(max(_, _)).
is_running(min(_, _)).

% summary(+Spec, +Values, -Result) fails for the extreme of no values.
summary(Spec, Values, Result) :-
    is_running(Spec), !,
    (   Values = [First|Rest] -> start(Spec, First, Total), total(Rest, Spec, Total, Result)
    ;   ( Spec = count ; Spec = sum(_) ) -> Result = 0
    ).
summary(bag(_), Values, Bag) :- !, unwrapped(Values, Bag).
summary(set(_), Values, Set) :- !, unwrapped(Values, Bag), sort(Bag, Set).
summary(Spec, Rows, Result) :-
    Spec =.. [Name|Specs],
    summaries(Specs, Rows, Results),
    Result =.. [Name|Results].

summaries([], _, []).
summaries([Spec|Specs], Rows, [Result|Results]) :-
    first_column(Rows, Column, Others),
    summary(Spec, Column, Result),
    summaries(Specs, Others, Results).

first_column([], [], []).
first_column([[Value|Row]|Rows], [Value|Column], [Row|Others]) :- first_column(Rows, Column, Others).

unwrapped([], []).
unwrapped([Value|Values], [X|Xs]) :- arg(1, Value, X), unwrapped(Values, Xs).

total([], _, Total, Total).
total([Value|Values], Spec, Old, Total) :-
    step(Spec, Old, Value, New),
    total(Values, Spec, New, Total).

% start(+Spec, +Value, -Total) and step(+Spec, +Old, +Value, -New) make a running total.
start(count, _, 1).
start(sum(_), sum(X), Sum) :- Sum is X.
start(max(_), max(X), Max) :- Max is X.
start(min(_), min(X), Min) :- Min is X.
start(max(_, _), max(X, Witness), max(Max, Witness)) :- Max is X.
start(min(_, _), min(X, Witness), min(Min, Witness)) :- Min is X.

step(count, Old, _, New) :- New is Old + 1.
step(sum(_), Old, sum(X), New) :- New is Old + X.
step(max(_), Old, max(X), New) :- New is max(Old, X).
step(min(_), Old, min(X), New) :- New is min(Old, X).
step(max(_, _), max(Old, Kept), max(X, Witness), New) :-
    Value is X,
    ( Value > Old -> New = max(Value, Witness) ; New = max(Old, Kept) ).
step(min(_, _), min(Old, Kept), min(X, Witness), New) :-
    Value is X,
    ( Value < Old -> New = min(Value, Witness) ; New = min(Old, Kept) ).

% Goal holds for each solution of Generator. Its other variables are shared by them all.
foreach(Generator, Goal) :-
    term_variables(Generator, Varying),
    term_variables(Varying-Goal, All),
    append(Varying, Shared, All),
    findall(Shared-Goal, Generator, Instances),
    call_instances(Instances, Shared).

call_instances([], _).
call_instances([Shared-Goal|Instances], Shared) :- call(Goal), call_instances(Instances, Shared).
