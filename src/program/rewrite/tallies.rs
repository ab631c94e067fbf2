//! Counting the solutions that `findall/3` would list only to have them counted.
//!
//! `findall(T, Goal, L), length(L, N)` is the standard way to count. If `L` occurs nowhere else in the
//! clause, nothing can see the list, so it is not made. `L` stands for its length instead:
//!
//! ```text
//! '$count'(Goal, L), '$as_length'(L, N)
//! ```

use crate::program::body::stored_goal;
use crate::program::{Literal, Program, Step};
use crate::term::{Atom, Cell, Tag, Terms};

/// A walk counts the occurrences of a variable exactly only in a term of up to this size.
const LARGEST: usize = 1 << 10;

impl Program {
    /// Rewrites each such pair among the steps of a clause.
    pub fn tally(&mut self, terms: &mut Terms, head: Cell, steps: &mut [Step]) {
        for index in 1..steps.len() {
            if let [Step::Call(first), Step::Call(second)] = steps[index - 1..=index]
                && let Some([list, length]) = self.system_call(terms, second, "length")
                && let Some([_, goal, found]) = self.system_call(terms, first, "findall")
                && list == found
                && list.is(Tag::Var)
                && occurs_only_twice(terms, list, head, steps)
            {
                steps[index - 1] = self.step_to(terms, "$count", [goal, list]);
                steps[index] = self.step_to(terms, "$as_length", [list, length]);
            }
        }
    }

    /// The arguments of a call to the system's predicate of this name.
    fn system_call<const N: usize>(
        &self,
        terms: &Terms,
        literal: Literal,
        name: &str,
    ) -> Option<[Cell; N]> {
        let predicate = &self[literal.pred];
        let is_it =
            predicate.module == Atom::SYSTEM && terms.name(predicate.functor.name()) == name;
        is_it.then(|| literal.args(terms).try_into().ok())?
    }

    fn step_to(&mut self, terms: &mut Terms, name: &str, args: [Cell; 2]) -> Step {
        let pred = self.system(terms, name, args.len());
        Step::Call(Literal { pred, term: stored_goal(terms, self[pred].functor, &args) })
    }
}

fn occurs_only_twice(terms: &Terms, var: Cell, head: Cell, steps: &[Step]) -> bool {
    let goal = |step: &Step| if let Step::Call(call) = step { Some(call.term) } else { None };
    let mut occurrences = 0;
    std::iter::once(head).chain(steps.iter().filter_map(goal)).all(|term| {
        let weight = if terms.store.size(term) > LARGEST { 2 } else { 1 };
        terms.for_each_variable(term, |found| occurrences += weight * usize::from(found == var));
        occurrences <= 2
    })
}
