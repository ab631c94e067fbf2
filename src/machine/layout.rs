//! The shape of a clause's body and where its variables occur, as the compiler needs them.

use crate::program::Step;
use crate::term::{Cell, Terms};

/// Positions count the head as 0 and step `n` as `n + 1`.
pub struct Layout {
    /// For each step, whether nothing runs after it.
    pub is_last: Vec<bool>,
    /// For each variable, the first and the last position that it occurs at.
    pub spans: Vec<(usize, usize)>,
    /// For each variable, how often it occurs, or at least whether more than once.
    pub occurrences: Vec<usize>,
    /// For each step, the variables that must be made before it. These first occur in a
    /// branch of the construct that it opens, and are also used outside that branch.
    pub shared: Vec<Vec<usize>>,
}

impl Layout {
    pub fn new(terms: &Terms, head: Cell, steps: &[Step]) -> Layout {
        let (mut spans, mut occurrences) = (Vec::new(), Vec::new());
        let goals = steps
            .iter()
            .map(|step| if let Step::Call(literal) = step { literal.term } else { Cell::NIL });
        for (position, goal) in std::iter::once(head).chain(goals).enumerate() {
            terms.for_each_variable(goal, |var| {
                if spans.len() <= var.address() {
                    spans.resize(var.address() + 1, (usize::MAX, 0));
                    occurrences.resize(spans.len(), 0);
                }
                // In a very large term, the walk visits a part that occurs twice only once.
                occurrences[var.address()] += 1 + usize::from(terms.store.size(goal) > 1 << 10);
                let (first, last) = &mut spans[var.address()];
                (*first, *last) = (position.min(*first), position);
            });
        }

        // Walking backwards: for each open construct, where the branch at hand ends and
        // whether the construct is last.
        let mut open: Vec<(usize, bool)> = Vec::new();
        let (mut is_last, mut branch_ends) =
            (vec![false; steps.len()], vec![usize::MAX; steps.len()]);
        let mut at_end = true;
        for (index, step) in steps.iter().enumerate().rev() {
            is_last[index] = at_end;
            branch_ends[index] = open.last().map_or(usize::MAX, |&(end, _)| end);
            match (step, open.last_mut()) {
                (Step::Close, _) => open.push((index, at_end)),
                (Step::Else, Some((end, last))) => (*end, at_end) = (index, *last),
                (Step::Open(_), _) => at_end = open.pop().is_none(),
                _ => at_end = false,
            }
        }

        let (mut outermost, mut depth) = (Vec::with_capacity(steps.len()), 0);
        for (index, step) in steps.iter().enumerate() {
            outermost.push(if depth == 0 { index } else { outermost[index - 1] });
            depth += usize::from(matches!(step, Step::Open(_)));
            depth -= usize::from(matches!(step, Step::Close));
        }
        let mut shared = vec![Vec::new(); steps.len()];
        for (var, &(first, last)) in spans.iter().enumerate() {
            if (1..=steps.len()).contains(&first) && last > branch_ends[first - 1] {
                shared[outermost[first - 1]].push(var);
            }
        }
        Layout { is_last, spans, occurrences, shared }
    }
}
