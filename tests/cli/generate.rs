//! Generating from grammars that are not pure, and at a polynomial cost.

use crate::support::{Output, run_file, sorted};

fn generate(grammar: &str, options: &[&str]) -> Output {
    run_file("generate", ("g.pl", grammar), &[options, &["--max-steps=20000000"]].concat())
}

#[test]
fn cuts_and_conditions_lose_no_sentence() {
    for (grammar, expected) in [
        ("s --> [t], ( [and] -> s ; [] ).", ["t", "t and t", "t and t and t"]),
        ("s --> as, [n].  as --> [a], as, !.  as --> [].", ["n", "a n", "a a n"]),
        ("s --> \\+ [a, a, a, a], [a], ( s ; [] ).", ["a", "a a", "a a a"]),
        (
            "s --> n(N), { N mod 2 =:= 1 }.  n(0) --> [].  n(N) --> [i], n(M), { N is M + 1 }.",
            ["i", "i i i", "i i i i i"],
        ),
        (
            "s --> many(x).  many(G) --> call(G), ( many(G) -> [] ; [] ).  x --> [x].",
            ["x", "x x", "x x x"],
        ),
    ] {
        let output = generate(grammar, &["--max=3"]);
        assert_eq!(output.expect_status(0).lines(), expected, "{grammar}");
        assert_eq!(output.stderr, "", "{grammar}");
    }
}

#[test]
fn a_finite_language_ends_whatever_makes_it_finite() {
    for (grammar, expected) in [
        ("s --> n(2).  n(0) --> !.  n(N) --> [a], { M is N - 1 }, n(M).", &["a a"][..]),
        ("s --> n(2).  n(N) --> ( { N > 0 } -> [a], { M is N - 1 }, n(M) ; [] ).", &["a a"]),
        ("s --> [a], !.  s --> [a], s.", &["a"]),
        ("s --> s.  s --> [a].", &["a"]),
        ("s --> w(X), w(Y), { X \\== Y }.  w(a) --> [a].  w(b) --> [b].", &["a b", "b a"]),
        ("s --> { dif(X, Y) }, w(X), w(Y).  w(a) --> [a].  w(b) --> [b].", &["a b", "b a"]),
        ("s --> [W], { atom_concat(S, s, W), n(S) }.  n(cat).  n(dog).", &["cats", "dogs"]),
        ("s --> [W], { memberchk(W, [a, b]) }.", &["a", "b"]),
        (":- dynamic n/1.  s --> [W], { once(n(W)) }.  n(a).  n(b).", &["a", "b"]),
    ] {
        let output = generate(grammar, &[]);
        assert_eq!(sorted(output.expect_status(0).lines()), expected, "{grammar}");
    }
}

#[test]
fn embedding_takes_polynomial_work() {
    for (file, most, words) in [
        (("g.pl", "s --> [].  s --> [a], s, [b]."), 200, 398),
        (("g.pl", "s --> [a], s, !, [b].  s --> []."), 60, 118),
        (("g.cfg", "S -> S S | 'o'"), 100, 100),
        (("g.fcfg", "S[F=?x] -> 'a' S[F=?x] 'b'\nS[F=1] -> 'c'"), 100, 199),
        (
            ("g.pl", "s --> r(a,N), r(b,N), r(c,N).  r(_,0) --> [].  r(W,s(N)) --> [W], r(W,N)."),
            30,
            87,
        ),
    ] {
        let options = [&format!("--max={most}"), "--max-steps=50000000", "--max-memory=300M"];
        let output = run_file("generate", file, &options);
        let lines = output.expect_status(0).lines();
        assert_eq!((lines.len(), lines[most - 1].split(' ').count()), (most, words), "{file:?}");
    }
}

#[test]
fn a_long_first_sentence_does_not_wait_for_all_its_parts() {
    let grammar =
        "s --> h, h.  h --> q, q, q, q.  q --> x, x, x, x, x.  x --> [a,b] ; [b,a] ; [c,c,c].";
    let output = run_file("generate", ("g.pl", grammar), &["--max=2", "--max-steps=2000000"]);
    assert!(output.expect_status(0).lines().iter().all(|line| line.split(' ').count() == 80));
}

#[test]
fn a_lexical_rule_that_waits_hides_no_word() {
    let grammar = "
        :- delay(adverbs(List), var(List)).
        s --> [Word], { entry(Word, Rest) }, words(Rest).
        entry(Word, Rest) :- member(Stem, [run, sing]), atom_concat(Stem, s, Word), adverbs(Rest).
        adverbs([]).
        adverbs([well|Rest]) :- adverbs(Rest).
        words([]) --> [].
        words([well|Rest]) --> [well], words(Rest).";
    let output = generate(grammar, &["--max-length=2"]);
    assert_eq!(sorted(output.lines()), ["runs", "runs well", "sings", "sings well"]);
    assert_eq!(output.stderr, "");

    let output = generate(include_str!("../../programs/hpsg.pl"), &["--max-length=2"]);
    assert_eq!(sorted(output.lines()), ["i sleep", "kim sleeps", "she sleeps", "they sleep"]);
    assert_eq!(output.stderr, "");
}

#[test]
fn what_may_be_missing_is_said() {
    let output = generate("s --> [n], [N], { integer(N) }.", &[]);
    assert_eq!(output.expect_message(&["does not list"]).lines(), ["n 0", "n 1"]);
    let output = generate("s --> [a] ; ['new york'].", &[]);
    assert_eq!(output.expect_message(&["'new york'"]).lines(), ["a"]);
    generate(":- dynamic w/1.  s --> [a], { assertz(w(b)) }, [W], { w(W) }.", &[])
        .expect_message(&["adds clauses"]);
    let endless = ("g.pl", "s --> as, [a].  as --> [a], !, as.  as --> [].");
    let output = run_file("generate", endless, &["--max-steps=100000"]);
    assert_eq!(output.expect_status(3).expect_message(&["cannot tell"]).stdout, "");
}
