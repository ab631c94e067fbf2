//! `earlog why-not`.

use serde_json::{Value, json};

use crate::support::{run, run_file, run_with_input, shared, utf8};

const GRAMMAR: &str = "s --> np(N), vp(N).
np(N) --> det(N), noun(N).
np(N) --> np(N), [in, front, of], np(_).
vp(N) --> verb(N).
det(pl) --> [these].
det(_) --> [the].
noun(sg) --> [dog] | [cat].
noun(pl) --> [dogs] | [cats].
verb(N) --> [W], {lex(W, N)}.
lex(sleeps, sg).
lex(sleep, pl).
late --> np(A), vp(B), {A = B}.";

const WAYS: [&[&str]; 5] = [
    &[],
    &["--no-shortcuts"],
    &["--strategy=earley"],
    &["--agenda=fifo"],
    &["--abstract=depth(0)"],
];

fn why_not(program: &str, args: &[&str]) -> Value {
    let output = run_with_input(&[&["why-not", "-", "--format=json"], args].concat(), program);
    output.expect_status(1).json().remove(0)
}

/// The value and the line of what was wanted, and of what was found.
fn sides(clash: &Value) -> [String; 2] {
    ["wanted", "found"].map(|side| {
        let line = clash[side]["source"].as_str().map_or("-", |it| it.rsplit(':').next().unwrap());
        format!("{} {line}", clash[side]["value"].as_str().unwrap())
    })
}

#[test]
fn a_dcg_names_the_clash_and_the_rule() {
    for way in WAYS {
        let report = why_not(GRAMMAR, &[&["-s", "these dog sleeps"], way].concat());
        assert_eq!(sides(&report["clashes"][0]), ["pl 2", "sg 7"], "{way:?}");
        assert_eq!(report["clashes"][0]["wanted"]["clause"], "np(N) --> det(N), noun(N).");
    }
    let report = why_not(GRAMMAR, &["-s", "these dog sleeps"]);
    assert_eq!((&report["read"], &report["stopped_at"]), (&json!(1), &json!("dog")));
    assert_eq!(report["next_categories"], json!(["noun(pl)"]));
    assert_eq!(report["next_words"], json!(["cats", "dogs"]));
    let found: Vec<&Value> =
        report["constituents"].as_array().unwrap().iter().map(|it| &it["category"]).collect();
    assert_eq!(found, ["det(pl)", "noun(sg)", "vp(sg)"]);
}

#[test]
fn feat0_names_the_feature_too() {
    let Some(shared) = shared() else { return };
    let grammar = shared.join("grammars/book_grammars/feat0.fcfg");
    let ask = |sentence| {
        run(&["why-not", utf8(&grammar), "-s", sentence, "--format=json"]).json().remove(0)
    };
    for (sentence, expected) in
        [("these dog walks", ["pl 22", "sg 39"]), ("Kim like dogs", ["sg 17", "pl 27"])]
    {
        let report = ask(sentence);
        assert_eq!(sides(&report["clashes"][0]), expected);
        assert_eq!(report["clashes"][0]["feature"], "NUM");
    }
    // The grammar lacks the verb, but the clash comes before it.
    let report = ask("these dog sleeps");
    assert_eq!(report["unknown_words"], json!(["sleeps"]));
    assert_eq!(sides(&report["clashes"][0]), ["pl 22", "sg 39"]);
}

#[test]
fn a_nested_feature_has_its_path() {
    let grammar = "S -> A[AGR=?a] B[AGR=?a]\nA[AGR=[PER=1]] -> 'i'\nB[AGR=[PER=3]] -> 'is'\n";
    let output = run_file("why-not", ("g.fcfg", grammar), &["-s", "i is"]);
    assert!(output.expect_status(1).stdout.contains("3 against 1 in AGR.PER"), "{output:?}");
}

#[test]
fn goals_in_rules_are_blamed() {
    for way in WAYS.iter().take(4) {
        let report = why_not(GRAMMAR, &[&["-s", "the dogs sleeps"], *way].concat());
        assert_eq!(report["next_words"], json!(["in", "sleep"]), "{way:?}");
        assert_eq!(report["calls"][0]["goal"], "lex(sleeps,pl)", "{way:?}");
        assert_eq!(sides(&report["calls"][0]["clashes"][0]), ["pl 9", "sg 10"]);
        let report = why_not(GRAMMAR, &[&["--start=late", "-s", "the dogs sleeps"], *way].concat());
        assert_eq!(sides(&report["calls"][0]["clashes"][0]), ["pl 12", "sg -"], "{way:?}");
    }
}

#[test]
fn where_it_stopped_and_what_could_come_next() {
    let cases = [
        ("", 0, json!(["the", "these"]), false),
        ("the", 1, json!(["cat", "cats", "dog", "dogs"]), false),
        ("the dog in front the cat", 4, json!(["of"]), false),
        ("the dog sleeps soundly", 3, json!([]), true),
    ];
    for (way, (sentence, read, next, may_end)) in
        WAYS.iter().take(4).flat_map(|way| cases.iter().map(move |case| (way, case)))
    {
        let report = why_not(GRAMMAR, &[&["-s", sentence], *way].concat());
        let found = [&report["read"], &report["next_words"], &report["may_end"]];
        assert_eq!(found, [&json!(read), next, &json!(may_end)], "{sentence} {way:?}");
    }
}

#[test]
fn characters_and_cuts() {
    let grammar = ":- use_module(library(dcg/basics)).\nloop --> \"while\", blanks, \"(\", integer(_), !, \")\".";
    for (text, read, next) in [("whale", 2, "i"), ("while (12", 9, ")")] {
        let report = why_not(grammar, &["--chars", "-s", text]);
        assert_eq!([&report["read"], &report["next_words"]], [&json!(read), &json!([next])]);
    }
}

#[test]
fn probing_repeats_no_effect() {
    let grammar = "s --> n(sg), v.\nn(N) --> [W], { write(W), nl, lex(W, N) }.\nv --> [runs].\nlex(dogs, pl).";
    let output = run_with_input(&["why-not", "-", "-s", "dogs runs", "--format=json"], grammar);
    assert_eq!(output.expect_status(1).stderr, "dogs\n");
}

/// The goal and the cause of each dead end.
fn dead_ends(program: &str, query: &str, way: &[&str]) -> Vec<String> {
    let report = why_not(program, &[&["-q", query], way].concat());
    let end =
        |call: &Value| Some(format!("{} {}", call["goal"].as_str()?, call["cause"].as_str()?));
    crate::support::sorted(report["calls"].as_array().unwrap().iter().filter_map(end).collect())
}

#[test]
fn only_what_failed_for_good_is_blamed() {
    let program = "len([], 0).  len([_|T], N) :- len(T, M), N is M+1.
        long(L) :- len(L, N), N > 2.
        path(X, Y) :- path(X, Z), edge(Z, Y).  path(X, Y) :- edge(X, Y).
        edge(a, b).  edge(b, a).
        :- dynamic none/1.
        own(X) :- own(X).
        other(X) :- dif(X, a), pick(X).  pick(a).
        once_long(L) :- \\+ len(L, 0), !, long(L).";
    let cases: [(_, &[&str]); 7] = [
        ("long([a,b])", &["2>2 false"]),
        ("path(a,z)", &["edge(a,z) no_match", "edge(b,z) no_match"]),
        ("none(a)", &["none(a) no_clauses"]),
        ("own(a)", &["own(a) no_solution"]),
        ("other(X)", &["dif(a,a) false"]),
        ("once_long([a])", &["1>2 false"]),
        ("once_long([])", &["\\+len([],0) provable"]),
    ];
    for way in WAYS.iter().take(4) {
        for (query, expected) in cases {
            assert_eq!(dead_ends(program, query, way), expected, "{query} {way:?}");
        }
    }
}

#[test]
fn a_long_chain_is_cut_short() {
    let report = why_not("down(N) :- N > 0, M is N-1, down(M).", &["-q", "down(20000)"]);
    let calls = report["calls"].as_array().unwrap();
    assert_eq!(
        (calls.len(), &calls[7]["goal"], &calls[7]["depth"]),
        (8, &json!("0>0"), &json!(20001))
    );
}

#[test]
fn what_succeeds_is_said_to() {
    for subject in [["-s", "the dog sleeps"], ["-q", "lex(sleep, N)"]] {
        let output = run_with_input(&[&["why-not", "-"], &subject[..]].concat(), GRAMMAR);
        assert!(output.expect_status(0).stdout.starts_with("It does not fail."));
    }
}

#[test]
fn a_ccg_shows_the_phrases_that_do_not_combine() {
    let lexicon = ":- S, NP\nwe => NP[pl]\nit => NP[sg]\nsees => (S\\NP[sg])/NP\n";
    let output = run_file("why-not", ("g.ccg", lexicon), &["-s", "we sees it", "--format=json"]);
    let report = output.expect_status(1).json().remove(0);
    let found: Vec<&Value> =
        report["constituents"].as_array().unwrap().iter().map(|it| &it["category"]).collect();
    assert_eq!(
        (found, &report["calls"]),
        (vec![&json!("NP['pl']"), &json!("S\\NP['sg']")], &json!([]))
    );
}

#[test]
fn a_sentence_of_atis() {
    let Some(shared) = shared() else { return };
    let grammar = shared.join("grammars/large_grammars/atis.cfg");
    let output =
        run(&["why-not", utf8(&grammar), "-s", "is there a flight from mars .", "--format=json"]);
    let report = output.expect_status(1).json().remove(0);
    assert_eq!([&report["read"], &report["unknown_words"]], [&json!(5), &json!(["mars"])]);
    assert!(report["next_words"].as_array().unwrap().contains(&json!("memphis")));
}

#[test]
fn a_missing_gap_is_called_that() {
    let grammar = "S -> 'who' VP/NP\nVP/?x -> 'likes' NP/?x\nNP/NP ->\nVP -> 'sleeps'\n";
    let output = run_file("why-not", ("g.fcfg", grammar), &["-s", "who sleeps"]);
    assert!(output.stdout.contains("no gap against a gap for NP[]: \"sleeps\""), "{output:?}");
}

#[test]
fn a_daughter_that_is_matched_late_is_a_clash_like_any_other() {
    // The first two rules may come to the same, so the second matches its daughters afterwards.
    let grammar = "S -> A[N=du] B[N=du]\nS -> A[N=?n] B[N=?n]\nA[N=sg] -> 'it'\nB[N=pl] -> 'run'\n";
    let output = run_file("why-not", ("g.fcfg", grammar), &["-s", "it run", "--format=json"]);
    let report = output.expect_status(1).json().remove(0);
    assert_eq!(sides(&report["clashes"][0]), ["sg 2", "pl 4"]);
    assert_eq!(report["calls"], json!([]));
}

#[test]
fn alvey_blames_the_agreement_of_the_verb() {
    let Some(shared) = shared() else { return };
    let grammar = shared.join("grammars/large_grammars/alvey.fcfg");
    let output = run(&["why-not", utf8(&grammar), "-s", "he help the abbot"]);
    let text = &output.expect_status(1).stdout;
    let first = text.split("Unifications that failed there:\n").nth(1).unwrap().lines().next();
    assert!(first.unwrap().contains("in coagr."), "{text}");
    assert!(first.unwrap().contains("\"help the abbot\""), "{text}");
    assert!(!text.contains("copy_term") && text.len() < 5000, "{text}");
}

#[test]
fn a_negation_in_a_rule_is_shown_as_written() {
    let grammar = "s --> opt(a), [e], \\+ [z], \\+ (opt(y), [w]), [_], [_].  opt(X) --> [X] | [].";
    for (sentence, goal) in [("e z z", "\\+[z]"), ("e y w", "\\+ (opt(y),[w])")] {
        let report = why_not(grammar, &["-s", sentence]);
        let calls = report["calls"].as_array().unwrap();
        assert!(calls.iter().any(|it| it["goal"] == goal && it["cause"] == "provable"), "{report}");
        assert_eq!(report["clashes"], json!([]));
    }
}

#[test]
fn a_caught_exception_is_not_called_false() {
    for way in WAYS.iter().take(4) {
        let program = "p :- catch(throw(a), _, fail).  q :- catch(r, _, fail).  r :- _ is 1/0.";
        assert_eq!(dead_ends(program, "p", way), ["fail false", "throw(a) raised"]);
        assert_eq!(dead_ends(program, "q", way), ["A is 1/0 raised", "fail false"]);
        assert_eq!(why_not(program, &["-q", "p"])["calls"][2]["exception"], "a");
    }
}

#[test]
fn an_explanation_ends_where_the_parse_does() {
    let grammar = "s --> r(0) | [c].  r(X) --> r(s(X)), [b], {dif(X, c)}.  r(_) --> [a].";
    let subject = ["-s", "c c", "--max-steps=20000000"];
    let report = why_not(grammar, &subject);
    assert_eq!([&report["read"], &report["may_end"]], [&json!(1), &json!(true)]);
    let output = run_with_input(&[&["why", "-"], &subject[..]].concat(), grammar);
    assert_eq!(output.expect_status(1).lines(), ["false"]);
}

#[test]
fn the_words_that_fit_do_fit() {
    for (grammar, sentence, next) in [
        (
            "s --> np(nom), [sleeps].  np(nom) --> [she].  np(acc) --> [her] | [].",
            "her",
            json!(["she"]),
        ),
        (
            "s --> e(N), n(N).  e(sg) --> [].  n(sg) --> [dog].  n(pl) --> [dogs].",
            "x",
            json!(["dog"]),
        ),
        (
            "s --> {case(C)}, np(C).  case(nom).  np(nom) --> [she].  np(acc) --> [her].",
            "x",
            json!(["she"]),
        ),
        ("s --> n(sg).  n(N) --> [dog], {N = sg} | [dogs], {N = pl}.", "x", json!(["dog"])),
        ("s --> n(1).  n(N) --> ( {N > 1} -> [dogs] ; [dog] ).", "x", json!(["dog"])),
        ("s --> n(1).  n(1) --> !, [dog].  n(_) --> [dogs].", "x", json!(["dog"])),
        (
            "s --> [the], phrase(e), n.  e --> [] | [big].  n --> [dog].",
            "the x",
            json!(["big", "dog"]),
        ),
        ("s --> [the], [W], {n(W)}.  n(dog).", "the", json!(["dog"])),
    ] {
        assert_eq!(why_not(grammar, &["-s", sentence])["next_words"], next, "{grammar}");
    }
}

#[test]
fn no_constituent_is_invented() {
    let grammar = "s --> np(N), v(N, Cs), comps(Cs).
        comps([]) --> [].  comps([pp(P)|Cs]) --> [P], np(_), comps(Cs).
        np(sg) --> [kim].  np(pl) --> [dogs].
        v(sg, []) --> [sleeps].  v(sg, [pp(on)]) --> [relies].";
    for sentence in ["dogs sleeps kim", "kim relies sleeps kim", "kim sleeps sleeps kim"] {
        let report = why_not(grammar, &["-s", sentence]).to_string();
        assert!(!report.contains("pp(sleeps)") && report.contains("np(sg)"), "{report}");
    }
    // A word that the lexicon vouches for may stand in an argument.
    let grammar = "s --> [a], n(_).  n(W) --> [W], {noun(W)}.  noun(dog).";
    assert_eq!(why_not(grammar, &["-s", "dog"])["constituents"][0]["category"], "n(dog)");
}

#[test]
fn a_long_failure_takes_linear_work() {
    const LENGTH: usize = 4000;
    let (sentence, limit) = ("a ".repeat(LENGTH) + "b", format!("--max-steps={}", 400 * LENGTH));
    for grammar in [
        "s --> [a], s.  s --> [a].",
        "s --> [a].  s --> [a], s.",
        "s --> s, [a].  s --> [a].",
        "s(t(T)) --> [a], s(T).  s(e) --> [a].",
        "s --> l, [a], [z].  l --> i, l | i.  i --> [a].",
        "s --> l(_), [z].  l(N) --> [a], l(M), {N is M + 1}.  l(0) --> [].",
    ] {
        let report = why_not(grammar, &["-s", &sentence, &limit, "--max-memory=200M"]);
        assert_eq!(report["read"], LENGTH, "{grammar}");
        assert_eq!(report["next_words"][0], "a", "{grammar}");
    }
    let program = "in(X, [X|_]).  in(X, [_|T]) :- in(X, T).
        :- table l//0.  l --> [_], l.  l --> [_].";
    for (goal, blamed) in [("in(X, L), X < 0", "<0"), ("l(L, R), R == x", "==x")] {
        let report = why_not(program, &["-q", &format!("numlist(1, {LENGTH}, L), {goal}"), &limit]);
        let calls = report["calls"].as_array().unwrap();
        assert!(calls.iter().all(|it| it["goal"].as_str().unwrap().ends_with(blamed)), "{report}");
        assert!(calls.len() + report["more_calls"].as_u64().unwrap() as usize == LENGTH);
    }
}
