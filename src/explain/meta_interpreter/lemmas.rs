//! The first proof of each solution of the machine's tables.
//!
//! A table gives its callers bindings, and no account of them. So when a table's key first gets a
//! solution, its visit is stored as a **lemma**. A literal that the table answers only cites that
//! lemma, by looking up its own instance, and the proof is opened if it comes to be shown.
//!
//! Invariant: a proof cites only lemmas that are older than itself. So none is circular, however
//! many cycles the tables have.

use rustc_hash::FxHashMap;

use super::visit::{Grounds, Visit};
use super::{State, keeps_proofs};
use crate::machine::{Machine, Purpose, Stop};
use crate::term::{Atom, Cell, TermIndex};

#[derive(Default)]
pub struct Lemmas {
    /// Each is the stored list of a visit and its residue.
    proofs: Vec<Cell>,
    /// The lemma for each **claim**: the stored list of a head and its residue.
    by_claim: FxHashMap<Cell, usize>,
    /// The claims that have variables.
    general: TermIndex<Cell>,
}

/// The stored list of the visit that proves a lemma, and its residue.
pub fn proof_of_lemma(m: &Machine, lemma: usize) -> Option<Cell> {
    m.parts.get::<State>()?.lemmas.proofs.get(lemma).copied()
}

/// Keeps the proof of a solution, unless it rests on a delayed negative literal and so may yet be
/// withdrawn.
pub(super) fn remember(m: &mut Machine, visit: Visit) -> Result<(), Stop> {
    if !keeps_proofs(m) || m.is_undefined() {
        return Ok(());
    }
    let residue = m.residue();
    let residue = m.restated(residue, Purpose::Call)?;
    let residue = m.terms.list(&residue);
    let claim = stored_with(m, visit.goal, residue)?;
    if m.parts.get_mut::<State>().lemmas.by_claim.contains_key(&claim) {
        return Ok(());
    }
    let proof = stored_with(m, visit.term, residue)?;
    let Lemmas { proofs, by_claim, general } = &mut m.parts.get_mut::<State>().lemmas;
    by_claim.insert(claim, proofs.len());
    proofs.push(proof);
    if claim.is_open() {
        general.insert(&m.terms, &[claim], claim);
    }
    Ok(())
}

/// Notes the working residue of the solution that is being delivered, if that is to a visit.
pub fn note_residue(m: &mut Machine, residue: Cell) {
    let Some((_, &[visit])) = m.pending_calls().next() else { return };
    let visit = Visit::read(&m.terms, visit).filter(|_| keeps_proofs(m));
    if let Some(Grounds::Table(None, slot)) = visit.map(|visit| visit.grounds(&m.terms)) {
        m.terms.unify(slot, residue);
    }
}

/// Notes in a visit which lemma a table has just answered it with.
pub(super) fn cite_lemma(m: &mut Machine, visit: Visit) -> Result<(), Stop> {
    let (true, Grounds::Table(None, residue)) = (keeps_proofs(m), visit.grounds(&m.terms)) else {
        return Ok(());
    };
    if m.terms.is_var(residue) {
        m.terms.unify(residue, Cell::NIL);
    }
    let claim = stored_with(m, visit.goal, residue)?;
    let Lemmas { by_claim, general, .. } = &m.parts.get_mut::<State>().lemmas;
    let subsumes = |other| m.terms.stored_subsumes(&[other], &[claim]);
    let subsuming = || by_claim.get(&general.find(&m.terms, &[claim], subsumes)?);
    if let Some(&lemma) = by_claim.get(&claim).or_else(subsuming) {
        m.terms.unify(m.terms.arg(visit.grounds, 0), Cell::count(lemma));
    }
    Ok(())
}

fn stored_with(m: &mut Machine, first: Cell, residue: Cell) -> Result<Cell, Stop> {
    let list = m.terms.compound(Atom::CONS, &[first, residue]);
    m.stored(list)
}
