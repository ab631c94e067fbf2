//! The words that a grammar has. Nothing is worked out until a sentence makes it matter.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::load::Loader;
use crate::machine::Machine;
use crate::systems::System;
use crate::term::Cell;

/// The built-ins by which a grammar may relate a word to its stem.
const MORPHOLOGY: [(&str, usize); 7] = [
    ("atom_concat", 3),
    ("atomic_list_concat", 2),
    ("sub_atom", 5),
    ("atom_chars", 2),
    ("atom_codes", 2),
    ("name", 2),
    ("downcase_atom", 2),
];
const SHORTEST_STEM: usize = 2;
const LONGEST_STEM: usize = 64;

#[derive(Default)]
pub(super) struct Vocabulary {
    constants: OnceCell<FxHashSet<Cell>>,
    /// The words that have capitals, by their lower case.
    capitalised: OnceCell<FxHashMap<String, String>>,
}

impl Vocabulary {
    /// A number may be known by its type, and a dynamic lexicon may hold any word.
    pub fn has(&self, machine: &Machine, token: Cell) -> bool {
        let (Machine { program, terms, .. }, formats) = (machine, &Loader::of(machine).formats);
        let may_be_dynamic = program.has_dynamic && formats.words().is_none();
        token.as_atom().is_none_or(|atom| {
            self.words(machine).contains(&token) || may_be_dynamic && terms.symbols.is_frozen(atom)
        })
    }

    /// Whether the grammar takes words apart, and has one that `token` begins with, in any case.
    pub fn may_derive(&self, machine: &Machine, token: Cell) -> bool {
        let symbols = &machine.terms.symbols;
        let words = self.words(machine);
        let has = |text: &str| symbols.find(text).is_some_and(|atom| words.contains(&atom.into()));
        let is_called = |&(name, arity): &(&str, usize)| {
            machine.program.reaches_builtin(&machine.terms, name, arity)
        };
        let Some(word) = token.as_atom().filter(|_| MORPHOLOGY.iter().any(is_called)) else {
            return false;
        };
        let word: String = symbols.name(word).chars().take(LONGEST_STEM).collect();
        [word.to_lowercase(), word].iter().any(|word| {
            let ends = word.char_indices().map(|(start, letter)| start + letter.len_utf8());
            ends.skip(SHORTEST_STEM - 1).any(|end| has(&word[..end]))
        })
    }

    /// The grammar's word with capitals whose lower case is `word`. Of several, the first in order.
    pub fn capitalised(&self, machine: &Machine, word: &str) -> Option<&str> {
        let index = self.capitalised.get_or_init(|| {
            let atoms = self.words(machine).iter().filter_map(|word| word.as_atom());
            let mut names: Vec<&str> = atoms.map(|atom| machine.terms.name(atom)).collect();
            names.retain(|name| name.contains(char::is_uppercase));
            names.sort_unstable();
            names.into_iter().rev().map(|name| (name.to_lowercase(), name.to_owned())).collect()
        });
        index.get(word).map(String::as_str)
    }

    pub fn words<'a>(&'a self, machine: &'a Machine) -> &'a FxHashSet<Cell> {
        Loader::of(machine)
            .formats
            .words()
            .unwrap_or_else(|| self.constants.get_or_init(|| constants(machine)))
    }
}

/// The constants in the user's clauses.
fn constants(machine: &Machine) -> FxHashSet<Cell> {
    let Machine { program, terms, .. } = machine;
    let apart = System::of(machine).filter(|system| system.is_built_in).map(|system| system.module);
    let predicates = program.predicates().filter(|(_, predicate)| {
        !program.is_library(predicate.module) && Some(predicate.module) != apart
    });
    let clauses = predicates.flat_map(|(_, predicate)| predicate.clauses()).map(|&id| program[id]);
    let mut todo: Vec<Cell> = clauses.flat_map(|clause| [clause.head, clause.body]).collect();
    let mut seen = FxHashSet::default();
    while let Some(term) = todo.pop() {
        // Only a large term can be worth remembering, to visit it once.
        let is_small = term.is_node() && terms.store.size(term) < 64;
        if !term.is_var() && (is_small || seen.insert(term)) && term.is_node() {
            todo.extend(terms.node(term).1);
        }
    }
    seen.retain(|term| !term.is_node());
    seen
}
