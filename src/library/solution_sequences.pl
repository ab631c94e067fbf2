% Choosing among the solutions of a goal, and reordering them.

:- module(solution_sequences, [
    limit/2, offset/2, call_nth/2, distinct/1, distinct/2, order_by/2, group_by/4,
    reduced/1, reduced/3
]).
:- meta_predicate
    limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0), order_by(+, 0),
    group_by(+, +, 0, -), reduced(0), reduced(?, 0, +).

limit(Count, Goal) :-
    (   Count == infinite -> call(Goal)
    ;   Last is Count, Last > 0, numbered(Goal, Last, _)
    ).

offset(Count, Goal) :-
    at_least(0, not_less_than_zero, Count),
    numbered(Goal, none, Nth),
    Nth > Count.

call_nth(Goal, Nth) :-
    (   var(Nth) -> numbered(Goal, none, Nth)
    ;   at_least(1, not_less_than_one, Nth), numbered(Goal, Nth, Reached), Reached = Nth
    ).

at_least(Least, Domain, Count) :-
    must_be(integer, Count),
    ( Count >= Least -> true ; throw(error(domain_error(Domain, Count), _)) ).

% The cut also keeps a tabled Goal from suspending this clause, which would copy the counter.
numbered(Goal, Last, Nth) :-
    '$new_counter'(Counter),
    call(Goal),
    '$increment'(Counter, Count),
    ( Count == Last -> ! ; true ),
    Nth = Count.

distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    '$new_variant_set'(Seen),
    numbered(Goal, none, _),
    '$add_variant'(Seen, Witness).

% These may let a repeat through to save memory, but here they never do.
reduced(Goal) :- distinct(Goal).
reduced(Witness, Goal, _) :- distinct(Witness, Goal).

% Stable sorts, from the least significant key to the most.
order_by(Specs, Goal) :-
    must_be(list, Specs),
    ( Specs == [] -> throw(error(domain_error(non_empty_list, Specs), _)) ; true ),
    maplist('$solution_sequences':direction, Specs, Orders, Keys),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sort_columns(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

direction(Spec, Order, Key) :-
    (   nonvar(Spec), Spec = asc(Key) -> Order = (@=<)
    ;   nonvar(Spec), Spec = desc(Key) -> Order = (@>=)
    ;   throw(error(domain_error(order_specifier, Spec), _))
    ).

sort_columns([], _, Rows, Rows).
sort_columns([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_columns(Orders, Next, Rows, Partly),
    sort(Column, Order, Partly, Sorted).

% As bagof/3, where only the variables of By make the groups.
group_by(By, Template, Goal, Bag) :-
    term_variables(By, Shared),
    term_variables(By-Goal, All),
    append(Shared, Local, All),
    bagof(Template, Local^Goal, Bag).
