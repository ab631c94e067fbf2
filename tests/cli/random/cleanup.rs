//! Random goals run their cleanups when SWI-Prolog does, in its order and for its reasons.
//!
//! A goal prints as it goes, so the line that it leaves shows where each cleanup ran. It is run
//! once as a clause's body and once by `call/1`.

use fastrand::Rng;

use super::batch::{BUSY, IDLE, batches, pause, run_declared};
use crate::support::{execute, swipl};

const PRELUDE: &str = "
:- style_check(-singleton).
two(1). two(2).
say(Term) :- write(Term), write(' ').
% SWI-Prolog may name here a ball that an earlier cleanup threw, and that it has dropped.
told(Label, external_exception(_)) :- !, say(Label:external).
told(Label, Reason) :- say(Label:Reason).
ask(Goal) :- catch(forall(Goal, say(yes)), Ball, say(Ball)), nl.
";
const GOALS: usize = 12;

#[test]
fn cleanups_run_as_in_swi_prolog() {
    for seeds in batches(50) {
        let Some(mut swipl) = swipl() else { return };
        let mut generator = Generator { rng: Rng::with_seed(seeds.start), labels: 0 };
        let goals: Vec<String> = (0..GOALS * seeds.count()).map(|_| generator.body(3)).collect();
        let ask = |(n, goal)| format!("g{n} :- {goal}.\n:- ask(g{n}), ask(({goal})).\n");
        let text = PRELUDE.to_owned() + &goals.iter().enumerate().map(ask).collect::<String>();
        swipl.args(["-g", "load_files(program, [stream(user_input)])", "-t", "halt"]);
        let theirs = execute(&mut swipl, &format!("{IDLE}{text}"));
        assert_eq!(theirs.lines().len(), 2 * goals.len(), "{}", theirs.stderr);
        for pauses in [IDLE, BUSY] {
            let ours = run_declared(&format!("{pauses}{text}"), &["-q", "true"]);
            let mut lines = ours.lines().into_iter();
            for (number, line) in theirs.lines().into_iter().enumerate() {
                assert_eq!(
                    lines.next(),
                    Some(line),
                    "{}\n{:.2000}",
                    goals[number / 2],
                    ours.stderr
                );
            }
        }
    }
}

struct Generator {
    rng: Rng,
    labels: usize,
}

impl Generator {
    fn body(&mut self, depth: u32) -> String {
        let goals: Vec<String> = (0..self.rng.usize(1..4)).map(|_| self.goal(depth)).collect();
        format!("({})", goals.join(", "))
    }

    fn goal(&mut self, depth: u32) -> String {
        self.labels += 1;
        let n = self.labels;
        if depth == 0 || self.rng.u8(..4) == 0 {
            return match self.rng.u8(..16) {
                0..5 => format!("two(X{n}), say(X{n})"),
                5..8 => format!("say(g{n})"),
                8..11 => "!".into(),
                11 => "fail".into(),
                12 => format!("throw(ball({}))", n % 2),
                13 => pause(&mut self.rng),
                _ => format!("two(X{n}), X{n} > 1"),
            };
        }
        let [a, b] = [(); 2].map(|()| self.body(depth - 1));
        match self.rng.u8(..18) {
            0..8 => {
                let more = match self.rng.u8(..12) {
                    0 => "fail",
                    1 => "throw(late)",
                    2 => "two(_)",
                    3 => "call_cleanup(two(_), say(inner))",
                    _ => "true",
                };
                format!(
                    "setup_call_catcher_cleanup(say(s{n}), {a}, R{n}, (told(c{n}, R{n}), {more}))"
                )
            }
            8 => format!("({a} ; {b})"),
            9 => format!("({a} -> {b} ; say(else))"),
            10 => format!("({a} *-> {b} ; say(else))"),
            11 => format!("once({a})"),
            12 => format!("\\+ {a}"),
            13 => format!("catch({a}, ball({}), {b})", n % 2),
            14 => format!("findall(x, {a}, L{n}), say(L{n})"),
            15 => format!("once(limit(2, {a}))"),
            16 => format!("call_with_time_limit(100, {a})"),
            _ => format!("call({a})"),
        }
    }
}
