//! The name of a derived clause.

/// An item's place in the chart, in order of derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(pub(super) u32);

impl ItemId {
    /// As traces count, from 1.
    pub fn number(self) -> usize {
        self.0 as usize + 1
    }
}
