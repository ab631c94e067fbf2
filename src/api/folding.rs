//! A parser's ground grammar, and the shortcut `fold`, which parses on it with no forest.
//!
//! A grammar is grounded when it is first wanted, and the engine keeps the result for later parsers.
//!
//! Invariant: whether a sentence is folded depends on it and on the grammar, and not on the sentences
//! before it. So a probability is rounded alike under any `--jobs`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::grammar::Grammar;
use super::words::Splitting;
use crate::ground::{Folded, Wanted};
use crate::grounding::{Grounding, Purpose, ground};
use crate::hpsg::Hpsg;
use crate::load::Loader;
use crate::machine::{Machine, Stop};
use crate::program::{Options, Shortcut};
use crate::syntax::WriteOptions;
use crate::systems::System;
use crate::term::Cell;

/// What is known of one start symbol's ground grammar. A clone shares it.
#[derive(Clone, Default)]
pub(super) struct Ground(Arc<Mutex<Known>>);

#[derive(Default)]
pub(super) struct Known {
    grounding: Option<Grounding>,
    /// The same with its terminals of several words spelt out, if it has some.
    spelt_out: Option<Grounding>,
    /// The options by which those terminals were split into words.
    split_by: Option<Splitting>,
    /// The most effort with which the shortcut has failed to find one.
    refused: usize,
}

/// The engine's latest, with the start symbol and the state of the program that it is good for.
#[derive(Default)]
struct Latest((String, u64, usize), Ground);

impl Known {
    /// The grammar whose words are read one at a time, once it has been [required](Ground::require).
    pub fn word_by_word(&mut self) -> &mut Grounding {
        self.spelt_out.as_mut().or(self.grounding.as_mut()).expect("it has been required")
    }
}

/// The same grammar with each terminal of several words as those words in a row, if it has any.
fn spell_out(machine: &mut Machine, grammar: &Grammar, whole: &Grounding) -> Option<Grounding> {
    let parts = |&word: &Cell| {
        let name = word.as_atom().map(|atom| machine.terms.name(atom));
        match name.and_then(|name| grammar.words_of_phrase(machine, name)) {
            Some(words) => words.iter().map(|part| grammar.stored_token(machine, part)).collect(),
            None => vec![word],
        }
    };
    let parts: Vec<Vec<Cell>> = whole.words.iter().map(parts).collect();
    parts.iter().any(|words| words.len() > 1).then(|| {
        machine.program.holds_young_terms = true;
        whole.spelt_out(&parts)
    })
}

impl Ground {
    pub fn of(machine: &mut Machine, grammar: &Grammar) -> Result<Ground, Stop> {
        let start = grammar.symbol(machine)?;
        let start = machine.syntax.text(&mut machine.terms, start, &WriteOptions::writeq())?;
        let key = (start, machine.program.version, machine.program.clause_count());
        let latest = machine.parts.get_mut::<Latest>();
        let has_goals = latest.1.lock().grounding.as_ref().is_some_and(|it| it.has_goals);
        if latest.0 != key || has_goals && machine.program.has_dynamic {
            *latest = Latest(key, Ground::default());
        }
        Ok(latest.1.clone())
    }

    pub fn lock(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Grounds the grammar, or says why it cannot be done with this much effort.
    pub fn require(
        &self,
        machine: &mut Machine,
        grammar: &Grammar,
        effort: usize,
    ) -> Result<(), Stop> {
        let mut known = self.lock();
        if known.grounding.is_none() {
            let start = grammar.symbol(machine)?;
            let found = ground(machine, start, Purpose::Need(effort));
            known.grounding = Some(found.map_err(|refusal| refusal.stop)?);
        }
        if known.split_by.replace(grammar.splitting) != Some(grammar.splitting) {
            known.spelt_out =
                known.grounding.as_ref().and_then(|it| spell_out(machine, grammar, it));
        }
        Ok(())
    }

    /// What is wanted of stored `tokens`, unless it must be left to the tables. Its probability is wanted
    /// only if the grammar has weights. With `shows_arguments`, trees need labels that it lacks.
    pub fn fold(
        &self,
        machine: &mut Machine,
        grammar: &Grammar,
        tokens: &[Cell],
        mut wanted: Wanted,
        shows_arguments: bool,
    ) -> Result<Option<Folded>, Stop> {
        /// Grounding may take as long as the sentence could, in round figures and up to this.
        const MOST_EFFORT: usize = 1 << 18;
        let effort =
            1 << tokens.len().saturating_pow(3).clamp(1, MOST_EFFORT).ilog2().next_multiple_of(3);
        let mut known = self.lock();
        if known.grounding.is_none() && known.refused < effort {
            let start = grammar.symbol(machine)?;
            match ground(machine, start, Purpose::Shortcut(effort)) {
                Ok(grounding) => known.grounding = Some(grounding),
                Err(refusal) if matches!(refusal.stop, Stop::Limit(_)) => return Err(refusal.stop),
                Err(refusal) => known.refused = if refusal.may_yield { effort } else { usize::MAX },
            }
        }
        let Some(grounding) =
            known.grounding.as_mut().filter(|it| it.is_plain && it.effort <= effort)
        else {
            return Ok(None);
        };
        // With no weights the best trees are the smallest, which only the forest knows.
        if wanted.best > 0 && (!grounding.has_weights || shows_arguments && grounding.has_arguments)
        {
            return Ok(None);
        }
        wanted.probability &= grounding.has_weights;
        let number = |token: &Cell| grounding.words.get_index_of(token).map(|number| number as u32);
        let Some(words) = tokens.iter().map(number).collect::<Option<Vec<u32>>>() else {
            return Ok(Some(Folded::default()));
        };
        let folded = grounding.folder.fold(&words, wanted, &mut |work| charge(machine, work))?;
        machine.stats.items += folded.as_ref().map_or(0, |folded| folded.items as u64);
        machine.check_limits().map(|()| folded)
    }
}

/// Whether the grammar is to be parsed by its own clauses, and not by a system of some other kind.
pub(super) fn is_phrase_structure(machine: &Machine) -> bool {
    System::of(machine).is_none()
        && Hpsg::of(machine).is_none()
        && !Loader::of(machine).formats.is_combinatory()
}

/// Whether the shortcut is on, and nobody has asked for a particular way of parsing.
pub(super) fn may_fold(machine: &mut Machine) -> bool {
    machine.shortcuts.has(Shortcut::Fold)
        && !crate::deducer::is_needed(machine)
        && machine.options == Options::default()
        && is_phrase_structure(machine)
}

/// Holds a chart to the limits. A step is worth several of its operations.
pub(super) fn charge(machine: &mut Machine, work: usize) -> Result<(), Stop> {
    const WORK_A_STEP: usize = 16;
    machine.budget.add_steps(work.div_ceil(WORK_A_STEP) as u64);
    machine.spend(work)
}
