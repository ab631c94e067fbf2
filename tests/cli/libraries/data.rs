//! Containers, tables and files: against SWI-Prolog, and where a place or a size matters.

use std::fs;
use std::path::Path;

use crate::builtins::compare_with_swipl;
use crate::support::{self, check, check_with, execute, run, run_query, utf8};

#[test]
fn each_predicate_matches_swipl() {
    compare_with_swipl(
        "libraries",
        "use_module([library(dcg/basics), library(ugraphs), library(edinburgh)])",
    );
}

#[test]
fn random_work_matches_swipl() {
    let Some(mut swipl) = support::swipl() else { return };
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/libraries/random.pl");
    let goal = "containers, tables, halt";
    let theirs = execute(swipl.args(["-g", goal, utf8(&program)]).env("LC_ALL", "C.UTF-8"), "");
    let ours = run(&["run", utf8(&program), "-q", goal]);
    let (ours, theirs) = (ours.expect_status(0).lines(), theirs.expect_status(0).lines());
    assert_eq!(ours.iter().zip(&theirs).find(|(a, b)| a != b), None);
    assert!(ours.len() == theirs.len() && ours.len() > 2000);
}

#[test]
fn containers_take_a_few_steps_for_each_key() {
    let program = "
        put(K, Old, New) :- rb_insert(Old, K, K, New).
        drop(K, Old, New) :- rb_delete(Old, K, New).
        tree(Keys) :- rb_new(A), foldl(put, Keys, A, B), foldl(drop, Keys, B, C), rb_empty(C).
        heap(Keys) :- pairs_keys(Pairs, Keys), list_to_heap(Pairs, H), heap_to_list(H, Pairs).
        set(Keys) :- empty_nb_set(S), forall(member(K, Keys), add_nb_set(f(K), S)), size_nb_set(S, 3000).";
    let query = "numlist(1, 3000, _Keys), tree(_Keys), heap(_Keys), set(_Keys)";
    check_with(&["--max-steps", "600000"], program, query, &["true"]);
}

const PLACES: &str = r#"
    at(Line:Column) --> lazy_list_location(Place), { arg(2, Place, Line), arg(3, Place, Column) }.
    over(Text, Grammar) :- open_string(Text, Stream), phrase_from_stream(Grammar, Stream).
    lines([]) --> [].
    lines([Place|Places]) --> at(Place), "ab\n", lines(Places).
    back, "b" --> "b".
    rest(Rest, Rest, Rest).
    sum --> sum, "+1" | "1".
"#;

#[test]
fn asking_for_a_place_does_not_disturb_the_input() {
    check(PLACES, r#"over("ab\nab\n", lines(L))"#, &["L = [1:0,2:0]"]);
    check(PLACES, r#"over("a\nbc", ("a\n", back, at(P), "bc", at(Q)))"#, &["P = 2:0, Q = 2:2"]);
    let earlier = r#"over("abc", ("a", rest(_R), "b", at(P), { at(Q, _R, _) }, "c"))"#;
    check(PLACES, earlier, &["P = 1:2, Q = 1:1"]);
    let nested = r#"over("a\nb", ("a\n", { over("xyzb", ("xyz", at(P), "b")) }, at(Q), "b"))"#;
    check(PLACES, nested, &["P = 1:3, Q = 2:0"]);
    check(PLACES, r#"over("1+1+1;", (sum, at(P), ";"))"#, &["P = 1:5"]);
}

#[test]
fn places_cost_in_proportion_to_the_text() {
    let query = r#"findall("ab\n", between(1, 3000, _), _Ls), atomics_to_string(_Ls, _T),
                   over(_T, lines(_Ps)), last(_Ps, P)"#;
    check_with(&["--max-steps", "200000"], PLACES, query, &["P = 3000:0"]);
}

fn read_table(bytes: &[u8], goal: &str) -> support::Output {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("t.csv");
    fs::write(&file, bytes).unwrap();
    run_query(&[], "", &format!("_F = '{}', {goal}", utf8(&file)))
}

#[test]
fn a_table_is_read_as_people_save_it() {
    let text = "é,1\r\n\"b\",2";
    let marked = format!("\u{feff}{text}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), marked.as_bytes(), &little, &big, b"\xe9,1\rb,2\r"] {
        assert_eq!(read_table(bytes, "csv_read_file(_F, R)").lines(), ["R = [row(é,1),row(b,2)]"]);
    }
}

#[test]
fn a_bad_row_is_reported_with_its_line() {
    let whole = "csv_read_file(_F, _)";
    read_table(b"a,b\n1,2\n3\n", whole).expect_status(2).expect_message(&["line 3", "t.csv"]);
    for goal in [whole, "csv_read_file_row(_F, _, []), fail"] {
        read_table(b"a,b\n\"1,2\n", goal).expect_status(1).expect_message(&["quote", "line 2"]);
    }
    let output = read_table(b"a\nb", r#"phrase_from_file(("a\n", syntax_error(oops)), _F)"#);
    output.expect_status(2).expect_message(&["syntax error: oops", "line 2, column 1"]);
}

#[test]
fn a_row_can_be_picked_by_its_number() {
    let output = read_table(b"a\nb\nc\n", "csv_read_file_row(_F, R, [line(2)])");
    assert_eq!(output.lines(), ["R = row(b)"]);
}
