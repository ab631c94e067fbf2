//! A DELPH-IN grammar, once it is loaded: its types, its rules, its lexicon and its roots.

use rustc_hash::FxHashMap;

use super::config::Config;
use super::repp::Tokeniser;
use super::spelling::Spelling;
use crate::syntax::{Diagnostic, Place};
use crate::typed::{Description, Feature, Restrictor, Signature, Structure};

pub struct Grammar {
    pub config: Config,
    pub signature: Signature,
    /// How many types it defines.
    pub types: usize,
    /// The rules come first. Everywhere else, an instance is known by its place here.
    pub instances: Vec<Instance>,
    pub rules: Vec<Rule>,
    pub lexicon: Lexicon,
    pub roots: Vec<usize>,
    /// The instances of each kind, by their names in lower case.
    pub names: FxHashMap<(Kind, String), usize>,
    pub spelling: Spelling,
    pub tokeniser: Tokeniser,
    /// Leaves out the daughters of a finished sign.
    pub whole: Restrictor,
    /// Also leaves out what the grammar says that packing may ignore.
    pub packing: Restrictor,
    /// What only `check` reports.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Rule,
    Entry,
    /// A root or a label.
    Other,
}

pub struct Instance {
    pub name: String,
    pub kind: Kind,
    pub description: Description,
    /// A lexicon may be large, so an entry is built again when it is needed.
    pub structure: Option<Structure>,
    /// An entry's spelling.
    pub words: Vec<String>,
}

pub struct Rule {
    pub structure: Structure,
    /// The same, without what packing ignores.
    pub restricted: Structure,
    /// The path to each daughter.
    pub daughters: Vec<Vec<Feature>>,
    pub is_lexical: bool,
    pub changes_spelling: bool,
    /// Whether it may apply only to the whole sentence.
    pub is_spanning: bool,
}

/// The entries by their folded words. Only the last word of an entry is inflected.
#[derive(Default)]
pub struct Lexicon {
    pub single: FxHashMap<String, Vec<usize>>,
    /// Those of several words, by the first.
    pub several: FxHashMap<String, Vec<usize>>,
    /// The words of those.
    pub parts: rustc_hash::FxHashSet<String>,
}

impl Instance {
    pub fn place(&self) -> &Place {
        self.description.place()
    }
}

impl Grammar {
    pub fn named(&self, kind: Kind, name: &str) -> Option<usize> {
        self.names.get(&(kind, name.to_lowercase())).copied()
    }

    /// The whole structure of an instance.
    pub fn structure(&mut self, instance: usize) -> Result<Structure, Diagnostic> {
        let Instance { structure, description, .. } = &self.instances[instance];
        structure.clone().map_or_else(|| self.signature.build(description), Ok)
    }

    /// The instance that a root's name stands for.
    pub fn root_named(&self, name: &str) -> Result<usize, Diagnostic> {
        self.named(Kind::Other, name).ok_or_else(|| {
            let others = self.instances.iter().filter(|it| it.kind == Kind::Other);
            let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), other);
            let near = others.map(|it| it.name.as_str()).min_by_key(|other| distance(other));
            let fault = Diagnostic::error(format!("the grammar has no root called `{name}`"));
            match near.filter(|near| distance(near) <= 2) {
                Some(near) => fault.help(format!("did you mean `{near}`?")),
                None => {
                    fault.help("a root is an instance with no status, like those of `roots.tdl`")
                }
            }
        })
    }

    /// Whether the spelling of a folded token leads to any entry.
    pub fn has_word(&self, token: &str) -> bool {
        let is_listed = |form: &String| {
            self.lexicon.single.contains_key(form) || self.lexicon.parts.contains(form)
        };
        self.spelling.analyse(token).is_none_or(|analysis| analysis.forms.iter().any(is_listed))
    }
}
