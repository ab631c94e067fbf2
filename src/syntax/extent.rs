//! Finding out whether a term can be written at all, at the cost of its size as a graph.

use rustc_hash::FxHashMap;

use super::WriteError;
use crate::term::{Cell, Tag, Terms};

/// The most symbols that a term may have when written out in full.
pub const MAX_SYMBOLS: usize = 1 << 28;

/// The most bytes in its text.
pub const MAX_BYTES: usize = 1 << 30;

/// About how many bytes an atom, a string or a number holds. Finding out copies none of them.
#[inline]
pub fn bulk(terms: &Terms, term: Cell) -> usize {
    match terms.as_atom(term) {
        Some(atom) => terms.name(atom).len(),
        None if terms.box_kind(term).is_some() => {
            terms.header(terms.deref(term)).arity() * size_of::<Cell>()
        }
        None => 0,
    }
}

/// The size of a node whose arguments are being measured. To meet it is to have found a cycle.
const IN_PROGRESS: usize = 0;

/// Refuses a term that is cyclic, or has more than [`MAX_SYMBOLS`].
pub fn check_extent(terms: &Terms, root: Cell) -> Result<(), WriteError> {
    let mut sizes = FxHashMap::default();
    // Each node is met on the way down, and again when its arguments are measured.
    let mut stack = vec![(terms.deref(root), false)];
    while let Some((node, leaving)) = stack.pop() {
        if !node.is(Tag::Struct) {
            continue;
        }
        let args = terms.node(node).1.iter().map(|&arg| terms.deref(arg));
        if leaving {
            let size_of = |arg| sizes.get(&arg).copied().unwrap_or_else(|| terms.store.size(arg));
            let size = args.map(size_of).fold(1, usize::saturating_add);
            if size > MAX_SYMBOLS {
                return Err(WriteError::TooLarge);
            }
            sizes.insert(node, size);
        } else if let Some(&size) = sizes.get(&node) {
            if size == IN_PROGRESS {
                return Err(WriteError::Cyclic);
            }
        } else {
            sizes.insert(node, IN_PROGRESS);
            stack.push((node, true));
            stack.extend(args.filter(|arg| arg.is(Tag::Struct)).map(|arg| (arg, false)));
        }
    }
    Ok(())
}
