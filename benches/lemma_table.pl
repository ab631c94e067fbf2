% A plain Lemma Table interpreter for SWI-Prolog, in the manner of Johnson & Dörre's §5: tables in
% the database, no agenda, and a call reuses any table that subsumes it. It is the baseline for
% delayed constraints. It reads the grammar's `table`, `abstract` and `delay` directives.
%
%   swipl -O benches/lemma_table.pl programs/dutch.pl frits marie lijkt_te ontwijken

:- initialization(main, main).
:- dynamic goal_table/2, table_solution/2, table_parent/2, rule/2, directive/1.

% Prints the number of derivations. As in the paper, each is a solution of its own.
main([File|Words]) :-
    setup_call_cleanup(open(File, read, In), read_program(In), close(In)),
    directive(start_symbol(Symbol)),
    Symbol =.. Parts,
    append(Parts, [Words, []], All),
    Goal =.. All,
    \+ deduce(Goal, [Goal], query),
    aggregate_all(count, table_solution(query, _), Count),
    writeln(Count).

read_program(In) :-
    repeat,
    read(In, Term),
    ( Term == end_of_file -> ! ; add(Term), fail ).

add((:- op(Priority, Type, Name))) :- !, op(Priority, Type, Name).
add((:- Directive)) :- !, assertz(directive(Directive)).
add((?- _)) :- !.
add((Head :- Body)) :- !, comma_list(Body, Literals), assertz(rule(Head, Literals)).
add(Head) :- assertz(rule(Head, [])).

% The paper's control rule: a tabled literal first, then any that is not delayed.
tag(Body, table(Literal), Rest) :- select(Literal, Body, Rest), is_tabled(Literal), !.
tag(Body, program(Literal), Rest) :- select(Literal, Body, Rest), \+ is_delayed(Literal), !.
tag(Body, solution, Body).

% Its input must be known, or the table would hold the whole language.
is_tabled(Literal) :-
    functor(Literal, Name, Arity),
    directive(table(Name/Arity)),
    Input is Arity - 1,
    arg(Input, Literal, Words),
    nonvar(Words).

is_delayed(Literal) :- directive(delay(Literal, Condition)), call(Condition).

abstracted(Literal, Key) :-
    Literal =.. [Name|Arguments],
    same_length(Arguments, Marks),
    Pattern =.. [Name|Marks],
    directive(abstract(Pattern)),
    maplist(kept, Marks, Arguments, Kept),
    Key =.. [Name|Kept].

kept(Mark, Argument, Kept) :- ( Mark == (+) -> Kept = Argument ; true ).

table_for(Key, Table) :-
    copy_term(Key, Frozen),
    numbervars(Frozen, 0, _),
    goal_table(Frozen, Table),
    !.
table_for(Key, Table) :-
    flag(tables, Table, Table + 1),
    assertz(goal_table(Key, Table)),
    \+ process(program(Key), Key, [], Table).

% Each step fails once it has done all its work.
deduce(Head, Body, Table) :-
    tag(Body, Tag, Rest),
    process(Tag, Head, Rest, Table).

process(program(Literal), Head, Rest, Table) :-
    rule(Literal, New),
    append(New, Rest, Body),
    deduce(Head, Body, Table).
process(table(Literal), Head, Rest, Table) :-
    abstracted(Literal, Key),
    table_for(Key, Callee),
    Parent = parent(Head, Literal, Rest, Table),
    assertz(table_parent(Callee, Parent)),
    table_solution(Callee, Solution),
    resume(Parent, Solution).
process(solution, Head, Residue, Table) :-
    assertz(table_solution(Table, Head-Residue)),
    table_parent(Table, Parent),
    resume(Parent, Head-Residue).

resume(parent(Head, Literal, Rest, Table), Literal-Residue) :-
    append(Residue, Rest, Body),
    deduce(Head, Body, Table).
