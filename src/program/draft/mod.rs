//! The draft of a grammar: a copy that can be run on words that are not yet bound.
//!
//! A cut, a condition or a test means something else on unbound words, so the draft does without
//! them. It has every sentence of the grammar, and the parser rejects any others.
//!
//! If no rule looks beyond its own words, the draft also shares out the words of a phrase among
//! its daughters before it calls them. With `s --> np, vp` and five words, `np` is then asked for
//! its phrases of two words only if `vp` can have three. Nothing is spelt out that cannot be used,
//! unless an argument rules it out.
//!
//! The goals that a draft calls are in `library/generation.pl`.

mod clauses;
mod lengths;
mod rules;

pub use lengths::Lengths;
use rules::{Nonterminals, Part, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Construct, Definition, Keep, PredId, Program, Restrictor, Step, TableSpec, positions};
use crate::term::{Atom, Terms};

pub struct Draft {
    /// The start symbol to call in place of the grammar's.
    pub start: PredId,
    /// The lengths that a sentence may have, if it may have any.
    pub lengths: Option<Lengths>,
    /// Whether it has only the grammar's sentences, so that they need not be parsed.
    pub is_exact: bool,
}

impl Draft {
    /// The grammar as its own draft.
    pub fn unchanged(start: PredId, is_exact: bool) -> Draft {
        Draft { start, lengths: Some(Lengths::ANY), is_exact }
    }
}

impl Program {
    /// Adds a draft of the grammar under `start`. Words are shared out only if `may_split`, since
    /// that relies on goals being run from left to right.
    pub fn draft(&mut self, terms: &mut Terms, start: PredId, may_split: bool) -> Draft {
        let may_delay = self.analyse(terms, start).may_delay;
        let has_rules = rules::can_be_drafted(self, start);
        if !has_rules && self.is_logical(terms, start) {
            return Draft::unchanged(start, !may_delay);
        }
        let (mut nonterminals, mut grammar) = (Nonterminals::from_iter([start]), Vec::new());
        while let Some(&pred) = nonterminals.get_index(grammar.len()) {
            let ids = self[pred].clauses().to_vec();
            let read = |id| Rule::read(self, terms, id, &mut nonterminals);
            grammar.push(ids.into_iter().map(read).collect::<Vec<Rule>>());
        }
        let mut logical = FxHashMap::default();
        for part in grammar.iter().flatten().flat_map(|rule| &rule.parts) {
            if let Part::Goal(call) | Part::Opaque(call) = part {
                logical.entry(call.pred).or_insert_with(|| self.is_logical(terms, call.pred));
            }
        }
        let has_modes = |&pred: &PredId| self[pred].table.iter().any(|it| !it.modes.is_empty());
        let is_logical = logical.values().all(|&is_logical| is_logical)
            && !grammar.iter().flatten().any(|rule| rule.prunes)
            && !nonterminals.iter().any(has_modes)
            && has_rules;
        let is_local = has_rules && grammar.iter().flatten().all(|rule| rule.is_local);
        let lengths = is_local.then(|| lengths::of_nonterminals(&grammar));
        let mut draft = Draft {
            start,
            lengths: lengths.as_ref().map_or(Some(Lengths::ANY), |lengths| lengths[0]),
            is_exact: is_logical && !may_delay,
        };
        let lengths = lengths.filter(|_| may_split);
        if is_logical && lengths.is_none() {
            return draft;
        }

        let library = self.load_library(terms, "generation").expect("it is built in");
        let copy = |(&pred, rules): (&PredId, &Vec<Rule>)| {
            self.declare_copy(terms, pred, rules, lengths.is_some())
        };
        let copies: Vec<PredId> = nonterminals.iter().zip(&grammar).map(copy).collect();
        let writer = clauses::Writer { library, copies: &copies, logical, lengths };
        let mut written: Vec<_> =
            grammar.iter().map(|it| writer.clauses(self, terms, it)).collect();
        if !has_rules {
            written[0] = vec![writer.only_call(self, terms, start)];
        }
        for (&copy, clauses) in copies.iter().zip(written) {
            clauses.into_iter().for_each(|clause| self.add_static(copy, clause));
        }
        self.changed();
        draft.start = copies[0];
        draft
    }

    /// An empty predicate with the name of `pred`, in a module for drafts.
    fn declare_copy(
        &mut self,
        terms: &mut Terms,
        pred: PredId,
        rules: &[Rule],
        is_split: bool,
    ) -> PredId {
        let module = match self[pred].module {
            Atom::USER => "$draft".to_owned(),
            module => format!("$draft_{}", terms.name(module).trim_start_matches('$')),
        };
        let copy = self.own(terms.symbols.intern(&module), self[pred].functor);
        let mut parts = rules.iter().flat_map(|rule| &rule.parts);
        let is_tabled =
            self[pred].table.is_some() || parts.any(|it| matches!(it, Part::Phrase(..)));
        let mut abstraction = self[pred].abstraction.clone();
        // The positions of a daughter say how long it is.
        let restrictors = abstraction.iter_mut().flatten().filter(|_| is_split);
        restrictors.rev().take(positions::COUNT).for_each(|it| *it = Restrictor::Depth(Keep::ALL));
        let predicate = &mut self[copy];
        (predicate.definition, predicate.index) = (Definition::Static(Vec::new()), None);
        (predicate.table, predicate.abstraction) =
            (is_tabled.then(TableSpec::default), abstraction);
        predicate.has_grammar_rules = true;
        copy
    }

    /// Whether binding the arguments of `root` later gives the same solutions as binding them first.
    fn is_logical(&mut self, terms: &mut Terms, root: PredId) -> bool {
        let (mut todo, mut seen) = (vec![root], FxHashSet::from_iter([root]));
        while let Some(pred) = todo.pop() {
            let predicate = &self[pred];
            let is_known = ["=", "dif", "weight", "$evaluate"];
            if self.is_library(predicate.module)
                && is_known.contains(&terms.name(predicate.functor.name()))
            {
                continue;
            }
            let is_opaque = match &predicate.definition {
                Definition::Builtin(..) => true,
                Definition::Dynamic(database) => database.has_rules,
                Definition::Static(_) | Definition::Undefined => predicate.meta.is_some(),
            };
            if is_opaque || predicate.table.iter().any(|table| !table.modes.is_empty()) {
                return false;
            }
            for id in predicate.clauses().to_vec() {
                for step in self.steps(terms, self[id].module, self[id].body) {
                    match step {
                        Step::Call(call) if seen.insert(call.pred) => todo.push(call.pred),
                        Step::Open(Construct::Or) => {}
                        Step::Cut | Step::Open(_) => return false,
                        _ => {}
                    }
                }
            }
        }
        true
    }
}
