//! What may be asked of the writer, and why it may refuse.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::Cell;

/// The options of `write_term/2`.
#[derive(Clone, Debug, Default)]
pub struct WriteOptions<'a> {
    /// Quote atoms and strings so that they read back.
    pub quoted: bool,
    /// Write `+(1,2)` for `1+2`.
    pub ignore_ops: bool,
    /// Write `'$VAR'(1)` as `B`.
    pub number_vars: bool,
    /// Put a space after each comma.
    pub spacing: bool,
    /// Write for any Prolog to read: `{}(a)` for `{a}`, and quotes on atoms beyond Latin-1.
    pub portable: bool,
    /// Bracket the term if its priority is above this. The default is 1200.
    pub priority: Option<u16>,
    /// Write `...` for what lies deeper than this, or further along a list.
    pub max_depth: Option<usize>,
    /// Write `...` for a long string or number, and for the end of a long atom.
    pub abridged: bool,
    /// Names for variables, by their dereferenced cells.
    pub names: Option<&'a FxHashMap<Cell, String>>,
    /// Show a feature whose value has a name other than `_`, since it may occur elsewhere.
    pub shows_named: bool,
    /// The variables that feature structures leave out, if other terms have a say in that.
    pub unsaid: Option<&'a FxHashSet<Cell>>,
}

impl WriteOptions<'_> {
    /// As `write/1`.
    pub fn write() -> Self {
        WriteOptions { number_vars: true, ..WriteOptions::default() }
    }

    /// As `writeq/1`.
    pub fn writeq() -> Self {
        WriteOptions { quoted: true, ..WriteOptions::write() }
    }

    /// As `write_canonical/1`, once the caller has named the variables.
    pub fn canonical() -> Self {
        WriteOptions { quoted: true, ignore_ops: true, portable: true, ..WriteOptions::default() }
    }
}

/// Why a term has no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteError {
    Cyclic,
    /// It has more than 2^28 symbols, or its text is over a gigabyte.
    TooLarge,
    /// The caller has had enough.
    Stopped,
}

/// `A` to `Z`, then `A1` and so on.
pub fn variable_name(n: usize) -> String {
    numbered_name(n as u64)
}

/// The same for the `N` of `'$VAR'(N)`, which may not fit a `usize`.
pub(super) fn numbered_name(n: u64) -> String {
    let letter = char::from(b'A' + (n % 26) as u8);
    if n < 26 { letter.into() } else { format!("{letter}{}", n / 26) }
}
