//! Whatever index a call goes by, it finds the clauses that SWI-Prolog does, in the same order.
//!
//! The last argument of each clause is its number, and each goal prints the numbers that it finds.

use fastrand::Rng;

use super::batch::{batches, run_declared};
use crate::support::{execute, swipl};

const PRELUDE: &str = "
:- style_check(-singleton).
say(N) :- write(N), write(' ').
ask(N, Goal) :- forall(Goal, say(N)), nl.
";
/// On each side of the sizes at which lists and trees change their form.
const SIZES: [usize; 5] = [3, 7, 20, 90, 400];

#[test]
fn static_clauses_are_found_as_in_swi_prolog() {
    compare(|draw, name, size| {
        let mut text: String = (0..size).map(|_| draw.clause(name) + ".\n").collect();
        for _ in 0..40 {
            text += &format!("go_{name} :- ask(N, {}).\n", draw.goal(name));
        }
        text
    });
}

#[test]
fn changing_clauses_are_found_as_in_swi_prolog() {
    compare(|draw, name, size| {
        let mut text = format!(":- dynamic {name}/4.\n");
        text.extend((0..size).map(|_| draw.clause(name) + ".\n"));
        for _ in 0..50 {
            let (goal, other) = (draw.goal(name), draw.goal(name).replace('N', "_"));
            let [first, second] = [0; 2].map(|_| format!("({})", draw.clause(name)));
            let step = match draw.rng.u8(..40) {
                0..16 => goal,
                16..19 => format!("clause({goal}, _)"),
                19..23 => format!("once(retract({goal}))"),
                23..25 => format!("retract({goal}), assertz({first})"),
                25..28 => format!("once({goal}), between(1, 40, _), asserta({first})"),
                28..32 => format!("{goal}, N mod 7 =:= 0, assertz({first}), asserta({second})"),
                32..36 => format!("{goal}, ignore(retract({other}))"),
                36..39 => format!("retractall({other}), {goal}"),
                _ => format!("retractall({name}(_, _, _, _)), assertz({first}), {goal}"),
            };
            text += &format!("go_{name} :- ask(N, ({step})).\n");
        }
        text
    });
}

#[test]
fn unfolded_meta_calls_run_as_in_swi_prolog() {
    compare(|draw, name, _| {
        let mut clause = |_| format!("go_{name} :- ask(x, {name}_{0}).\n", draw.next_number());
        let calls: String = (0..10).map(&mut clause).collect();
        let rules = (1..=10).map(|n| format!("{name}_{n} :- {}.\n", draw.control(3)));
        calls + &rules.collect::<String>()
    });
}

/// `program` defines a predicate of some name and size, and clauses of `go_NAME` that use it.
fn compare(program: impl Fn(&mut Draw, &str, usize) -> String) {
    for seeds in batches(15) {
        let Some(mut swipl) = swipl() else { return };
        let mut text = PRELUDE.to_owned();
        for seed in seeds {
            let mut rng = Rng::with_seed(seed);
            let mut draw = Draw { openness: rng.u8(..5), rng, numbers: 0, heads: Vec::new() };
            text += &program(&mut draw, &format!("p{seed}"), SIZES[seed as usize % SIZES.len()]);
            text += &format!(":- forall(go_p{seed}, true).\n");
        }
        swipl.args(["-g", "load_files(program, [stream(user_input)])", "-t", "halt"]);
        let (theirs, ours) = (execute(&mut swipl, &text), run_declared(&text, &["-q", "true"]));
        let goals: Vec<&str> = text.lines().filter(|line| line.starts_with("go_")).collect();
        assert_eq!(theirs.stdout.lines().count(), goals.len(), "{}", theirs.stderr);
        let mut lines = ours.stdout.lines();
        for (goal, line) in goals.into_iter().zip(theirs.stdout.lines()) {
            assert_eq!(lines.next(), Some(line), "{goal}\n{:.2000}", ours.stderr);
        }
    }
}

struct Draw {
    rng: Rng,
    /// How many sixteenths of the places in a head are variables.
    openness: u8,
    numbers: usize,
    heads: Vec<[String; 3]>,
}

impl Draw {
    fn next_number(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }

    fn clause(&mut self, name: &str) -> String {
        let args = [1, 3, 2].map(|depth| self.term(depth, self.openness));
        let head = format!("{name}({}, {})", args.join(", "), self.next_number());
        self.heads.push(args);
        let is_rule = self.openness > 2 && self.rng.u8(..8) == 0;
        if is_rule { format!("{head} :- say(rule)") } else { head }
    }

    /// Most goals are like some head, so that they have answers. No goal repeats a variable, so
    /// none makes a cyclic term.
    fn goal(&mut self, name: &str) -> String {
        let like = self.heads[self.rng.usize(..self.heads.len())].clone();
        let args = like.map(|arg| match self.rng.u8(..8) {
            0..3 => "_".into(),
            3 => self.term(2, 4),
            4 => arg.replacen(['a', 'b'], "_", 1),
            _ => arg,
        });
        format!("{name}({}, N)", args.join(", ").replace('X', "_"))
    }

    fn term(&mut self, depth: u32, openness: u8) -> String {
        const CONSTANTS: [&str; 12] = [
            "a",
            "b",
            "c",
            "[]",
            "0",
            "1",
            "1.0",
            "2.5",
            "\"s\"",
            "\"t\"",
            "f",
            "99999999999999999999",
        ];
        if self.rng.u8(..16) < openness {
            return self.rng.choice(["_", "_", "X"]).unwrap().into();
        } else if depth == 0 || self.rng.u8(..4) == 0 {
            return self.rng.choice(CONSTANTS).unwrap().into();
        }
        let [first, second] = [0; 2].map(|_| self.term(depth - 1, openness));
        match self.rng.u8(..8) {
            0..2 => format!("f({first})"),
            2..5 => format!("f({first}, {second})"),
            5..7 => format!("[{first}|{second}]"),
            _ => format!("[c, c, c, c, c, c, c, c, c, c, c, {first}]"),
        }
    }

    fn control(&mut self, depth: u32) -> String {
        if depth == 0 {
            let leaves = ["member(X, [1, 2]), say(X)", "member(Y, [2, 3]), say(Y)", "X == 1", "!"];
            return format!("({})", self.rng.choice(leaves).unwrap());
        }
        let [first, second] = [0; 2].map(|_| self.control(depth - 1));
        match self.rng.u8(..7) {
            0 => format!("forall({first}, {second})"),
            1 => format!("(once({first}), {second})"),
            2 => format!("({first}, ignore({second}))"),
            3 => format!("(not({first}) ; {second})"),
            4 => format!("(once(({first} -> {second})) ; say(else))"),
            5 => format!("({first} ; {second})"),
            _ => format!("({first}, {second})"),
        }
    }
}
