//! Garbage is reclaimed, deep recursion works, and endless recursion is an error.

use serde_json::Value;

use crate::support::{check, run_query};

const LOOPS: &str = r#"
    :- dynamic fact/2.
    repeatedly(0, _) :- !.
    repeatedly(N, Kind) :- garbage(Kind, N), M is N - 1, repeatedly(M, Kind).
    garbage(terms, N) :- T = f(N, [a,N,g(_)]), copy_term(T, U), U = T.
    garbage(numbers, N) :- X is N * 1.5, Y is N << 100, X < Y.
    garbage(strings, N) :- string_concat(N, "th", S), string_length(S, _).
    garbage(catch, N) :- catch(throw(ball(N)), ball(_), true), catch(true, _, true).
    garbage(findall, N) :- findall(X-N, ( X = 1 ; X = 2.5 ), _).
    garbage(database, N) :- assertz(fact(N, f(N))), retract(fact(N, _)).
    garbage(freeze, N) :- freeze(X, Y = N), X = now, Y == N.
"#;

fn peak_memory(query: &str) -> u64 {
    let output = run_query(&["--stats", "--format", "json", "--max-memory", "1G"], LOOPS, query);
    let stats: Value = serde_json::from_str(&output.expect_status(0).stderr).unwrap();
    stats["peak_memory_bytes"].as_u64().unwrap()
}

#[test]
fn a_deterministic_loop_runs_in_constant_memory() {
    // Keeping one cell for each turn would take more than this.
    const SLACK: u64 = 3 << 20;
    for kind in ["terms", "numbers", "strings", "catch", "findall", "database", "freeze"] {
        // Under a choice point, changes to older cells are trailed too.
        let peak = |turns| peak_memory(&format!("( true ; fail ), repeatedly({turns}, {kind})"));
        let (short, long) = (peak(50_000), peak(600_000));
        assert!(long < short + SLACK, "{kind}: from {short} to {long} bytes");
    }
}

#[test]
fn recursion_a_million_deep_works() {
    let program = "count([], 0).  count([_|T], N) :- count(T, M), N is M + 1.";
    check(program, "numlist(1, 1000000, _L), count(_L, N)", &["N = 1000000"]);
}

#[test]
fn endless_recursion_is_an_error_that_names_the_predicate() {
    let program = "
        :- set_prolog_flag(stack_limit, 4000000).
        :- table tables/1, negations/1.
        frames(N) :- M is N + 1, frames(M), write(M).
        choices(N) :- M is N + 1, ( choices(M) ; write(M) ).
        tables(N) :- M is N + 1, tables(M).
        negations(N) :- M is N + 1, tnot(negations(M)).";
    for name in ["frames", "choices", "tables", "negations"] {
        let output = run_query(&["--max-memory", "1G"], program, &format!("{name}(0)"));
        output.expect_status(2).expect_message(&["resource error", &format!("`{name}/1`")]);
        let caught = format!("catch({name}(0), error(resource_error(_), Where), true)");
        check(program, &caught, &[&format!("Where = {name}/1")]);
    }
}
