//! Constraints going into tables and coming out.

use std::collections::BTreeSet;

use crate::support::{check, count_parses, run_query};

fn fd(program: &str) -> String {
    format!(":- use_module(library(clpfd)).\n{program}")
}

const NATURAL: &str = ":- table n/1. n(X) :- X #= Y + 1, n(Y). n(0).";

#[test]
fn a_bound_ends_a_recursion() {
    check(&fd(NATURAL), "X #< 3, n(X)", &["X = 0", "X = 1", "X = 2"]);
    check(&fd(NATURAL), "X in 20..21, n(X)", &["X = 20", "X = 21"]);
}

#[test]
fn term_drops_the_constraints_of_an_argument() {
    let program = fd(&format!("{NATURAL} :- abstract(n(term))."));
    let output = run_query(&["--max-steps", "20000"], &program, "X #< 3, n(X)");
    assert_eq!(output.expect_status(3).lines(), ["X = 0", "X = 1", "X = 2"]);
    let program = fd(":- table p/1. :- abstract(p(term)). p(X) :- member(X, [1,2]), !.");
    check(&program, "X #> 1, p(X)", &["false"]);
    check(&program, "p(2)", &["true"]);
}

#[test]
fn loosening_bounds_are_widened() {
    let program = fd(":- table f/1. f(3). f(X) :- Y #= X + 1, f(Y), Y #> 1.");
    check(&program, "X #< 3, f(X)", &["X = 1", "X = 2"]);
    run_query(&["--abstract", "none", "--max-steps", "500"], &program, "X #< 3, f(X)")
        .expect_status(3);
}

#[test]
fn a_dynamic_program_has_the_same_answers_with_or_without_bounds_in_its_keys() {
    // Each item narrows the window in its own way.
    let program = fd(":- table pick/3. pick(0, 0, _).
        pick(I, N, T) :- I > 0, J is I - 1, pick(J, N, T).
        pick(I, N, T) :- I > 0, J is I - 1, N >= I, M is N - I, T #>= -I, T #=< 50 + I, pick(J, M, T).");
    let answers = |abstraction| {
        let query = "pick(12, 21, T)";
        let output = run_query(&["--abstract", abstraction], &program, query);
        output.expect_status(0).lines().join(";")
    };
    // The widest window is that of 10 and 11, whose lighter item is the heaviest possible.
    assert_eq!(answers("auto"), "T in -10..60");
    assert_eq!(answers("none"), answers("auto"));
}

#[test]
fn a_test_sees_the_callers_constraints() {
    for body in ["member(X, [1,2,3]), !", "once(member(X, [1,2,3]))", "X in 1..3, fd_inf(X, X)"] {
        let program = fd(&format!(":- table p/1. p(X) :- {body}."));
        check(&program, "p(A), B #> 1, p(B)", &["A = 1, B = 2"]);
    }
    let program = fd(":- table m(_, min). m(_, 1). m(_, 4). m(_, 5).");
    check(&program, "m(a, A), B #> 2, m(a, B)", &["A = 1, B = 4"]);
    check(&program, "B #> 2, m(f(_), B)", &["B = 4"]);
}

#[test]
fn negation_and_aggregates_use_only_complete_tables() {
    let program = fd(":- table p/1. p(4). p(X) :- X #> 5, X #< 7, Y #< 3, \\+ p(Y).");
    check(&program, "p(X)", &["X = 4", "X = 6"]);
    let program = fd(":- table p/1, q/1. p(4). p(X) :- X #= 6, Y #< 3, \\+ q(Y). q(Y) :- p(Y).");
    check(&program, "p(X)", &["X = 4", "X = 6"]);
    let program = fd(":- table p/1. p(4).");
    check(&program, "X #< 3, tnot(p(X))", &["X in inf..2"]);
    check(&program, "_X #> 3, tnot(p(_X))", &["false"]);
}

#[test]
fn a_count_does_not_depend_on_earlier_calls() {
    let program = fd(":- table p/1. p(X) :- X in 1..5. p(X) :- X in 4..9.");
    let count = "aggregate_all(count, (_X in 4..5, p(_X)), N)";
    check(&program, count, &["N = 1"]);
    check(&program, &format!("forall(p(_), true), {count}"), &["N = 1"]);
}

#[test]
fn only_the_most_general_solutions_are_kept() {
    let program =
        fd(":- table s/2. s(a, 3). s(a, X) :- X in 2..4. s(_, X) :- X in 1..6. s(b, 5). s(b, 7).");
    check(&program, "s(K, X)", &["X in 1..6", "K = b, X = 7"]);
    let program = fd(":- table s/1. s(3). s(X) :- X in 1..6, freeze(X, X > 4).");
    check(&program, "aggregate_all(count, s(_), N)", &["N = 2"]);
}

#[test]
fn an_undefined_solution_covers_no_true_one() {
    let program = fd(":- table s/1. s(X) :- X in 1..6, undefined. s(3).");
    check(&program, "aggregate_all(count, s(_), N)", &["N = 2"]);
    let program = fd(":- table s/1. s(3) :- undefined. s(X) :- X in 1..6.");
    check(&program, "s(X)", &["X in 1..6"]);
}

#[test]
fn a_constraint_that_is_cut_off_from_the_key_still_counts() {
    let program =
        fd(":- table p/1. p(a) :- Vs = [X,Y,Z], Vs ins 0..1, X #\\= Y, Y #\\= Z, X #\\= Z.");
    check(&program, "p(_)", &["false"]);
}

#[test]
fn constrained_tables_follow_the_dynamic_predicates() {
    let program = fd(":- dynamic f/1. :- table p/1. f(1). p(X) :- f(Y), X #= Y + 1.");
    let query = "findall(_X, (_X #< 9, p(_X)), A), assertz(f(2)), findall(_Y, (_Y #< 5, p(_Y)), B)";
    check(&program, query, &["A = [2], B = [2,3]"]);
}

#[test]
fn parses_are_counted_under_constraints() {
    let grammar = fd("s --> t(D), { D #=< 3 }. t(0) --> [a].
        t(D) --> { D #= max(L, R) + 1 }, t(L), t(R).");
    // Binary trees of height at most 3, with 6 leaves and with 9.
    assert_eq!(count_parses(("g.pl", &grammar), &["a a a a a a", "a a a a a a a a a"]), ["6", "0"]);
}

#[test]
fn dif_is_projected_and_symmetric() {
    let program = ":- table w/2. w(X,Y) :- dif(X,Y). w(X,Y) :- w(X,Z), dif(Z,Y).";
    check(program, "w(_X,_Y), _X = _Y", &["true"]);
    let program = ":- table r/2. r(X,Y) :- dif(X,Y). r(X,Y) :- r(Y,X).";
    check(program, "aggregate_all(count, r(_,_), N)", &["N = 1"]);
    // The local variable is no part of what makes the sides equal.
    check(":- table p/1. p(X) :- dif(f(L,X), f(L,a)).", "p(X), X = a", &["false"]);
}

#[test]
fn dif_is_entailed_in_a_subsumptive_table() {
    let clauses = "s(b). s(X) :- dif(X,a), dif(X,b). s(X) :- dif(X,a). s(c).";
    check(&format!(":- table s/1 as subsumptive. {clauses}"), "s(X)", &["dif(X,a)"]);
    check(&format!(":- table s/1. {clauses}"), "aggregate_all(count, s(_), N)", &["N = 4"]);
}

#[test]
fn dif_is_no_bar_to_abstraction() {
    let grammar = "s --> r(z,_). r(X,N) --> r(s(X),N), [b]. r(N,M) --> [a], { dif(N,z), M = N }.";
    assert_eq!(count_parses(("g.pl", grammar), &["a b b", "a"]), ["1", "0"]);
}

/// The values are 0 to 3, and a clause has the variables `V0` to `V3`. Its head has the first two.
const VALUES: usize = 4;
const PREDICATES: usize = 3;

type Facts = BTreeSet<(usize, usize, usize)>;

#[derive(Clone, Copy)]
enum Literal {
    Call(usize, usize, usize),
    /// `Vx RELATION Vy + offset`.
    Compare(&'static str, usize, usize, usize),
    Sum(usize, usize, usize),
    Dif(usize, usize),
    Is(usize, usize),
}

impl Literal {
    fn random(rng: &mut fastrand::Rng, may_call: bool) -> Literal {
        let [x, y, z] = [(); 3].map(|()| rng.usize(..4));
        match rng.usize(if may_call { 0..12 } else { 5..12 }) {
            0..5 => Literal::Call(rng.usize(..PREDICATES), x, y),
            5..9 => Literal::Compare(["#=", "#<", "#\\=", "#>="][rng.usize(..4)], x, y, z % 2),
            9 => Literal::Sum(x, y, z),
            10 => Literal::Dif(x, y),
            _ => Literal::Is(x, rng.usize(..VALUES)),
        }
    }

    fn text(self) -> String {
        match self {
            Literal::Call(pred, x, y) => format!("p{pred}(V{x}, V{y})"),
            Literal::Compare(relation, x, y, offset) => format!("V{x} {relation} V{y} + {offset}"),
            Literal::Sum(x, y, z) => format!("V{x} #= V{y} + V{z}"),
            Literal::Dif(x, y) => format!("dif(V{x}, V{y})"),
            Literal::Is(x, value) => format!("V{x} = {value}"),
        }
    }

    fn holds(self, v: [usize; 4], facts: &Facts) -> bool {
        match self {
            Literal::Call(pred, x, y) => facts.contains(&(pred, v[x], v[y])),
            Literal::Compare("#=", x, y, offset) => v[x] == v[y] + offset,
            Literal::Compare("#<", x, y, offset) => v[x] < v[y] + offset,
            Literal::Compare("#>=", x, y, offset) => v[x] >= v[y] + offset,
            Literal::Compare(_, x, y, offset) => v[x] != v[y] + offset,
            Literal::Sum(x, y, z) => v[x] == v[y] + v[z],
            Literal::Dif(x, y) => v[x] != v[y],
            Literal::Is(x, value) => v[x] == value,
        }
    }
}

/// The least model, by trying every value for every variable until nothing is new.
fn ground_fixpoint(clauses: &[(usize, Vec<Literal>)]) -> Facts {
    let mut facts = Facts::new();
    loop {
        let known = facts.len();
        for (pred, body) in clauses {
            for number in 0..VALUES.pow(4) {
                let values = [0, 1, 2, 3].map(|place| number / VALUES.pow(place) % VALUES);
                if body.iter().all(|literal| literal.holds(values, &facts)) {
                    facts.insert((*pred, values[0], values[1]));
                }
            }
        }
        if facts.len() == known {
            return facts;
        }
    }
}

/// A program, and the answers of its last predicate, which calls the first under a constraint.
fn random_program(seed: u64) -> (String, Vec<String>) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut clauses = Vec::new();
    for pred in 0..PREDICATES {
        for number in 0..rng.usize(2..4) {
            let body = (0..rng.usize(2..5)).map(|_| Literal::random(&mut rng, number > 0));
            clauses.push((pred, body.collect::<Vec<_>>()));
        }
    }
    let query = vec![Literal::random(&mut rng, false), Literal::Call(0, 0, 1)];
    clauses.push((PREDICATES, query));
    let mut text = fd(":- table p0/2, p1/2, p2/2, p3/2.\n") + ANSWER;
    for (pred, body) in &clauses {
        let body: Vec<String> = body.iter().map(|literal| literal.text()).collect();
        text += &format!("p{pred}(V0, V1) :- [V0,V1,V2,V3] ins 0..3, {}.\n", body.join(", "));
    }
    let facts = ground_fixpoint(&clauses).into_iter().filter(|fact| fact.0 == PREDICATES);
    (text, facts.map(|(_, x, y)| format!("X = {x}, Y = {y}")).collect())
}

/// An answer may rest on constraints between variables that the query does not have. So those are
/// labelled too.
const ANSWER: &str = "answer(X, Y) :- findall(A-B, labelled(A, B), Pairs), member(X-Y, Pairs).
    labelled(X, Y) :- p3(A, B), copy_term(A-B, X-Y, Goals), maplist(call, Goals),
        term_variables(Goals, Vs), label([X, Y]), once(label(Vs)).\n";

fn agrees_with_ground_fixpoint(options: &[&str], seeds: std::ops::Range<u64>) {
    let query = "answer(X, Y)";
    let options = [options, &["--max-steps", "2000000"]].concat();
    for seed in seeds {
        let (program, expected) = random_program(seed);
        let output = run_query(&options, &program, query);
        let found: BTreeSet<&str> =
            output.lines().into_iter().filter(|&it| it != "false").collect();
        let expected: BTreeSet<&str> = expected.iter().map(String::as_str).collect();
        assert_eq!(found, expected, "seed {seed}, {options:?}:\n{program}");
        output.expect_status(i32::from(expected.is_empty()));
    }
}

#[test]
fn random_programs_have_their_ground_fixpoint() {
    agrees_with_ground_fixpoint(&[], 0..60);
}

#[test]
fn so_they_do_under_every_abstraction() {
    agrees_with_ground_fixpoint(&["--abstract", "none"], 60..75);
    agrees_with_ground_fixpoint(&["--abstract", "depth(0)"], 75..90);
    agrees_with_ground_fixpoint(&["--abstract", "depth(1)", "--no-shortcuts"], 90..105);
}

#[test]
fn so_they_do_under_every_strategy_and_agenda() {
    for (agenda, first) in [("fifo", 105), ("lifo", 115), ("smallest", 125)] {
        agrees_with_ground_fixpoint(&["--agenda", agenda], first..first + 5);
        agrees_with_ground_fixpoint(
            &["--agenda", agenda, "--strategy", "earley"],
            first + 5..first + 10,
        );
    }
}
