% Looking into tables and residual programs, as in XSB. This is also library(wfs).

:- module(tables, [
    current_table/2, get_call/3, get_calls/3, get_returns/2, get_returns/3, get_returns_and_tvs/3,
    get_returns_and_dls/3, get_returns_for_call/2, get_residual/2, answer_residual/2,
    call_delays/2, call_residual_program/2, delays_residual_program/2,
    abolish_table_subgoals/1, abolish_table_subgoals/2, abolish_table_call/1, abolish_table_call/2,
    abolish_table_pred/1, abolish_module_tables/1, abolish_private_tables/0,
    abolish_nonincremental_tables/0, 't not'/1, op(900, fy, tnot)
]).
:- meta_predicate
    current_table(:, -), get_call(:, -, -), get_calls(:, -, -), get_returns_and_dls(+, -, :),
    get_returns_for_call(:, :), get_residual(:, -), answer_residual(:, :), call_delays(0, :),
    call_residual_program(0, :), delays_residual_program(:, :), abolish_table_subgoals(:),
    abolish_table_subgoals(:, +), abolish_table_call(:), abolish_table_call(:, +),
    abolish_table_pred(:), 't not'(0).

% Tables. A call here is as the engine gives it: qualified, unless its module is `user`.

current_table(Qualified, Table) :-
    '$strip_module'(Qualified, Outer, Term),
    ( nonvar(Term), Term = Module:Goal -> true ; Module = Outer, Goal = Term ),
    (   nonvar(Module), nonvar(Goal) -> table_for(Module:Goal, variant, Table, _, _)
    ;   table_for(_, unifying, Table, Call, _),
        '$strip_module'(Call, Module, Goal)
    ).

get_call(Goal, Table, Return) :- table_of_goal(Goal, variant, Table, _, Return).
get_calls(Goal, Table, Return) :- table_of_goal(Goal, unifying, Table, _, Return).

table_of_goal(Goal, Sought, Table, Call, Return) :-
    callable_part(Goal, Bare),
    table_for(Goal, Sought, Table, Call, Return),
    '$strip_module'(Call, _, Own),
    same_arguments(Bare, Own).

% The tables that the engine makes unasked are left out.
table_for(Goal, Sought, Table, Call, Return) :-
    '$find_tables'(Goal, Sought, Tables),
    member(Table, Tables),
    catch('$table_call'(Table, Found), error(existence_error(table, _), _), fail),
    Found = table(Call, Constraints, Return, tabled, _),
    maplist(call, Constraints).

callable_part(Goal, Bare) :- '$strip_module'(Goal, _, Bare), must_be(callable, Bare).

% An import may go by another name.
same_arguments(A, B) :- A =.. [_|Arguments], B =.. [_|Arguments].

% Answers.

get_returns(Table, Return) :- get_returns(Table, Return, _).
get_returns(Table, Return, Row) :- call_of(Table, Call, Return), answer(Table, Call, Row, _, _).

get_returns_and_tvs(Table, Return, Truth) :-
    call_of(Table, Call, Return),
    answer(Table, Call, _, _, Truth).

get_returns_and_dls(Table, Return, Qualified) :-
    '$strip_module'(Qualified, Module, Lists),
    call_of(Table, Call, Return),
    bodies(Table, Call, Bodies),
    ( Bodies == [[]] -> Lists = [] ; maplist('$tables':literals_in(Module), Bodies, Lists) ).

% An undefined answer leaves the caller's own undefined, as a call would.
get_returns_for_call(Goal, Qualified) :-
    callable_part(Goal, _),
    table_for(Goal, variant, Table, Call, _),
    '$strip_module'(Qualified, Module, Answer),
    literal_in(Module, Call, Answer),
    answer(Table, Call, _, _, Truth),
    ( Truth == t -> true ; undefined ).

call_of(Table, Call, Return) :- '$table_call'(Table, table(Call, _, Return, _, _)).

% answer(+Table, ?Call, -Row, -General, -Truth): Call unifies with the answer General. A table that
% was left when its callers wanted no more is finished first. One that is running gives what it has.
answer(Table, Call, Row, General, Truth) :-
    (   '$table_call'(Table, table(_, _, _, _, parked)) -> \+ ( '$read_table'(Table), fail )
    ;   true
    ),
    '$table_rows'(Table, Call, Rows),
    member(Row, Rows),
    '$table_row'(Table, Row, answer(Answer, Residue, Truth)),
    copy_term(Answer, General),
    Call = Answer,
    maplist(call, Residue).

% Residual programs.

get_residual(Goal, Literals) :-
    table_of_goal(Goal, unifying, Table, Call, _),
    bodies(Table, Call, Bodies),
    member(Body, Bodies),
    '$strip_module'(Goal, Module, _),
    literals_in(Module, Body, Literals).

answer_residual(Goal, Qualified) :-
    (   predicate_property(Goal, tabled) -> true
    ;   '$strip_module'(Goal, Home, Bare),
        permission_error(answer_residual, non_tabled_procedure, Home:Bare)
    ),
    table_of_goal(Goal, unifying, Table, Call, _),
    bodies(Table, Call, Bodies),
    '$strip_module'(Qualified, Module, Condition),
    condition(Bodies, Module, Condition).

% bodies(+Table, ?Call, -Bodies): Call is an answer, which holds if all the literals of some body do.
bodies(Table, Call, Bodies) :-
    answer(Table, Call, _, General, Truth),
    (   Truth == t -> Bodies = [[]]
    ;   '$table_call'(Table, table(_, _, _, _, running)) ->
        permission_error(access, incomplete_table, Call)
    ;   '$residual_clauses'(Table, General, Clauses),
        % A value that was merged from several has no derivation of its own.
        ( Clauses == [] -> Bodies = [[undefined]] ; maplist('$tables':body(Call), Clauses, Bodies) )
    ).

body(Call, (Call :- Backwards), Body) :- reverse(Backwards, Body).

condition([Body|Bodies], Module, Condition) :-
    literals_in(Module, Body, Literals),
    conjunction(Literals, First),
    ( Bodies == [] -> Condition = First ; Condition = (First ; Rest), condition(Bodies, Module, Rest) ).

conjunction([], true).
conjunction([First|Literals], Goal) :-
    ( Literals == [] -> Goal = First ; Goal = (First, Rest), conjunction(Literals, Rest) ).

literals_in(Module, Literals, Seen) :- maplist('$tables':literal_in(Module), Literals, Seen).

% A literal as Module would write it.
literal_in(Module, Literal, Seen) :-
    (   Literal = tnot(Call) -> literal_in(Module, Call, Inner), Seen = tnot(Inner)
    ;   Literal = Home:Bare,
        ( Home == Module ; predicate_property(Module:Bare, imported_from(Home)) ) -> Seen = Bare
    ;   Seen = Literal
    ).

call_delays(Goal, Qualified) :-
    delays(Goal, Literals),
    '$strip_module'(Qualified, Module, Delays),
    condition([Literals], Module, Delays).

% The undefined literals that a solution of Goal rests on, the last first. They are not listed for a
% clause that had to wait for its own table.
delays(Goal, Literals) :-
    '$undefined_literals'(Earlier, Before),
    call(Goal),
    '$undefined_literals'(All, After),
    (   After =:= Before -> Literals = []
    ;   length(Earlier, Old), length(All, Total), After - Before =:= Total - Old ->
        New is Total - Old, length(Literals, New), append(Literals, _, All)
    ;   Literals = [undefined]
    ).

call_residual_program(Goal, Clauses) :- delays(Goal, Literals), program(Literals, Clauses).

delays_residual_program(Delays, Clauses) :- program([Delays], Clauses).

program(Conditions, Qualified) :-
    '$strip_module'(Qualified, Module, Clauses),
    empty_assoc(Seen),
    clauses(Conditions, Module, Seen, Found),
    Clauses = Found.

% The clauses for each literal of some conditions, then for those in their bodies, and so on.
clauses([], _, _, []).
clauses([Qualified|Todo], Module, Seen, Clauses) :-
    '$strip_module'(Qualified, Home, Condition),
    must_be(callable, Condition),
    (   parts(Condition, Home, Parts) ->
        append(Parts, Todo, Next),
        clauses(Next, Module, Seen, Clauses)
    ;   findall(Call-Bodies, '$tables':undefined_answer(Home:Condition, Call, Bodies), Answers),
        new_clauses(Answers, Module, Seen, Later, Literals, Clauses, Rest),
        append(Literals, Todo, Next),
        clauses(Next, Module, Later, Rest)
    ).

parts(true, _, []).
parts(undefined, _, []).
parts((A, B), Home, [Home:A, Home:B]).
parts((A ; B), Home, [Home:A, Home:B]).
parts(tnot(A), Home, [Home:A]).

new_clauses([], _, Seen, Seen, [], Clauses, Clauses).
new_clauses([Call-Bodies|Answers], Module, Seen0, Seen, Literals, Clauses, Rest) :-
    copy_term(Call, Key, _),
    numbervars(Key, 0, _),
    (   get_assoc(Key, Seen0, _) -> new_clauses(Answers, Module, Seen0, Seen, Literals, Clauses, Rest)
    ;   put_assoc(Key, Seen0, true, Seen1),
        literal_in(Module, Call, Head),
        condition(Bodies, Module, Body),
        Clauses = [(Head :- Body)|More],
        append(Bodies, Own),
        append(Own, Others, Literals),
        new_clauses(Answers, Module, Seen1, Seen, Others, More, Rest)
    ).

% An undefined instance of Goal, from its own table or else from a more general one.
undefined_answer(Goal, Call, Bodies) :-
    '$strip_module'(Goal, _, Bare),
    (   '$find_tables'(Goal, variant, [Table]) -> call_of(Table, Call, _)
    ;   '$find_tables'(Goal, unifying, Tables),
        member(Table, Tables),
        call_of(Table, Call, _),
        '$strip_module'(Call, _, General),
        subsumes_term(General, Bare)
    ->  true
    ;   existence_error(table, Bare)
    ),
    '$strip_module'(Call, _, Own),
    same_arguments(Bare, Own),
    bodies(Table, Call, Bodies),
    Bodies \== [[]].

% Abolishing.

abolish_table_subgoals(Goal) :- callable_part(Goal, _), '$abolish_tables'(Goal).
abolish_table_subgoals(Goal, Options) :- must_be(list, Options), abolish_table_subgoals(Goal).
abolish_table_call(Goal) :- abolish_table_subgoals(Goal).
abolish_table_call(Goal, Options) :- abolish_table_subgoals(Goal, Options).

abolish_table_pred(Qualified) :-
    '$strip_module'(Qualified, Module, Spec),
    must_be(callable, Spec),
    (   Spec = Name/Arity -> true
    ;   Spec = Name//Own -> Arity is Own + 2
    ;   functor(Spec, Name, Arity)
    ),
    functor(Head, Name, Arity),
    '$abolish_tables'(Module:Head).

abolish_module_tables(Module) :- must_be(atom, Module), '$abolish_tables'(Module:_).
abolish_private_tables :- abolish_all_tables.
abolish_nonincremental_tables :- abolish_all_tables.

't not'(Goal) :- tnot(Goal).
