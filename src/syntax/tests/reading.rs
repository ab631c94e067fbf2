//! Clauses, variables, settings and size.

use num_bigint::BigInt;

use super::Bench;
use crate::syntax::{Quotes, Reader, Span, WriteOptions, read_number};
use crate::term::Number;

fn check(text: &str, expected: &[&str]) {
    let clauses = Bench::new().clauses(text).into_iter();
    let found: Vec<_> = clauses.map(|c| c.unwrap_or_else(|error| error.code.into())).collect();
    assert_eq!(found, expected, "{text}");
}

#[test]
fn layout_and_comments_separate_clauses() {
    check("", &[]);
    check("#!/usr/bin/env earlog\na.% one\n/* b. */ c\u{a0}:-\td.", &["a", ":-(c,d)"]);
    check("a('x\\\n   y', 0'., \". \").", &["a(xy,46,\". \")"]);
}

/// The first three are as SWI-Prolog 9 reads them.
#[test]
fn comments_nest_if_they_then_close() {
    check("/* old: /* why */ a. % */\nb.", &["b"]);
    check("/* x /*/ a. % */\nb.", &["b"]);
    check("/* x /* y */* a. */ b. */ c.", &["c"]);
    check("/* src/*.pl */ a. /* x /* y */ b. */ c. /* z */ d.", &["a", "c", "d"]);
    let many = Bench::new().clauses(&"/* /* */ a. /*/ /* */ a. ".repeat(50_000));
    assert_eq!(many.into_iter().flatten().count(), 100_000);
}

#[test]
fn reading_goes_on_after_an_error() {
    check("a b '. ' c. d.", &["operator_expected", "d"]);
    check("f(. d.", &["cannot_start_term", "d"]);
    check(r"a('\q. '). d.", &["undefined_char_escape", "d"]);
    check("a.b. . d. e", &["operator_expected", "end_of_clause", "d", "end_of_file"]);
}

#[test]
fn block_and_import_are_operators_only_in_their_directives() {
    check(":- block sum(-,?), foo(-).", &[":-(block(','(sum(-,?),foo(-))))"]);
    check(":- import a/2, b/3 from m.", &[":-(import(from(','(/(a,2),/(b,3)),m)))"]);
    check(":- block(a), import. block - from.", &[":-(','(block(a),import))", "-(block,from)"]);
    check("block a. a :- block b. :- a from b.", &["operator_expected"; 3]);
}

#[test]
fn variables_come_in_order_with_their_counts() {
    let mut bench = Bench::new();
    let sentence = bench.goal(" f(Y, _, Éa, Y, _Z, _) ").unwrap();
    let found: Vec<_> = (sentence.variables.iter())
        .map(|v| (bench.terms.name(v.name), v.occurrences, v.span.start))
        .collect();
    assert_eq!(found, [("Y", 2, 3), ("Éa", 1, 9), ("_Z", 1, 17)]);
    assert_eq!(sentence.span, Span::new(1, 23));
    check("f(Y,_,X,Y,_). g(X).", &["f(A,B,C,A,D)", "g(A)"]);
}

#[test]
fn a_reader_resumes_at_an_offset() {
    let Bench { mut terms, syntax } = Bench::new();
    let text = "a.  b.";
    let mut reader = Reader::new(text);
    reader.read(&mut terms, &syntax).unwrap();
    let second = Reader::starting_at(text, reader.offset()).read(&mut terms, &syntax);
    assert_eq!(second.unwrap().unwrap().span, Span::new(4, 6));
}

#[test]
fn a_goal_is_exactly_one_term() {
    let mut bench = Bench::new();
    assert_eq!(bench.stored("a, b. % done"), bench.stored("a, b"));
    for text in ["", " % nothing", "a. b", "a,"] {
        assert!(bench.goal(text).is_err(), "{text}");
    }
}

#[test]
fn settings_change_the_reading() {
    let mut bench = Bench::new();
    for (quotes, text) in
        [(Quotes::Codes, "[97,233]"), (Quotes::Chars, "[a,é]"), (Quotes::Atom, "aé")]
    {
        bench.syntax.double_quotes = quotes;
        assert_eq!(bench.stored("\"aé\""), bench.stored(text));
    }
    bench.declare(&[(700, "xfx", "→"), (0, "yfx", "-")]);
    assert_eq!(bench.stored("a→ -b"), bench.stored("→(a,-(b))"));
    assert!(bench.goal("a - b").is_err());
    assert_eq!(bench.syntax.ops.iter().count(), Bench::new().syntax.ops.iter().count());
}

#[test]
fn a_number_is_the_whole_text() {
    assert_eq!(read_number("+0x10"), Some(Number::Int(16)));
    assert_eq!(read_number("-2.5e1"), Some(Number::Float(-25.0)));
    assert_eq!(read_number("-9223372036854775808"), Some(Number::Int(i64::MIN)));
    let long = BigInt::from(7).pow(20_001);
    assert_eq!(read_number(&long.to_string()), Some(Number::Big(long)));
    for text in ["", "-", "- 1", "1.", "1a", "1_", "0x", "0'", "inf", "1e999"] {
        assert_eq!(read_number(text), None, "{text}");
    }
}

#[test]
fn terms_a_million_deep_read_and_write() {
    const DEPTH: usize = 1_000_000;
    let nestings = [("f(", ")"), ("[", "]"), ("{", "}"), ("- ", ""), ("a,", ""), ("", "+a")];
    for (before, after) in nestings {
        let mut bench = Bench::new();
        let text = format!("{}-a{}", before.repeat(DEPTH), after.repeat(DEPTH));
        let term = bench.goal(&text).unwrap().term;
        assert!(bench.write(term, &WriteOptions::writeq()) == Ok(text), "{before}{after}");
    }
    check(&format!("{}a{}.", "(".repeat(DEPTH), ")".repeat(DEPTH)), &["a"]);
}

#[test]
fn a_long_list_of_distinct_variables_reads() {
    let names: Vec<_> = (0..300_000).map(|n| format!("X{n}")).collect();
    let sentence = Bench::new().goal(&format!("[{}]", names.join(","))).unwrap();
    assert_eq!(sentence.variables.len(), names.len());
}
