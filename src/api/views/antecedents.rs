//! The proof of an answer under a deduction system: each item over its antecedents.

use rustc_hash::FxHashMap;

use crate::api::{Answer, Error, Trace};
use crate::deducer::Event;
use crate::explain::{Proof, ProofStep, Reason};

impl Trace<'_> {
    /// The next answer. `items` has the events of the items so far, in order.
    pub(super) fn next_by_system(
        &mut self,
        items: &mut Vec<Event>,
    ) -> Result<Option<(Answer, Proof)>, Error> {
        while let Some(event) = self.next_event()? {
            items.extend(event.id.map(|_| event.clone()));
            if let Some(answer) = self.answer(&event)? {
                return Ok(Some((answer, self.proof_of(&event.from, items)?)));
            }
        }
        Ok(None)
    }

    fn proof_of(&mut self, roots: &[usize], items: &[Event]) -> Result<Proof, Error> {
        let mut todo: Vec<_> = roots.iter().rev().map(|&id| (id, None)).collect();
        let (mut steps, mut places) = (Vec::new(), FxHashMap::default());
        while let Some((id, parent)) = todo.pop() {
            self.check_limits()?;
            let (item, place) = (self.describe(&items[id - 1])?, steps.len());
            let first = *places.entry(id).or_insert(place);
            let (reason, rule) = if first == place || item.from.is_empty() {
                todo.extend(item.from.iter().rev().map(|&id| (id, Some(place))));
                (Reason::Rule, item.rule)
            } else {
                (Reason::Same(first), None)
            };
            let goal = item.clause;
            steps.push(ProofStep {
                goal,
                words: None,
                parent,
                reason,
                rule,
                source: None,
                delay: None,
            });
        }
        Ok(Proof { steps })
    }
}
