//! The worked examples of Shieber, Schabes and Pereira.

use super::{Step, example, parse, parse_with, run_with, steps, trees, values};

/// The proof of the first answer in a trace, renumbered, as the paper prints one.
fn proof(grammar: &str, system: &str, sentence: &str) -> Vec<String> {
    let args = ["trace", &example(grammar), "--system", system, "-s", sentence, "--max", "1"];
    let steps = steps(run_with(&[], &args).expect_status(0));
    let mut needed = std::collections::BTreeSet::new();
    let mut todo = steps.last().unwrap().2.clone();
    while let Some(number) = todo.pop() {
        needed.insert(number);
        todo.extend(&steps[number - 1].2);
    }
    let line = |(item, rule, from): &Step| {
        let renumbered = |old| format!(" {}", needed.range(..=old).count());
        format!("{item} {rule}{}", from.iter().map(renumbered).collect::<String>())
    };
    needed.iter().map(|number| line(&steps[number - 1])).collect()
}

#[test]
fn the_top_down_derivation() {
    let expected = [
        "item([s],0,s) axiom",
        "item([np,vp],0,s) predict 1",
        "item([det,n,optrel,vp],0,s) predict 2",
        "item([a,n,optrel,vp],0,s) predict 3",
        "item([n,optrel,vp],1,s) scan 4",
        "item([program,optrel,vp],1,s) predict 5",
        "item([optrel,vp],2,s) scan 6",
        "item([vp],2,s) predict 7",
        "item([iv],2,s) predict 8",
        "item([halts],2,s) predict 9",
        "item([],3,s) scan 10",
    ];
    assert_eq!(proof("programs", "top-down", "a program halts"), expected);
}

/// The grammar's empty rule makes the items endless, so this also shows that the agenda is fair.
#[test]
fn the_shift_reduce_derivation() {
    let expected = [
        "item([],0) axiom",
        "item([a],1) shift 1",
        "item([det],1) reduce 2",
        "item([program,det],2) shift 3",
        "item([n,det],2) reduce 4",
        "item([optrel,n,det],2) reduce 5",
        "item([np],2) reduce 6",
        "item([halts,np],3) shift 7",
        "item([iv,np],3) reduce 8",
        "item([vp,np],3) reduce 9",
        "item([s],3) reduce 10",
    ];
    assert_eq!(proof("programs", "shift-reduce", "a program halts"), expected);
}

#[test]
fn the_earley_derivation() {
    let expected = [
        "item('<start>',[],[s],0,0) axiom",
        "item(s,[],[np,vp],0,0) predict 1",
        "item(np,[],[det,n,optrel],0,0) predict 2",
        "item(det,[],[a],0,0) predict 3",
        "item(det,[a],[],0,1) scan 4",
        "item(np,[det],[n,optrel],0,1) complete 3 5",
        "item(n,[],[program],1,1) predict 6",
        "item(n,[program],[],1,2) scan 7",
        "item(np,[n,det],[optrel],0,2) complete 6 8",
        "item(optrel,[],[],2,2) predict 9",
        "item(np,[optrel,n,det],[],0,2) complete 9 10",
        "item(s,[np],[vp],0,2) complete 2 11",
        "item(vp,[],[iv],2,2) predict 12",
        "item(iv,[],[halts],2,2) predict 13",
        "item(iv,[halts],[],2,3) scan 14",
        "item(vp,[iv],[],2,3) complete 13 15",
        "item(s,[vp,np],[],0,3) complete 12 16",
        "item('<start>',[s],[],0,3) complete 1 17",
    ];
    assert_eq!(proof("programs", "earley", "a program halts"), expected);
}

#[test]
fn top_down_diverges_on_left_recursion_and_shift_reduce_on_an_empty_rule() {
    let cases = [
        ("counter", "top-down", "a b", "`r` is left-recursive"),
        ("programs", "shift-reduce", "a program halts", "`optrel` has an empty rule"),
    ];
    for (grammar, system, sentence, warning) in cases {
        let options = [&example(grammar), "--system", system, "--max-steps", "20000"];
        let output = parse_with(&[], &options, &[sentence]);
        let result = &output.expect_status(3).expect_message(&[warning]).json()[0];
        assert!(result["limit"] == "max-steps" && result["count"].is_null(), "{result}");
    }
}

#[test]
fn prediction_feeds_on_itself_unless_it_is_restricted() {
    let grammar = example("counter");
    let options = [&grammar, "--system", "earley", "--max-steps", "20000"];
    parse_with(&[], &options, &["a b b"]).expect_status(3);
    for system in ["earley-restricted", "shift-reduce", "cyk"] {
        let output = parse(&grammar, system, &["a", "a b b b", "b a"]);
        assert_eq!(output.counts(), ["1", "1", "0"], "{system}");
        assert_eq!(values(&output.json()[1], "A"), ["s(s(s(0)))"], "{system}");
    }
}

#[test]
fn figure_6_builds_the_derivation() {
    let output = parse(&example("programs"), "earley-derivations", &["a program halts"]);
    let derivation = "tree((s->[np,vp]),[\
        tree((np->[det,n,optrel]),[tree((det->[a]),[]),tree((n->[program]),[]),tree((optrel->[]),[])]),\
        tree((vp->[iv]),[tree((iv->[halts]),[])])])";
    assert_eq!(values(&output.json()[0], "Value"), [derivation]);
}

#[test]
fn the_ccg_derivation_is_one_of_two_with_the_same_reading() {
    let (grammar, sentence) = (example("bananas"), "john really likes bananas");
    let args = ["trace", &grammar, "--system", "ccg-plain", "-s", sentence, "--blocked"];
    let steps = steps(&run_with(&[], &args));
    let number = |item: &str| steps.iter().position(|step| step.0 == item).unwrap() + 1;
    let expected = [
        (
            r"item(s\np/np,1,3)",
            "forward_composition",
            r"item(s\np/(s\np),1,2)",
            r"item(s\np/np,2,3)",
        ),
        (r"item(s\np,1,4)", "forward_application", r"item(s\np/np,1,3)", "item(np,3,4)"),
        ("item(s,0,4)", "backward_application", "item(np,0,1)", r"item(s\np,1,4)"),
    ];
    for (item, rule, left, right) in expected {
        let step = (item.to_owned(), rule.to_owned(), vec![number(left), number(right)]);
        assert!(steps.contains(&step), "{step:?} in {steps:?}");
    }
    assert_eq!(parse(&grammar, "ccg-plain", &[sentence]).counts(), ["2"]);
    assert_eq!(parse(&grammar, "ccg", &[sentence]).counts(), ["1"]);
}

#[test]
fn figure_9_adjoins_nimbly() {
    for system in ["tag", "lcfg"] {
        let output =
            parse(&example("rumbas"), system, &["trip rumbas nimbly", "trip nimbly rumbas"]);
        assert_eq!(output.counts(), ["1", "0"]);
        assert_eq!(trees(&output.json()[0]), ["(s (np trip) (vp (vp (v rumbas)) (adv nimbly)))"]);
    }
}

/// The sample grammars of the appendix, which declare no operator.
#[test]
fn the_grammars_of_the_appendix() {
    let dcg = "s(s(NP,VP)) ---> [np(NP), vp(VP)].
        np(np(Det,N,Rel)) ---> [det(Det), n(N), optrel(Rel)].  np(np(PN)) ---> [pn(PN)].
        vp(vp(TV,NP)) ---> [tv(TV), np(NP)].  vp(vp(IV)) ---> [iv(IV)].
        optrel(rel(that,VP)) ---> [relpro, vp(VP)].
        lex(that, relpro).  lex(terry, pn(pn(terry))).  lex(halts, iv(iv(halts))).
        lex(a, det(det(a))).  lex(program, n(n(program))).  lex(writes, tv(tv(writes))).
        startsymbol(s(_)).";
    let tree = "s(np(pn(terry)),vp(tv(writes),np(det(a),n(program),rel(that,vp(iv(halts))))))";
    for system in ["top-down", "shift-reduce", "earley"] {
        let sentences = ["terry writes a program that halts", "a program halts"];
        let output = parse_with(&[("g.pl", dcg)], &["g.pl", "--system", system], &sentences);
        assert_eq!(output.counts(), ["1", "0"], "{system}");
        assert_eq!(values(&output.json()[0], "A"), [tree], "{system}");
    }
    let ccg = "lex(john, np).  lex(bananas, np).  lex(likes, (s-np)+np).
        lex(really, (s-np)+(s-np)).  startsymbol(s).";
    let options = ["g.pl", "--system", "ccg-plain"];
    assert_eq!(
        parse_with(&[("g.pl", ccg)], &options, &["john really likes bananas"]).counts(),
        ["2"]
    );
}
