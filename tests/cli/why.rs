//! `earlog why`. `random/proofs.rs` checks that its proofs are proofs.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Output, execute, required, run, run_with_input, shared, utf8};

const DUTCH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/dutch.pl");

fn why(program: &str, query: &str, options: &[&str]) -> Output {
    run_with_input(&[&["why", "-", "-q", query], options].concat(), program)
}

/// Each step of the one proof, as its goal and its line or reason, indented by its depth.
fn outline(program: &str, query: &str, options: &[&str]) -> Vec<String> {
    let output = why(program, query, &[&["--format=json"], options].concat());
    let [answer] = &output.expect_status(0).json()[..] else { panic!("{output:?}") };
    let mut depths = Vec::new();
    let line = |step: &Value| {
        depths.push(step["parent"].as_u64().map_or(0, |parent| depths[parent as usize - 1] + 1));
        let why = step["source"].as_str().or(step["by"].as_str()).unwrap().replace("<stdin>:", "");
        format!("{}{} {why}", " ".repeat(depths[depths.len() - 1]), step["goal"].as_str().unwrap())
    };
    answer["proof"].as_array().unwrap().iter().map(line).collect()
}

const WAYS: [&[&str]; 4] = [&[], &["--no-shortcuts"], &["--strategy=earley"], &["--agenda=fifo"]];

#[test]
fn a_cycle_is_no_reason() {
    let program =
        "p(X,Y) :- p(X,Y).\np(X,Y) :- p(X,Z), e(Z,Y).\np(X,Y) :- e(X,Y).\ne(a,b).\ne(b,a).";
    for way in WAYS {
        let expected = ["p(a,a) 2", " p(a,b) 3", "  e(a,b) 4", " e(b,a) 5"];
        assert_eq!(outline(program, "p(a,a)", way), expected, "{way:?}");
    }
}

#[test]
fn cuts_conditions_dynamic_clauses_and_closures_are_seen_into() {
    let program = ":- dynamic age/2.
        age(kim, 9).
        kind(P, K) :- age(P, N), ( N >= 18 -> K = adult ; K = child ).
        first(K) :- assertz(age(lee, 30)), maplist(kind, [kim, lee], [K|_]), !.
        first(none).";
    let expected = [
        "first(child) 4",
        " assertz(age(lee,30)) builtin",
        " maplist(kind,[kim,lee],[child,adult]) builtin",
        "  kind(kim,child) 3",
        "   age(kim,9) 2",
        "   \\+9>=18 negation",
        "   child=child builtin",
        "  kind(lee,adult) 3",
        "   age(lee,30) clause",
        "   30>=18 builtin",
        "   adult=adult builtin",
    ];
    for way in WAYS {
        assert_eq!(outline(program, "first(K)", way), expected, "{way:?}");
    }
}

#[test]
fn effects_happen_once_and_in_order() {
    let output =
        why("p(X) :- member(X, [a,b]), write(X), nl.", "p(X), write(seen), nl", &["--format=json"]);
    assert_eq!((output.json().len(), &*output.stderr), (2, "a\nseen\nb\nseen\n"));
}

#[test]
fn a_test_is_shown_as_it_was_when_it_held() {
    let expected = ["p(a) 1", " var(_A) builtin", " findall(_B,q(_B),[b]) builtin", " a=a builtin"];
    assert_eq!(
        outline("p(X) :- var(X), findall(X, q(X), _), X = a.\nq(b).", "p(X)", &[]),
        expected
    );
}

#[test]
fn a_lemma_is_proved_once() {
    let program = ":- table fib/2.\nfib(N, N) :- N < 2, !.
        fib(N, F) :- A is N-1, B is N-2, fib(A, G), fib(B, H), F is G+H.";
    let steps = outline(program, "fib(80, F)", &[]);
    assert_eq!(steps[0], "fib(80,23416728348467685) 3");
    assert_eq!(steps.iter().filter(|step| step.ends_with(" 3")).count(), 79);
}

#[test]
fn modes_and_well_founded_negation() {
    let program = ":- table d(_,min).\nd(a,0).\nd(Y,N) :- d(X,M), e(X,Y,W), N is M+W.
        e(a,b,5).\ne(a,c,1).\ne(c,b,1).\ne(b,a,1).";
    assert!(outline(program, "d(b,N)", &[]).contains(&" e(c,b,1) 6".into()));
    // The first move is in doubt until the second decides it.
    let game =
        ":- table win/1.\nwin(X) :- m(X,Y), tnot(win(Y)).\nm(a,b).\nm(b,a).\nm(b,c).\nm(a,d).";
    assert_eq!(outline(game, "win(a)", &[]), ["win(a) 2", " m(a,d) 6", " tnot(win(d)) builtin"]);
}

#[test]
fn a_constraint_has_its_story() {
    let program =
        ":- table other/1.\nother(X) :- dif(X, a).\np(X) :- other(X), pick(X).\npick(a).\npick(b).";
    for way in WAYS {
        let answer = why(program, "p(X)", &[&["--format=json"], way].concat()).json().remove(0);
        let goals: Vec<&Value> =
            answer["proof"].as_array().unwrap().iter().map(|it| &it["goal"]).collect();
        assert_eq!(goals, ["p(b)", "other(b)", "dif(b,a)", "pick(b)"]);
        let story = json!({
            "literal": "dif(A,a)", "source": "<stdin>:2", "carried_by": [2],
            "bindings": { "A": "b" }, "woken_by": 4,
        });
        assert_eq!(answer["proof"][2]["delay"], story, "{way:?}");
    }
}

#[test]
fn a_constraint_that_wakes_under_a_cut_has_its_proof() {
    let program = "p(X) :- freeze(X, ok(X)), X = a, !.\nok(a).";
    let expected = ["p(a) 1", " freeze(a,ok(a)) builtin", "  ok(a) 2", " a=a builtin"];
    assert_eq!(outline(program, "p(X)", &[]), expected);
}

#[test]
fn each_residue_of_one_head_has_its_own_proof() {
    let program = ":- table t/1.\nt(X) :- dif(X, Y), f(Y, X).\nt(X) :- dif(X, b).\nf(a, _).\np(X) :- t(X), X = a, !.";
    let expected = ["p(a) 5", " t(a) 3", "  dif(a,b) builtin", " a=a builtin"];
    assert_eq!(outline(program, "p(X)", &[]), expected);
}

/// In Johnson & Dörre's Figure 3, solution 12 has three literals: two from solution 5, one from 11.
#[test]
fn the_residue_of_figure_3() {
    let output = run(&["why", DUTCH, "-q", "x(C,[lijkt_te,ontwijken],[])", "--format=json"]);
    let answer = output.json().remove(0);
    let steps = answer["proof"].as_array().unwrap();
    let carrier = |step: &Value| {
        let goal =
            steps[step["delay"]["carried_by"][0].as_u64().unwrap() as usize - 1]["goal"].as_str();
        goal.unwrap().split_once(",[").unwrap().1.to_owned()
    };
    let carriers: Vec<String> =
        steps.iter().filter(|it| it["by"] == "residue").map(carrier).collect();
    let [first, second] = ["lijkt_te,ontwijken],[ontwijken])", "ontwijken],[])"];
    assert_eq!(carriers, [first, first, second]);
}

#[test]
fn a_deep_proof_takes_linear_room() {
    let program = "len([], 0).\nlen([_|T], N) :- len(T, M), N is M+1.";
    for format in ["--format=text", "--format=dot"] {
        let output = why(program, "numlist(1, 10000, _L), len(_L, N)", &[format]);
        output.expect_status(0);
        assert_eq!(output.stdout.matches("<stdin>:2").count(), 10_000);
        assert!(output.stdout.len() < 10_000 * 600, "{}", output.stdout.len());
    }
}

#[test]
fn a_proof_with_many_delays_takes_linear_room() {
    let program = "guard([]).\nguard([X|Xs]) :- freeze(X, ok(X)), guard(Xs).\nok(b).
        fill([]).\nfill([b|Xs]) :- fill(Xs).";
    let query = "length(_L, 3000), guard(_L), reverse(_L, _R), fill(_R)";
    let output = why(program, query, &["--max-memory=200M"]);
    output.expect_status(0);
    assert_eq!(output.stdout.matches("delayed in <stdin>:2").count(), 3000);
    assert_eq!(output.stdout.matches("<stdin>:3").count(), 3000);
}

#[test]
fn pictures_keep_text_as_text() {
    let draw = |format| why("p('</text>\"{$&}').", "p(X)", &["--format", format]).stdout;
    assert!(draw("svg").contains("p('&lt;/text&gt;\"{$&amp;}')"));
    assert!(draw("latex").contains(r"\{\$\&\}"));
    let has_dot = Command::new("dot").arg("-V").output().is_ok();
    if required(has_dot.then_some(()), "Graphviz").is_some() {
        let drawn = execute(Command::new("dot").arg("-Tsvg"), &draw("dot"));
        assert!(drawn.expect_status(0).stdout.contains("&lt;/text&gt;&quot;{$&amp;}"), "{drawn:?}");
    }
}

#[test]
fn exit_statuses() {
    assert_eq!(why("p(1).", "p(2)", &[]).expect_status(1).stdout, "false\n");
    why("p(X) :-\n X > 0, !.", "p(a)", &[]).expect_status(2).expect_message(&["<stdin>:1"]);
    let endless = "n(0).\nn(s(X)) :- n(X).";
    assert_eq!(
        why(endless, "n(X)", &["--max=3", "--format=json"]).expect_status(0).json().len(),
        3
    );
    why(endless, "n(X), fail", &["--max-steps=10000"]).expect_status(3).expect_message(&["`n/1`"]);
}

#[test]
fn a_sentence_of_atis() {
    let Some(shared) = shared() else { return };
    let grammar = shared.join("grammars/large_grammars/atis.cfg");
    let output =
        run(&["why", utf8(&grammar), "-s", "is there a flight from memphis to los angeles ."]);
    output.expect_status(0);
    let text = String::from_utf8_lossy(&std::fs::read(&grammar).unwrap()).into_owned();
    let lines: Vec<&str> = text.lines().collect();
    for step in &output.lines()[1..] {
        let category =
            step.trim_start_matches(['│', '├', '└', '─', ' ']).split(' ').next().unwrap();
        let line: usize = step.rsplit(':').next().unwrap().parse().unwrap();
        assert_eq!(lines[line - 1].split(' ').next(), Some(category), "{step}");
    }
    assert!(output.lines().len() > 20);
}

/// Alvey's rules share their openings, and a step must still cite the rule that was used.
#[test]
fn a_sentence_of_alvey() {
    let Some(shared) = shared() else { return };
    let grammar = shared.join("grammars/large_grammars/alvey.fcfg");
    let output = run(&["why", utf8(&grammar), "-s", "he helps the abbot in the abbey", "--max=1"]);
    let text = String::from_utf8_lossy(&std::fs::read(&grammar).unwrap()).into_owned();
    let (lines, steps) = (text.lines().collect::<Vec<_>>(), &output.expect_status(0).lines()[1..]);
    let depth = |step: &str| step.chars().take_while(|it| "│├└─ ".contains(*it)).count() / 3;
    let name = |text: &str| {
        text.trim_start_matches(['│', '├', '└', '─', ' '])
            .split(['[', ' '])
            .next()
            .unwrap()
            .to_owned()
    };
    for (place, step) in steps.iter().enumerate() {
        let below = steps[place + 1..].iter().take_while(|it| depth(it) > depth(step));
        let daughters: Vec<String> =
            below.filter(|it| depth(it) == depth(step) + 1).map(|it| name(it)).collect();
        let rule = lines[step.rsplit(':').next().unwrap().parse::<usize>().unwrap() - 1];
        let (mother, body) = rule.split_once(" -> ").unwrap();
        let written: Vec<String> =
            body.split(' ').filter(|it| it.starts_with("x_")).map(name).collect();
        assert_eq!((name(mother), written), (name(step), daughters), "{step}");
    }
    assert!(steps.len() > 10);
}
