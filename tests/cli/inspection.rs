//! Looking into tables and residual programs. The values are SWI-Prolog's.

use fastrand::Rng;

use crate::support::{check, check_with, run_query};

const PATHS: &str = "
    :- table path/2, best(_, min).
    path(X, Y) :- edge(X, Y).
    path(X, Y) :- edge(X, Z), path(Z, Y).
    edge(a, b).  edge(b, c).
    best(a, 2).  best(a, 1).
    calls(Sorted) :- findall(C, (current_table(C, _), numbervars(C, 0, _)), Cs), msort(Cs, Sorted).";

const GAME: &str = "
    :- table wins/1.
    wins(X) :- move(X, Y), tnot(wins(Y)).
    move(a, b).  move(b, a).  move(b, c).  move(c, d).";

#[test]
fn each_call_has_a_table() {
    let after = |query: &str| format!("forall(path(a, _), true), {query}");
    check(PATHS, &after("calls(_L), print(_L), nl"), &["[path(a,A),path(b,A),path(c,A)]", "true"]);
    check(PATHS, &after("current_table(path(a, c), _)"), &["false"]);
    check(PATHS, &after("get_calls(path(X, _), _, _)"), &["X = a", "X = b", "X = c"]);
    check(
        PATHS,
        &after("get_call(path(a, _), _T, _), get_returns(_T, R)"),
        &["R = ret(b)", "R = ret(c)"],
    );
    check(PATHS, &after("get_returns_for_call(path(b, _), A)"), &["A = path(b,c)"]);
    check(PATHS, "best(a, _), get_call(best(a, _), _T, _), get_returns(_T, R)", &["R = ret(1)"]);
    check(PATHS, "edge(a, _), current_table(_, _)", &["false"]);
}

#[test]
fn a_table_that_was_left_unfinished_gives_all_its_answers() {
    let program = ":- table n/1.\nn(X) :- between(1, 30000, X).";
    let query = "once(n(_)), get_call(n(_), _T, _), aggregate_all(count, get_returns(_T, _), N)";
    check(program, query, &["N = 30000"]);
}

#[test]
fn only_the_tables_that_are_named_are_abolished() {
    let after =
        |goal| format!("forall(path(a, _), true), best(a, _), {goal}, calls(_L), length(_L, N)");
    check(PATHS, &after("abolish_table_subgoals(path(b, _))"), &["N = 3"]);
    check(PATHS, &after("abolish_table_pred(path/2)"), &["N = 1"]);
    check(PATHS, &after("abolish_module_tables(user)"), &["N = 0"]);
    check(PATHS, &after("abolish_module_tables(other)"), &["N = 4"]);
    let stale = "best(a, _), get_call(best(a, _), _T, _), abolish_all_tables, \
        catch(get_returns(_T, _), error(existence_error(Kind, _), _), true)";
    check(PATHS, stale, &["Kind = table"]);
}

#[test]
fn shortcuts_hide_no_table() {
    let grammar = "
        :- table list//0, other//0.
        list --> [].
        list --> [a], list.
        list --> other.
        other --> [b].
        words(Ws) :- length(Ws, 20), maplist(=(a), Ws).
        count(N) :- aggregate_all(count, current_table(_, _), N).
        main(N) :- words(Ws), forall(list(Ws, _), true), count(N).";
    check(grammar, "main(N)", &["N = 42"]);
    let parse = "words(_Ws), forall(list(_Ws, _), true)";
    check(grammar, &format!("{parse}, aggregate_all(count, current_table(_, _), N)"), &["N = 42"]);
    // Here nothing gives notice of the inspection until it is too late.
    run_query(&[], grammar, &format!("{parse}, count(N)")).expect_message(&["--no-shortcuts"]);
    check_with(&["--no-shortcuts"], grammar, &format!("{parse}, count(N)"), &["N = 42"]);
}

#[test]
fn what_cannot_be_shown_is_said() {
    let growing = ":- table p/1.\np(X) :- p(f(X)).\np(f(f(a))).";
    run_query(&[], growing, "forall(p(b), true), get_calls(p(X), _, _)")
        .expect_message(&["`p/1` share a table"]);
    run_query(&["--strategy", "earley"], PATHS, "path(a, _), current_table(_, _)")
        .expect_message(&["only under the default rules"]);
    run_query(&[], ":- table p/0.\np :- nl, tnot(p).", "p, get_residual(p, _)")
        .expect_message(&["the residual program of `p/0`", "no effect"]);
}

#[test]
fn an_undefined_answer_has_a_residual_program() {
    let program = "P = [(wins(a):-tnot(wins(b))),(wins(b):-tnot(wins(a)))]";
    check(GAME, "findall(_P, call_residual_program(wins(a), _P), [P])", &[program]);
    check(
        GAME,
        "findall(_P, (call_delays(wins(a), _D), delays_residual_program(_D, _P)), [P])",
        &[program],
    );
    check(GAME, "call_residual_program(wins(c), P)", &["P = []"]);
    check(
        GAME,
        "call_delays((wins(a), tnot(wins(b))), D)",
        &["D = (tnot(wins(b)),wins(a)), undefined"],
    );
    let after = |query: &str| format!("forall(wins(b), true), {query}");
    check(GAME, &after("get_residual(wins(b), L)"), &["L = [tnot(wins(a))]"]);
    check(GAME, &after("answer_residual(wins(c), C)"), &["C = true"]);
    check(GAME, &after("get_call(wins(b), _T, _), get_returns_and_tvs(_T, _, V)"), &["V = u"]);
    let lists = after("get_call(wins(a), _T, _), get_returns_and_dls(_T, _, L)");
    check(GAME, &lists, &["L = [[tnot(wins(b))]]"]);
}

/// The residual program of a ground one is its rules, less those with a false literal, and with
/// the true literals left out.
#[test]
fn a_residual_program_is_the_program_simplified_by_its_model() {
    const ATOMS: usize = 300;
    let mut rng = Rng::with_seed(1);
    let mut program = "
        :- table p/1.
        value(G, V) :- ( findall(D, call_delays(G, D), [D]) -> ( D == true -> V = t ; V = u ) ; V = f ).
        left([], []).
        left([L|Ls], Open) :- value(L, V), ( V == u -> Open = [L|R] ; V == t, Open = R ), left(Ls, R).
        simplified(N, Open) :- clause(p(N), Body), literals(Body, Ls), left(Ls, Open).
        literals(Body, Ls) :- ( Body = (L, More) -> Ls = [L|R], literals(More, R) ; Ls = [Body] ).
        agrees(N) :- setof(B, simplified(N, B), Bs), setof(B, get_residual(p(N), B), Bs).\n"
        .to_owned();
    for head in (0..ATOMS).flat_map(|head| [head; 2]) {
        let length = rng.usize(1..4);
        let literal = |_| {
            let atom = format!("p({})", head / 6 * 6 + rng.usize(..7));
            if rng.u8(..3) > 0 { format!("tnot({atom})") } else { atom }
        };
        program +=
            &format!("p({head}) :- {}.\n", (0..length).map(literal).collect::<Vec<_>>().join(", "));
    }
    let query = format!(
        "findall(_N, (between(0, {ATOMS}, _N), value(p(_N), u)), _Ns), length(_Ns, _Count), \
         _Count > 50, exclude(agrees, _Ns, Wrong)"
    );
    check(&program, &query, &["Wrong = []"]);
}
