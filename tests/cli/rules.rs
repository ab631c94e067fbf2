//! Selection, control and abstraction rules, in Prolog and in Rust, and the built-in ones.

use earlog::{AbstractionRule, ControlRule, Engine, Literal, SelectionRule, Tag};

use crate::papers::{clauses, field, items, program, renamed};
use crate::support::{check_with, run_file, run_query, sorted};

const PATHS: &str = "
    :- table path/2.
    path(X, Y) :- path(X, Z), edge(Z, Y).
    path(X, Y) :- edge(X, Y).
    edge(a, b).  edge(b, c).
";

/// The rule called `bad` is reported with the clause that it was asked about.
#[track_caller]
fn check_fault(role: &str, rule: &str, problem: &str) {
    let text = format!("{PATHS}:- {role}_rule(bad).\n{rule}\n");
    let name = format!("{role} rule `bad`");
    let strategies = if role == "control" { &["lemma"][..] } else { &["lemma", "earley"] };
    for (command, strategy) in ["run", "trace"].into_iter().zip(strategies.iter().cycle()) {
        run_file(command, ("graph.pl", &text), &["-q", "path(a,Y)", "--strategy", strategy])
            .expect_status(2)
            .expect_message(&[&name, problem, "graph.pl:7", "asked about `", ":- path(a,"]);
    }
}

#[test]
fn a_backtrackable_global_holds_under_any_rules() {
    let program = "set :- b_setval(k, 1).  get(V) :- b_getval(k, V).";
    for rules in [["--agenda", "fifo"], ["--strategy", "earley"], ["--select", "rightmost"]] {
        crate::support::check_with(&rules, program, "write(''), set, get(V)", &["V = 1"]);
    }
}

#[test]
fn a_literal_that_is_not_in_the_body() {
    check_fault("selection", "bad(_, other(1)).", "returned `other(1)`");
    check_fault("selection", "bad(_, _).", "returned `_");
    check_fault("control", "bad(_, program(other)).", "returned `program(other)`");
    check_fault("control", "bad([G|_], table([G, other])).", "returned `table");
    check_fault("control", "bad([G|_], table([G, G])).", "returned `table");
}

#[test]
fn a_tag_that_is_none() {
    for tag in ["tabel([G])", "table([])", "table(_)", "table([G|_])", "42"] {
        check_fault("control", &format!("bad([G|_], {tag})."), "returned `");
    }
}

#[test]
fn a_step_that_could_only_delay_again() {
    for tag in ["program(G)", "table([G])"] {
        run_query(&["--control=bad"], &format!("p(X) :- dif(X,a). bad([G], {tag})."), "p(X)")
            .expect_status(2)
            .expect_message(&["control rule `bad`", "dif("]);
    }
}

#[test]
fn a_conjunctive_table_runs_what_abstraction_has_delayed() {
    let text = ":- block q(-). q(1). p :- q(1), q(1). pair([A,B], table([A,B])).";
    check_with(&["--control=pair", "--abstract=depth(0)"], text, "p", &["true"]);
}

#[test]
fn memo_first_leaves_a_nonterminal_until_it_has_its_input() {
    let options = ["--control=memo_first", "--max-steps=10000"];
    check_with(&options, &program("telescope"), "phrase(s, [kim,sees,a,star])", &["true"]);
}

#[test]
fn a_key_that_does_not_subsume() {
    for key in ["[path(b,_)]", "[path(X,X)]", "[]", "[_]", "path(_,_)", "[path(_,_)|_]"] {
        check_fault("abstraction", &format!("bad(_, {key})."), "subsumes");
    }
    check_fault("abstraction", "bad([path(X,b)], [path(X,b)]).", "subsumes");
}

#[test]
fn an_exception_or_a_loop() {
    for role in ["selection", "control", "abstraction"] {
        check_fault(role, "bad(_, _) :- throw(oops).", "oops");
        check_fault(role, "bad(_, _) :- nowhere.", "nowhere/0");
    }
    check_fault("selection", "bad(Body, Literal) :- bad(Body, Literal).", "loop");
    check_fault("control", "bad(_, _) :- catch((repeat, fail), _, true).", "loop");
}

#[test]
fn a_cyclic_answer_is_an_error() {
    for (role, answer) in [("select", "X"), ("control", "table(X)"), ("abstract", "X")] {
        for cycle in ["X = [X|X]", "X = [path(_,_)|X]", "X = (a, X)"] {
            let text = format!("{PATHS} bad(_, {answer}) :- {cycle}.");
            let output =
                run_query(&[&format!("--{role}=bad"), "--max-memory=1G"], &text, "path(a,Y)");
            output.expect_status(2).expect_message(&["rule `bad`"]);
        }
    }
}

#[test]
fn a_rule_that_does_not_exist() {
    for option in ["--select=nothing", "--control=nothing", "--abstract=nothing"] {
        run_query(&[option], PATHS, "path(a,Y)").expect_status(2).expect_message(&["`nothing/2`"]);
    }
}

#[test]
fn a_rule_that_fails_leaves_the_default() {
    let text = format!("{PATHS} never(_, _) :- fail.");
    let options = "--select never --control never --abstract never";
    assert_eq!(items(&text, "path(a,Y)", options), items(&text, "path(a,Y)", ""));
}

#[test]
fn what_a_rule_binds_is_undone() {
    let text = format!("{PATHS} greedy([G|_], G) :- term_variables(G, Vs), maplist(=(z), Vs).");
    check_with(&["--select=greedy"], &text, "path(a,Y)", &["Y = b", "Y = c"]);
}

#[test]
fn a_control_rule_may_leave_any_body_as_a_residue() {
    let text = format!("{PATHS} lazy([edge(_,_)], solution). lazy(_, solution).");
    check_with(&["--control=lazy"], &text, "path(a,Y)", &["edge(a,Y)", "path(a,_A), edge(_A,Y)"]);
}

#[test]
fn rules_may_ask_what_is_tabled_and_delayed() {
    let rule = "
        paper(Body, table(G)) :- member(G, Body), earlog:tabled(G).
        paper(Body, program(G)) :- member(G, Body), \\+ earlog:delayed(G).
        paper(_, solution).";
    let (text, goal) = (program("dutch") + rule, "x(C,[marie,lijkt_te,ontwijken],R)");
    assert_eq!(items(&text, goal, "--control paper"), items(&text, goal, ""));
}

#[test]
fn options_override_directives() {
    let (closure, goal) = (program("closure"), "c(1,Z)");
    let directives = ":- strategy(earley). :- selection_rule(rightmost). :- agenda(lifo).";
    let directed = format!("{directives} :- blocking(variant). {closure}");
    let same = "--strategy earley --select rightmost --agenda lifo --blocking variant";
    assert_eq!(clauses(&directed, goal, ""), clauses(&closure, goal, same));
    let other = "--select leftmost --agenda fifo --blocking subsumption";
    assert_eq!(clauses(&directed, goal, other), clauses(&closure, goal, "--strategy earley"));
}

#[test]
fn agendas_order_the_answers() {
    for (agenda, expected) in [
        ("--agenda=fifo", ["X = f(f(a))", "X = b", "X = f(c)"]),
        ("--agenda=lifo", ["X = f(c)", "X = b", "X = f(f(a))"]),
        ("--agenda=smallest", ["X = b", "X = f(c)", "X = f(f(a))"]),
    ] {
        assert_eq!(run_query(&[agenda], "p(f(f(a))). p(b). p(f(c)).", "p(X)").lines(), expected);
    }
}

#[test]
fn most_bound_prefers_bound_arguments() {
    let derived = items("p(1,2). q(2,3).", "p(X,Y), q(Y,3)", "--select most_bound");
    assert_eq!(field(&derived[0], "selected"), renamed("q(Y,3)"));
}

#[test]
fn built_in_rules_move_no_built_in_and_no_effect() {
    let text = "
        :- table n/1.
        n(1). n(2).
        double(Y) :- n(X), Y is 2 * X, Y > 2.
        talk :- writeln(first), n(2), writeln(second), n(3).";
    for rule in ["--select=rightmost", "--select=most_bound", "--control=memo_first"] {
        check_with(&[rule], text, "double(Y)", &["Y = 4"]);
        assert_eq!(
            run_query(&[rule], text, "talk").lines(),
            ["first", "second", "false"],
            "{rule}"
        );
    }
}

#[test]
fn the_deducer_hands_other_literals_to_the_machine() {
    let text = format!("{PATHS} :- dynamic d/1. d(1). max(X,Y,X) :- X >= Y, !. max(_,Y,Y).");
    for way in ["--strategy=earley", "--agenda=lifo", "--agenda=smallest"] {
        let check = |query, expected| check_with(&[way, "--max=3"], &text, query, expected);
        check("max(2,1,M), d(D)", &["M = 2, D = 1"]);
        check("setof(Y, path(a,Y), L)", &["L = [b,c]"]);
        check("\\+ path(c,_), ( path(a,c) -> X = yes ; X = no )", &["X = yes"]);
        check("call(path(b), Y) ; Y = z", &["Y = c", "Y = z"]);
        check("catch(throw(ball), B, true)", &["B = ball"]);
        check("between(1, inf, X), X > 40, X < 44", &["X = 41", "X = 42", "X = 43"]);
        run_query(&[way], &text, "path(a,Y), nowhere(Y)").expect_status(2);
    }
}

#[test]
fn each_derived_clause_counts_towards_the_limit() {
    let facts: String = (0..1000).map(|number| format!("n({number}). ")).collect();
    for way in ["--strategy=earley", "--agenda=lifo"] {
        let output = run_query(&[way, "--max-steps=100", "--max=1"], &facts, "n(X)");
        output.expect_status(3);
    }
}

struct Pairs;

impl ControlRule for Pairs {
    fn control(&mut self, body: &[Literal]) -> Option<Tag> {
        let is_open = |literal: &Literal| literal.term().args().all(|arg| arg.is_var());
        let starts_even = body[0].term().name() == Some("even");
        (body.len() == 2 && starts_even && body.iter().all(is_open)).then(|| Tag::Table(vec![0, 1]))
    }
}

struct LeftEdge;

impl AbstractionRule for LeftEdge {
    fn depth(&mut self, _: &Literal, argument: usize) -> Option<usize> {
        (argument != 1).then_some(0)
    }
}

struct OutOfRange;

impl SelectionRule for OutOfRange {
    fn select(&mut self, body: &[Literal]) -> Option<usize> {
        Some(body.len())
    }
}

impl ControlRule for OutOfRange {
    fn control(&mut self, body: &[Literal]) -> Option<Tag> {
        Some(Tag::Table(vec![body.len()]))
    }
}

fn engine(text: &str) -> Engine {
    let (mut engine, mut limits) = (Engine::new(), earlog::Limits::default());
    limits.max_steps = Some(1000);
    engine.set_limits(limits);
    engine.load_text("rules.pl", text).unwrap();
    engine
}

fn derivation(engine: &mut Engine, goal: &str) -> Result<Vec<String>, earlog::Error> {
    engine.trace(goal)?.map(|derived| Ok(renamed(&derived?.clause))).collect()
}

#[test]
fn a_control_rule_in_rust() {
    let (text, goal) = (program("even_odd"), "even(X), odd(X)");
    let mut engine = engine(&text.replace(":- control_rule", "% "));
    assert!(derivation(&mut engine, goal).is_err());
    engine.set_control_rule(Pairs);
    assert_eq!(derivation(&mut engine, goal).unwrap(), clauses(&text, goal, ""));
    assert_eq!(engine.query(goal).unwrap().count(), 0);
}

#[test]
fn an_abstraction_rule_in_rust() {
    let (text, goal) = (program("dutch"), "x(C,[lijkt_te,ontwijken],R)");
    let mut engine = engine(&text.replace(":- abstract(x(_, +, _))", ":- abstract(x(+, +, _))"));
    engine.set_abstraction_rule(LeftEdge);
    assert_eq!(derivation(&mut engine, goal).unwrap(), clauses(&text, goal, ""));
}

#[test]
fn a_faulty_rule_in_rust() {
    let mut engines = [engine(PATHS), engine(PATHS)];
    engines[0].set_selection_rule(OutOfRange);
    engines[1].set_control_rule(OutOfRange);
    for (engine, role) in engines.iter_mut().zip(["selection rule", "control rule"]) {
        let message = derivation(engine, "path(a,Y)").unwrap_err().to_string();
        assert!(message.contains(role) && message.contains(":- path(a,"), "{message}");
    }
}

#[test]
fn a_trace_has_the_answers_of_a_run() {
    for strategy in ["lemma", "earley"] {
        let derived = items(PATHS, "path(X,c)", &format!("--strategy {strategy}"));
        let is_answer = |item: &&serde_json::Value| {
            let is_query = item["table"] == 0 || field(item, "clause").starts_with("ans");
            is_query && item["selected"].is_null()
        };
        let answers = derived.iter().filter(is_answer).map(|item| field(item, "clause"));
        let expected =
            if strategy == "lemma" { ["path(a,c)", "path(b,c)"] } else { ["ans(a)", "ans(b)"] };
        assert_eq!(sorted(answers.collect()), expected);
    }
}

#[test]
fn a_built_in_rule_moves_no_call_whose_test_could_see_an_unbound_variable() {
    let program =
        ":- table other/1.  known(a).  other(X) :- \\+ X = c.  p(X) :- known(X), other(X).";
    for rule in [["--select", "rightmost"], ["--control", "memo_first"]] {
        for strategy in ["lemma", "earley"] {
            let options = [&rule[..], &["--strategy", strategy]].concat();
            crate::support::check_with(&options, program, "p(X)", &["X = a"]);
        }
    }
}

/// The answers are SWI-Prolog's.
#[test]
fn built_in_rules_bind_nothing_that_an_earlier_test_would_see() {
    let program = "
        grade(N, pass) :- N >= 50, !.
        grade(_, fail).
        graded(N, G) :- grade(N, G).
        mark(ann, 80).  mark(bo, 20).  bad(fail).
        by(cut, S) :- mark(S, N), grade(N, G), bad(G).
        by(helper, S) :- mark(S, N), graded(N, G), bad(G).
        by(condition, S) :- mark(S, N), ( G = pass, N >= 50 -> true ; G = fail ), bad(G).
        by(var, S) :- var(S), mark(S, 20).";
    let expected = ["condition", "cut", "helper", "var"].map(|it| format!("K = {it}, S = bo"));
    for rule in ["leftmost", "rightmost", "most_bound"] {
        for strategy in ["lemma", "earley"] {
            let options = ["--select", rule, "--strategy", strategy];
            check_with(&options, program, "by(K, S)", &expected.each_ref().map(String::as_str));
        }
    }
}

/// The answers are SWI-Prolog's.
#[test]
fn what_a_goal_changes_on_the_heap_lasts_through_the_query() {
    let program = "
        set(X) :- b_setval(k, X).
        get(X) :- b_getval(k, X).
        both(First, Second) :- call(First), call(Second).
        passed(V) :- both(set(1), get(V)).
        :- dynamic later/1.
        later(X) :- set(X).
        swap(Term) :- setarg(1, Term, b).
    ";
    let cases: [(&str, &[&str]); 7] = [
        ("b_setval(k,1), b_getval(k,V)", &["V = 1"]),
        ("passed(V)", &["V = 1"]),
        ("later(2), get(V)", &["V = 2"]),
        ("set(1), (set(2) ; true), get(V)", &["V = 1", "V = 2"]),
        ("call((set(3), get(V)))", &["V = 3"]),
        ("freeze(X, get(V)), set(4), X = a", &["X = a, V = 4"]),
        ("T = f(a,X), U = T, swap(T), X = c", &["T = f(b,c), X = c, U = f(b,c)"]),
    ];
    for (query, expected) in cases {
        for options in [["--agenda", "fifo"], ["--strategy", "earley"], ["--select", "rightmost"]] {
            check_with(&options, program, query, expected);
        }
        let view = |command| run_file(command, ("globals.pl", program), &["-q", query]);
        view("trace").expect_status(0);
        if query.contains("swap") {
            view("why").expect_status(2).expect_message(&["changed in place"]);
        } else {
            view("why").expect_status(0);
        }
    }
}
