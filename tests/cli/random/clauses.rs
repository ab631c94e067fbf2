//! Random predicates give SWI-Prolog's answers, in its order, however their clauses are chosen.
//!
//! The clauses have keys, guards, cuts and conditions, and each predicate is called often enough to
//! get its switch. The numbers lie on both sides of the largest small integer. A frozen variable
//! prints when it is bound, which shows a clause that was skipped or entered wrongly.

use fastrand::Rng;

use super::batch::batches;
use crate::support::{execute, run_file, swipl};

const PRELUDE: &str = "
say(Term) :- \\+ \\+ (copy_term(Term, Copy, _), numbervars(Copy, 0, _), print(Copy), write(' ')).
ask(Goal) :- catch(forall(Goal, say(Goal)), error(_, _), say(error)), nl.
";
const FOR_SWI: &str = "
:- style_check(-singleton), style_check(-no_effect).
";
const PREDICATES: usize = 3;
const CALLS: usize = 40;
const NUMBERS: [&str; 10] =
    ["0", "1", "2", "1", "2", "3", "(-1)", "1.0", "576460752303423487", "576460752303423488"];

#[test]
fn answers_and_their_order_are_those_of_swi_prolog() {
    for seeds in batches(50) {
        let Some(mut swipl) = swipl() else { return };
        let programs: Vec<String> = seeds.map(program).collect();
        let text = PRELUDE.to_owned() + &programs.concat();
        swipl.args(["-g", "load_files(program, [stream(user_input)])", "-t", "halt"]);
        let theirs = execute(&mut swipl, &format!("{FOR_SWI}{text}"));
        assert_eq!(theirs.lines().len(), programs.len() * CALLS, "{}", theirs.stderr);
        assert!(theirs.stdout.matches("woke").count() > programs.len());
        for shortcuts in [&[][..], &["--no-shortcuts"]] {
            let ours = run_file("run", ("p.pl", &text), &[&["-q", "true"], shortcuts].concat());
            let mut lines = ours.lines().into_iter();
            for (number, line) in theirs.lines().into_iter().enumerate() {
                let (program, call) = (&programs[number / CALLS], number % CALLS);
                assert_eq!(lines.next(), Some(line), "call {call} {shortcuts:?}\n{program}");
            }
        }
    }
}

fn program(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), seed };
    let mut text = String::new();
    for level in 0..PREDICATES {
        for _ in 0..generator.rng.usize(1..6) {
            text += &generator.clause(level);
        }
    }
    for _ in 0..CALLS {
        let level = generator.rng.usize(..PREDICATES);
        let freeze = if generator.rng.u8(..4) == 0 { "freeze(A, say(woke)), " } else { "" };
        text += &format!(":- {freeze}ask({}).\n", generator.atom(level, 5));
    }
    text
}

/// `A` to `C` stand for any term, and `X` to `Z` only for constants, so no term can be cyclic.
struct Generator {
    rng: Rng,
    seed: u64,
}

impl Generator {
    fn pick(&mut self, items: &[&str]) -> String {
        items[self.rng.usize(..items.len())].to_owned()
    }

    fn inner(&mut self) -> String {
        if self.rng.bool() { self.pick(&["X", "Y", "Z"]) } else { self.pick(&NUMBERS) }
    }

    /// `variables` in ten are.
    fn term(&mut self, variables: u8) -> String {
        match self.rng.u8(..6) {
            _ if self.rng.u8(..10) < variables => self.pick(&["A", "B", "C"]),
            0 => self.pick(&["a", "[]"]),
            1 => format!("f({})", self.inner()),
            2 => format!("g({}, {})", self.inner(), self.inner()),
            _ => self.pick(&NUMBERS),
        }
    }

    fn atom(&mut self, level: usize, variables: u8) -> String {
        let args = [(); 3].map(|()| self.term(variables));
        format!("p{}_{level}({})", self.seed, args.join(", "))
    }

    fn clause(&mut self, level: usize) -> String {
        let head = self.atom(level, 7);
        let cut = self.pick(&["!", "true", "true"]);
        // SWI-Prolog has its own rules for the unifications that follow a head, so none does.
        let idle = if cut == "!" { "true" } else { "1 < 2" };
        let guard = if self.rng.bool() { self.comparison(&head) } else { idle.into() };
        format!("{head} :- {guard}, {cut}, {}.\n", self.body(level, 1))
    }

    /// Of the variables in `text`, and of numbers.
    fn comparison(&mut self, text: &str) -> String {
        let known = ["A", "B", "C", "X", "Y", "Z"].into_iter().filter(|name| text.contains(name));
        let operands: Vec<&str> = known.chain(["1", NUMBERS[8]]).collect();
        let test = self.pick(&["<", "=<", ">", ">=", "=:=", "=\\="]);
        format!("{} {test} {}", self.pick(&operands), self.pick(&operands))
    }

    fn body(&mut self, level: usize, depth: u32) -> String {
        let goals: Vec<String> =
            (0..self.rng.usize(..3)).map(|_| self.goal(level, depth)).collect();
        if goals.is_empty() { "true".into() } else { format!("({})", goals.join(", ")) }
    }

    fn goal(&mut self, level: usize, depth: u32) -> String {
        let (var, term) = (self.term(10), self.term(3));
        match self.rng.u8(..if depth == 0 { 10 } else { 14 }) {
            0 | 1 if level > 0 => self.atom(level - 1, 7),
            0..3 => format!("{var} = {term}"),
            3 => format!("{var} {} {term}", self.pick(&["==", "\\==", "\\="])),
            4 | 5 => {
                let tests = ["var", "nonvar", "atom", "integer", "number", "atomic", "compound"];
                format!("{}({var})", self.pick(&tests))
            }
            6 => {
                let (op, right) = (self.pick(&["+", "-", "*"]), self.pick(&["1", "2", &var]));
                format!(
                    "(number({var}), {var} < 1000000000000000000 -> Z is {var} {op} {right} ; true)"
                )
            }
            7 => format!(
                "(compound({var}) -> arg({}, {var}, Y) ; true)",
                self.pick(&["1", "2", "_"])
            ),
            8 => format!("(nonvar({var}) -> functor({var}, _, X) ; functor({var}, f, 1))"),
            9 => "!".into(),
            kind => {
                let [then, other] = [(); 2].map(|()| self.body(level, depth - 1));
                let arrow = ["->", "->", "*->", ","][usize::from(kind - 10)];
                format!("({var} = {term} {arrow} {then} ; {other})")
            }
        }
    }
}
