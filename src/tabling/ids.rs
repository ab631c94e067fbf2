//! The names by which the parts of tabling refer to each other.

use slotmap::new_key_type;

new_key_type! {
    /// An id that outlives its table finds nothing, so an agenda may hold stale tasks.
    pub struct TableId;
    pub struct ConsumerId;
}

/// A set of incomplete tables that will be completed together: an approximate SCC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SccId(pub u32);

/// Something that a derivation has assumed, because it lies on a cycle through negation. SLG calls
/// this *delaying* a literal. It has nothing to do with `freeze/2` and the other coroutines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DelayElement {
    /// This solution of an incomplete table holds, though it has assumptions of its own.
    Holds(TableId, u32),
    /// An incomplete table will have no solution.
    Fails(TableId),
    /// Something that is known to be undefined.
    Undefined,
}

impl DelayElement {
    /// The table whose completion will settle it.
    pub fn table(self) -> Option<TableId> {
        match self {
            DelayElement::Holds(table, _) | DelayElement::Fails(table) => Some(table),
            DelayElement::Undefined => None,
        }
    }
}
