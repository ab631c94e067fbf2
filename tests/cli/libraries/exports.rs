//! A library whose name is accepted has its predicates, or the error says that earlog lacks that one.

use crate::support::{self, execute, run_file, run_query};

/// Prints `name(Library).` for each of SWI-Prolog's libraries.
const NAMES: &str = "forall(
    ( absolute_file_name(swi(library), Home, [file_type(directory)]),
      member(Sub, ['', 'clp/', 'dcg/']), atomic_list_concat([Home, /, Sub, '*.pl'], Pattern),
      expand_file_name(Pattern, Files), member(File, Files),
      file_base_name(File, Base), file_name_extension(Name, _, Base) ),
    ( Sub == 'dcg/' -> format('name(dcg/~q).~n', [Name]) ; format('name(~q).~n', [Name]) )), halt";

/// Prints `exports(Library, Name, Arity).` for each export of each of `Libraries`.
const EXPORTS: &str = "forall(
    ( member(Library, Libraries), use_module(library(Library), []),
      absolute_file_name(library(Library), File, [file_type(prolog), access(read)]),
      module_property(Module, file(File)), module_property(Module, exports(All)), member(N/A, All) ),
    format('~k.~n', [exports(Library, N, A)])), halt";

/// Prints a clause that calls each export that is not defined once its library is imported.
const CALL_THE_MISSING: &str = "
    missing(Goal) :-
        exports(Library, Name, Arity), term_to_atom(from(Library), Module),
        Module:use_module(library(Library)),
        functor(Goal, Name, Arity), \\+ predicate_property(Module:Goal, defined).
    go :- forall(distinct(missing(Goal)), portray_clause((calls :- Goal))), halt.";

#[test]
fn each_export_of_swipl_is_defined_or_said_to_be_lacking() {
    let ask_swipl = |goal: &str| Some(execute(support::swipl()?.args(["-g", goal]), "").stdout);
    let Some(names) = ask_swipl(NAMES) else { return };
    let accepted = "findall(_L, (name(_L), exists_source(library(_L))), Libraries)";
    let accepted = run_query(&[], &names, accepted).expect_status(0).stdout.clone();
    assert!(accepted.contains("rbtrees") && accepted.contains("dcg/basics"), "{accepted}");
    let exports = ask_swipl(&format!("{accepted}, {EXPORTS}")).unwrap();
    let calls = run_query(&[], &(exports + CALL_THE_MISSING), "go").expect_status(0).stdout.clone();

    let findings = run_file("check", ("calls.pl", &calls), &[]).stderr;
    let undefined: Vec<_> = findings.split("warning: the predicate ").skip(1).collect();
    assert!(!undefined.is_empty() && undefined.len() == calls.matches("calls :-").count());
    let unexplained = undefined.iter().filter(|finding| !finding.contains("lacks"));
    let unexplained: Vec<_> = unexplained.filter_map(|finding| finding.lines().next()).collect();
    assert!(unexplained.is_empty(), "not in lacking.txt: {unexplained:#?}");
}

#[test]
fn a_lacking_predicate_is_named_when_it_is_called_or_imported() {
    let called = run_query(&[], "", "chmod(f, +x)");
    called.expect_status(2).expect_message(&["`chmod/2`", "earlog's library(filesex) lacks"]);
    let imported =
        run_query(&[], ":- use_module(library(filesex), [copy_file/2, chmod/2]).", "true");
    imported
        .expect_status(0)
        .expect_message(&["earlog's library(filesex) lacks `chmod/2`", ":1:1"]);
    assert!(!imported.stderr.contains("lacks `copy_file"));
    assert_eq!(run_query(&[], "chmod(mine, 1).", "chmod(X, _)").lines(), ["X = mine"]);
}

#[test]
fn a_library_does_not_silently_stand_in_for_the_program() {
    let findings = run_file("check", ("g.pl", "vp --> [saw], complement."), &[]);
    findings.expect_message(&["`complement//0` is undefined", "library(ugraphs)"]);
    let program = "go(X) :- assertz(last(a, b)), last(a, X).";
    for declaration in ["", ":- dynamic last/2."] {
        let output = run_query(&[], &format!("{declaration}  {program}"), "go(X)");
        assert!(output.lines() == ["X = b"] && output.stderr.is_empty(), "{}", output.stderr);
    }
    let both = "go(X) :- assertz(last(a, b)), last(a, Y), lists:last([Y], X).";
    run_query(&[], both, "go(X)").expect_message(&["the library's `last/2`", ":- dynamic last/2."]);
}
