//! Finding the literals that may unify with a given one, by its most telling argument.
//!
//! Pereira & Warren (§5) index edges by their end points. Here any ground argument will do, and
//! a position in the input is just one such.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::ItemId;
use crate::program::PredId;
use crate::term::Cell;

#[derive(Default)]
pub struct Partners {
    lists: FxHashMap<(PredId, Heading), SmallVec<[ItemId; 4]>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Heading {
    All,
    /// The literals with this ground term as this argument.
    Ground(u32, Cell),
    /// The literals with a variable somewhere in this argument.
    Open(u32),
}

impl Partners {
    pub fn insert(&mut self, pred: PredId, args: &[Cell], item: ItemId) {
        let headings = (0..).zip(args).map(|(place, &arg)| {
            if arg.is_open() { Heading::Open(place) } else { Heading::Ground(place, arg) }
        });
        for heading in headings.chain([Heading::All]) {
            self.lists.entry((pred, heading)).or_default().push(item);
        }
    }

    /// The items whose literals may unify with `pred(args…)`, oldest first.
    pub fn matching(&self, pred: PredId, args: &[Cell]) -> Vec<ItemId> {
        let list = |heading| self.lists.get(&(pred, heading)).map_or(&[][..], |items| items);
        let ground = (0..).zip(args).filter(|(_, arg)| !arg.is_open());
        let choices = ground
            .map(|(place, &arg)| [list(Heading::Ground(place, arg)), list(Heading::Open(place))]);
        let fewest = choices.min_by_key(|[exact, open]| exact.len() + open.len());
        let mut items = fewest.unwrap_or([list(Heading::All), &[]]).concat();
        items.sort();
        items
    }
}
