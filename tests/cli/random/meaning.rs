//! Automatic tabling keeps Prolog's meaning. These programs have no declarations, and run under
//! the default options beside SWI-Prolog.
//!
//! The data are large enough that searches are looked ahead of, surveyed and collected.

use std::fmt::Write;

use fastrand::Rng;

use super::batch::{batches, named};
use crate::support::{execute, run_file, swipl};

/// `ask/3` prints how many answers a goal has, a digest of their order, the first few, and the
/// error that ended it. `each/3` prints them sorted, with any repeats.
const PRELUDE: &str = "
:- style_check(-singleton).
ask(Label, Number, Goal) :-
    write(Label), write(' '), nb_setval(seen, 0-0),
    catch(forall(Goal, seen(Number)), error(Formal, _), writeq(Formal)),
    nb_getval(seen, Seen), writeq(Seen), nl.
seen(Term) :-
    Number is Term, nb_getval(seen, Count-Digest),
    ( Count < 8 -> write(Number), write(' ') ; true ),
    More is Count + 1, Mixed is (Digest * 31 + Number) mod 1000003,
    nb_setval(seen, More-Mixed).
each(Label, Template, Goal) :-
    findall(Template, Goal, Found), msort(Found, Sorted), writeq(Label-Sorted), nl.
mark(N) :- ( N mod 97 =:= 1 -> write(x) ; true ).
";

#[test]
fn a_finite_search_is_prologs() {
    compare(75, |rng| {
        let program = finite_program(rng);
        (program.clone(), program)
    });
}

#[test]
fn a_search_that_loops_gives_each_answer_once() {
    compare(50, |rng| {
        let program = cyclic_program(rng);
        (format!(":- table p@/2, q@/2.\n{program}"), program)
    });
}

/// `draw` gives a program for SWI-Prolog, and one for earlog. They must print the same.
fn compare(count: u64, draw: impl Fn(&mut Rng) -> (String, String)) {
    for seeds in batches(count) {
        let Some(mut swipl) = swipl() else { return };
        let draw = |seed| {
            let (theirs, ours) = draw(&mut Rng::with_seed(seed));
            (named(&theirs, seed), named(&ours, seed))
        };
        let (theirs, ours): (Vec<_>, Vec<_>) = seeds.map(draw).unzip();
        swipl.args(["-g", "load_files(program, [stream(user_input)])", "-t", "halt"]);
        let expected = execute(&mut swipl, &(PRELUDE.to_owned() + &theirs.concat()));
        assert_eq!(expected.lines().len(), ours.len() * QUERIES, "{}", expected.stderr);
        let text = PRELUDE.to_owned() + &ours.concat();
        let found = run_file("run", ("random.pl", &text), &["-q", "true"]);
        let mut lines = found.lines().into_iter();
        for (number, line) in expected.lines().into_iter().enumerate() {
            let (program, errors) = (&ours[number / QUERIES], &found.stderr);
            assert_eq!(lines.next(), Some(line), "{program:.6000}{errors:.2000}");
        }
        assert_eq!(found.stderr, "", "nothing here is a guess");
    }
}

const QUERIES: usize = 8;

/// The edges of a graph with no cycle, from node 0 upwards, and its last node.
fn acyclic_graph(rng: &mut Rng) -> (Vec<(u32, u32)>, u32) {
    let mut edges = Vec::new();
    let mut last = 0;
    // Diamonds double the paths, so the chains between them are the shorter for it.
    let large = [(0, 1000), (2, 250), (8, 12), (12, 1)];
    let shapes = if rng.u32(0..4) == 0 { large } else { [(0, 8), (1, 60), (3, 4), (6, 2)] };
    let (diamonds, longest) = *rng.choice(&shapes).unwrap();
    for _ in 0..=diamonds {
        for _ in 0..rng.u32(0..=longest) {
            edges.push((last, last + 1));
            last += 1;
        }
        if diamonds > 0 {
            edges.extend([(last, last + 1), (last, last + 2), (last + 1, last + 2)]);
            last += 2;
        }
    }
    for _ in 0..rng.u32(0..3) {
        let from = rng.u32(0..=last);
        edges.push((from, rng.u32(from + 1..=last + 1)));
    }
    rng.shuffle(&mut edges);
    (edges, last + 1)
}

fn facts(name: &str, pairs: &[(u32, u32)]) -> String {
    pairs.iter().map(|(a, b)| format!("{name}@({a}, {b}).\n")).collect()
}

fn shuffled(rng: &mut Rng, mut clauses: Vec<&str>) -> String {
    rng.shuffle(&mut clauses);
    clauses.join("\n") + "\n"
}

/// Definitions of `p@(+Node, ?Number)` that end on a graph with no cycle.
fn finite_definition(rng: &mut Rng) -> String {
    let base = *rng
        .choice(&[
            "p@(X, X).",
            "p@(X, Y) :- w@(X, Y), Y > 0.",
            "p@(X, Y) :- first@(X, Y).",
            "p@(X, Y) :- w@(X, Y), \\+ far@(Y, 9).",
            "p@(X, Y) :- w@(X, Z), number(Z), once(round@(Z, V)), V = Y.",
        ])
        .unwrap();
    let recursive = *rng
        .choice(&[
            "p@(X, Y) :- e@(X, Z), p@(Z, Y).",
            "p@(X, Y) :- e@(X, Z), q@(Z, Y).",
            "p@(X, Y) :- e@(X, Z), p@(Z, V), same@(V, Y).",
            "p@(X, Y) :- e@(X, Z), ( Z == 3 -> q@(Z, Y) ; p@(Z, Y) ).",
        ])
        .unwrap();
    shuffled(rng, vec![base, recursive])
        + "q@(X, Y) :- p@(X, Y).  same@(X, X).  first@(X, Y) :- w@(X, Y), number(Y), !.
           step@(1, 2). step@(2, 9). step@(1, 3). step@(3, 9).
           far@(X, Y) :- step@(X, Y).  far@(X, Y) :- step@(X, Z), far@(Z, Y).
           % This one loops, but only after its first answer.
           round@(X, Y) :- ring@(X, Y).  round@(X, Y) :- round@(X, Z), ring@(Z, Y).
           ring@(X, 7) :- X < 2.  ring@(X, X).\n"
}

/// Left recursion in form, which ends because it uses up its argument.
const INTERPRETERS: &str = "
m@(c(C), [C|S], S).
m@(plus(A), S0, S) :- m@(seq(A, star(A)), S0, S).
m@(or(A, B), S0, S) :- ( m@(A, S0, S) ; m@(B, S0, S) ).
m@(seq(A, B), S0, S) :- m@(A, S0, S1), m@(B, S1, S).
m@(star(A), S0, S) :- m@(A, S0, S1), m@(star(A), S1, S).
m@(star(_), S, S).
rest@(Pattern, N, Left) :-
    length(L, N), maplist(=(a), L), m@(Pattern, L, S), length(S, Left).
visit@([leaf(X)|_], X).
visit@([leaf(_)|S], X) :- visit@(S, X).
visit@([node(L, R)|S], X) :- visit@([L, R|S], X).
visit@([do(G)|S], X) :- call(G), visit@(S, X).
tree@(0, leaf(1)) :- !.
tree@(N, node(L, node(do(mark(N)), node(leaf(N), L)))) :- M is N - 1, tree@(M, L).
";

fn finite_program(rng: &mut Rng) -> String {
    let (edges, last) = acyclic_graph(rng);
    let mut text = format!(":- dynamic w@/2.\n{}{INTERPRETERS}", finite_definition(rng));
    for number in 0..QUERIES {
        let (from, to) = (rng.u32(0..=last.min(4)), rng.u32(0..=last));
        let search = match rng.u32(0..12) {
            0 => format!("rest@(plus(c(a)), {}, Y)", rng.u32(1..700)),
            1 => format!("rest@(plus(or(c(a), plus(c(a)))), {}, Y)", rng.u32(1..9)),
            2 => format!("( tree@({}, T), visit@([T], Y) )", rng.u32(0..13)),
            3 => format!("( Y = {to}, p@({from}, Y) )"),
            4 => format!("( dif(Y, 1), p@({from}, Y) )"),
            5 => format!("( freeze(Y, ( number(Y) -> mark(Y) ; true )), p@({from}, Y) )"),
            6 => format!("( limit(5, p@({from}, Y)), assertz(w@({last}, 2)) )"),
            _ => format!("p@({from}, Y)"),
        };
        let goal = match rng.u32(0..8) {
            0 => format!("once({search})"),
            1 => format!("limit({}, {search})", rng.u32(2..40)),
            2 => format!("( \\+ ( {search}, Y == none ), Y = 0 )"),
            3 => format!("( {search}, mark(Y) )"),
            4 => format!("( between(1, 2, _), {search} )"),
            _ => search,
        };
        let _ = writeln!(text, "go@({number}) :- ask(a@-{number}, Y, {goal}).");
    }
    text += &facts("e", &edges);
    for _ in 0..rng.u32(2..8) {
        let value = if rng.u32(0..12) == 0 { "unknown".into() } else { rng.u32(0..4).to_string() };
        let _ = writeln!(text, "w@({}, {value}).", last - rng.u32(0..=last.min(5)));
    }
    text + ":- forall(go@(_), true).\n"
}

/// Every node leads to a cycle, so every search here is endless in Prolog.
fn cyclic_program(rng: &mut Rng) -> String {
    let size = *rng.choice(&[3, 12, 60, 150]).unwrap();
    let mut edges: Vec<(u32, u32)> = (0..size).map(|node| (node, node + 1)).collect();
    edges.push((size, rng.u32(0..=size)));
    match rng.u32(0..3) {
        // The cycle lies behind more paths than Prolog could try.
        0 => edges.extend((2..=size).map(|node| (node - 2, node))),
        1 => edges.extend((0..size / 2).map(|_| (rng.u32(0..=size), rng.u32(0..=size)))),
        _ => {}
    }
    if rng.bool() {
        rng.shuffle(&mut edges);
    }
    let base = *rng.choice(&["p@(X, Y) :- e@(X, Y).", "p@(X, X) :- w@(X, _)."]).unwrap();
    let mut recursive = vec![
        "p@(X, Y) :- e@(X, Z), p@(Z, Y).",
        "p@(X, Y) :- p@(X, Z), e@(Z, Y).",
        "p@(X, Y) :- e@(X, Z), q@(Z, Y).",
        "p@(X, Y) :- e@(X, Z), p@(Z, V), e@(V, Y).",
        "p@(X, Y) :- q@(X, Z), w@(Z, Y).",
    ];
    recursive.extend((size < 100).then_some("p@(X, Y) :- p@(X, Z), p@(Z, Y)."));
    rng.shuffle(&mut recursive);
    recursive.truncate(rng.usize(1..=2));
    let mut text = shuffled(rng, [vec![base], recursive].concat()) + "q@(X, Y) :- p@(X, Y).\n";
    for number in 0..QUERIES {
        let (from, to) = (rng.u32(0..=size), rng.u32(0..=size));
        let goal = match rng.u32(0..7) {
            0 if size < 100 => "p@(X, Y)".to_owned(),
            1 => format!("( X = {from}, Y = {to}, p@(X, Y) )"),
            2 => format!("( member(X, [{from}, {to}, {from}]), p@(X, Y) )"),
            3 => format!("( X = {from}, w@(Y, _), \\+ p@(X, Y) )"),
            4 => format!("( X = {from}, w@(Y, _), once(q@(X, Y)) )"),
            _ => format!("( X = {from}, p@(X, Y) )"),
        };
        let _ = writeln!(text, "go@({number}) :- each(a@-{number}, X-Y, {goal}).");
    }
    let marked: Vec<_> = (0..3).map(|_| (rng.u32(0..=size), rng.u32(0..=size))).collect();
    text + &facts("e", &edges) + &facts("w", &marked) + ":- forall(go@(_), true).\n"
}
