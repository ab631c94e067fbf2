//! `earlog compare`. The figures for the Dutch grammar are those of Johnson & Dörre's procedure.

use serde_json::{Value, json};

use crate::support::{Output, run, run_with_input};

const DUTCH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/dutch.pl");
const NO_DELAYS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/no_delays.pl");

fn arguments<'a>(first: &[&'a str], ways: &[&'a str]) -> Vec<&'a str> {
    let ways = ways.iter().flat_map(|&way| ["--with", way]);
    ["compare"].into_iter().chain(first.iter().copied()).chain(ways).collect()
}

fn dutch(subject: [&str; 2], ways: &[&str]) -> Output {
    run(&arguments(&[&[DUTCH, NO_DELAYS, "--format=json"], &subject[..]].concat(), ways))
}

fn fields(row: &Value, names: &[&str]) -> Value {
    names.iter().map(|&name| row[name].clone()).collect()
}

fn residues(row: &Value) -> Vec<usize> {
    let answers = row["first_answers"].as_array().unwrap().iter();
    crate::support::sorted(answers.map(|it| it["constraints"].as_array().unwrap().len()).collect())
}

#[test]
fn figure_3_and_its_variations() {
    let ways = [
        "",
        "--agenda fifo",
        "--control leftmost",
        "--abstract none --agenda fifo --blocking subsumption",
        "--control no_delays --max-steps 2000",
        "--strategy sld --max-steps 500",
        "--abstract none --max-steps 2000",
    ];
    let output = dutch(["-q", "x(C,[lijkt_te,ontwijken],R)"], &ways);
    let rows = output.expect_status(3).json();
    let counts = |row| fields(&rows[row], &["items", "tables", "solutions"]);
    assert_eq!(
        [counts(0), counts(1), counts(2)],
        [json!([19, 3, 3]), json!([19, 3, 3]), json!([22, 3, 3])]
    );
    for row in &rows[..4] {
        assert_eq!(
            fields(row, &["outcome", "answers", "agrees", "all_agree"]),
            json!(["complete", 2, true, true])
        );
        assert_eq!(residues(row), [2, 3]);
    }
    for row in &rows[4..] {
        assert_eq!(
            fields(row, &["outcome", "limit", "agrees"]),
            json!(["limit", "max-steps", null])
        );
    }
    output.expect_message(&[
        "With --strategy sld",
        "`--strategy lemma` would",
        "`--abstract auto` would",
    ]);
}

#[test]
fn the_dutch_sentences() {
    let row = |query| dutch(["-q", query], &[""]).json().remove(0);
    let ambiguous = row("x(s,[frits,opzettelijk,marie,lijkt_te,ontwijken],[])");
    assert_eq!(fields(&ambiguous, &["tables", "answers", "derivations"]), json!([7, 1, "2"]));
    assert_eq!(residues(&ambiguous), [0]);
    assert_eq!(residues(&row("x(C,[frits,opzettelijk,marie,lijkt_te,ontwijken],[])")), [1, 3]);
    assert_eq!(residues(&row("x(C,[marie,lijkt_te,ontwijken],[])")), [3]);
    dutch(["-q", "x(C,[frits,marie,ontwijken],[])"], &[""]).expect_status(1);

    let long = format!(
        "frits {}marie lijkt_te {}ontwijken",
        "opzettelijk ".repeat(3),
        "te_lijken ".repeat(6)
    );
    let row = dutch(["-s", &long], &["--timeout 200"]).json().remove(0);
    // The paper keeps the solutions that earlog blocks as repeats.
    let [items, blocked] = ["items", "blocked"].map(|name| row[name].as_u64().unwrap());
    assert_eq!((&row["derivations"], items + blocked), (&json!("120"), 9353));
}

fn compare(program: &str, query: &str, ways: &[&str]) -> Output {
    run_with_input(&arguments(&["-", "-q", query], ways), program)
}

#[test]
fn answers_that_differ_are_named() {
    let output =
        compare("p(X, X).  q(a).  q(b) :- p(Y, f(Y)), !.", "q(X)", &["--occurs-check", "--max 1"]);
    assert!(output.expect_status(0).stdout.contains("Fewer than two runs ended"), "{output:?}");
    let output = compare(
        "p(X) :- var(X), q(X).  q(a).\nlast(Body, G) :- reverse(Body, [G|_]).",
        "p(X)",
        &["", "--select last"],
    );
    assert!(
        output.stdout.ends_with("differ. Against (none):\n  --select last lacks X = a\n"),
        "{output:?}"
    );
}

#[test]
fn order_and_subsumption_make_no_difference() {
    let program = "p(X) :- dif(X, Y), dif(Y, Z), dif(Z, a).  p(f(_)).  p(f(a)).  t(X) :- p(X).";
    let output = compare(program, "t(X)", &["", "--strategy earley", "--select rightmost"]);
    assert!(output.expect_status(0).stdout.ends_with("The answers agree.\n"), "{output:?}");
}

#[test]
fn no_run_sees_what_another_asserted() {
    let output =
        compare(":- dynamic n/1.", "assertz(n(a)), aggregate_all(count, n(_), N)", &["", ""]);
    assert!(output.stdout.ends_with("The answers agree.\n"), "{output:?}");
}

#[test]
fn a_run_with_no_limit_gets_one() {
    let output = compare("n(N) :- M is N+1, n(M), !.", "n(0)", &[""]);
    assert!(output.expect_status(3).stdout.contains("limit: "), "{output:?}");
}

#[test]
fn deduction_systems() {
    let ways = ["", "--system earley", "--system top-down --max-steps 3000"];
    let output =
        run_with_input(&arguments(&["-", "-s", "a a a"], &ways), "s --> s, s.  s --> [a].");
    output.expect_status(3).expect_message(&["the items of the system were growing"]);
    assert!(output.stdout.ends_with("The answers of the runs that ended agree.\n"), "{output:?}");
    let output = run_with_input(&["why-not", "-", "-s", "a", "--system=earley"], "s --> [a].");
    output.expect_status(2).expect_message(&["leave out `--system`"]);
}

#[test]
fn errors() {
    compare("p.", "p", &["--stratagem x"]).expect_status(2).expect_message(&["--stratagem"]);
    compare("p.", "p", &["--select nope"]).expect_status(2).expect_message(&["`nope`"]);
    let output = compare("p :- throw(oops).", "p", &["", "--strategy sld"]);
    assert_eq!(
        output.expect_status(2).expect_message(&["oops"]).stdout.matches(" error ").count(),
        2
    );
}
