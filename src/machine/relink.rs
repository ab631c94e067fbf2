//! Pointing compiled calls at a predicate that has come to hide a library's.
//!
//! `main :- assertz(heap_size(a, 1)), heap_size(a, N).` is compiled before it runs, when only
//! `library(heaps)` has that name. The second goal must still call the program's own.

use super::Machine;
use super::code::Instr;
use crate::program::{PredId, Step};

impl Machine {
    /// Has the clauses that now see `own` call it in place of `hidden`. Returns false if some could
    /// not be changed.
    #[cold]
    pub fn relink(&mut self, hidden: PredId, own: PredId) -> bool {
        let calls_hidden =
            |instr: &Instr| matches!(*instr, Instr::Call { pred, .. } if pred == hidden);
        let mut is_complete = true;
        for place in 0..self.code.owners.len() {
            let (start, clause) = self.code.owners[place];
            let end = self.code.owners.get(place + 1).map(|next| next.0 as usize);
            let code = start as usize..end.unwrap_or(self.code.instrs.len());
            if !self.code.instrs[code.clone()].iter().any(calls_hidden) {
                continue;
            }
            let steps = self.program.clause_steps(&mut self.terms, clause).0;
            let calls =
                |pred| steps.iter().any(|it| matches!(it, Step::Call(it) if it.pred == pred));
            if !calls(own) {
                continue;
            }
            // A clause may also name the library's with its module. And the arguments of a
            // meta-predicate may have been given a module.
            if calls(hidden) || self.program[hidden].meta.is_some() {
                is_complete = false;
                continue;
            }
            for instr in &mut self.code.instrs[code] {
                if let Instr::Call { pred, .. } = instr
                    && *pred == hidden
                {
                    *pred = own;
                }
            }
        }
        is_complete
    }
}
