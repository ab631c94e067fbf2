//! What would stop the growth.
//!
//! A run that is merely long looks much like one that never ends, so advice says what was seen,
//! and never that something is endless.
//!
//! Invariants:
//! - A directive or an option that is named is not in force already.
//! - Following the advice changes no answer, unless the advice says how.
//! - A grammar in one of NLTK's formats has no directives, so it is given only options.

use rustc_hash::FxHashSet;

use super::recursion::{Passing, may_recurse, passings};
use super::trends::{Trend, trend};
use super::{DEEP, Growth, Kind};
use crate::explain::abbreviation::{brief, size_within};
use crate::explain::phrases::is_nonterminal;
use crate::explain::source::{is_own, is_translated};
use crate::load::Loader;
use crate::machine::Machine;
use crate::program::{
    Abstraction, Keep, PredId, Recursion, Restrictor, Strategy, Summary, Tabling, positions,
};
use crate::syntax::variable_name;
use crate::systems::System;
use crate::tabling::Key;
use crate::term::Cell;

const HIGHER_LIMIT: &str = "a higher limit may be all that it needs";

/// `calls` are samples of the untabled ones.
pub fn advice(m: &mut Machine, growth: &Growth, calls: &[Cell]) -> String {
    match growth.kind {
        Kind::Items => on_items(m, &growth.examples),
        Kind::Residue(owner) => on_residue(m, owner),
        Kind::Tables | Kind::Predictions => {
            Suspect::new(m, growth.pred, &growth.examples).on_keys()
        }
        Kind::Answers => {
            let by_call =
                calls.iter().chain(&growth.call).rev().find_map(|&call| on_generator(m, call));
            let mut suspect = Suspect::new(m, growth.pred, &growth.examples);
            suspect.on_general_key().or(by_call).unwrap_or_else(|| suspect.on_answers())
        }
        Kind::Calls => Suspect::new(m, growth.pred, &growth.examples).on_calls(growth, calls),
    }
}

fn on_items(m: &Machine, items: &[Cell]) -> String {
    let size = |item: Option<&Cell>| item.map_or(0, |&it| size_within(&m.terms, it, 1 << 16));
    let are_larger = size(items.last()) > 2 * size(items.first()) + 16;
    match System::of(m).filter(|system| system.is_built_in).map(|system| &*system.name) {
        Some("top-down" | "shift-reduce" | "earley-derivations") => {
            "this system's items can far outnumber those of `--system earley`, which finds the same \
             parses"
                .into()
        }
        Some("earley") if are_larger && Loader::of(m).first_clause.is_some() => {
            "the items keep getting larger: if it is the predictions that do, \
             `--system earley-restricted` would bound them"
                .into()
        }
        _ if are_larger => {
            "the items keep getting larger: check the rules that build them, or raise the limit"
                .into()
        }
        _ => HIGHER_LIMIT.into(),
    }
}

/// `owner` is a call or a solution that the delayed literals belong to.
fn on_residue(m: &mut Machine, owner: Option<Cell>) -> String {
    let callee = owner.and_then(|owner| m.callee(owner)).filter(|it| is_own(m, it.0));
    let delay = callee.and_then(|(pred, args)| {
        let mut suspect = Suspect::new(m, pred, owner.as_slice());
        let unbound: Vec<usize> =
            (0..args.len()).filter(|&it| suspect.m.terms.is_var(args[it])).collect();
        let may_wait = !unbound.is_empty()
            && suspect.m.program[pred].delayed_on.is_none()
            && may_recurse(suspect.m, pred)
            && !suspect.consumes_input();
        may_wait.then(|| suspect.delay(&unbound))
    });
    match delay {
        Some(delay) => {
            format!("nothing has woken them; `{delay}` would make the recursion wait too")
        }
        None => "nothing has woken them: bind their arguments sooner, or raise the limit".into(),
    }
}

/// Advice on a call such as `member(a, L)`: a recursive clause takes apart only what the call
/// leaves unbound, and passes on unchanged whatever it binds.
fn on_generator(m: &mut Machine, call: Cell) -> Option<String> {
    let (pred, args) = m.callee(call).filter(|&(pred, _)| is_own(m, pred))?;
    let mut suspect = Suspect::new(m, pred, &[call]);
    if suspect.is_translated || suspect.has_given_words() {
        return None;
    }
    let is_unbound = |place: usize| suspect.m.terms.is_var(args[place]);
    let places = suspect.passings.iter().find_map(|passings| {
        let all = || 0..args.len();
        let parts: Vec<usize> = all().filter(|&it| passings[it] == Passing::TakenApart).collect();
        let is_free = all().all(|it| is_unbound(it) || passings[it] == Passing::Unchanged);
        (is_free && !parts.is_empty()).then_some(parts)
    })?;
    let cure = match suspect.m.program[pred].delayed_on {
        Some(_) => "bind that first, or have it stay delayed".into(),
        None => format!("`{}` would make it wait", suspect.delay(&places)),
    };
    Some(format!("`{}` leaves unbound what its recursion takes apart: {cure}", brief(m, call)))
}

/// A predicate that is blamed, and what is known of it.
struct Suspect<'a> {
    m: &'a mut Machine,
    pred: PredId,
    summary: Summary,
    /// The arguments of some of its goals, the oldest first.
    goals: Vec<Key>,
    trends: Vec<Trend>,
    passings: Vec<Vec<Passing>>,
    is_nonterminal: bool,
    /// Whether it stands for a category in one of NLTK's formats.
    is_translated: bool,
}

impl<'a> Suspect<'a> {
    fn new(m: &'a mut Machine, pred: PredId, examples: &[Cell]) -> Suspect<'a> {
        let goals = examples.iter().filter_map(|&example| m.callee(example));
        let goals: Vec<Key> = goals.filter(|goal| goal.0 == pred).map(|goal| goal.1).collect();
        let first = m.program[pred].clauses().first().map(|&id| m.program[id]);
        Suspect {
            pred,
            summary: m.program.analyse(&mut m.terms, pred).clone(),
            trends: (0..m.program[pred].functor.arity()).map(|it| trend(m, &goals, it)).collect(),
            goals,
            passings: passings(m, pred),
            is_nonterminal: is_nonterminal(m, pred),
            is_translated: is_translated(m, first.and_then(|clause| clause.origin)),
            m,
        }
    }

    /// Advice when there are ever more tables. Abstracting the argument that grows would bound
    /// them.
    fn on_keys(&mut self) -> String {
        let growing = self.growing();
        let is_overridden = !matches!(self.m.options.abstraction, None | Some(Abstraction::Auto));
        let is_dropped = growing.iter().all(|&place| !self.keeps(place));
        if growing.is_empty() || self.consumes_input() {
            self.on_counter().unwrap_or(HIGHER_LIMIT.into())
        } else if is_overridden && is_dropped {
            "`--abstract auto` would keep what grows out of the keys".into()
        } else if is_dropped || self.is_translated {
            HIGHER_LIMIT.into()
        } else if let Some(objection) = self.objection_to_abstracting() {
            objection
        } else {
            let option = if is_overridden { ", with `--abstract auto`" } else { "" };
            format!("{}{option} would keep what grows out of the keys", self.dropping(&growing))
        }
    }

    /// A key that lacks an argument may have many more answers than the call.
    fn on_general_key(&mut self) -> Option<String> {
        const CAUSE: &str =
            "the keys lack an argument that keeps growing, and if the callers give it";
        let growing = self.growing();
        match self.m.options.abstraction {
            _ if growing.is_empty() || self.is_translated => None,
            Some(Abstraction::Depth(_)) => {
                Some(format!("{CAUSE}, `--abstract auto` would let it bound the answers"))
            }
            None | Some(Abstraction::Auto) if growing.iter().any(|&place| !self.keeps(place)) => {
                let kept =
                    self.abstraction(|it, place| it.keeps(place) || growing.contains(&place));
                Some(format!("{CAUSE}, {kept} would let it bound the answers"))
            }
            _ => None,
        }
    }

    /// Advice when one table has ever more answers. If just one number in them moves, as the length
    /// of a path does, a moded table could keep only the best.
    fn on_answers(&mut self) -> String {
        // A count needs every answer, whatever `--max` says.
        let or_stop = if self.m.mode.parsing { "" } else { "; or stop with `--max N`" };
        let moving: Vec<usize> =
            (0..self.trends.len()).filter(|&it| self.trends[it] != Trend::Steady).collect();
        let has_modes =
            self.m.program[self.pred].table.as_ref().is_some_and(|it| !it.modes.is_empty());
        let is_recursive = may_recurse(self.m, self.pred) && !self.summary.function_free;
        match moving[..] {
            _ if !is_recursive => format!("{HIGHER_LIMIT}{or_stop}"),
            [place]
                if self.trends[place] != Trend::Grows
                    && self.trends.len() > 1
                    && !(has_modes || self.is_nonterminal || self.m.mode.parsing) =>
            {
                let (mode, best) = if self.trends[place] == Trend::Rises {
                    ("min", "least")
                } else {
                    ("max", "greatest")
                };
                let table = self.pattern(|it| if it == place { mode } else { "_" }.into());
                format!(
                    "if only the {best} value of argument {} is wanted, `:- table {table}.` would \
                     drop the other answers{or_stop}",
                    place + 1
                )
            }
            _ if moving.iter().all(|&place| self.is_position(place)) => {
                format!("{HIGHER_LIMIT}{or_stop}")
            }
            _ => format!(
                "the answers keep getting larger, which no table stops: check the rule that builds \
                 one from another, or raise the limit{or_stop}"
            ),
        }
    }

    /// Advice when untabled calls run away. A table helps only if they repeat, or would under
    /// abstraction. `calls` are samples of the calls of every predicate.
    fn on_calls(&mut self, growth: &Growth, calls: &[Cell]) -> String {
        if growth.count < DEEP && !may_recurse(self.m, self.pred) {
            return "it does not seem to be recursive, so check what keeps calling it, or raise the limit".into();
        }
        // An abbreviated call may not show that an argument grows, but the clause does.
        for passings in &self.passings {
            let wrapped =
                self.trends.iter_mut().zip(passings).filter(|it| *it.1 == Passing::Wrapped);
            wrapped.for_each(|(trend, _)| *trend = Trend::Grows);
        }
        let latest = growth.examples.last().filter(|_| self.summary.recursion == Recursion::Safe);
        if let Some(advice) = self.on_counter().or_else(|| on_generator(self.m, *latest?)) {
            return advice;
        } else if self.summary.has_effect {
            return "it has side effects, so a table is no cure: check the case that should end it"
                .into();
        }
        let growing = if self.consumes_input() { Vec::new() } else { self.growing() };
        if growing.is_empty() && !self.repeats(calls, growth.count >= DEEP) {
            return format!("no call was seen to repeat, so {HIGHER_LIMIT}");
        } else if let Some(objection) =
            self.objection_to_abstracting().filter(|_| !growing.is_empty())
        {
            return objection;
        }
        let mut cures = self.ways_to_table(growth.is_tabled);
        if !self.is_translated && growing.iter().any(|&place| self.keeps(place)) {
            cures.push(self.dropping(&growing));
        }
        if cures.is_empty() {
            return format!("it is tabled already, so {HIGHER_LIMIT}");
        }
        let risk = match self.summary.prunes_recursion {
            true => ", though a cut or a condition in it may then see other answers first",
            false => "",
        };
        format!("{} would solve each call only once{risk}", cures.join(" with "))
    }

    /// The options and the directive that together would table it.
    fn ways_to_table(&self, is_tabled: bool) -> Vec<String> {
        let (m, predicate) = (&*self.m, &self.m.program[self.pred]);
        let is_sld = m.options.strategy == Some(Strategy::Sld);
        let reason = |tabling| m.program.table_reason(self.pred, tabling, m.mode.parsing);
        let tabling = m.options.tabling.unwrap_or_default();
        let lacks_table = match is_sld && m.mode.parsing {
            true => reason(tabling).is_none(),
            false => !is_tabled && predicate.table.is_none(),
        };
        let table = match self.is_translated {
            _ if !lacks_table => None,
            false => Some(format!("`:- table {}.`", predicate.indicator(&m.terms))),
            true if tabling != Tabling::Auto && reason(Tabling::Auto).is_some() => {
                Some("`--tabling auto`".into())
            }
            true => (tabling != Tabling::All).then(|| "`--tabling all`".into()),
        };
        is_sld.then(|| "`--strategy lemma`".into()).into_iter().chain(table).collect()
    }

    fn on_counter(&self) -> Option<String> {
        let place = self.trends.iter().position(|it| matches!(it, Trend::Rises | Trend::Falls))?;
        let way = if self.trends[place] == Trend::Rises { "up" } else { "down" };
        Some(format!(
            "argument {} keeps counting {way}, which no table stops: check the test that should \
             end it, or raise the limit",
            place + 1
        ))
    }

    /// Why a growing argument cannot be left out of the keys, if it cannot. A test that looks at it
    /// would give other answers, and a nonterminal without its input has every sentence for an
    /// answer.
    fn objection_to_abstracting(&self) -> Option<String> {
        let is_needed = |&place: &usize| {
            self.keeps(place)
                && (self.summary.visible.get(place) == Some(&true) || self.is_position(place))
        };
        let place = self.growing().into_iter().find(is_needed)?;
        Some(format!(
            "argument {} keeps growing, and a key cannot do without it: check the case that \
             should end it, or raise the limit",
            place + 1
        ))
    }

    /// Whether two of the sampled `calls` are the same. The calls of a deep recursion may differ
    /// only where their abbreviations are cut off.
    fn repeats(&mut self, calls: &[Cell], is_deep: bool) -> bool {
        let trusts_gaps = !is_deep || !self.consumes_input();
        let mut seen = FxHashSet::default();
        calls.iter().any(|&call| {
            let is_suspect = |m: &mut Machine, pred| is_own(m, pred) && may_recurse(m, pred);
            let is_recursive =
                self.m.callee(call).is_some_and(|it| it.0 == self.pred || is_suspect(self.m, it.0));
            let text = brief(self.m, call);
            is_recursive && (trusts_gaps || !text.contains("...")) && !seen.insert(text)
        })
    }

    /// Whether each turn of the recursion uses up a part of something that the call was given.
    fn consumes_input(&self) -> bool {
        let is_given =
            |place: usize| self.goals.last().is_some_and(|it| !self.m.terms.is_var(it[place]));
        let consumes = |passings: &Vec<Passing>| {
            (0..passings.len()).any(|it| passings[it] == Passing::TakenApart && is_given(it))
        };
        self.has_given_words() && self.summary.recursion == Recursion::Safe
            || !self.passings.is_empty() && self.passings.iter().all(consumes)
    }

    fn has_given_words(&self) -> bool {
        let ends = self.goals.last().and_then(|goal| positions::of(goal));
        self.is_nonterminal && ends.is_some_and(|[input, _]| !self.m.terms.is_var(input))
    }

    fn is_position(&self, place: usize) -> bool {
        self.is_nonterminal && place >= positions::own_count(self.trends.len())
    }

    fn growing(&self) -> Vec<usize> {
        (0..self.trends.len()).filter(|&place| self.trends[place] == Trend::Grows).collect()
    }

    /// Whether its `abstract` directive, if it has one, keeps any of an argument.
    fn keeps(&self, place: usize) -> bool {
        let declared = self.m.program[self.pred].abstraction.as_ref();
        !declared.is_some_and(|it| matches!(it[place], Restrictor::Depth(Keep::NOTHING)))
    }

    fn dropping(&mut self, places: &[usize]) -> String {
        self.abstraction(|it, place| it.keeps(place) && !places.contains(&place))
    }

    fn abstraction(&mut self, keeps: impl Fn(&Self, usize) -> bool) -> String {
        let kept: Vec<bool> = (0..self.trends.len()).map(|place| keeps(self, place)).collect();
        let pattern = self.pattern(|place| if kept[place] { "+" } else { "_" }.into());
        let has_one = self.m.program[self.pred].abstraction.is_some();
        format!("`:- abstract({pattern}).`{}", if has_one { " in place of its own" } else { "" })
    }

    fn delay(&mut self, places: &[usize]) -> String {
        let name =
            |place| places.iter().position(|&it| it == place).map_or("_".into(), variable_name);
        let tests: Vec<String> =
            (0..places.len()).map(|it| format!("var({})", variable_name(it))).collect();
        let [open, close] = if tests.len() > 1 { ["(", ")"] } else { [""; 2] };
        format!(":- delay({}, {open}{}{close}).", self.pattern(name), tests.join(", "))
    }

    /// A goal of the predicate with this text for each argument.
    fn pattern(&mut self, argument: impl Fn(usize) -> String) -> String {
        let functor = self.m.program[self.pred].functor;
        let arguments: Vec<String> = (0..functor.arity()).map(argument).collect();
        format!("{}({})", brief(self.m, functor.name().into()), arguments.join(", "))
    }
}
