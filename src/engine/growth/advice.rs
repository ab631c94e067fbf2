//! Putting growth into words, with the directive that would stop it.

use rustc_hash::FxHashSet;

use super::{DEEP, Growth, Kind, three};
use crate::engine::Machine;
use crate::engine::sketch::size_within;
use crate::program::{Abstraction, ClauseId, Origin, PredId, Recursion, Step, Strategy};
use crate::syntax::{Diagnostic, variable_name};
use crate::term::Cell;

/// How an argument changes over the examples.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Steady,
    Grows,
    Rises,
    Falls,
}

/// A larger count may have been cut short.
const MOST_COUNTED: usize = 120_000;

const HIGHER_LIMIT: &str = "no argument keeps growing, so a higher limit may be all that it needs";

impl Machine {
    pub(super) fn describe_growth(&mut self, growth: &Growth, calls: &[Cell]) -> Diagnostic {
        let Growth { kind, pred, count, ref examples, caller } = *growth;
        let name = self.program[pred].indicator(&self.terms);
        let number =
            if count >= MOST_COUNTED { format!("at least {count}") } else { count.to_string() };
        let mut report = Diagnostic::warning(match kind {
            Kind::Tables => format!("the tables of `{name}` were growing: there were {number}"),
            Kind::Predictions => {
                format!("the predictions of `{name}` were growing: there were {number}")
            }
            Kind::Answers => format!("the answers of `{name}` were growing: there were {number}"),
            Kind::Items => format!("the items of the system were growing: there were {number}"),
            Kind::Residue(_) if self.is_own(pred) => {
                format!("the residue was growing: {number} literals were delayed, mostly `{name}`")
            }
            Kind::Residue(_) => format!("the residue was growing: {number} literals were delayed"),
            Kind::Calls if count >= DEEP => {
                format!("the recursion of `{name}` was growing: it was {number} deep")
            }
            Kind::Calls => format!("the calls of `{name}` were growing in number"),
        });
        let rules = if self.is_own(pred) { self.recursive_calls(pred) } else { Vec::new() };
        let rule = rules.first().map(|&(rule, _)| self.program[rule].origin);
        if let Some(origin) = rule.flatten().or(caller) {
            report = report.at(self.program.place(origin));
        }
        for example in three(examples) {
            report = report.note(format!("for example: {}", self.brief(example)));
        }
        let trends = self.trends(pred, examples);
        report.help(match kind {
            Kind::Tables | Kind::Predictions => self.advice_on_keys(pred, &trends),
            Kind::Answers => self.advice_on_answers(pred, &trends, calls),
            Kind::Items => "no directive bounds a system's items: if they keep growing, this grammar needs another, such as `--system earley`".into(),
            Kind::Residue(owner) => self.advice_on_residue(owner),
            Kind::Calls if count < DEEP && !self.may_recurse(pred) => "it does not seem to be recursive, so check what keeps calling it, or raise the limit".into(),
            Kind::Calls => self.advice_on_calls(pred, trends, examples),
        })
    }

    /// `caller` is the user's clause that was running.
    pub(super) fn describe_no_growth(&self, caller: Option<Origin>) -> Diagnostic {
        let report = Diagnostic::warning("nothing of the program's own was seen to be growing");
        let report = report.help(
            "a higher limit may be all that it needs, unless a built-in or library predicate is \
             giving endless solutions",
        );
        caller.into_iter().fold(report, |report, origin| report.at(self.program.place(origin)))
    }

    fn advice_on_keys(&mut self, pred: PredId, trends: &[Trend]) -> String {
        if !trends.contains(&Trend::Grows) {
            return counting(trends).unwrap_or(HIGHER_LIMIT.into());
        }
        let option = match self.options.abstraction {
            None | Some(Abstraction::Auto) => "",
            Some(Abstraction::Rule(_)) => ", in place of the abstraction rule",
            Some(_) => ", if `--abstract` does not override it",
        };
        format!(
            "`{}` would keep what grows out of the keys{option}",
            self.abstraction_for(pred, trends)
        )
    }

    fn advice_on_answers(&mut self, pred: PredId, trends: &[Trend], calls: &[Cell]) -> String {
        if let Some(advice) = calls.iter().rev().find_map(|&call| self.advice_on_generator(call)) {
            return advice;
        }
        let moving: Vec<usize> =
            (0..trends.len()).filter(|&it| trends[it] != Trend::Steady).collect();
        // A count needs every answer, whatever `--max` says.
        let or_stop = if self.counting { "" } else { "; or stop with `--max N`" };
        if self.counting && moving.is_empty() {
            return "if the answers do end, a higher limit will do".into();
        } else if moving.is_empty() {
            return "`--max N` stops after N answers; if they do end, a higher limit will do"
                .into();
        }
        let reads = self.is_nonterminal(pred) && moving.contains(&(trends.len() - 2));
        if reads || moving.len() == trends.len() {
            let delay = self.delay_for(pred, &moving);
            return format!("`{delay}` would make it wait to be told which{or_stop}");
        }
        let mode = |place: usize| match trends[place] {
            Trend::Steady => "_".into(),
            Trend::Grows => "first".into(),
            Trend::Rises => "min".into(),
            Trend::Falls => "max".into(),
        };
        let table = self.pattern(pred, mode);
        format!("`:- table {table}.` would keep one answer of each kind{or_stop}")
    }

    fn advice_on_residue(&mut self, owner: Option<Cell>) -> String {
        let owner = owner.and_then(|owner| self.callee(owner)).filter(|it| self.is_own(it.0));
        let delay = owner.and_then(|(pred, args)| {
            let unbound: Vec<usize> =
                (0..args.len()).filter(|&it| self.terms.is_var(args[it])).collect();
            (!unbound.is_empty()).then(|| self.delay_for(pred, &unbound))
        });
        match delay {
            Some(delay) => {
                format!("nothing wakes them; `{delay}` would make the recursion wait too")
            }
            None => {
                "nothing wakes them: bind their arguments sooner, or narrow their `delay`".into()
            }
        }
    }

    fn advice_on_calls(
        &mut self,
        pred: PredId,
        mut trends: Vec<Trend>,
        examples: &[Cell],
    ) -> String {
        for place in self.arguments_built_up(pred) {
            trends[place] = Trend::Grows;
        }
        let summary = self.program.analyse(&mut self.terms, pred).clone();
        let own =
            examples.last().copied().filter(|&it| self.callee(it).is_some_and(|it| it.0 == pred));
        let generates = own.filter(|_| summary.recursion == Recursion::Safe);
        let advice = counting(&trends).or_else(|| self.advice_on_generator(generates?));
        if let Some(advice) = advice {
            return advice;
        } else if summary.has_effect {
            return "it has side effects, so a table is no cure: check the case that should end it"
                .into();
        } else if self.options.strategy == Some(Strategy::Sld) {
            let table = self.program[pred].indicator(&self.terms);
            return format!(
                "`:- table {table}.` would solve each call once, but not under the strategy `sld`"
            );
        }
        let mut directives = format!("`:- table {}.`", self.program[pred].indicator(&self.terms));
        if trends.contains(&Trend::Grows) {
            directives += &format!(" with `{}`", self.abstraction_for(pred, &trends));
        }
        format!("{directives} would solve each call only once")
    }

    /// If a call has nothing bound that some recursive clause would take apart, it never ends.
    fn advice_on_generator(&mut self, call: Cell) -> Option<String> {
        let (pred, args) = self.callee(call).filter(|&(pred, _)| self.is_own(pred))?;
        let mut rules = self.recursive_calls(pred).into_iter();
        let places = rules.find_map(|(rule, _)| {
            let head = self.terms.as_compound(self.program[rule].head)?.1;
            let taken_apart: Vec<usize> =
                (0..head.len()).filter(|&it| head[it].is_node()).collect();
            let is_free = taken_apart.iter().all(|&place| self.terms.is_var(args[place]));
            (is_free && !taken_apart.is_empty()).then_some(taken_apart)
        })?;
        let (goal, delay) = (self.brief(call), self.delay_for(pred, &places));
        Some(match self.program[pred].delayed_on {
            Some(_) => {
                format!("`{goal}` has endless solutions: have the control rule leave it delayed")
            }
            None => format!("`{goal}` has endless solutions: `{delay}` would make it wait"),
        })
    }

    /// The clauses of `pred` that call it directly, each with the stored call.
    pub(super) fn recursive_calls(&mut self, pred: PredId) -> Vec<(ClauseId, Cell)> {
        const MOST_RULES: usize = 1 << 10;
        let rules = self.program[pred].clauses().iter().filter(|&&id| !self.program[id].is_fact());
        let (rules, mut calls): (Vec<_>, _) =
            (rules.copied().take(MOST_RULES).collect(), Vec::new());
        for id in rules {
            let clause = self.program[id];
            for step in self.program.steps(&mut self.terms, clause.module, clause.body) {
                if let Step::Call(literal) = step
                    && literal.pred == pred
                {
                    calls.push((id, literal.term));
                }
            }
        }
        calls
    }

    /// Whether `pred` may lead to a call of itself. Where that is hard to tell, it may.
    pub(in crate::engine) fn may_recurse(&mut self, pred: PredId) -> bool {
        const MOST_CLAUSES: usize = 1 << 16;
        let (mut seen, mut todo, mut clauses) = (FxHashSet::default(), vec![pred], 0);
        while let Some(caller) = todo.pop() {
            clauses += self.program[caller].clauses().len();
            if clauses > MOST_CLAUSES
                || self.program.database(caller).is_some_and(|it| it.has_rules)
            {
                return true;
            }
            for id in self.program[caller].clauses().to_vec() {
                let clause = self.program[id];
                for step in self.program.steps(&mut self.terms, clause.module, clause.body) {
                    match step {
                        Step::Call(literal) if literal.pred == pred => return true,
                        Step::Call(literal)
                            if self.is_users(literal.pred) && seen.insert(literal.pred) =>
                        {
                            todo.push(literal.pred)
                        }
                        _ => {}
                    }
                }
            }
        }
        false
    }

    /// The arguments that a recursive call wraps in more structure. A sketch may not show that.
    fn arguments_built_up(&mut self, pred: PredId) -> Vec<usize> {
        let calls = self.recursive_calls(pred);
        let is_wrapped = |place: &usize| {
            calls.iter().any(|&(rule, call)| {
                let [given, passed] =
                    [self.program[rule].head, call].map(|it| self.terms.arg(it, *place));
                given.is_var() && !passed.is_var() && self.terms.occurs(given, passed)
            })
        };
        (0..self.program[pred].functor.arity()).filter(is_wrapped).collect()
    }

    fn trends(&mut self, pred: PredId, examples: &[Cell]) -> Vec<Trend> {
        let calls = examples.iter().filter_map(|&example| self.callee(example));
        let calls: Vec<_> = calls.filter(|call| call.0 == pred).map(|call| call.1).collect();
        let trend = |place: usize| {
            let (first, last) = (calls.first()?[place], calls.last()?[place]);
            let numbers: Option<Vec<_>> =
                calls.iter().map(|it| self.terms.as_number(it[place])).collect();
            if let Some(numbers) = numbers {
                let mut orders = numbers.windows(2).map(|pair| pair[0].compare(&pair[1]));
                let order = orders.next_back().flatten().filter(|order| order.is_ne())?;
                let is_monotonic = orders.all(|earlier| earlier == Some(order));
                return is_monotonic.then_some(if order.is_lt() {
                    Trend::Rises
                } else {
                    Trend::Falls
                });
            }
            let [first, last] = [first, last].map(|arg| size_within(&self.terms, arg, 1 << 16));
            (last > first + 4).then_some(Trend::Grows)
        };
        (0..self.program[pred].functor.arity())
            .map(|place| trend(place).unwrap_or(Trend::Steady))
            .collect()
    }

    /// A goal of `pred` with this text for each argument.
    fn pattern(&mut self, pred: PredId, argument: impl Fn(usize) -> String) -> String {
        let functor = self.program[pred].functor;
        let arguments: Vec<String> = (0..functor.arity()).map(argument).collect();
        format!("{}({})", self.brief(functor.name().into()), arguments.join(", "))
    }

    fn abstraction_for(&mut self, pred: PredId, trends: &[Trend]) -> String {
        let keep = |place: usize| if trends[place] == Trend::Grows { "_" } else { "+" }.into();
        format!(":- abstract({}).", self.pattern(pred, keep))
    }

    fn delay_for(&mut self, pred: PredId, places: &[usize]) -> String {
        let name =
            |place| places.iter().position(|&it| it == place).map_or("_".into(), variable_name);
        let tests: Vec<String> =
            (0..places.len()).map(|it| format!("var({})", variable_name(it))).collect();
        let [open, close] = if tests.len() > 1 { ["(", ")"] } else { [""; 2] };
        format!(":- delay({}, {open}{}{close}).", self.pattern(pred, name), tests.join(", "))
    }
}

fn counting(trends: &[Trend]) -> Option<String> {
    let place = trends.iter().position(|trend| matches!(trend, Trend::Rises | Trend::Falls))?;
    let way = if trends[place] == Trend::Rises { "up" } else { "down" };
    Some(format!(
        "argument {} keeps counting {way}, which no directive stops: check the test that should \
         end it, or raise the limit",
        place + 1
    ))
}
