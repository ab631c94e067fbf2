//! The trees and the packed forest of the sentence that was parsed last.

use super::parse::{Parsed, Parser};
use super::{Error, failure};
use crate::deducer::has_steps;
use crate::forest::{Constituent, Order, Packing, PackingWeight, Probability, Ranking};
use crate::machine::Machine;
use crate::syntax::Diagnostic;
use crate::systems::System;
use crate::tree::Tree;

/// The trees of a sentence with their weights, each drawn from the forest when it is asked for.
/// An error ends them.
pub struct Trees<'a> {
    machine: &'a mut Machine,
    root: &'a str,
    rest: Option<(&'a Parsed, Ranking<'a>)>,
    /// How many more have been kept.
    left: usize,
}

impl Parser<'_> {
    /// The trees of the last sentence, smallest first. They may be endless.
    pub fn trees(&mut self) -> Result<Trees<'_>, Error> {
        self.ranked(Order::SmallestFirst)
    }

    /// The trees of the last sentence, most probable first.
    pub fn best_trees(&mut self) -> Result<Trees<'_>, Error> {
        self.ranked(Order::HeaviestFirst)
    }

    /// The packed forest of the last sentence: each constituent of its parses, widest first, with
    /// the daughters of each way to build it.
    pub fn forest(&mut self) -> Result<Vec<(Constituent, Vec<Constituent>)>, Error> {
        self.packed(false).map(|(packings, _)| packings)
    }

    /// The same, with the weights of each way. There are none if they could not be shared out among
    /// the ways so as to add up to the sentence's probability, as when a rule is written twice.
    pub fn weighed_forest(&mut self) -> Result<(Vec<Packing>, Option<Vec<PackingWeight>>), Error> {
        self.packed(true)
    }

    fn packed(
        &mut self,
        weighed: bool,
    ) -> Result<(Vec<Packing>, Option<Vec<PackingWeight>>), Error> {
        if System::of(self.machine).is_some() {
            let fault =
                Diagnostic::error("a deduction system's forest is made of items, not spans");
            return Err(fault
                .help("`earlog trace --blocked` shows every way to derive each item")
                .into());
        }
        let Some(Parsed { forest, root, spelling, .. }) =
            self.last.as_ref().filter(|_| self.keeps_trees)
        else {
            return Ok((Vec::new(), None));
        };
        if has_steps(self.machine) {
            let refusal = Diagnostic::error("only the default rules give a packed forest to show");
            return Err(refusal
                .help("try `--select leftmost --control leftmost --abstract auto`")
                .into());
        }
        let packings = spelling.packings(self.machine, forest, *root, weighed);
        packings.map_err(|stop| failure(self.machine, stop))
    }

    fn ranked(&mut self, order: Order) -> Result<Trees<'_>, Error> {
        let (machine, mut rest) = (&mut *self.machine, None);
        let left = match order {
            _ if self.keeps_trees => usize::MAX,
            Order::HeaviestFirst => self.wanted.best,
            Order::SmallestFirst => 0,
        };
        if let Some(parsed) = self.last.as_ref().filter(|_| left > 0) {
            let ranking =
                Ranking::new(&parsed.forest, parsed.root, order, &mut |work| machine.spend(work));
            let ranking = ranking.map_err(|stop| failure(machine, stop))?.ok_or_else(|| {
                Diagnostic::error("there is no best tree")
                    .help("the weights round a cycle of rules multiply to more than 1")
            })?;
            rest = Some((parsed, ranking));
        }
        Ok(Trees { machine, root: &self.grammar.root, rest, left })
    }
}

impl Trees<'_> {
    /// Where the answer of the last tree stands in [`Parse::answers`], if the parse has those.
    pub fn answer(&mut self) -> Option<usize> {
        let (parsed, ranking) = self.rest.as_mut()?;
        parsed.links.get(ranking.last_root_edge()?).copied()
    }
}

impl Iterator for Trees<'_> {
    type Item = Result<(Tree, Probability), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        let (parsed, mut ranking) = self.rest.take()?;
        let marks = ranking.next(&mut |work| self.machine.spend(work)).transpose()?;
        let tree = marks.and_then(|marks| {
            let probability = Probability::of(&marks);
            Ok((parsed.spelling.tree(self.machine, &parsed.forest, marks, self.root)?, probability))
        });
        self.rest = tree.is_ok().then_some((parsed, ranking));
        Some(tree.map_err(|stop| failure(self.machine, stop)))
    }
}
