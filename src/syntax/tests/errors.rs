//! Where a syntax error points, and what it says.

use super::Bench;
use crate::syntax::{Diagnostic, Source};

fn first_error(text: &str) -> Diagnostic {
    let error = Bench::new().clauses(text).into_iter().find_map(Result::err);
    error.unwrap_or_else(|| panic!("no error in {text}")).diagnose(&Source::new("g.pl", text))
}

/// The text, the line and column of its error, and a part of the report.
const CASES: &[(&str, usize, usize, &str)] = &[
    ("s → np, vp.", 1, 3, "with `-->`"),
    ("S -> NP VP\nNP -> 'kim'", 1, 9, "ends in `.cfg`"),
    ("n --> [“dog”].", 1, 8, "straight quotes"),
    ("n --> [don’t].", 1, 11, "straight quotes"),
    ("a :- b % why\nc :- d.", 1, 7, "missing full stop"),
    ("a.\nb(c)\n", 2, 5, "missing full stop"),
    ("a :-\n  b\n  c.", 3, 3, "a comma or a full stop"),
    ("a(b).c(d).", 1, 5, "after a full stop"),
    ("a :- b,\n.", 2, 1, "remove the last comma"),
    ("é('b).\nc.", 1, 3, "quote is never closed"),
    ("n([don't]).\nn([a]).", 1, 7, "quote is never closed"),
    ("n([don't]).\nn([can't]).", 1, 7, "not closed on its line"),
    ("n('a).\nn('b').", 1, 3, "not closed on its line"),
    ("a. /* b.", 1, 4, "comment is never closed"),
    ("f([a, b).", 1, 8, "expected `]`"),
    ("f(a, (b).", 1, 2, "`(` is never closed"),
    ("f(a)).", 1, 5, "no opening bracket"),
    ("f (a).", 1, 3, "remove the space"),
    ("F(a).", 1, 2, "call(F, ...)"),
    ("f(()).", 1, 4, "must follow a name"),
    ("f(a b).", 1, 5, "is a comma missing"),
    ("a <=> b.", 1, 3, "op/3"),
    ("a = b = c.", 1, 3, "priority clash"),
    ("[a|b,c].", 1, 5, "after the tail"),
    (r"f('a\qb').", 1, 5, r"`\q` is not an escape"),
    (r"f('\xD800\').", 1, 4, "is not an escape"),
    ("f(0xg).", 1, 3, "malformed number"),
    ("f(1e999).", 1, 3, "too large"),
    ("f(a\u{200b}).", 1, 4, "U+200B"),
];

#[test]
fn errors_name_their_place_and_cause() {
    for &(text, line, column, cause) in CASES {
        let error = first_error(text);
        assert_eq!(error.location(), Some(("g.pl", line, column)), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_report_shows_the_source_line() {
    let error = first_error("a.\nf(é bc).\nd.");
    let expected = [
        "error: syntax error: expected an operator before `bc`",
        " --> g.pl:2:5",
        "  |",
        "2 | f(é bc).",
        "  |     ^^",
        "  |",
        "  = help: is a comma missing?",
    ];
    assert_eq!(error.render(false), expected.join("\n"));
    assert!(error.render(true).contains('\x1b'));
}

#[test]
fn a_report_on_a_long_line_is_short() {
    let padding = "é,".repeat(100_000);
    let error = first_error(&format!("f({padding}a '{padding}')."));
    let report = error.render(false);
    assert!(error.render(true).contains("g.pl:1:200005"));
    assert!(report.contains("--> g.pl:1:200005") && report.len() < 1000, "{report}");
}
