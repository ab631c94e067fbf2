//! Datalog programs with guards, on relations that are large enough to be packed, joined in batches
//! and passed on as sets.
//!
//! The evaluator applies each rule to sets of tuples until nothing is new.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use fastrand::Rng;

use super::batch::{Case, check_cases, pause};
use crate::support::{check, check_in_order, run_query};

type Pairs = BTreeSet<(usize, usize)>;

/// The ways of writing node `n`. Some are dense, some sparse, and some too large to be packed.
const NAMES: [fn(usize) -> String; 7] = [
    |n| format!("{n}"),
    |n| format!("v{n}"),
    |n| format!("{}", n as i64 * 1500 - 30_000),
    |n| format!("{}", n * 1_000_003),
    |n| format!("n({},{})", n % 3, n / 3),
    |n| if n % 2 == 0 { format!("{n}") } else { format!("v{n}") },
    |n| if n == 7 { format!("{}", 1u64 << 40) } else { format!("{n}") },
];

/// A test of a path's two ends, in Prolog and in Rust. `rank/2` gives each node's number.
type Guard = (&'static str, fn(usize, usize) -> bool);

const GUARDS: [Guard; 9] = [
    ("true", |_, _| true),
    ("true", |_, _| true),
    ("X \\== Y", |x, y| x != y),
    ("X \\= Y, \\+ shut@(Y)", |x, y| x != y && y % 11 != 0),
    ("rank@(Y, N), N mod 7 =\\= 3", |_, y| y % 7 != 3),
    ("rank@(X, M), rank@(Y, N), D is M - 2 * N, K = D, K < 20", |x, y| x < 20 + 2 * y),
    // Some weights are floats, which a batch leaves to the machine.
    ("weight@(Y, W), W > 2", |_, y| y > 2),
    ("\\+ twin@(Y, _), same@(Y, V, V)", |_, y| y % 13 != 0 && y % 9 != 0),
    ("( shut@(Y) -> fail ; true )", |_, y| y % 11 != 0),
];

/// The two halves of a path, and whether each is a path itself.
const SHAPES: [(&str, [bool; 2]); 5] = [
    ("p@(X, Z), e@(Z, Y)", [true, false]),
    ("p@(X, Z), step@(Z, Y)", [true, false]),
    ("e@(X, Z), p@(Z, Y)", [false, true]),
    ("( e@(X, Z), p@(Z, Y) ; fail )", [false, true]),
    ("p@(X, Z), p@(Z, Y)", [true, true]),
];

#[test]
fn closures_with_guards() {
    check_cases(25, draw);
}

fn draw(rng: &mut Rng) -> Case {
    let (nodes, name) = (rng.usize(40..70), rng.choice(NAMES).unwrap());
    let ((body, are_paths), (guard, passes)) =
        (rng.choice(SHAPES).unwrap(), rng.choice(GUARDS).unwrap());
    // Without unions, the double recursion takes cubic time.
    let nodes = if are_paths == [true; 2] { 36 } else { nodes };
    let edges: Vec<_> =
        (0..nodes * rng.usize(2..5)).map(|_| (rng.usize(..nodes), rng.usize(..nodes))).collect();
    let paths = closure(&edges.iter().copied().collect(), are_paths, passes);

    let mut case = Case::default();
    let program = &mut case.program;
    *program += if rng.u8(..4) == 0 { ":- dynamic e@/2.\n" } else { "" };
    *program += &format!(
        ":- table p@/2, tagged@/3.
        p@(X, Y) :- e@(X, Y).
        p@(X, Y) :- {}, {body}, {guard}.
        step@(X, Y) :- e@(X, Y).
        tagged@(X, t, Y) :- rank@(X, _), p@(X, Y).
        onward@(X, Y) :- p@(X, Z), e@(Z, Y).
        count@(Goal, N) :- findall(Goal, Goal, All), length(All, N).\n",
        pause(rng)
    );
    let mut facts = |functor: &str, rows: Vec<String>| {
        rows.iter().for_each(|row| writeln!(program, "{functor}@({row}).").unwrap())
    };
    let each = |step, row: &dyn Fn(usize) -> String| {
        (0..nodes).step_by(step).map(|n| name(n) + &row(n)).collect()
    };
    facts("e", edges.iter().map(|&(x, y)| format!("{}, {}", name(x), name(y))).collect());
    facts("shut", each(11, &|_| String::new()));
    facts("twin", each(13, &|_| ", a".into()));
    facts("same", each(1, &|n| format!(", 0, {}", u8::from(n % 9 == 0))));
    facts("rank", each(1, &|n| format!(", {n}")));
    facts("weight", each(1, &|n| format!(", {n}{}", if n % 20 == 19 { ".0" } else { "" })));

    let mut expect = |goal: &str, count: usize| case.expect(goal.into(), [format!("C = {count}")]);
    expect("count@(p@(_, _), C)", paths.len());
    expect("aggregate_all(count, tagged@(_, _, _), C)", paths.len());
    expect("count@(p@(_X, _X), C)", paths.iter().filter(|(x, y)| x == y).count());
    let onward = |&(_, z): &(usize, usize)| edges.iter().filter(|edge| edge.0 == z).count();
    expect("count@(onward@(_, _), C)", paths.iter().map(onward).sum());
    let sum = "aggregate_all(sum(_M * 100 + _N), (p@(_A, _B), rank@(_A, _M), rank@(_B, _N)), C)";
    expect(sum, paths.iter().map(|(x, y)| x * 100 + y).sum());
    let from = rng.usize(..nodes);
    let ends =
        paths.iter().filter(|path| path.0 == from).map(|path| format!("Y = {}", name(path.1)));
    case.expect(format!("findall(_Y, p@({}, _Y), _L), member(Y, _L)", name(from)), ends);
    case
}

fn closure(edges: &Pairs, are_paths: [bool; 2], passes: fn(usize, usize) -> bool) -> Pairs {
    let mut paths = edges.clone();
    loop {
        let [first, second] = are_paths.map(|is_path| if is_path { &paths } else { edges });
        let mut after = BTreeMap::<usize, Vec<usize>>::new();
        second.iter().for_each(|&(z, y)| after.entry(z).or_default().push(y));
        let ends =
            |&(x, z): &(usize, usize)| after.get(&z).into_iter().flatten().map(move |&y| (x, y));
        let (longer, known): (Vec<_>, _) = (first.iter().flat_map(ends).collect(), paths.len());
        paths.extend(longer.into_iter().filter(|&(x, y)| passes(x, y)));
        if paths.len() == known {
            return paths;
        }
    }
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

/// More facts than one tick takes, and a join that is too large for one batch.
#[test]
fn a_join_of_facts_keeps_prologs_order_and_repeats() {
    let (left, right) = (|n| (n * 7 % 1000, n % 150), |n| (n % 100 / 25 * 50, n * 3 % 11));
    let program = lines(20_000, |n| format!("a{:?}.", left(n)))
        + &lines(400, |n| format!("b{:?}.", right(n)))
        + "b(1, 5).\nab(Y) :- a(X, Z), b(Z, W), Y is X + W.\n"
        + &lines(300, |n| format!("c({n})."))
        + "cc(Y) :- c(X), c(Z), Y is X * Z.
        :- table hash/2.
        hash(Goal, H) :- findall(Y, call(Goal, Y), Ys), foldl(mix, Ys, 0, H).
        mix(Y, H0, H) :- H is (H0 * 31 + Y) mod 1000003.";
    let hash = |values: Vec<usize>| values.iter().fold(0, |hash, y| (hash * 31 + y) % 1_000_003);
    let b: Vec<_> = (0..400).map(right).chain([(1, 5)]).collect();
    let sums = |(x, z)| b.iter().filter(move |it| it.0 == z).map(move |it| x + it.1);
    let ab = hash((0..20_000).map(left).flat_map(sums).collect());
    let cc = hash((0..300).flat_map(|x| (0..300).map(move |z| x * z)).collect());
    check(&program, "hash(ab, A), hash(cc, C)", &[&format!("A = {ab}, C = {cc}")]);
}

#[test]
fn an_error_in_a_batch_is_raised_at_its_tuple() {
    let program = lines(100, |n| {
        format!("n({}).", if n == 60 { "a".into() } else { n.to_string() })
    }) + ":- table p/1, q/1.\np(X) :- n(X), X < 90.\nq(Y) :- n(X), integer(X), Y is 1 // (X - 50).";
    let query = "catch(forall(p(_), true), error(E, _), true)";
    check(&program, query, &["E = type_error(evaluable,a/0)"]);
    check(&program, &query.replace("p(", "q("), &["E = evaluation_error(zero_divisor)"]);
}

#[test]
fn a_solution_with_a_variable_ends_a_batch() {
    let program = lines(100, |n| format!("n({n}).\n"))
        + ":- table p/1, q/2.\np(X) :- n(X).\np(_).\np(X) :- n(Y), X is -1 - Y.
        q(X, Y) :- p(X), n(X), Y = X.";
    check(
        &program,
        "aggregate_all(count, p(_), P), aggregate_all(count, q(_, _), Q)",
        &["P = 201, Q = 100"],
    );
}

#[test]
fn an_endless_join_gives_answers_and_stops_at_the_limit() {
    let program = lines(50, |n| format!("n({n})."))
        + ":- table p/2.\np(X, 0) :- n(X).
        p(X, N) :- p(X, M), N is M + 1.\nall(C) :- findall(x, p(_, _), L), length(L, C).";
    check(&program, "once((p(X, N), N > 2000, X =:= 7))", &["X = 7, N = 2001"]);
    let output = run_query(&["--max-steps", "300000", "--stats"], &program, "all(C)");
    output.expect_status(3).expect_message(&["`--max-steps`"]);
    let words: Vec<&str> = output.stderr.split_whitespace().collect();
    let steps = words.windows(2).find(|pair| pair[1] == "steps").map(|pair| pair[0].parse());
    assert!(matches!(steps, Some(Ok(299_990..=300_010))), "{}", output.stderr);
}

/// Each start reaches two nodes that lie far apart, so rows of bits would take 400 MB.
#[test]
fn a_sparse_relation_takes_linear_memory() {
    let program = lines(250, |n| format!("n({n})."))
        + "end(0).\nend(65000).\n:- table p/2.\np(X, Y) :- n(A), n(B), X is A * 250 + B, end(Y).";
    let output = run_query(&["--max-memory", "100M"], &program, "aggregate_all(count, p(_, _), C)");
    assert_eq!(output.expect_status(0).lines(), ["C = 125000"]);
}

#[test]
fn a_tally_is_the_length_of_the_list() {
    let program = "n(1). n(2). n(2).
        count(N) :- findall(X, n(X), L), length(L, N).
        none(N) :- findall(X, fail, L), length(L, N), var(X).
        kept(N, M) :- findall(X, n(X), L), length(L, N), last(L, M).
        given(L, N) :- findall(X, n(X), L), length(L, N).
        itself :- findall(X, n(X), L), length(L, L).";
    let query = "count(A), none(B), kept(C, D), given(E, _), count(3), \\+ count(2), \\+ count(-1)";
    check_in_order(program, query, &["A = 3, B = 0, C = 3, D = 2, E = [1,2,2]"]);
    check(program, "catch(count(a), error(E, _), true)", &["E = type_error(integer,a)"]);
    check(program, "catch(itself, error(E, _), true)", &["E = type_error(integer,[1,2,2])"]);
}
