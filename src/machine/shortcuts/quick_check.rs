//! The quick check: passing over a match that is sure to fail.
//!
//! In a feature grammar, a rule takes every category that a table has, and matches it against its
//! own daughter. Most do not match. To compare fingerprints first spares loading a solution that
//! no rule wants, and trying the clauses of a tail that do not want it.
//!
//! The name is Kiefer, Krieger, Carroll and Malouf's (1999). They choose the paths to check by
//! training; we check the arguments of the outermost functor.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::machine::Machine;
use crate::machine::code::{self, Instr, Pc, Slot};
use crate::program::{Candidates, ClauseId, PredId, Program, Shortcut, positions};
use crate::tabling::TableId;
use crate::term::{Cell, Fingerprint, Tag};

/// What has been read off the code, where most places and most tails have nothing to check.
#[derive(Default)]
pub struct QuickChecks {
    sites: FxHashMap<Pc, Option<Site>>,
    tails: FxHashMap<PredId, Option<Arc<Tail>>>,
    /// The fingerprints of the stored values that have been checked.
    values: FxHashMap<Cell, Fingerprint>,
}

impl QuickChecks {
    /// Call this when the store is released, since its ids will be used again.
    pub fn forget_values(&mut self) {
        self.values = FxHashMap::default();
    }
}

/// What the code at one place does first with the values in its frame.
struct Site {
    /// The place in the frame of the value that it matches.
    subject: usize,
    demand: Demand,
}

enum Demand {
    Pattern(Fingerprint),
    /// With the place in the frame of its input.
    Tail(Arc<Tail>, Option<usize>),
}

/// The patterns that the clauses of a tail first match one argument against.
struct Tail {
    subject: Slot,
    /// Whether the next word filters the clauses too.
    is_predicted: bool,
    patterns: Vec<(Fingerprint, ClauseId)>,
}

impl Tail {
    /// The clauses that may succeed on `subject`, where `word` is next.
    #[inline(always)]
    fn viable(
        &self,
        program: &mut Program,
        subject: Fingerprint,
        word: Option<Cell>,
    ) -> impl Iterator<Item = ClauseId> {
        let word = word.filter(|_| self.is_predicted);
        (self.patterns.iter())
            .filter(move |(pattern, _)| !pattern.clashes(&subject))
            .map(|&(_, clause)| clause)
            .filter(move |&clause| word.is_none_or(|word| program.may_open(clause, word)))
    }
}

impl Machine {
    /// Whether the continuation in `frame` is sure to fail at once on a solution of `table`.
    #[inline(never)]
    pub(in crate::machine) fn fails_quick_check(
        &mut self,
        table: TableId,
        index: u32,
        frame: Cell,
    ) -> bool {
        let (terms, solutions) = (&self.terms, &self.tabling.tables[table].solutions);
        if !self.shortcuts.has(Shortcut::QuickCheck) {
            return false;
        }
        // A delayed literal would wake before the match, and might be seen to.
        if self.may_have_residue() || solutions.notes().is_some_and(|it| !it.residues.is_empty()) {
            return false;
        }
        let continuation = terms.deref(terms.child(frame, solutions.width()));
        let pc = code::frame_site(terms.header(continuation));
        let Some(site) = self.learnt.quick_checks.sites.get(&pc) else {
            let site = self.read_site(pc);
            self.learnt.quick_checks.sites.insert(pc, site);
            return false;
        };
        let Some(site) = site else { return false };

        let values = solutions.row(index);
        let value_for = |place: usize| {
            let saved = terms.deref(terms.child(continuation, place));
            let column = (0..values.len()).find(|&it| terms.deref(terms.child(frame, it)) == saved);
            column.map(|column| values[column])
        };
        let Some(value) = value_for(site.subject) else { return false };
        let subject = *self
            .learnt
            .quick_checks
            .values
            .entry(value)
            .or_insert_with(|| terms.fingerprint(value));
        match &site.demand {
            Demand::Pattern(pattern) => pattern.clashes(&subject),
            Demand::Tail(tail, input) => {
                let input = input.and_then(value_for);
                let word = input.and_then(|input| self.program.word_after(terms, input));
                tail.viable(&mut self.program, subject, word).next().is_none()
            }
        }
    }

    /// The clauses of a tail that pass the check on the call in the registers, if it has one.
    pub(in crate::machine) fn checked_candidates(&mut self, pred: PredId) -> Option<Candidates> {
        if !self.shortcuts.has(Shortcut::QuickCheck) {
            return None;
        }
        let tail = match self.learnt.quick_checks.tails.get(&pred) {
            Some(known) => known.as_ref()?,
            None => &self.tail(pred)?,
        };
        let subject = self.terms.fingerprint(self.registers[tail.subject as usize]);
        let word = tail.is_predicted.then(|| self.next_word(pred)).flatten();
        let viable: SmallVec<[ClauseId; 16]> =
            tail.viable(&mut self.program, subject, word).collect();
        self.program.run_of(&viable)
    }

    /// Follows the code from `pc` to a match, or to a tail whose clauses begin with matches.
    #[cold]
    fn read_site(&mut self, mut pc: Pc) -> Option<Site> {
        let Instr::Resume { live, count, .. } = self.code.instrs[pc as usize] else { return None };
        // Each operand that reads a value of the frame, with the place of that value.
        let read = |slot: usize| Cell::new(Tag::Var, slot);
        let saved = self.code.operands(live, count as usize).iter();
        let mut places: FxHashMap<Cell, usize> =
            saved.map(|slot| read(slot.address())).zip(0..).collect();
        pc += 1;
        while let Instr::Set { slot, value } = self.code.instrs[pc as usize] {
            places.insert(read(slot as usize), *places.get(&value)?);
            pc += 1;
        }
        if let Some((slot, pattern)) = self.pattern_at(pc) {
            let subject = *places.get(&read(slot as usize))?;
            return Some(Site { subject, demand: Demand::Pattern(pattern) });
        }
        let Instr::Call { pred, args, arity, .. } = self.code.instrs[pc as usize] else {
            return None;
        };
        let tail = self.tail(pred)?;
        let args = self.code.operands(args, arity as usize);
        let subject = *places.get(args.get(tail.subject as usize)?)?;
        let input = positions::of(args).and_then(|[input, _]| places.get(&input).copied());
        Some(Site { subject, demand: Demand::Tail(tail, input) })
    }

    #[cold]
    fn tail(&mut self, pred: PredId) -> Option<Arc<Tail>> {
        if !self.learnt.quick_checks.tails.contains_key(&pred) {
            let tail = self.read_tail(pred).map(Arc::new);
            self.learnt.quick_checks.tails.insert(pred, tail);
        }
        self.learnt.quick_checks.tails[&pred].clone()
    }

    fn read_tail(&mut self, pred: PredId) -> Option<Tail> {
        let is_predicted = self.route(pred).as_tail()?;
        let mut openings = Vec::new();
        for clause in self.program[pred].clauses().to_vec() {
            let entry = self.entry(clause);
            openings.push((self.pattern_at(entry), clause));
        }
        let (subject, _) = openings.iter().find_map(|&(opening, _)| opening)?;
        let patterns = openings.into_iter().map(|(opening, clause)| {
            let pattern = opening.filter(|&(slot, _)| slot == subject).map(|(_, pattern)| pattern);
            (pattern.unwrap_or_default(), clause)
        });
        Some(Tail { subject, is_predicted, patterns: patterns.collect() })
    }

    /// The register that the instruction at `pc` matches against a wide pattern, and that pattern.
    fn pattern_at(&self, pc: Pc) -> Option<(Slot, Fingerprint)> {
        let Instr::MatchSparse { slot, functor, args, .. } = self.code.instrs[pc as usize] else {
            return None;
        };
        let operands = self.code.operands(args, functor.arity());
        Some((slot, self.terms.fingerprint_of(functor, operands)))
    }
}
