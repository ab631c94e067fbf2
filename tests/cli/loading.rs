//! Programs of several files, modules, expansion and dialects. The answers are SWI-Prolog's.

use std::fs;
use std::process::Command;

use crate::support::{Output, check, check_in_order, check_with, execute, run_query};

/// Runs earlog in a folder that holds `files`, each a path and a text.
pub fn run_among(files: &[(&str, &str)], args: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    execute(Command::new(env!("CARGO_BIN_EXE_earlog")).args(args).current_dir(&folder), "")
}

/// Loads the first of `files`, and asks `query`.
fn ask(files: &[(&str, &str)], query: &str) -> Output {
    run_among(files, &["run", files[0].0, "-q", query])
}

#[track_caller]
fn answers(files: &[(&str, &str)], query: &str, expected: &[&str]) {
    let output = ask(files, query);
    assert_eq!((output.lines(), output.stderr.as_str()), (expected.to_vec(), ""), "?- {query}.");
}

const SHAPES: (&str, &str) = (
    "shapes.pl",
    ":- module(shapes, [shape/1, colour/1, twice/1, op(700, xfx, likes)]).
     :- op(200, xfy, private).
     :- meta_predicate twice(0).
     shape(X) :- helper(X).  colour(red).  helper(square).
     twice(Goal) :- Goal, Goal.",
);

#[test]
fn paths_are_relative_to_the_loading_file() {
    let files = [
        ("app/main.pl", ":- consult(parts/a), ['parts/c.pl']."),
        ("app/parts/a.pl", ":- ensure_loaded(\"b\").  a(1)."),
        ("app/parts/b.pl", "b(2)."),
        ("app/parts/c.pl", "c(3)."),
        ("b.pl", "b(wrong)."),
    ];
    answers(&files, "a(A), b(B), c(C)", &["A = 1, B = 2, C = 3"]);
}

#[test]
fn search_paths_name_folders() {
    let main = ":- prolog_load_context(directory, D), assertz(file_search_path(app, D)).
                file_search_path(parts, app(parts)).  :- use_module(parts(shapes)).";
    answers(&[("app/m.pl", main), ("app/parts/shapes.pl", SHAPES.1)], "colour(C)", &["C = red"]);
}

#[test]
fn only_consult_loads_a_file_again() {
    let main = ":- ensure_loaded(a), ensure_loaded('./a.pl'), use_module(a), consult(a).";
    let files = [("main.pl", main), ("a.pl", ":- write(a), nl.  p(1).")];
    answers(&files, "p(X)", &["a", "a", "X = 1"]);
}

#[test]
fn reloading_replaces_only_the_clauses_of_that_file() {
    let main = ":- multifile m/1.  m(main).  :- consult(a), assertz(d(asserted)).
        rewrite :- open('a.pl', write, S), write(S, 'm(new). d(new).\\n'), close(S), [a].";
    let files = [("main.pl", main), ("a.pl", ":- dynamic d/1.  m(old).  d(old).  gone.")];
    let query = "rewrite, findall(_X, (m(_X) ; d(_X)), L), catch(gone, error(E, _), true)";
    answers(&files, query, &["L = [main,new,asserted,new], E = existence_error(procedure,gone/0)"]);
}

#[test]
fn a_second_file_replaces_a_predicate_and_says_so() {
    let output = ask(&[("main.pl", "p(1).  :- consult(a)."), ("a.pl", "p(2).")], "p(X)");
    output.expect_message(&["replaces the definition of `p/1` in `main.pl`", "a.pl:1:1"]);
    assert_eq!(output.lines(), ["X = 2"]);
}

#[test]
fn included_text_stands_in_place() {
    let files = [("main.pl", "p(1).  :- include(a).  p(3).  :- include(a)."), ("a.pl", "p(2).")];
    answers(&files, "findall(_X, p(_X), L)", &["L = [1,2,3,2]"]);
}

#[test]
fn files_may_load_each_other_but_not_include_each_other() {
    answers(&[("a.pl", ":- [b].  a."), ("b.pl", ":- [a].  b.")], "a, b", &["true"]);
    ask(&[("a.pl", ":- include(b)."), ("b.pl", "\n:- include(a).")], "true")
        .expect_status(2)
        .expect_message(&["`a.pl` includes itself", "b.pl:2:1"]);
}

#[test]
fn what_cannot_be_loaded_is_named() {
    let main = ":- use_module(library(chr)).\n:- consult(nowhere).\n:- [a].\n:- [binary].";
    ask(&[("main.pl", main), ("a.pl", "p(."), ("binary.pl", "\0\0")], "true")
        .expect_status(2)
        .expect_message(&["library(chr)", "`nowhere` does not exist", "a.pl:1:2", "binary file"]);
}

#[test]
fn a_module_shows_only_its_exports() {
    answers(&[SHAPES], "shape(X), shapes:helper(Y)", &["X = square, Y = square"]);
    ask(&[SHAPES], "helper(X)").expect_status(2).expect_message(&["`shapes:helper/1`"]);
    let main = ":- use_module(shapes).  helper(mine) :- write(x).";
    answers(&[("main.pl", main), SHAPES], "shape(X), twice(helper(_)), nl", &["xx", "X = square"]);
}

#[test]
fn operators_belong_to_their_module() {
    answers(&[SHAPES], "X = [likes(a,b), private(a,b)]", &["X = [a likes b,private(a,b)]"]);
    let global = ("m.pl", ":- module(m, []).  :- op(700, xfx, user:(==>)).  p(a ==> b).");
    answers(&[global], "m:p(X)", &["X = (a==>b)"]);
}

#[test]
fn reading_and_writing_may_borrow_the_operators_of_a_module() {
    let query = "open('data', read, _S), read_term(_S, T, [module(shapes)]), \
                 write_term(T, [module(shapes)]), nl";
    answers(&[SHAPES, ("data", "a private b.")], query, &["a private b", "T = private(a,b)"]);
}

#[test]
fn a_chain_of_files_that_is_too_long_is_refused() {
    let chain: Vec<_> =
        (0..300).map(|n| (format!("f{n}.pl"), format!(":- [f{}].", n + 1))).collect();
    let files: Vec<_> = chain.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    ask(&files, "true").expect_status(2).expect_message(&["nested queries"]);
}

#[test]
fn an_expansion_that_is_no_clause_is_an_error() {
    for made in ["X = (a ; X)", "X = 1", "true", "X = (p :- 1)"] {
        let program = format!("term_expansion(bad, X) :- {made}.\nbad.");
        run_query(&[], &program, "true").expect_status(2).expect_message(&["<stdin>:2:1"]);
    }
}

#[test]
fn import_lists_choose_and_rename() {
    let query = "findall(_P, (member(_P, [shape, colour, hue]), catch(call(_P, _), _, fail)), L)";
    for (imports, expected) in [
        ("[shape/1]", "L = [shape]"),
        ("[colour/1 as hue]", "L = [hue]"),
        ("except([shape/1])", "L = [colour]"),
        ("except([colour/1 as hue])", "L = [shape,hue]"),
    ] {
        let main = format!(":- use_module(shapes, {imports}).");
        answers(&[("main.pl", &main), SHAPES], query, &[expected]);
    }
}

#[test]
fn modules_reexport_and_use_each_other() {
    let all = ("all.pl", ":- module(all, []).  :- reexport(shapes).");
    answers(&[all, SHAPES], "colour(C), X = (a likes C)", &["C = red, X = (a likes red)"]);
    let even = ":- module(even, [even/1]).  :- use_module(odd).  even(0).  even(s(N)) :- odd(N).";
    let odd = ":- module(odd, [odd/1]).  :- use_module(even).  odd(s(N)) :- even(N).";
    answers(&[("even.pl", even), ("odd.pl", odd)], "even(s(s(0)))", &["true"]);
}

#[test]
fn a_program_overrides_a_library_without_disturbing_it() {
    let program = ":- use_module(library(lists)).  append(_, _, mine).
                   last(L, got(X)) :- lists:last(L, X).";
    check(
        program,
        "append(a, b, X), append([[1],[2]], Y), last(Y, Z)",
        &["X = mine, Y = [1,2], Z = got(2)"],
    );
}

#[test]
fn declarations_are_goals_too() {
    let program = "p(1).  :- dynamic p/1.
        :- forall(member(N, [q, r]), dynamic(N/1)), op(700, xfx, ===), table(n/1).
        n(X) :- n(X), !.  a === b.";
    check(
        program,
        "assertz(p(2)), p(X), \\+ q(_), \\+ r(_), a === Y",
        &["X = 1, Y = b", "X = 2, Y = b"],
    );
}

#[test]
fn initialization_waits_for_the_end_of_the_file() {
    let program = ":- initialization(p(late)).  p(X) :- write(X), nl.
                   :- initialization(p(now), now).  :- p(directive).";
    check_in_order(program, "true", &["now", "directive", "late", "true"]);
}

#[test]
fn the_main_goal_runs_when_nothing_else_is_asked() {
    let script = ("s.pl", ":- initialization(main, main).  main(_) :- write(hello), nl.");
    assert_eq!(run_among(&[script], &["run", "s.pl"]).expect_status(0).lines(), ["hello"]);
    answers(&[script], "true", &["true"]);
    let failing = ("s.pl", ":- initialization(fail, main).");
    run_among(&[failing], &["run", "s.pl"]).expect_status(1);
}

#[test]
fn term_expansion_rewrites_what_follows_it() {
    let program = "words([early]).
        term_expansion(words(Ws), Rules) :- findall((word --> [W]), member(W, Ws), Rules).
        term_expansion(end_of_file, [last, end_of_file]).
        words([a, b]).";
    check(program, "words(X), last, word([W], [])", &["X = [early], W = a", "X = [early], W = b"]);
    check(program, "expand_term(words([c]), (_Head :- _)), arg(1, _Head, [W|_])", &["W = c"]);
}

#[test]
fn goal_expansion_reaches_inside_control_and_meta_calls() {
    let program = "goal_expansion(double(X, Y), plus2(X, X, Y)).
        goal_expansion(plus2(X, Y, Z), Z is X + Y).
        goal_expansion(q(X), (q(X), X > 1)).
        q(1).  q(2).
        p(L) --> { findall(Y, (q(X), \\+ \\+ double(X, _), double(X, Y)), L) }.";
    check(program, "phrase(p(L), [])", &["L = [4]"]);
}

#[test]
fn conditional_compilation_takes_one_branch() {
    let program =
        ":- if(fail).  p(1).  not (prolog .  :- if(true).  p(2).  :- else.  p(3).  :- endif.
        :- elif(exists_source(library(lists))).  p(4).  :- elif(true).  p(5).
        :- else.  p(6).  :- endif.  p(7).";
    check(program, "p(X)", &["X = 4", "X = 7"]);
    run_query(&[], ":- if(true).", "true").expect_status(2).expect_message(&["no `:- endif.`"]);
    run_query(&[], ":- else.", "true").expect_status(2).expect_message(&["no `:- if"]);
}

#[test]
fn a_unit_of_tests_adds_nothing_to_the_program() {
    let program = ":- use_module(library(plunit)).  p(1).
        :- begin_tests(p, [setup(true)]).  p(2).  test(one) :- p(1).  :- end_tests(p).  p(3).";
    check(program, "p(X)", &["X = 1", "X = 3"]);
}

#[test]
fn a_flag_for_quotes_ends_with_its_file() {
    let codes = ("a.pl", ":- set_prolog_flag(double_quotes, codes).  a(\"a\").  ?- a(\"a\").");
    let main = ("main.pl", ":- [a].  b(\"b\").");
    answers(&[main, codes], "a(A), b(B)", &["A = [97], B = \"b\""]);
    assert_eq!(run_among(&[codes], &["run", "a.pl"]).lines(), ["?- a(\"a\").", "true"]);
}

#[test]
fn single_sided_rules_match_and_commit() {
    let program = "f(a, R) => R = 1.  f(X, R), integer(X) => R = 2.  f(g(_), R) => R = 3.";
    check(program, "f(a, A), f(7, B)", &["A = 1, B = 2"]);
    check(
        program,
        "catch(f(_, r), error(E, _), true)",
        &["E = existence_error(matching_rule,f(_A,r))"],
    );
}

#[test]
fn declarations_for_other_systems_are_accepted() {
    let program = ":- use_module(library(tabling)).  :- use_module(library(between), [between/3]).
        :- use_module(library(lists), [length/2 as size]).
        :- import append/3, member/2 from basics.  :- export p/1.  :- auto_table.
        :- mode p(-).  :- public p/1.  :- table p/1 as incremental.
        :- block sum(-, ?).  sum(X, Y) :- Y is X + 1.
        p([block, mode - import]).";
    check(program, "sum(X, Y), p(_L), size(_L, X)", &["X = 2, Y = 3"]);
}

#[test]
fn a_moded_table_may_be_a_nonterminal() {
    check(
        ":- table cost(min)// .  cost(2) --> [a].  cost(1) --> [a].",
        "cost(C, [a], [])",
        &["C = 1"],
    );
}

#[test]
fn a_dialect_decides_how_text_reads() {
    check_with(&["--dialect", "iso"], "p(\"a\").", "p(X), p(\"a\")", &["X = [97]"]);
    let program = ":- table p/0, q/0.  p :- tnot q.  q :- fail.";
    check_with(&["--dialect", "xsb"], program, "p", &["true"]);
    run_query(&[], program, "p").expect_status(2);
}

#[test]
fn the_start_symbol_comes_from_the_outermost_file() {
    let files = [("g.pl", ":- [lexicon].  s --> n, n."), ("lexicon.pl", "n --> [a].")];
    run_among(&files, &["parse", "g.pl", "--count", "-s", "a a"]).expect_status(0);
}

#[test]
fn a_list_of_files_is_loaded_into_the_module_that_asks() {
    let files = [
        ("main.pl", ":- use_module(one), use_module(two)."),
        ("one.pl", ":- module(one, [first/1]).  :- [a].  first(X) :- word(X)."),
        ("two.pl", ":- module(two, [second/1]).  :- [b].  second(X) :- word(X)."),
        ("a.pl", "word(a)."),
        ("b.pl", "word(b)."),
    ];
    answers(&files, "first(X), second(Y)", &["X = a, Y = b"]);
}
