//! The first proof of each solution of the machine's tables.
//!
//! A proof cites only lemmas that are older than itself, so none is circular, however many
//! cycles the tables have.

use rustc_hash::FxHashMap;

use super::{Grounds, Visit};
use crate::machine::code::{RECALL, frame_site};
use crate::machine::{Machine, Next, Stop};
use crate::program::PredId;
use crate::term::{Atom, Cell, TermIndex};

#[derive(Default)]
pub struct Lemmas {
    /// Each is the stored list of a visit and its residue.
    pub proofs: Vec<Cell>,
    /// The lemma for each **claim**: the stored list of a head and its residue.
    by_claim: FxHashMap<Cell, usize>,
    /// The claims that have variables.
    general: TermIndex<Cell>,
}

impl Machine {
    /// Resolves the key of a new table, which is in the registers, against the program.
    pub fn generate_watched(&mut self, pred: PredId) -> Result<Next, Stop> {
        let key = self.goal(pred);
        let key = self.qualified(self.program[pred].module, key);
        let call = self.note_call(key, None)?;
        let visit = Visit::new(&mut self.terms, key, call);
        let remember = self.program.system(&mut self.terms, "$lemma", 1);
        self.call_next(remember, &[visit.term]);
        Ok(self.resolve_visit(visit))
    }

    /// Keeps the proof of a solution. One that rests on a doubtful negation may yet be withdrawn.
    pub(super) fn remember(&mut self, visit: Visit) -> Result<(), Stop> {
        if !self.keeps_proofs() || self.is_undefined() {
            return Ok(());
        }
        let residue = self.residue();
        let residue = self.terms.list(&residue);
        let claim = self.stored_with(visit.goal, residue)?;
        if self.witness.as_ref().is_some_and(|it| it.lemmas.by_claim.contains_key(&claim)) {
            return Ok(());
        }
        let proof = self.stored_with(visit.term, residue)?;
        let Some(witness) = &mut self.witness else { return Ok(()) };
        let Lemmas { proofs, by_claim, general } = &mut witness.lemmas;
        by_claim.insert(claim, proofs.len());
        proofs.push(proof);
        if claim.is_open() {
            general.insert(&self.terms, &[claim], claim);
        }
        Ok(())
    }

    /// Notes the working residue of the solution that is being delivered, if that is to a visit.
    pub fn note_residue(&mut self, residue: Cell) {
        let (functor, saved) = self.terms.node(self.terms.deref(self.continuation));
        let (RECALL, &[_, visit, _]) = (frame_site(functor), saved) else { return };
        let visit = Visit::read(&self.terms, visit).filter(|_| self.keeps_proofs());
        if let Some(Grounds::Table(None, slot)) = visit.map(|visit| visit.grounds(&self.terms)) {
            self.terms.unify(slot, residue);
        }
    }

    /// Notes in a visit which lemma a table has just answered it with.
    pub(super) fn cite_lemma(&mut self, visit: Visit) -> Result<(), Stop> {
        let (true, Grounds::Table(None, residue)) =
            (self.keeps_proofs(), visit.grounds(&self.terms))
        else {
            return Ok(());
        };
        if self.terms.is_var(residue) {
            self.terms.unify(residue, Cell::NIL);
        }
        let claim = self.stored_with(visit.goal, residue)?;
        let Some(witness) = &self.witness else { return Ok(()) };
        let Lemmas { by_claim, general, .. } = &witness.lemmas;
        let subsumes = |other| self.terms.stored_subsumes(&[other], &[claim]);
        let subsuming = || by_claim.get(&general.find(&self.terms, &[claim], subsumes)?);
        if let Some(&lemma) = by_claim.get(&claim).or_else(subsuming) {
            self.terms.unify(self.terms.arg(visit.grounds, 0), Cell::count(lemma));
        }
        Ok(())
    }

    fn stored_with(&mut self, first: Cell, residue: Cell) -> Result<Cell, Stop> {
        let list = self.terms.compound(Atom::CONS, &[first, residue]);
        self.stored(list)
    }
}
