//! At a limit, earlog says what was growing, and its advice stops that.

use crate::support::{Output, run_file, run_query, run_with_input};

const DRIVERS: [&[&str]; 2] = [&[], &["--agenda=fifo"]];

fn limited(options: &[&str], program: &str, query: &str) -> Output {
    let has_limit = options.iter().any(|option| option.starts_with("--max-steps"));
    run_query(&[options, &["--max-steps=3000"][usize::from(has_limit)..]].concat(), program, query)
}

#[track_caller]
fn cut_short(options: &[&str], program: &str, query: &str, what: &str) -> Output {
    let output = limited(options, program, query);
    output.expect_status(3).expect_message(&[what, "stopped by the limit"]);
    assert_eq!(output.stderr.matches("for example: ").count(), 3, "{}", output.stderr);
    output
}

/// Checks that the run ends once it has the directives that were suggested.
#[track_caller]
fn check_cure(options: &[&str], program: &str, query: &str, what: &str, advice: &str) {
    let output = cut_short(options, program, query, what);
    let directives = output.stderr.split('`').filter(|part| part.starts_with(":- "));
    let directives = directives.collect::<Vec<_>>().join(" ");
    assert_eq!(directives, advice, "{}", output.stderr);
    let cured = limited(options, &format!("{directives}\n{program}"), query);
    assert!(matches!(cured.status, 0 | 1), "{cured:?}");
}

#[test]
fn tables() {
    let program = ":- table r//2.\nr(X, N) --> r(s(X), N), [b].\nr(_, a) --> [a].";
    let (query, advice) = ("r(0, N, [a,b], [])", ":- abstract(r(_, +, +, +)).");
    for driver in DRIVERS {
        check_cure(
            &[driver, &["--tabling=declared"]].concat(),
            program,
            query,
            "the tables of `r//2`",
            advice,
        );
    }
    check_cure(&["--strategy=earley"], program, query, "the predictions of `r//2`", advice);
}

#[test]
fn answers() {
    let program =
        "d(X, Y, 1) :- e(X, Y).\nd(X, Y, N) :- d(X, Z, M), e(Z, Y), N is M+1.\ne(a, b).  e(b, a).";
    for driver in [DRIVERS[0], DRIVERS[1], &["--strategy=earley"]] {
        check_cure(
            driver,
            program,
            "d(a, Y, N), fail",
            "the answers of `d/3`",
            ":- table d(_, _, min).",
        );
    }
}

#[test]
fn endless_solutions() {
    let program = "n(0).\nn(s(X)) :- n(X).";
    for driver in DRIVERS {
        check_cure(driver, program, "n(X), fail", "`n/1`", ":- delay(n(A), var(A)).");
    }
}

#[test]
fn a_residue() {
    let program = "p(X) :- dif(X, Y), p(Y).";
    for options in
        [&["--tabling=declared"][..], &["--tabling=declared", "--agenda=fifo", "--max-steps=300"]]
    {
        check_cure(options, program, "p(X)", "the residue was growing", ":- delay(p(A), var(A)).");
    }
}

#[test]
fn untabled_recursion() {
    let left = "p(X, Y) :- p(X, Z), e(Z, Y).\np(X, X).\ne(a, b).";
    check_cure(&["--tabling=declared"], left, "p(a, Y)", "the recursion of `p/2`", ":- table p/2.");
    let growing = "p(X) :- p(f(X)).";
    let advice = ":- table p/1. :- abstract(p(_)).";
    check_cure(&["--tabling=declared"], growing, "p(a)", "the calls of `p/1`", advice);
    let slow =
        "f(N, N) :- N < 2.\nf(N, F) :- N >= 2, A is N-1, B is N-2, f(A, G), f(B, H), F is G+H.";
    check_cure(&[], slow, "f(40, F)", "`f/2`", ":- table f/2.");
    for driver in DRIVERS {
        cut_short(driver, "up(N) :- M is N+1, up(M).", "up(0)", "argument 1 keeps counting up");
    }
}

#[test]
fn the_loop_is_blamed_and_not_its_helper() {
    let program =
        "loop(N) :- work(50), M is N+1, loop(M).\nwork(0).\nwork(N) :- N > 0, M is N-1, work(M).";
    cut_short(&[], program, "loop(0)", "`loop/1`");
}

#[test]
fn huge_terms_make_a_short_report() {
    let program = ":- table p/1.\np(X) :- p(f(X, X)).";
    let query = "numlist(1, 100000, L), atomic_list_concat(L, A), N is 7^50000, p(g(L, A, N))";
    let output = run_query(&["--abstract=none", "--max-steps=300000"], program, query);
    output.expect_status(3).expect_message(&["the tables of `p/1`"]);
    assert!(output.stderr.len() < 2500, "{:.5000}", output.stderr);
}

#[test]
fn every_command_and_every_limit() {
    let program = "s --> up(0).\nup(N) --> { M is N+1 }, up(M).";
    for command in ["parse", "trace", "why", "why-not"] {
        let output = run_file(command, ("g.pl", program), &["-s", "a", "--max-steps=3000"]);
        output.expect_status(3).expect_message(&["`up//1`", "growing"]);
    }
    let deep = "d(N) :- M is N+1, d(M), e(N).\ne(_).";
    for limit in ["--timeout=0.3", "--max-memory=100M"] {
        run_query(&[limit], deep, "d(0)")
            .expect_status(3)
            .expect_message(&["the recursion of `d/1`"]);
    }
    let overflow = format!(":- set_prolog_flag(stack_limit, 4000000).\n{deep}");
    run_query(&[], &overflow, "d(0)").expect_status(2).expect_message(&["the recursion of `d/1`"]);
    let caught = run_query(&[], &overflow, "catch(d(0), _, true), throw(other)");
    assert!(!caught.expect_status(2).stderr.contains("growing"), "{caught:?}");
    let loading = run_with_input(&["check", "-", "--max-steps=3000"], &format!("{deep}\n:- d(0)."));
    loading.expect_status(3).expect_message(&["the recursion of `d/1`"]);
}

#[test]
fn only_the_programs_own_predicates_are_blamed() {
    let program = "fact(_).\nrule(X) :- fact(X).";
    for query in [
        "repeat, fail",
        "between(1, inf, X), X < 0",
        "length(_, _), fail",
        "member(a, _), fail",
        "repeat, fact(1), fail",
    ] {
        for driver in DRIVERS {
            let output = limited(driver, program, query);
            output.expect_status(3).expect_message(&["nothing of the program's"]);
            let named = output.stderr.replace("`--max-steps`", "");
            assert!(!named.contains('`'), "{query}: {named}");
        }
    }
    let output = limited(&[], program, "repeat, rule(1), fail");
    assert!(!output.expect_status(3).stderr.contains("table"), "{output:?}");
    let lexicon = ("g.ccg", ":- S\na => S\na => S/S\na => S\\S");
    for limit in ["--max-steps=300", "--max-steps=3000"] {
        let output = run_file("parse", lexicon, &["-s", &"a ".repeat(30), limit]);
        output.expect_status(3).expect_message(&["nothing of the program's"]);
    }
}

#[test]
fn a_long_clause_is_no_recursion() {
    let body: Vec<String> = (0..2000).map(|it| format!("q(_{it})")).collect();
    for callee in ["q(_).", "q(X) :- r(X).  r(_)."] {
        let program = format!("p :- {}.  {callee}", body.join(", "));
        let output = limited(&["--strategy=earley", "--max-steps=1000"], &program, "p");
        assert!(!output.expect_status(3).stderr.contains("the recursion"), "{output:?}");
    }
}

#[test]
fn a_huge_integer_is_left_out_of_a_message() {
    let program = "loop(X) :- loop(X), true.";
    let output = limited(&["--tabling=declared"], program, "_X is 1 << 16000000, loop(_X)");
    output.expect_status(3).expect_message(&["for example: loop(...)"]);
    let output = run_query(&[], "", "_X is 1 << 16000000, throw(f(_X))");
    output.expect_status(2).expect_message(&["f(...)"]);
}
