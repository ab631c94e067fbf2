//! The symbol table: each atom's text, once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

impl Atom {
    #[inline(always)]
    pub const fn from_index(index: usize) -> Atom {
        debug_assert!(index <= u32::MAX as usize);
        Atom(index as u32)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! known_atoms {
    ($($constant:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant),* }
        impl Atom { $(pub const $constant: Atom = Atom(Known::$constant as u32);)* }
        const KNOWN: &[&str] = &[$($text),*];
    };
}

known_atoms! {
    // No text reads as one of the first four: `[]` and `'[]'` differ, as in SWI-Prolog.
    FLOAT_BOX = "$float",
    BIG_BOX = "$big",
    STRING_BOX = "$string",
    NIL = "[]",

    CONS = "[|]",
    CURLY = "{}",
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    ARROW = "->",
    SOFT_ARROW = "*->",
    NECK = ":-",
    QUERY = "?-",
    RULE = "-->",
    CUT = "!",
    NOT = "\\+",
    COLON = ":",
    EQUALS = "=",
    PLUS = "+",
    MINUS = "-",
    SLASH = "/",
    DOUBLE_SLASH = "//",
    CARET = "^",
    TRUE = "true",
    FALSE = "false",
    FAIL = "fail",
    CALL = "call",
    PHRASE = "phrase",
    ERROR = "error",
    USER = "user",
    SYSTEM = "system",
    EARLOG = "earlog",
    UNDEFINED = "undefined",
    NUMBERED_VAR = "$VAR",

    // The values of features, and the categories of CCG. `features.rs` gives their arguments.
    SPECIAL = "@",
    TUPLE = "$tuple",
    CONCATENATION = "$concatenation",
    SET = "$set",
    UNION = "$union",
    CONSTANT = "$constant",
    FREE = "$free",
    BOUND = "$bound",
    APPLICATION = "$application",
    BINDER = "$binder",
    NEGATION = "$negation",
    CONNECTIVE = "$connective",
    BASIC = "$basic",
    FORWARD = "$forward",
    BACKWARD = "$backward",
}

/// Atoms are numbered in order of arrival, so those of one sentence can be dropped together.
#[derive(Clone)]
pub struct Symbols {
    text: String,
    /// Atom `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    index: HashTable<Atom>,
    frozen: usize,
}

impl Default for Symbols {
    fn default() -> Symbols {
        let mut symbols =
            Symbols { text: String::new(), bounds: vec![0], index: HashTable::new(), frozen: 0 };
        let (reserved, ordinary) = KNOWN.split_at(Atom::CONS.index());
        for name in reserved {
            symbols.push(name);
        }
        for name in ordinary {
            symbols.intern(name);
        }
        symbols.freeze();
        symbols
    }
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Atom {
        self.find(name).unwrap_or_else(|| {
            let atom = self.push(name);
            let Symbols { text, bounds, index, .. } = self;
            index.insert_unique(hash(name), atom, |&atom| hash(slice(text, bounds, atom)));
            atom
        })
    }

    pub fn find(&self, name: &str) -> Option<Atom> {
        self.index.find(hash(name), |&atom| self.name(atom) == name).copied()
    }

    pub fn name(&self, atom: Atom) -> &str {
        slice(&self.text, &self.bounds, atom)
    }

    /// Whether the program has this atom, and not just the query at hand.
    pub fn is_frozen(&self, atom: Atom) -> bool {
        atom.index() < self.frozen
    }

    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn push(&mut self, name: &str) -> Atom {
        self.text.push_str(name);
        self.bounds.push(self.text.len());
        Atom::from_index(self.len() - 1)
    }

    pub(super) fn freeze(&mut self) {
        self.frozen = self.len();
    }

    pub(super) fn release(&mut self) {
        for atom in (self.frozen..self.len()).map(Atom::from_index) {
            if let Ok(entry) = self.index.find_entry(hash(self.name(atom)), |&a| a == atom) {
                entry.remove();
            }
        }
        self.bounds.truncate(self.frozen + 1);
        self.text.truncate(self.bounds[self.frozen]);
    }
}

fn slice<'a>(text: &'a str, bounds: &[usize], atom: Atom) -> &'a str {
    &text[bounds[atom.index()]..bounds[atom.index() + 1]]
}

fn hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}
