//! Where the text of other Prolog systems reads differently.

use std::str::FromStr;

use super::{OpKind, Quotes, Syntax};
use crate::term::Symbols;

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

impl Dialect {
    pub(crate) fn double_quotes(self) -> Quotes {
        if self == Dialect::Swi { Quotes::String } else { Quotes::Codes }
    }

    pub(crate) fn add_operators(self, syntax: &mut Syntax, symbols: &mut Symbols) {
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
