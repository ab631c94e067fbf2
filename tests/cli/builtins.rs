//! The built-in predicates: against SWI-Prolog, and where they differ from it on purpose.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{
    self, check, check_in_order, check_with, execute, run_file, run_query, run_with_input, utf8,
};

/// Runs the goals of `builtins/NAME.pl` in both systems, each in an empty folder, after `setup`.
pub fn compare_with_swipl(name: &str, setup: &str) {
    let Some(mut swipl) = support::swipl() else { return };
    let home = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/builtins");
    let driver = home.join("driver.pl");
    let goal = format!("{setup}, run('{}'), halt", utf8(&home.join(name).with_extension("pl")));
    let mut earlog = Command::new(env!("CARGO_BIN_EXE_earlog"));
    earlog.args(["run", utf8(&driver), "-q", &goal]);
    swipl.args(["-g", &goal, utf8(&driver)]).env("LC_ALL", "C.UTF-8");
    let [ours, theirs] = [earlog, swipl].map(|mut command| {
        let folder = tempfile::tempdir().unwrap();
        execute(command.current_dir(folder.path()), "")
    });
    let (ours, theirs) = (ours.expect_status(0).lines(), theirs.expect_status(0).lines());
    let pairs = ours.iter().zip(&theirs).filter(|(a, b)| a != b);
    let differences: Vec<_> = pairs.map(|(a, b)| format!("earlog: {a}\nswipl:  {b}")).collect();
    assert!(differences.is_empty(), "\n{}", differences.join("\n"));
    assert!(ours.len() == theirs.len() && !ours.is_empty());
}

#[test]
fn terms_and_solutions_match_swipl() {
    compare_with_swipl("terms", "true");
}

#[test]
fn text_matches_swipl() {
    compare_with_swipl("text", "true");
}

#[test]
fn rationals_match_swipl() {
    compare_with_swipl("rationals", "true");
}

#[test]
fn output_matches_swipl() {
    compare_with_swipl("output", "true");
}

#[test]
fn compounds_with_no_arguments_match_swipl() {
    compare_with_swipl("empty_compounds", "true");
}

#[test]
fn flags_and_quantifiers_match_swipl() {
    compare_with_swipl("standard", "true");
}

#[test]
fn state_and_streams_match_swipl() {
    compare_with_swipl("state", "true");
}

/// The indicators in the first part of `docs/builtins.md`, where `name/1,2` stands for two.
fn documented() -> Vec<String> {
    let manual = include_str!("../../docs/builtins.md");
    let (reference, _) = manual.split_once("## Differences").unwrap();
    let rows = reference.lines().filter(|line| line.starts_with("| `"));
    let names = rows.flat_map(|row| row.split(" | ").next().unwrap().split('`').skip(1).step_by(2));
    let expand = |entry: &'static str| {
        let (name, arities) = entry.rsplit_once('/').unwrap();
        arities.split(',').map(move |arity| format!("{name}/{arity}"))
    };
    names.flat_map(expand).collect()
}

#[test]
fn the_manual_lists_exactly_the_built_ins() {
    let program = "
        library(L) :- member(L, [aggregate, arithmetic, control, database, error, listing, messages,
                                 paths, random, runtime, streams, subterms, tables, terms, text, time, tokens]).
        built_in(Name/Arity) :- current_predicate(system:Name/Arity).
        built_in(Name/Arity) :-
            library(L), use_module(library(L)), atom_concat($, L, M),
            current_predicate(M:Name/Arity), functor(Head, Name, Arity),
            predicate_property(M:Head, exported).
        list :- built_in(N/A), \\+ sub_atom(N, 0, _, _, $), format('~w/~w~n', [N,A]), fail ; halt.";
    let (output, documented) = (run_query(&[], program, "list"), documented());
    let defined = output.expect_status(0).lines();
    let missing: Vec<_> =
        defined.iter().filter(|name| !documented.iter().any(|d| d == *name)).collect();
    let extra: Vec<_> =
        documented.iter().filter(|name| !defined.contains(&name.as_str())).collect();
    assert!(missing.is_empty() && extra.is_empty(), "missing {missing:?}, undefined {extra:?}");
}

#[test]
fn text_concat_keeps_the_form_of_its_arguments() {
    check("", r#"text_concat(a, "b", X)"#, &[r#"X = "ab""#]);
    check("", "text_concat(X, [b], ab)", &["X = [a]"]);
}

#[test]
fn a_shared_term_cannot_be_changed() {
    let program = "fact(f(a)).  bump(E) :- fact(T), catch(setarg(1, T, b), error(E, _), true).";
    check(program, "bump(E)", &["E = permission_error(modify,shared_term,f(a))"]);
}

#[test]
fn an_iso_predicate_of_a_library_cannot_be_redefined() {
    run_query(&[], "setof(a, b, c).", "true").expect_status(2).expect_message(&["setof/3"]);
    check("succ(a, b).  writeln(mine).", "succ(a, X), writeln(Y)", &["X = b, Y = mine"]);
}

#[test]
fn aggregates_see_all_of_a_table() {
    let program = "p(X,Z) :- p(X,Y), p(Y,Z).  p(1,2).  p(2,3).  p(3,1).
                   :- table n/1.  n(N) :- aggregate_all(count, p(_,_), N).";
    check(program, "n(N), setof(_Y, p(1,_Y), L)", &["N = 9, L = [1,2,3]"]);
}

#[test]
fn built_ins_on_text_leave_left_recursion_tabled() {
    let program = "w(W) --> w(A), [B], { format(atom(C), '~w', [B]), atom_concat(A, C, W) }.
                   w('') --> [].";
    check(program, "phrase(w(W), [a,1])", &["W = a1"]);
}

#[test]
fn print_asks_portray() {
    let program = "portray(secret(_)) :- write(hidden).";
    let query = "print(secret(1)), format(' ~p ~p~n', [secret(2), 'A'])";
    check_in_order(program, query, &["hidden hidden 'A'", "true"]);
}

#[test]
fn messages_go_to_standard_error() {
    let query = "print_message(warning, format('~w!', [a])), print_message(silent, b),
                 catch(atom_length(_, _), _E, print_message(error, _E))";
    let output = run_query(&[], "", query);
    assert_eq!(output.lines(), ["true"]);
    let expected =
        "Warning: a!\nERROR: atom_length/2: an argument is not sufficiently instantiated\n";
    assert_eq!(output.stderr, expected);
}

#[test]
fn terms_are_read_from_standard_input_across_lines() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("empty.pl");
    fs::write(&program, "").unwrap();
    let query = "read(A), read(B), read_line_to_string(user_input, C), read(D)";
    let input = "f(1.5,\n /* a.\n b. */ x).\n\ng. rest\n";
    let output = run_with_input(&["run", utf8(&program), "-q", query], input);
    assert_eq!(output.lines(), [r#"A = f(1.5,x), B = g, C = " rest", D = end_of_file"#]);
}

#[test]
fn a_file_left_open_is_flushed() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out");
    for ending in ["true", "fail", "halt", "throw(ball)", "repeat, fail"] {
        let query = format!("open('{}', write, _S), write(_S, kept), {ending}", utf8(&file));
        run_query(&["--max-steps", "10000"], "", &query);
        assert_eq!(fs::read_to_string(&file).unwrap(), "kept", "{ending}");
    }
}

#[test]
fn deep_and_shared_terms_are_handled() {
    let program = "deep(0, z) :- !.  deep(N, s(T)) :- M is N - 1, deep(M, T).
                   wide(0, _) :- !.  wide(N, f(T,T)) :- M is N - 1, wide(M, T).
                   try(T) :- duplicate_term(T, U), T =@= U, numbervars(U), term_hash(U, _),
                             msort([T,U,T], _), acyclic_term(T).";
    check(program, "deep(300000, _T), try(_T), wide(60, _U), try(_U)", &["true"]);
}

#[test]
fn cyclic_terms_give_errors() {
    let goals = ["print(_X)", "write_canonical(_X)", "portray_clause(_X)", "sort([_X,_Y], _)"];
    for goal in goals.into_iter().chain(["_X =@= _Y", "_Z = a^_Z, bagof(_, _Z, _)"]) {
        let output = run_query(&[], "", &format!("_X = f(_X), _Y = f(_Y), {goal}"));
        output.expect_status(2).expect_message(&["contains itself"]);
    }
}

#[test]
fn huge_text_is_refused() {
    for goal in ["tab(10**12)", "format('~*c', [1000000000000, 0'a])", "format('~t~999999999999|')"]
    {
        run_query(&[], "", goal).expect_status(2).expect_message(&["resource error"]);
    }
}

#[test]
fn a_timeout_ends_a_sleep() {
    run_query(&["--timeout", "0.1"], "", "sleep(1000)").expect_status(3);
}

#[test]
fn a_small_ground_term_in_a_rule_can_be_changed() {
    let program = "n(N) :- S = c(0), ( between(1, 3, _), bump(S), fail ; arg(1, S, N) ).
                   bump(S) :- arg(1, S, Old), New is Old + 1, nb_setarg(1, S, New).";
    check(program, "n(A), n(B)", &["A = 3, B = 3"]);
}

/// Compiled clauses work out common cases in place, and a goal built at run time does not.
#[test]
fn compiled_arithmetic_agrees_with_the_evaluator() {
    let program = "
        value(X) :- member(E, [0, -3, 2**53+1, 2**62, 2**70, 0.5, -0.0, 1.0e308, inf, nan]), X is E.
        compiled(+, A, B, X) :- X is A + B.
        compiled(-, A, B, X) :- X is A - B.
        compiled(*, A, B, X) :- X is A * B.
        compiled(mod, A, B, X) :- X is A * B mod 2.
        built(mod, A, B, X) :- !, E = A * B mod 2, X is E.
        built(Op, A, B, X) :- E =.. [Op, A, B], X is E.
        outcome(G, X) :- catch(call(G, X), error(X, _), true).
        differ(Op, A, B) :- member(Op, [+, -, *, mod]), value(A), value(B),
            outcome(compiled(Op, A, B), X), outcome(built(Op, A, B), Y), X \\== Y.";
    check(program, "differ(Op, A, B)", &["false"]);
    check(program, "compiled(*, 3, 0.5, X), 2**53 + 1 > 2.0**53, 1 < 1.5", &["X = 1.5"]);
}

#[test]
fn a_compound_with_no_arguments_is_data_and_a_goal() {
    let program = "go() :- true(), call(q()), run(q()).  q().  run(Goal) :- Goal.
                   :- table t/1.  t(X) :- t(X).  t(f()).  t(f).  t(f()).
                   s(n(X)) --> s(X), a().  s(n()) --> [].  a() --> [x].";
    for options in [&[][..], &["--strategy", "earley"], &["--no-shortcuts"]] {
        check_with(options, program, "go, go(), t(X)", &["X = f()", "X = f"]);
        check_with(options, program, "phrase(s(T), [x])", &["T = n(n())"]);
    }
    run_file("check", ("p.pl", program), &[]).expect_status(0);
}

#[test]
fn a_quantifier_inside_a_disjunction_is_explained_unless_the_program_defines_it() {
    let query = "bagof(X, (_Y^member(X, [1]) ; X = 2), L)";
    run_query(&[], "", query).expect_status(2).expect_message(&["in front of the whole goal"]);
    check("_^Goal :- Goal.", query, &["L = [1,2]"]);
}
