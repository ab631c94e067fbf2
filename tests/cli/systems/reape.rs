//! The worked examples of Reape, and of Ollongren, whose papers come together.

use super::{example, parse, parse_with, run_with, steps, values};
use crate::support::run;

const SYSTEMS: [&str; 6] = [
    "permutation-top-down",
    "permutation-left-corner",
    "permutation-head-corner",
    "permutation-shift-reduce",
    "permutation-tabular-shift-reduce",
    "permutation-cky",
];

const GERMAN: &str = "es ihm jemand zu_lesen versprochen hat";

#[test]
fn every_order_of_john_loves_mary_has_two_analyses() {
    let orders = [
        "john loves mary",
        "john mary loves",
        "loves john mary",
        "loves mary john",
        "mary john loves",
        "mary loves john",
    ];
    for system in SYSTEMS {
        let output = parse(&example("signs"), system, &orders);
        assert_eq!(output.counts(), ["2"; 6], "{system}");
        for result in output.json() {
            assert_eq!(values(&result, "A"), ["loves(john,mary)", "loves(mary,john)"], "{system}");
        }
    }
}

#[test]
fn john_loves_john_twice_and_the_boy_kicked_his_dog_four_times() {
    let sentences =
        ["john loves john", "the boy kicked his dog", "the his kicked boy dog", "john loves"];
    let kicked = [
        "kicked(boy(his),dog(the))",
        "kicked(boy(the),dog(his))",
        "kicked(dog(his),boy(the))",
        "kicked(dog(the),boy(his))",
    ];
    for system in SYSTEMS {
        let output = parse(&example("signs"), system, &sentences);
        assert_eq!(output.counts(), ["2", "4", "4", "0"], "{system}");
        let results = output.json();
        assert_eq!(values(&results[0], "A"), ["loves(john,john)"], "{system}");
        assert_eq!([values(&results[1], "A"), values(&results[2], "A")], [kicked; 2], "{system}");
    }
}

#[test]
fn the_ordinary_parsers_want_the_order_of_the_rules() {
    for system in ["left-corner", "tabular-shift-reduce", "shift-reduce", "cyk", "earley"] {
        let output = parse(&example("signs"), system, &["loves mary john", "john loves mary"]);
        assert_eq!(output.counts(), ["1", "0"], "{system}");
        assert_eq!(values(&output.json()[0], "A"), ["loves(john,mary)"], "{system}");
    }
}

/// A reduction that need not use the newest sign would find it many times.
#[test]
fn abcde_is_found_once() {
    let grammar = "rule(ab, [xa, xb]).  rule(abc, [xc, ab]).  rule(abcd, [xd, abc]).
        rule(abcde, [xe, abcd]).
        lexicon(a, xa).  lexicon(b, xb).  lexicon(c, xc).  lexicon(d, xd).  lexicon(e, xe).";
    for system in SYSTEMS {
        let output =
            parse_with(&[("g.pl", grammar)], &["g.pl", "--system", system], &["a b c d e"]);
        assert_eq!(output.counts(), ["1"], "{system}");
        assert_eq!(values(&output.json()[0], "Value"), ["abcde"], "{system}");
    }
}

fn german_trace(system: &str) -> Vec<super::Step> {
    let args = ["trace", &example("german"), "--system", system, "-s", GERMAN];
    steps(run_with(&[], &args).expect_status(0))
}

#[test]
fn the_german_clause_has_nine_edges_in_the_order_of_the_appendix() {
    let expected = [
        "edge(np(acc),[1,0,0,0,0,0])",
        "edge(np(dat),[0,1,0,0,0,0])",
        "edge(np(nom),[0,0,1,0,0,0])",
        "edge(v(zu,[np(nom),np(acc)]),[0,0,0,1,0,0])",
        "edge(vp(zu),[1,0,0,1,0,0])",
        "edge(v(psp,[np(nom),np(dat),vp(zu)]),[0,0,0,0,1,0])",
        "edge(vp(psp),[1,1,0,1,1,0])",
        "edge(v(fin,[np(nom),vp(psp)]),[0,0,0,0,0,1])",
        "edge(s(fin),[1,1,1,1,1,1])",
    ];
    let edges = |system| -> Vec<String> {
        german_trace(system).into_iter().filter(|step| step.1 != "goal").map(|it| it.0).collect()
    };
    assert_eq!(edges("permutation-tabular-shift-reduce"), expected);
    let by_length = [0, 1, 2, 3, 5, 7, 4, 6, 8].map(|place| expected[place]);
    assert_eq!(edges("permutation-cky"), by_length);
}

#[test]
fn the_german_clause_takes_the_nine_steps_of_the_appendix() {
    let steps = german_trace("permutation-shift-reduce");
    let goal = steps.iter().find(|step| step.1 == "goal").unwrap();
    let before = |step: &&super::Step| step.2.first().map(|number| &steps[number - 1]);
    let mut path: Vec<_> = std::iter::successors(Some(goal), before).skip(1).collect();
    path.reverse();
    let rules: String = path[1..].iter().map(|step| &step.1[..1]).collect();
    assert_eq!(rules, "ssssrsrsr");
    assert_eq!(path[5].0, "item([vp(zu),np(nom),np(dat)],4)");
    assert_eq!(path[7].0, "item([vp(psp),np(nom)],5)");
    for system in SYSTEMS {
        assert_eq!(parse(&example("german"), system, &[GERMAN]).counts(), ["1"], "{system}");
    }
}

#[test]
fn r1_and_r2_analyse_the_boy_is_sleeping_and_recover_it() {
    let (grammar, sentence) = (example("sleeping"), "the boy is sleeping");
    let s1 = "r1:[np:[number=sing,person=3,det=art:[sort=def],head=noun:[stem=boy,number=sing]],\
              verb:[stem=sleep,form=ing]]";
    let s2 = "r1:[r2:[noun:[stem=boy,number=unspecified]],verb:[stem=sleep,form=undef]]";
    let steps = steps(&run_with(&[], &["trace", &grammar, "--system", "rosetta", "-s", sentence]));
    let by = |rule: &str| steps.iter().find(|step| step.1 == rule).unwrap().0.as_str();
    assert_eq!([by("r1"), by("r2")], [s1, s2].map(|pattern| format!("analysed({pattern})")));

    let output = parse(&grammar, "rosetta", &[sentence, "the boy is is"]);
    assert_eq!(output.counts(), ["1", "0"]);
    assert_eq!(values(&output.json()[0], "Value"), [format!("meaning({s2})")]);
    let generated = run(&["generate", &grammar, "--system", "rosetta", "--start", s2]);
    assert_eq!(generated.expect_status(0).lines(), [sentence]);
}

#[test]
fn cons_becomes_branch_and_back() {
    let grammar = "startsymbol(branch:_).  m_rule(r, cons:[Y, X], branch:[X, Y]).
        cons:[Y, X] ---> [digit:Y, digit:X].  lex(4, digit:4).  lex(5, digit:5).";
    let output = parse_with(&[("g.pl", grammar)], &["g.pl", "--system", "rosetta"], &["5 4"]);
    assert_eq!(values(&output.json()[0], "Value"), ["meaning(branch:[4,5])"]);
    let options = ["--system", "rosetta", "--start", "branch:[4,5]"];
    assert_eq!(crate::support::run_file("generate", ("g.pl", grammar), &options).lines(), ["5 4"]);

    let lossy = format!("{grammar}  m_rule(first, pair:[X, _], one:[X]).");
    let output = parse_with(&[("g.pl", &lossy)], &["g.pl", "--system", "rosetta"], &["5 4"]);
    output.expect_status(2).expect_message(&["`first` cannot be inverted"]);
}
