//! Random programs with cut, negation, conditions, exceptions, `findall/3` and tables give the
//! same answers as in SWI-Prolog, each as often.
//!
//! A table promises no order, so each goal is drawn in a [`Class`] that keeps order from showing.
//! Predicates come in layers. Only a tabled layer calls itself, and never under a commitment.
//! Between queries the facts may change. Only SWI-Prolog is then told to `refresh` its tables.

use std::fmt::Write;

use fastrand::Rng;

use super::batch::{BUSY, IDLE, batches, named, pause, run_declared};
use super::proofs::Sample;
use crate::support::{execute, swipl};

const PRELUDE: &str = "
:- style_check(-singleton).
value(0). value(1). value(2).
ask(Label, Template, Goal) :-
    catch(findall(Template, Goal, Found), Ball, ( formal(Ball, Formal), Found = [ball(Formal)] )),
    msort(Found, Sorted), writeq(Label-Sorted), nl.
formal(Ball, Formal) :- ( Ball = error(Inner, _) -> Formal = Inner ; Formal = Ball ).
digest(List, Value) :- digest(List, 0, Sum), Value is Sum mod 3.
digest([], Sum, Sum).
digest([X|Xs], Sum0, Sum) :- Sum1 is (Sum0 * 5 + X + 1) mod 101, digest(Xs, Sum1, Sum).
";

#[test]
fn answers_are_those_of_swi_prolog() {
    for seeds in batches(300) {
        let Some(mut swipl) = swipl() else { return };
        let programs: Vec<_> = seeds.map(|seed| named(&Generator::program(seed), seed)).collect();
        let text = PRELUDE.to_owned() + &programs.concat();
        swipl.args(["-g", "load_files(program, [stream(user_input)])", "-t", "halt"]);
        let theirs = execute(&mut swipl, &format!("{IDLE}refresh :- abolish_all_tables.{text}"));
        assert_eq!(theirs.lines().len(), programs.len() * QUERIES, "{}", theirs.stderr);
        for pauses in [IDLE, BUSY] {
            let ours = run_declared(&format!("{pauses}refresh.{text}"), &["-q", "true"]);
            let mut lines = ours.lines().into_iter();
            for (number, line) in theirs.lines().into_iter().enumerate() {
                let (program, errors) = (&programs[number / QUERIES], &ours.stderr);
                assert_eq!(lines.next(), Some(line), "{pauses}{PRELUDE}{program}{errors:.2000}");
            }
        }
    }
}

const LAYERS: usize = 6;
const QUERIES: usize = 24;
/// A body that may have more solutions than this is drawn again.
const MOST_SOLUTIONS: u64 = 300;

/// What a goal may do.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// Its solutions come in Prolog's order.
    Ordered,
    /// As `Ordered`, and it may throw anything.
    Throwing,
    /// Its solutions come in any order, so nothing may commit to the first.
    Unordered,
    /// As `Unordered`, and it may throw `stop`. So only all of its solutions mean anything.
    Fragile,
}

use Class::{Fragile, Ordered, Throwing, Unordered};

impl Class {
    fn is_ordered(self) -> bool {
        matches!(self, Ordered | Throwing)
    }

    fn includes(self, other: Class) -> bool {
        self == other || other == Ordered || (self, other) == (Fragile, Unordered)
    }

    /// The class of a goal that one of this class may commit to.
    fn committed(self) -> Class {
        if self == Throwing { Throwing } else { Ordered }
    }
}

#[derive(Clone, Copy)]
struct Predicate {
    class: Class,
    is_tabled: bool,
    solutions: u64,
}

/// Where a goal stands.
#[derive(Clone, Copy)]
struct Place {
    class: Class,
    depth: u32,
    /// Whether it may call the layer being defined.
    recursive: bool,
}

impl Place {
    fn deeper(self) -> Place {
        Place { depth: self.depth - 1, ..self }
    }

    fn enclosed(self, class: Class) -> Place {
        Place { class, depth: self.depth - 1, recursive: false }
    }
}

struct Goal {
    text: String,
    /// An upper bound.
    solutions: u64,
}

fn goal(text: String, solutions: u64) -> Goal {
    Goal { text, solutions }
}

struct Generator {
    rng: Rng,
    /// All have two arguments, and bind both.
    predicates: Vec<Predicate>,
    /// How many of them are in finished layers.
    finished: usize,
    /// The variables that are sure to be bound at this point of the clause.
    bound: Vec<String>,
    variables: usize,
}

impl Generator {
    fn program(seed: u64) -> String {
        let rng = Rng::with_seed(seed);
        let mut this =
            Generator { rng, predicates: vec![], finished: 0, bound: vec![], variables: 0 };
        let mut text = this.facts();
        for _ in 0..LAYERS {
            text += &this.layer();
        }
        for number in 0..QUERIES {
            if this.rng.u8(..8) == 0 {
                let (old, new) = (this.fact(), this.fact());
                writeln!(text, ":- retractall({old}), assertz({new}), refresh.").unwrap();
            }
            let class = this.pick(&[Throwing, Unordered, Unordered, Fragile]);
            let depth = this.rng.u32(..3);
            let body = this.body(Place { class, depth, recursive: false }, false).text;
            writeln!(text, ":- ask(q@({number}), X-Y, ({body})).").unwrap();
        }
        text
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn facts(&mut self) -> String {
        self.predicates.push(Predicate { class: Ordered, is_tabled: false, solutions: 4 });
        (0..4).fold(":- dynamic p0@/2.\n".to_owned(), |text, _| text + &self.fact() + ".\n")
    }

    fn fact(&mut self) -> String {
        format!("p0@({}, {})", self.rng.u8(..3), self.rng.u8(..3))
    }

    fn layer(&mut self) -> String {
        let is_tabled = self.rng.u8(..5) < 3;
        let (class, size) = if is_tabled {
            (self.pick(&[Unordered, Unordered, Unordered, Fragile]), self.rng.usize(1..=3))
        } else {
            (self.pick(&[Ordered, Throwing, Unordered, Fragile]), 1)
        };
        self.finished = self.predicates.len();
        let layer = self.finished..self.finished + size;
        self.predicates.resize(layer.end, Predicate { class, is_tabled, solutions: 9 });
        let mut text = String::new();
        for number in layer.clone().filter(|_| is_tabled) {
            writeln!(text, ":- table p{number}@/2.").unwrap();
        }
        for number in layer.clone() {
            let mut solutions = 0;
            for _ in 0..self.rng.usize(2..=3) {
                let depth = self.rng.u32(..3);
                let body = self.body(Place { class, depth, recursive: is_tabled }, true);
                writeln!(text, "p{number}@(X, Y) :- {}.", body.text).unwrap();
                solutions += body.solutions;
            }
            self.predicates[number].solutions = if is_tabled { 9 } else { solutions };
        }
        self.finished = layer.end;
        text
    }

    /// A conjunction that binds `X` and `Y`.
    fn body(&mut self, place: Place, may_cut: bool) -> Goal {
        (self.bound, self.variables) = (vec![], 0);
        let mut goals = vec![];
        if may_cut && self.rng.u8(..5) == 0 {
            goals.push(self.goal(Place {
                class: place.class.committed(),
                depth: 1,
                recursive: false,
            }));
            goals.push(goal("!".into(), 1));
        }
        goals.extend((0..self.rng.usize(1..=2)).map(|_| self.goal(place)));
        for name in ["X", "Y"] {
            let binder = match self.rng.choice(&self.bound) {
                _ if self.bound.iter().any(|bound| bound == name) => continue,
                Some(other) if self.rng.u8(..4) > 0 => goal(format!("{name} = {other}"), 1),
                _ => goal(format!("value({name})"), 3),
            };
            goals.push(binder);
        }
        let body = conjunction(goals);
        if body.solutions > MOST_SOLUTIONS { self.body(place, may_cut) } else { body }
    }

    fn goal(&mut self, place: Place) -> Goal {
        if place.depth == 0 {
            return self.simple(place);
        }
        match self.rng.u8(..12) {
            0..3 => conjunction(vec![self.goal(place.deeper()), self.goal(place.deeper())]),
            3 => {
                let (left, right) = (self.branch(place.deeper()), self.branch(place.deeper()));
                goal(
                    format!("( {} ; {} )", left.text, right.text),
                    left.solutions + right.solutions,
                )
            }
            4 | 5 => self.conditional(place),
            6 => {
                let class = self.pick(&[Unordered, place.class.committed()]);
                let negation = self.pick(&["\\+", "\\+ \\+"]);
                goal(format!("{negation} ({})", self.branch(place.enclosed(class)).text), 1)
            }
            7 => {
                let inner = self.goal(place.enclosed(place.class.committed()));
                goal(format!("{}(({}))", self.pick(&["once", "call"]), inner.text), inner.solutions)
            }
            8 => {
                let class = self.pick(&[Unordered, place.class]);
                self.collection(place.enclosed(class))
            }
            9 | 10 => self.catch(place),
            _ => self.simple(place),
        }
    }

    /// A goal whose bindings later goals cannot count on.
    fn branch(&mut self, place: Place) -> Goal {
        let known = self.bound.len();
        let goal = self.goal(place);
        self.bound.truncate(known);
        goal
    }

    fn conditional(&mut self, place: Place) -> Goal {
        let known = self.bound.len();
        let committed = ("->", place.class.committed());
        let (arrow, class) = self.pick(&[committed, committed, ("*->", place.class)]);
        let condition = self.goal(place.enclosed(class));
        let then = self.goal(place.deeper());
        self.bound.truncate(known);
        let otherwise = self.branch(place.deeper());
        let text = format!("( {} {arrow} {} ; {} )", condition.text, then.text, otherwise.text);
        goal(text, condition.solutions.saturating_mul(then.solutions) + otherwise.solutions)
    }

    /// A `findall/3`, whose list comes down to one value.
    fn collection(&mut self, place: Place) -> Goal {
        let known = self.bound.len();
        let inner = self.goal(place);
        let template = self.bound.last().cloned().unwrap_or("0".into());
        self.bound.truncate(known);
        let (found, sorted, value) = (self.fresh(), self.fresh(), self.argument());
        let order = if place.class.is_ordered() { "=" } else { "msort" };
        self.bind(&value);
        let text = format!(
            "findall({template}, ({}), {found}), {order}({found}, {sorted}), digest({sorted}, {value})",
            inner.text
        );
        goal(text, if inner.solutions > MOST_SOLUTIONS { inner.solutions } else { 1 })
    }

    fn catch(&mut self, place: Place) -> Goal {
        let known = self.bound.len();
        let (inner, ball) = match self.rng.u8(..3) {
            0 => (self.collection(place.enclosed(Fragile)), "stop"),
            1 if place.class == Throwing => {
                (self.goal(place.deeper()), self.pick(&["ball(0)", "ball(_)", "error(_, _)"]))
            }
            1 if !place.class.is_ordered() => (self.goal(place.deeper()), "ball(_)"),
            _ => (self.goal(place.enclosed(Throwing)), "_"),
        };
        self.bound.truncate(known);
        let recovery = self.branch(place.enclosed(place.class));
        let text = format!("catch(({}), {ball}, ({}))", inner.text, recovery.text);
        goal(text, inner.solutions + recovery.solutions)
    }

    fn simple(&mut self, place: Place) -> Goal {
        let (left, right) = (self.known_value(), self.known_value());
        let text = match (self.rng.u8(..14), place.class) {
            (0, _) => format!("{left} {} {right}", self.pick(&["=<", "\\==", ">="])),
            (1, _) => {
                let result = self.argument();
                self.bind(&result);
                format!("{result} is ({left} + {right} + 1) mod 3")
            }
            (2, Ordered | Throwing) => "!".into(),
            (3, Throwing) => format!("throw(ball({left}))"),
            (4, Throwing) => format!("1 // {left} >= 0"),
            (3, Fragile) => format!("( {left} == {right} -> throw(stop) ; true )"),
            (5 | 6, _) => {
                let pause = goal(pause(&mut self.rng), 1);
                let mut goals = vec![pause, self.call(place)];
                self.rng.shuffle(&mut goals);
                return conjunction(goals);
            }
            _ => return self.call(place),
        };
        goal(text, 1)
    }

    fn call(&mut self, place: Place) -> Goal {
        let end = if place.recursive { self.predicates.len() } else { self.finished };
        let number = self.rng.usize(..end).max(self.rng.usize(..end));
        let Predicate { class, is_tabled, solutions } = self.predicates[number];
        let (args, solutions) = if is_tabled && class == Unordered && place.class.is_ordered() {
            ([self.known_value(), self.known_value()], 1)
        } else if !place.class.includes(class) {
            return self.call(place);
        } else if is_tabled && class == Fragile {
            // A ground call stops at its first solution, which may or may not precede a throw.
            ([self.argument(), self.fresh()], solutions)
        } else {
            ([self.argument(), self.argument()], solutions)
        };
        args.iter().for_each(|arg| self.bind(arg));
        goal(format!("p{number}@({})", args.join(", ")), solutions)
    }

    fn argument(&mut self) -> String {
        match self.rng.u8(..6) {
            0 | 1 => self.known_value(),
            2 => self.fresh(),
            _ => self.pick(&["X", "Y"]).into(),
        }
    }

    fn known_value(&mut self) -> String {
        let variable = self.rng.choice(&self.bound).filter(|_| self.rng.u8(..4) > 0).cloned();
        variable.unwrap_or_else(|| self.rng.u8(..3).to_string())
    }

    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    fn bind(&mut self, argument: &str) {
        self.bound.extend(argument.starts_with(char::is_uppercase).then(|| argument.to_owned()));
    }
}

fn conjunction(goals: Vec<Goal>) -> Goal {
    let solutions = goals.iter().map(|goal| goal.solutions).fold(1, u64::saturating_mul);
    goal(goals.into_iter().map(|goal| goal.text).collect::<Vec<_>>().join(", "), solutions)
}

/// A program for the tests of proofs, whose facts do not change.
pub(super) fn sample(seed: u64) -> Sample {
    let program = named(&Generator::program(seed), seed);
    let is_query = |line: &&str| line.starts_with(":- ask(") || line.starts_with(":- retractall(");
    let (queries, clauses): (Vec<&str>, Vec<&str>) = program.lines().partition(is_query);
    let goal = |line: &str| Some(line.split_once("X-Y, ")?.1.strip_suffix(").")?.to_owned());
    Sample {
        text: format!("{PRELUDE}{IDLE}{}\n", clauses.join("\n")),
        queries: queries.into_iter().filter_map(goal).collect(),
    }
}
