% A stand-in for plunit, and for the helpers that SWI-Prolog's tabling tests share.

:- module(units, [
    run_test/1, compare_real_expected_answers/3, test_expected_variants_present/0,
    test_answers_expected_tables/0
]).

% Prints `passed` if the Nth test of the loaded unit does.
run_test(N) :-
    findall(Options-Body, test_clause(Options, Body), Tests),
    nth1(N, Tests, Options-Body),
    ( is_list(Options) -> List = Options ; List = [Options] ),
    exclude(==(nondet), List, Checks),
    passes(Checks, user:Body), !,
    format("~Npassed~n").

test_clause([], Body) :- clause(user:test(_), Body).
test_clause(Options, Body) :- clause(user:test(_, Options), Body).

passes([error(Formal)], Goal) :- !,
    catch(( Goal, fail ), error(Raised, _), true),
    subsumes_term(Formal, Raised).
passes([set(Template == Expected)], Goal) :- !,
    findall(Template, Goal, Found),
    sort(Found, Set),
    sort(Expected, Set).
passes(Conditions, Goal) :-
    once(Goal),
    maplist(call, Conditions).

% Expected gives the answers of Name/Arity, each with its arguments joined by `-`.
compare_real_expected_answers(Name, Arity, Expected) :-
    length([First|Rest], Arity),
    Goal =.. [Name, First|Rest],
    foldl(joined, Rest, First, Tuple),
    call(user:Expected, Tuples),
    has_answers(Tuple, Goal, Tuples).

joined(Last, Front, Front-Last).

has_answers(Template, Goal, Expected) :-
    findall(Template, user:Goal, Found),
    msort(Found, Sorted),
    msort(Expected, Sorted).

% The tables are those that the test expects, and no others.
test_expected_variants_present :-
    user:expected_variants(Calls),
    forall(member(Call, Calls), current_table(user:Call, _)),
    aggregate_all(count, current_table(_:_, _), Count),
    length(Calls, Count).

% Each of them holds the answers that the test expects.
test_answers_expected_tables :-
    user:expected_variants(Calls),
    forall(member(Call, Calls), has_expected_answers(Call)).

has_expected_answers(Call) :-
    user:expected_answers_for_variant(Variant, Answers),
    Variant =@= Call, !,
    has_answers(Answer, get_returns_for_call(Call, Answer), Answers).
