% Unit tests. The loader collects them (load/units.rs), and this library runs and judges them.
%
% A run is a list of steps: to open a unit, to take each of its tests, and to close it. A step
% gives its reports on backtracking. run_tests/0 takes all the steps in one query, and
% `earlog test` gives each a query of its own, so what lasts between steps is in the database.

:- module(plunit, [
    begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, run_tests/2,
    load_test_files/1, set_test_options/1, current_test/5, current_test_unit/2,
    '$test_plan'/2, '$test_step'/2
]).

:- dynamic
    setting/1,          % An option from set_test_options/1.
    unit_state/1,       % Of the open unit: ready, or else the outcome that its tests all have.
    pending_cleanup/2.  % For the open unit and the running test, the goal that must follow it.

begin_tests(Unit) :- '$declare'(begin_tests(Unit)).
begin_tests(Unit, Options) :- '$declare'(begin_tests(Unit, Options)).
end_tests(Unit) :- '$declare'(end_tests(Unit)).

% Loads the File.plt beside each file that has been loaded.
load_test_files(_) :-
    (   source_file(File),
        file_name_extension(Base, Extension, File), Extension \== plt,
        file_name_extension(Base, plt, Tests),
        catch(exists_file(Tests), error(permission_error(_, _, _), _), fail),
        load_files(Tests, [if(not_loaded), imports([])]),
        fail
    ;   true
    ).

set_test_options(Options) :-
    must_be(list, Options),
    ( member(Option, Options), asserta('$plunit':setting(Option)), fail ; true ).

setting(Name, Value) :- Option =.. [Name, Latest], ( setting(Option) -> Value = Latest ).

current_test_unit(Unit, Options) :- unit(_, _, unit(Unit, _, Options)).

current_test(Unit, Name, Line, M:Goal, Options) :-
    unit(U, Size, unit(Unit, M, _)),
    integer(Size), between(1, Size, T),
    '$unit_part'(U, T, test(Name, Written, Goal), _, Line),
    options(Written, Options).

% unit(-Number, -Size, ?Heading)
unit(U, Size, Heading) :-
    '$read_units'(Sizes), nth1(U, Sizes, Size), '$unit_part'(U, 0, Heading, _, _).

% Running from Prolog.

run_tests :- run_tests(all).

run_tests(Spec, Options) :-
    findall(Old, '$plunit':setting(Old), Before),
    set_test_options(Options),
    call_cleanup('$plunit':run_tests(Spec), '$plunit':restore_settings(Before)).

restore_settings(Settings) :-
    retractall('$plunit':setting(_)), reverse(Settings, Oldest), set_test_options(Oldest).

% Spec is all, Unit, Unit:Test, Unit:Tests, or a list of those.
run_tests(Spec) :-
    (   '$read_units'(_)
    ->  plan(Spec, Steps),
        findall(Kind, '$plunit':reported(Steps, Kind), Kinds),
        summarise(Kinds),
        ( memberchk(failed, Kinds) -> '$test_progress'(failed), fail ; '$test_progress'(passed) )
    ;   true
    ).

reported(Steps, Kind) :-
    member(step(Action, label(File, Line, Unit, Test)), Steps),
    ( Test == 0 -> Name = [Unit] ; Name = [Unit, :, Test] ),
    atomics_to_string([File, :, Line, ': '|Name], Label),
    '$test_progress'(Label),
    '$test_step'(Action, report(Instance, Outcome)),
    functor(Outcome, Kind, _),
    ( compound(Outcome) -> print_report(Label, Instance, Outcome) ; true ).

print_report(Label, Instance, Outcome) :-
    format(user_error, '~N~w~w', [Label, Instance]),
    (   Outcome = failed(Wanted, Found)
    ->  format(user_error, ': wanted ~w, found ~w~n', [Wanted, Found])
    ;   Outcome =.. Parts, format(user_error, ': ~w: ~w~n', Parts)
    ).

summarise([]) :- !, print_message(warning, format('there are no tests to run', [])).
summarise(Kinds) :- setting(silent, true), \+ memberchk(failed, Kinds), !.
summarise(Kinds) :-
    findall(Text, '$plunit':set_aside(Kinds, Text), Others),
    (   Others == [] -> true
    ;   atomic_list_concat(Others, ', ', Line), format(user_error, '~N~w~n', [Line])
    ),
    count(passed, Kinds, Passed), count(failed, Kinds, Failed),
    format(user_error, '~N~d passed, ~d failed~n', [Passed, Failed]).

set_aside(Kinds, Text) :-
    member(Kind-Words, [skipped-skipped, blocked-blocked, fixme-'marked fixme']),
    count(Kind, Kinds, Count), Count > 0,
    atomic_list_concat([Count, Words], ' ', Text).

count(Kind, Kinds, Count) :- findall(x, member(Kind, Kinds), Found), length(Found, Count).

% The plan. A step is step(Action, label(File, Line, Unit, Test)), where a unit's own Test is 0.

% '$test_plan'(+Names, -Steps), for atoms such as 'lists' and 'lists:reverse'.
'$test_plan'([], Steps) :- !, plan(all, Steps).
'$test_plan'(Names, Steps) :- maplist('$plunit':named, Names, Spec), plan(Spec, Steps).

named(Name, Spec) :-
    (   \+ unit(_, _, unit(Name, _, _)), sub_atom(Name, Before, 1, After, :)
    ->  sub_atom(Name, 0, Before, _, Unit), sub_atom(Name, _, After, 0, Test),
        Spec = Unit:'$written'(Test)
    ;   Spec = Name
    ).

plan(Spec, Steps) :- findall(Step, '$plunit':planned(Spec, Step), Steps).

planned(Spec, Step) :-
    (   var(Spec) -> instantiation_error(Spec)
    ;   is_list(Spec) -> member(Part, Spec), planned(Part, Step)
    ;   Spec == all, \+ unit(_, _, unit(all, _, _)) -> unit(U, Size, _), unit_step(U, Size, _, Step)
    ;   ( Spec = Unit:Wanted -> true ; Unit = Spec ),
        must_be(atom, Unit),
        (   \+ unit(_, _, unit(Unit, _, _)) -> existence_error(unit_test, Unit)
        ;   nonvar(Wanted), Wanted \== [],
            \+ ( unit(U, Size, unit(Unit, _, _)), ( Size == broken ; chosen(U, Size, Wanted, _) ) )
        ->  ( Wanted = '$written'(Test) -> true ; Test = Wanted ),
            existence_error(unit_test, Unit:Test)
        ;   unit(U, Size, unit(Unit, _, _)), unit_step(U, Size, Wanted, Step)
        )
    ).

unit_step(U, Size, Wanted, step(Action, label(File, Line, Unit, Test))) :-
    '$unit_part'(U, 0, unit(Unit, _, _), _, _),
    (   Size == broken -> Action = broken, T = 0
    ;   Action = open(U), T = 0
    ;   chosen(U, Size, Wanted, T), Action = test(U, T)
    ;   Action = close, T = 0
    ),
    '$unit_part'(U, T, Part, File, Line),
    ( Part = test(Name, _, _) -> plain_text(Name, Test) ; Test = 0 ).

chosen(U, Size, Wanted, T) :-
    between(1, Size, T),
    '$unit_part'(U, T, test(Name, _, _), _, _),
    \+ \+ (   Name = Wanted
          ;   is_list(Wanted), memberchk(Name, Wanted)
          ;   Wanted = '$written'(Written), plain_text(Name, Text), atom_string(Written, Text)
          ).

% '$test_step'(+Action, -Report) gives each report(Instance, Outcome) of a step. An outcome is
% passed, skipped, failed(Wanted, Found), blocked(Reason), fixme(Reason) or warning(Message).

'$test_step'(broken, report("", failed("a unit that loads", "errors in it"))).
'$test_step'(open(U), report("", Outcome)) :-
    set_unit_state(skipped),
    retractall('$plunit':pending_cleanup(_, _)),
    '$unit_part'(U, 0, unit(_, M, Options), _, _),
    (   bad_options(unit, Options, Failure) -> State = Failure
    ;   memberchk(blocked(Reason), Options) -> plain_text(Reason, Text), State = blocked(Text)
    ;   prepare(unit, M, Options, State)
    ),
    ( State = failed(_, _) -> Outcome = State ; set_unit_state(State), fail ).
'$test_step'(test(U, T), report(Instance, Outcome)) :-
    '$unit_part'(U, 0, unit(_, M, UnitOptions), _, _),
    '$unit_part'(U, T, test(_, Written, Goal), _, _),
    options(Written, Own),
    (   unit_state(State), State \== ready -> Instance = "", Outcome = State
    ;   bad_options(test, Own, Failure) -> Instance = "", Outcome = Failure
    ;   include('$plunit':is_inherited, UnitOptions, Inherited),
        append(Own, Inherited, Options),
        generate(M, Options, Instance, Generated),
        ( Generated == ready -> run_test(M, Goal, Options, Outcomes) ; Outcomes = [Generated] ),
        member(Outcome, Outcomes)
    ).
'$test_step'(close, report("", Warning)) :- catch_up(unit, Warning).
'$test_step'(recover, report("", Warning)) :- catch_up(test, Warning).

set_unit_state(State) :- retractall('$plunit':unit_state(_)), assertz('$plunit':unit_state(State)).

% Under the option forall, a test is run for each solution of a generator.
generate(M, Options, Instance, State) :-
    (   memberchk(forall(Generator), Options)
    ->  term_variables(Generator, Variables),
        (   catch(M:Generator, Ball, true)
        *-> (   var(Ball)
            ->  State = ready, texts([Variables], [Values]),
                string_concat(" for ", Values, Instance)
            ;   Instance = "", failure("the solutions of its forall", threw(Ball), State)
            )
        ;   Instance = "", State = skipped
        )
    ;   Instance = "", State = ready
    ).

% Options.

options(Written, Options) :-
    ( is_list(Written) -> List = Written ; List = [Written] ),
    maplist('$plunit':spelt_out, List, Options).

spelt_out(Written, Option) :-
    ( nonvar(Written), stands_for(Written, Meant) -> Option = Meant ; Option = Written ).

stands_for(true, true(true)).
stands_for(false, fail).
stands_for(error(Formal), throws(error(Formal, _))).
stands_for(error(Formal, Context), throws(error(Formal, Context))).
stands_for(exception(Ball), throws(Ball)).
stands_for(Comparison, true(Comparison)) :- comparison(Comparison, _, _, _).

comparison(Term, Operator, Left, Right) :-
    compound(Term), Term =.. [Operator, Left, Right], memberchk(Operator, [==, =, =@=, =:=]).

bad_options(Owner, Options, failed(Wanted, Found)) :-
    (   \+ is_list(Options) -> Wanted = "a list of options", Culprit = Options
    ;   member(Culprit, Options), \+ ( nonvar(Culprit), is_option(Owner, Culprit) )
    ->  format(string(Wanted), 'an option of a ~w', [Owner])
    ;   include('$plunit':is_expectation, Options, Culprit),
        Culprit = [_, _|_], member(Other, Culprit), Other \= true(_)
    ->  Wanted = "one of the options true, all, set, fail and throws"
    ),
    texts([Culprit], [Found]).

is_option(_, blocked(_)).
is_option(_, condition(Goal)) :- callable(Goal).
is_option(_, setup(Goal)) :- callable(Goal).
is_option(_, cleanup(Goal)) :- callable(Goal).
is_option(_, concurrent(_)).
is_option(_, Option) :- is_inherited(Option).
is_option(test, Option) :- is_expectation(Option).
is_option(test, nondet).
is_option(test, fixme(_)).
is_option(test, forall(Goal)) :- callable(Goal).

is_expectation(true(_)).
is_expectation(all(Comparison)) :- comparison(Comparison, _, _, _).
is_expectation(set(Comparison)) :- comparison(Comparison, _, _, _).
is_expectation(fail).
is_expectation(throws(_)).

% The options that a unit passes on to its tests.
is_inherited(timeout(Seconds)) :- number(Seconds).
is_inherited(Option) :- ground(Option), occurs_check(Option, _).

occurs_check(sto(finite_trees), true).
occurs_check(sto(rational_trees), false).
occurs_check(occurs_check(Check), Check) :- memberchk(Check, [true, false, error]).

% Setting up and cleaning up.

% State is ready, skipped or failed(Wanted, Found).
prepare(Owner, M, Options, State) :-
    option_goal(condition, M, Options, Condition),
    attempt(Condition, Checked),
    (   Checked == false -> State = skipped
    ;   Checked = threw(_) -> failure("its condition to hold or fail", Checked, State)
    ;   option_goal(setup, M, Options, Setup),
        attempt(Setup, Result),
        (   Result = true(_)
        ->  State = ready,
            option_goal(cleanup, M, Options, Cleanup),
            promise(Owner, Cleanup)
        ;   failure("its setup to succeed", Result, State)
        )
    ).

option_goal(Name, M, Options, M:Goal) :-
    Option =.. [Name, Goal], ( memberchk(Option, Options) -> true ; Goal = true ).

% A copy of each cleanup is kept, in case a limit or halt/1 ends the query first.
promise(Owner, Cleanup) :-
    (   cyclic_term(Cleanup) -> true
    ;   copy_term_nat(Cleanup, Copy), asserta('$plunit':pending_cleanup(Owner, Copy))
    ).

catch_up(Owner, Warning) :-
    retract('$plunit':pending_cleanup(Owner, Cleanup)), clean_up(Cleanup, [Warning]).

clean_up(Cleanup, Warnings) :-
    attempt(Cleanup, Result),
    (   Result = true(_) -> Warnings = []
    ;   found(Result, Found), string_concat("its cleanup ended in ", Found, Message),
        Warnings = [warning(Message)]
    ).

% One test.

run_test(_, _, Options, [blocked(Text)]) :-
    memberchk(blocked(Reason), Options), !, plain_text(Reason, Text).
run_test(M, Goal, Options, Outcomes) :-
    choose_unification(Options, Restore),
    prepare(test, M, Options, State),
    (   State == ready
    ->  judge(M, Goal, Options, Judged),
        option_goal(cleanup, M, Options, Cleanup)
    ;   Judged = [State], Cleanup = true
    ),
    retractall('$plunit':pending_cleanup(test, _)),
    clean_up(Cleanup, Warnings),
    call(Restore),
    excuse(Options, Judged, Excused),
    append(Excused, Warnings, Outcomes).

choose_unification(Options, Restore) :-
    (   member(Option, Options), occurs_check(Option, Check)
    ->  current_prolog_flag(occurs_check, Before),
        Restore = set_prolog_flag(occurs_check, Before),
        promise(test, Restore),
        set_prolog_flag(occurs_check, Check)
    ;   Restore = true
    ).

excuse(Options, [Outcome|_], [fixme(Text)]) :-
    memberchk(fixme(Reason), Options), Outcome \== skipped, !,
    plain_text(Reason, Plain),
    ( Outcome == passed -> string_concat(Plain, " (but it passes)", Text) ; Text = Plain ).
excuse(_, Outcomes, Outcomes).

% While the goal runs, a failed assertion or last comparison leaves a note.
judge(M, Goal, Options, Outcomes) :-
    ( member(Expected, Options), is_expectation(Expected) -> true ; Expected = true(true) ),
    (   Expected =.. [Kind, Comparison], memberchk(Kind, [all, set])
    ->  arg(1, Comparison, Template), Run = findall(Template, M:Goal, Answers)
    ;   Run = M:Goal
    ),
    '$test_notes'(true, _),
    timed_attempt(Run, Options, Result),
    '$test_notes'(false, Notes),
    (   memberchk(assertion(Reason, Asserted), Notes)
    ->  texts([assertion(Asserted)], [Wanted]),
        ( Reason == fail -> Ending = false ; Ending = threw(Reason) ),
        failure(Wanted, Ending, Failure), Outcomes = [Failure]
    ;   Expected = true(_), Result == false, memberchk(comparison(Last), Notes)
    ->  mismatch(Last, Failure), Outcomes = [Failure]
    ;   shortfall(Expected, Result, Answers, M, Options, Failure) -> Outcomes = [Failure]
    ;   Expected = true(_), Result == true(nondet), \+ memberchk(nondet, Options)
    ->  Outcomes = [passed, warning("it leaves a choice point; if that is meant, add `nondet`")]
    ;   Outcomes = [passed]
    ).

timed_attempt(Goal, Options, Result) :-
    (   ( memberchk(timeout(Seconds), Options) -> true ; setting(timeout, Seconds) ), Seconds > 0
    ->  attempt(call_with_time_limit(Seconds, '$plunit':determinism(Goal, Determinism)), Limited),
        ( Limited = true(_) -> Result = true(Determinism) ; Result = Limited )
    ;   attempt(Goal, Result)
    ).

% Result is true(det), true(nondet), false or threw(Ball).
attempt(Goal, Result) :-
    (   catch('$plunit':determinism(Goal, Determinism), Ball, true)
    ->  ( var(Ball) -> Result = true(Determinism) ; Result = threw(Ball) )
    ;   Result = false
    ).

determinism(Goal, Determinism) :-
    '$choice_count'(Before),
    call(Goal),
    '$choice_count'(After),
    ( After =< Before -> Determinism = det ; Determinism = nondet ).

% shortfall(+Expected, +Result, +Answers, +Module, +Options, -Failure) fails if the test passes.
shortfall(fail, Result, _, _, _, Failure) :- Result \== false, failure("failure", Result, Failure).
shortfall(throws(Wanted), Result, _, _, _, Failure) :-
    (   Result = threw(Ball)
    ->  \+ subsumes_term(Wanted, Ball), exceptions([Wanted, Ball], [Text, Found]),
        Failure = failed(Text, Found)
    ;   exceptions([Wanted], [Text]), failure(Text, Result, Failure)
    ).
shortfall(true(Condition), Result, _, M, Options, Failure) :-
    (   Result = true(_) -> unmet(Options, M, Failure)
    ;   comparison(Condition, _, Left, Right)
    ->  ( var(Right), nonvar(Left) -> texts([Left], [Text]) ; texts([Right], [Text]) ),
        failure(Text, Result, Failure)
    ;   failure("success", Result, Failure)
    ).
shortfall(all(Comparison), Result, Answers, _, _, Failure) :-
    comparison(Comparison, Operator, _, Wanted),
    answers_differ(Operator, Wanted, Result, Answers, Failure).
shortfall(set(Comparison), Result, Answers, _, _, Failure) :-
    comparison(Comparison, Operator, _, Wanted),
    maplist('$plunit':as_set, [Wanted, Answers], [WantedSet, AnswerSet]),
    answers_differ(Operator, WantedSet, Result, AnswerSet, Failure).

as_set(List, Set) :- ( is_list(List) -> sort(List, Set) ; Set = List ).

unmet([Option|Options], M, Failure) :-
    ( Option = true(Condition) -> attempt(M:Condition, Result) ; Result = true(det) ),
    (   Result = true(_) -> unmet(Options, M, Failure)
    ;   Result == false, mismatch(Condition, Mismatch) -> Failure = Mismatch
    ;   texts([Condition], [Text]), string_concat(Text, " to hold", Wanted),
        failure(Wanted, Result, Failure)
    ).

answers_differ(Operator, Wanted, Result, Answers, Failure) :-
    (   Result = true(_)
    ->  \+ ( is_list(Wanted), attempt(maplist(Operator, Wanted, Answers), true(_)) ),
        mismatch(Answers == Wanted, Failure)
    ;   texts([Wanted], [Text]), failure(Text, Result, Failure)
    ).

% Words for what was wanted and found.

mismatch(Comparison, failed(Wanted, Found)) :-
    comparison(Comparison, _, Left, Right), texts([Right, Left], [Wanted, Found]).

failure(Wanted, Result, failed(Wanted, Found)) :- found(Result, Found).

found(true(_), "success").
found(false, "failure").
found(threw(Ball), Text) :-
    (   Ball = error(_, _), '$error_text'(Ball, Message),
        \+ sub_string(Message, 0, _, _, "uncaught")
    ->  string_concat("an error: ", Message, Text)
    ;   exceptions([Ball], [Text])
    ).

exceptions(Balls, Descriptions) :-
    texts(Balls, Texts), maplist(string_concat("the exception "), Texts, Descriptions).

% The terms as writeq/1 has them, with their variables named together.
texts(Terms, Texts) :-
    copy_term_nat(Terms, Copies),
    term_variables(Copies, Variables), numbervars(Variables, 0, _),
    maplist('$plunit':text, Copies, Texts).

text(Term, Text) :-
    (   cyclic_term(Term) -> Text = "a cyclic term"
    ;   catch(format(string(Whole), '~q', [Term]), error(resource_error(_), _), fail)
    ->  ( sub_string(Whole, 0, 2000, _, Start) -> string_concat(Start, "…", Text) ; Text = Whole )
    ;   Text = "a term too large to write"
    ).

plain_text(Term, Text) :-
    ( atomic(Term) -> format(string(Text), '~w', [Term]) ; texts([Term], [Text]) ).
