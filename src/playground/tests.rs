//! Requests and replies, with no browser.

use std::cell::Cell;
use std::time::Duration;

use serde_json::{Value, json};

use crate::{Gauges, catalogue, respond};

thread_local!(static READINGS: Cell<u64> = const { Cell::new(0) });

/// A clock that moves only when it is read, so that no test depends on the machine's speed.
fn counting_clock() -> Duration {
    READINGS.set(READINGS.get() + 1);
    Duration::from_millis(READINGS.get())
}

const GAUGES: Gauges = Gauges { now: counting_clock, date: || Duration::ZERO, memory: || 0 };
const SUMS: &str = "e --> e, [+], e.  e --> [n].";
const CLOSURE: &str = "c(X,Z) :- c(X,Y), c(Y,Z).\nc(1,2).\nc(2,3).";

fn send(request: &Value) -> Value {
    serde_json::from_str(&respond(&request.to_string(), GAUGES)).unwrap()
}

fn file(name: &str, text: &str, load: bool) -> Value {
    json!({ "name": name, "text": text, "load": load })
}

/// A request with a goal, unless it has a sentence, on one file.
fn ask(program: &str, mut request: Value) -> Value {
    request["mode"] = if request["sentence"].is_null() { "goal" } else { "sentence" }.into();
    request["files"] = json!([file("p.pl", program, true)]);
    send(&request)
}

fn blocks(reply: &Value, kind: &str, field: &str) -> Value {
    let blocks = reply["blocks"].as_array().unwrap().iter();
    blocks.filter(|block| block["kind"] == kind).map(|block| block[field].clone()).collect()
}

#[track_caller]
fn expect(reply: &Value, headline: &str, fragments: &[&str]) {
    let text = reply.to_string();
    assert_eq!(reply["headline"], headline, "{text:.3000}");
    for fragment in fragments {
        assert!(text.contains(fragment), "no `{fragment}` in {text:.3000}");
    }
}

#[test]
fn a_sentence_has_a_catalan_number_of_parses_and_says_when_trees_are_left_out() {
    let reply = ask(SUMS, json!({ "sentence": "n + n" }));
    assert_eq!(blocks(&reply, "figure", "brackets"), json!(["(e (e n) + (e n))"]));
    assert_eq!(blocks(&reply, "note", "text"), json!([]));
    let reply = ask(SUMS, json!({ "sentence": "n + n + n + n + n", "options": { "trees": "3" } }));
    expect(&reply, "14 parses", &["Tree 3", "Only the smallest trees"]);
    expect(&ask(SUMS, json!({ "sentence": "n + m" })), "No parses", &["the word `m`"]);
    expect(&ask("s --> s | [a].", json!({ "sentence": "a" })), "Infinitely many parses", &[]);
}

#[test]
fn weighted_trees_come_best_first() {
    let grammar = "S -> A [0.25] | B [0.75]\nA -> 'x' [1.0]\nB -> 'x' [1.0]";
    let reply = send(&json!({ "files": [file("g.pcfg", grammar, true)], "sentence": "x" }));
    assert_eq!(
        blocks(&reply, "figure", "caption"),
        json!(["Tree 1, p = 0.75", "Tree 2, p = 0.25"])
    );
}

#[test]
fn answers_have_bindings_and_constraints() {
    let reply = ask("", json!({ "goal": "X = f(Y), dif(Y, a)" }));
    assert_eq!(blocks(&reply, "answer", "bindings"), json!([[["X", "f(Y)"]]]));
    assert_eq!(blocks(&reply, "answer", "constraints"), json!([["dif(Y,a)"]]));
    let endless = json!({ "goal": "between(1, inf, X)", "options": { "max": "3" } });
    expect(&ask("", endless), "The first 3 answers", &["There may be more"]);
    expect(&ask("", json!({ "goal": "member(X, [1,a]), Y is X" })), "1 answer, then error", &[]);
}

#[test]
fn with_no_goal_the_files_own_are_run() {
    let program = "?- X = 1.\n?- fail.\n?- throw(up).\n:- initialization(write(hello), main).";
    let reply = ask(program, json!({}));
    expect(&reply, "4 goals", &["?- fail.", "It ended in an error"]);
    assert_eq!(blocks(&reply, "text", "text"), json!(["false", "hello"]));
    expect(&ask("p.", json!({})), "Error", &["there is no goal"]);
}

#[test]
fn an_error_has_its_place() {
    let reply = ask("p(a).\np(é bad).", json!({ "view": "check" }));
    let place = json!({ "file": "p.pl", "from": [2, 5], "to": [2, 8] });
    assert_eq!(reply["messages"][0]["place"], place);
}

#[test]
fn proofs_and_failures_cite_the_program() {
    expect(
        &ask(CLOSURE, json!({ "goal": "c(1,3)", "view": "why" })),
        "1 proved answer",
        &["p.pl:3"],
    );
    let adult = "adult(X) :- age(X, N), N >= 18.  age(kim, 9).";
    expect(&ask(adult, json!({ "goal": "adult(kim)", "view": "why-not" })), "It fails", &["9>=18"]);
    expect(&ask(SUMS, json!({ "sentence": "n", "view": "why-not" })), "It does not fail", &[]);
}

#[test]
fn two_settings_are_compared() {
    let compare = |program, goal, rival: Value| {
        let options = json!({ "max-steps": "2000" });
        ask(program, json!({ "goal": goal, "view": "compare", "rival": rival, "options": options }))
    };
    expect(&compare(CLOSURE, "c(1,Z)", json!({ "strategy": "earley" })), "The answers agree", &[]);
    let looping = compare(CLOSURE, "c(1,Z)", json!({ "strategy": "sld" }));
    expect(&looping, "Only A ended", &["limit: max-steps", "With setting B"]);
    let program = "p(X) :- q(X), r(X).  q(1).  r(2).  lazy(_, solution).";
    expect(
        &compare(program, "p(X)", json!({ "control": "lazy" })),
        "The answers differ",
        &["Only B"],
    );
}

#[test]
fn a_check_offers_the_programs_own_rules() {
    let program = "s --> [a].  last_one(Body, L) :- last(Body, L).  other(_).";
    assert_eq!(ask(program, json!({ "view": "check" }))["rules"], json!(["last_one"]));
}

#[test]
fn sentences_are_generated_shortest_first() {
    let reply = ask(SUMS, json!({ "view": "generate", "options": { "max": "2" } }));
    assert_eq!(blocks(&reply, "sentence", "text"), json!(["n", "n + n"]));
}

#[test]
fn a_limit_and_the_stop_button_say_what_was_growing() {
    let program = "p(X) :- p(s(X)), write(X).";
    let limited = ask(program, json!({ "goal": "p(0)", "options": { "timeout": "0.05" } }));
    expect(&limited, "Stopped", &["`p/1` was growing", "the limit `timeout`"]);
    let stopped = json!({ "goal": "p(0)", "options": { "timeout": "3600" }, "stopped": true });
    expect(&ask(program, stopped), "Stopped", &["`p/1` was growing", "stopped by you"]);
}

#[test]
fn a_program_reads_the_pages_files_and_no_others() {
    let files = [file("a/p.pl", ":- include('../q').", true), file("q.pl", "q(1).", false)];
    let run = |goal| send(&json!({ "files": files, "mode": "goal", "goal": goal }));
    expect(&run("q(X)"), "1 answer", &[]);
    expect(&run("open('./q.pl', read, S), read(S, q(1))"), "1 answer", &[]);
    expect(&run("open('Cargo.toml', read, _)"), "Error", &["permission"]);
    expect(&run("open('q.pl', write, _)"), "Error", &["permission"]);
    let twins = json!({ "files": [file("p.pl", "", true), file("./p.pl", "", true)] });
    expect(&send(&twins), "Error", &["two files"]);
}

#[test]
fn whatever_is_too_large_to_show_is_cut_and_says_so() {
    let flood = ask("", json!({ "goal": "forall(between(1, 1001, _), format('~`xt~100|~n'))" }));
    expect(&flood, "1 answer", &["and 1101 more bytes"]);
    let long = "length(_L, 20005), maplist(=(0'a), _L), atom_codes(X, _L)";
    expect(&ask("", json!({ "goal": long })), "1 answer", &["and 5 more characters"]);
    let many =
        json!({ "goal": format!("{long}, between(1, 200, _)"), "options": { "max": "999" } });
    expect(&ask("", many), "200 answers", &["the page is full"]);
    let deep = json!({ "sentence": "a ".repeat(2000) });
    expect(&ask("s --> [a], s | [].", deep), "1 parse", &["too large to draw"]);
    expect(
        &ask(&"?- throw(up).\n".repeat(150), json!({})),
        "150 goals",
        &["more errors than these 100"],
    );
}

#[test]
fn a_bad_option_is_refused_by_name() {
    for (name, value) in
        [("timeout", "NaN"), ("max", "0"), ("max-memory", "9999"), ("dialect", "x")]
    {
        let reply = ask("", json!({ "goal": "true", "options": { name: value } }));
        expect(&reply, "Error", &[&format!("`{name}` cannot be `{value}`")]);
    }
    expect(&ask("", json!({ "options": { "novel": true } })), "", &["unknown field `novel`"]);
}

#[test]
fn every_example_opens_with_something_that_runs() {
    let catalogue: Value = serde_json::from_str(&catalogue()).unwrap();
    let examples = catalogue["examples"].as_array().unwrap();
    assert_eq!(examples.len(), earlog::Example::all().count());
    let mut faults = Vec::new();
    for (example, source) in examples.iter().zip(earlog::Example::all()) {
        let mut state = example["state"].clone();
        let open = state.as_object_mut().unwrap().remove("open").and_then(|it| it.as_u64());
        assert_eq!(state["files"][open.unwrap_or(0) as usize]["text"], source.text);
        let reply = send(&state);
        if reply["tone"] == "error" || reply["headline"].as_str().unwrap().contains("topped") {
            faults.push(format!("{}: {} {}", source.path, reply["headline"], reply["messages"]));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_suite_names_the_lines_that_fail() {
    let files = [file("p.pl", SUMS, true), file("s.txt", "2: n + n + n\n*n\nn +", false)];
    let reply = send(&json!({ "files": files, "mode": "suite", "input": "s.txt" }));
    expect(&reply, "1 of 3 passed", &["s.txt:2: 1 parse (expected none)", "s.txt:3: No parses"]);
    assert_eq!(blocks(&reply, "sentence", "view"), json!(["result", "why-not"]));
    expect(&send(&json!({ "files": files, "mode": "suite" })), "Error", &["no file has been"]);
}

#[test]
fn lattices_tags_unknown_words_and_wildcards_are_parsed() {
    let grammar = "s --> n, [runs].  n --> [kim] | [lee].";
    let files = [file("p.pl", grammar, true), file("l", "0 1 kim\n0 1 lee\n1 2 runs\n2", false)];
    expect(&send(&json!({ "files": files, "mode": "lattice", "input": "l" })), "2 parses", &[]);
    for (sentence, options, count) in [
        ("bo/n runs", json!({ "tagged": true }), "1 parse"),
        ("bo runs", json!({ "unknown": "kim" }), "1 parse"),
        ("_ runs", json!({ "any": "_" }), "2 parses"),
    ] {
        expect(&ask(grammar, json!({ "sentence": sentence, "options": options })), count, &[]);
    }
}

#[test]
fn weights_give_surprisal_and_the_next_words() {
    let files = [file("g.pcfg", "S -> 'a' 'b' [0.25] | 'a' 'c' [0.75]", true)];
    let reply =
        send(&json!({ "files": files, "sentence": "a b", "options": { "surprisal": true } }));
    assert_eq!(blocks(&reply, "table", "rows")[0][2], json!(["b", "2.000", "0.25"]));
    let reply = send(&json!({ "files": files, "sentence": "a", "view": "next" }));
    assert_eq!(blocks(&reply, "sentence", "label"), json!(["c (0.75)", "b (0.25)"]));
    assert_eq!(blocks(&reply, "sentence", "text"), json!(["a c", "a b"]));
}

#[test]
fn a_categorial_grammar_has_its_combinators_and_derivations() {
    let files = [file("g.ccg", ":- S\nmaybe => S/S\nyes => S", true)];
    let parse = |rules: Value| {
        let (sentence, options) = ("maybe maybe yes", json!({ "derivation": true }));
        send(&json!({ "files": files, "sentence": sentence, "rules": rules, "options": options }))
    };
    expect(&parse(json!({})), "2 parses", &["&gt;B", "tabular"]);
    expect(&parse(json!({ "combinators": "application" })), "1 parse", &[]);
    expect(&parse(json!({ "normal-form": true })), "1 parse", &[]);
}

#[test]
fn typed_structures_are_drawn_as_matrices() {
    let program = earlog::Example::all().find(|it| it.path == "hpsg.pl").unwrap().text;
    let run =
        |options: Value| ask(program, json!({ "goal": "word(today, Sign)", "options": options }));
    assert_eq!(blocks(&run(json!({})), "figure", "caption"), json!([]));
    assert_eq!(blocks(&run(json!({ "avm": true })), "figure", "caption"), json!(["Sign"]));
    expect(&run(json!({ "path": "NOWHERE" })), "1 answer", &["NOWHERE"]);
}

#[test]
fn types_in_tdl_are_loaded_before_the_clauses_that_use_them() {
    let types = "num := *top*. sg := num. np := *top* & [ NUM num ].";
    let files = [file("p.pl", "p(np{num=sg}).", true), file("types.tdl", types, true)];
    let reply = send(&json!({ "files": files, "mode": "goal", "goal": "p(top{num=N})" }));
    expect(&reply, "1 answer", &["sg"]);
}
