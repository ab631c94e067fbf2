//! Where the text of other Prolog systems reads differently.

use std::str::FromStr;

use crate::machine::Machine;
use crate::syntax::{OpKind, Quotes, Reader, Sentence, Syntax};
use crate::term::{Atom, Symbols};

/// The system that a program was written for. It decides how the text reads. In all but
/// SWI-Prolog, `[]` is an atom, lists are made of `'.'/2`, and comments do not nest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// SWI-Prolog: double quotes make a string.
    #[default]
    Swi,
    /// SICStus Prolog: double quotes make codes, and `block` and `mode` are operators.
    Sicstus,
    /// XSB: double quotes make codes, and `tnot`, `import` and `from` are operators.
    Xsb,
    /// The ISO standard: double quotes make codes.
    Iso,
}

impl FromStr for Dialect {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Dialect, &'static str> {
        match name {
            "swi" => Ok(Dialect::Swi),
            "sicstus" => Ok(Dialect::Sicstus),
            "xsb" => Ok(Dialect::Xsb),
            "iso" => Ok(Dialect::Iso),
            _ => Err("expected swi, sicstus, xsb or iso"),
        }
    }
}

type Operators = &'static [(u16, OpKind, &'static str)];

const SICSTUS: Operators = &[(1150, OpKind::Fx, "block mode")];

const XSB: Operators = &[
    (1150, OpKind::Fx, "import export mode index use_subsumptive_tabling use_variant_tabling"),
    (1100, OpKind::Xfx, "from"),
    (900, OpKind::Fy, "tnot not"),
];

/// The directives that may use operators that the rest of the file lacks.
const FOREIGN: &str = "block mode import export index use_subsumptive_tabling \
                       use_variant_tabling table meta_predicate abstract untabled";

impl Dialect {
    pub(super) fn double_quotes(self) -> Quotes {
        if self == Dialect::Swi { Quotes::String } else { Quotes::Codes }
    }

    pub(super) fn add_operators(self, syntax: &mut Syntax, symbols: &mut Symbols) {
        let operators = match self {
            Dialect::Sicstus => SICSTUS,
            Dialect::Xsb => XSB,
            Dialect::Swi | Dialect::Iso => &[],
        };
        for &(priority, kind, names) in operators {
            names.split(' ').for_each(|name| syntax.ops.add(priority, kind, symbols.intern(name)));
        }
    }
}

impl Machine {
    /// Reads all later text as `dialect` would.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.loader.dialect = dialect;
        self.syntax.double_quotes = dialect.double_quotes();
        self.syntax.nests_comments = dialect == Dialect::Swi;
        self.terms.symbols.has_iso_lists = dialect != Dialect::Swi;
        dialect.add_operators(&mut self.syntax, &mut self.terms.symbols);
        self.program.holds_young_terms = true;
    }

    /// A second try at the term after `offset`, which did not read. So `:- block p(-).` needs no
    /// dialect, and yet `block` is no operator anywhere else.
    pub(super) fn read_foreign_directive(&mut self, text: &str, offset: usize) -> Option<Sentence> {
        let mut syntax = self.syntax.clone();
        for dialect in [Dialect::Sicstus, Dialect::Xsb] {
            dialect.add_operators(&mut syntax, &mut self.terms.symbols);
        }
        syntax.ops.add(1150, OpKind::Fx, self.terms.symbols.intern("untabled"));
        syntax.ops.add(200, OpKind::Xf, Atom::DOUBLE_SLASH);
        let sentence = Reader::starting_at(text, offset).read(&mut self.terms, &syntax).ok()??;
        let [goal] = self.terms.args_of(sentence.term, Atom::NECK)?;
        let name = self.terms.name(self.terms.as_compound(goal)?.0.name());
        FOREIGN.split(' ').any(|foreign| foreign == name).then_some(sentence)
    }
}
