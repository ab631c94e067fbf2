//! NLTK's grammar formats, translated to clauses; feature structures in Prolog text; and TDL.
//!
//! | File | Job |
//! |---|---|
//! | `scanner`, `productions`, `strings`, `printed` | Reading the rules of a `.cfg`, a `.pcfg` or an `.fcfg` |
//! | `cfg`, `fcfg`, `ccg` | From each kind of grammar to clauses |
//! | `logic`, `evaluate` | Reading NLTK's formulas, and reducing them |
//! | `lint` | Words that are probably mistakes |
//! | `sorts` | Feature structures in Prolog text |
//! | `tdl` | The language of DELPH-IN grammars |

mod ccg;
mod cfg;
mod evaluate;
mod fcfg;
mod lint;
mod logic;
mod printed;
mod productions;
mod scanner;
mod sorts;
mod strings;
pub mod tdl;

use std::path::Path;
use std::sync::Arc;

pub use ccg::{COMBINATORS, COMBINATORS_SOURCE, combinator_name, combine_meanings};
pub use cfg::probability_spans;
pub use evaluate::{Endless, evaluate};
use fcfg::FeatureGrammar;
pub use lint::lint;
use productions::Weights;
use rustc_hash::FxHashSet;
pub use sorts::Sorts;

use crate::program::Program;
use crate::syntax::{Diagnostic, Source};
use crate::term::features::Sign;
use crate::term::{Cell, Terms};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Cfg,
    Pcfg,
    Fcfg,
    Ccg,
}

impl Format {
    /// The format of a file, by its extension. Any other file is Prolog.
    pub fn of(name: &str) -> Option<Format> {
        match Path::new(name).extension()?.to_ascii_lowercase().to_str()? {
            "cfg" => Some(Format::Cfg),
            "pcfg" => Some(Format::Pcfg),
            "fcfg" => Some(Format::Fcfg),
            "ccg" => Some(Format::Ccg),
            _ => None,
        }
    }
}

/// What the loaded grammars need besides their clauses.
#[derive(Clone, Default)]
pub struct Formats {
    pub sorts: Sorts,
    categories: Categories,
    /// The stored start symbol that goes with `categories`.
    start: Option<Cell>,
}

/// What a category is.
#[derive(Clone, Default)]
enum Categories {
    #[default]
    Plain,
    /// With the program's numbers for its files.
    Features(FeatureGrammar, Vec<usize>),
    Combinatory(ccg::Lexicon),
}

/// A working start symbol, and the parts of it that an answer shows, by name.
pub struct Start {
    pub symbol: Cell,
    pub shown: Vec<(String, Cell)>,
    pub warnings: Vec<Diagnostic>,
}

impl Formats {
    /// Adds a grammar to `program`. A lexicon also needs [`COMBINATORS`].
    pub fn load(
        &mut self,
        program: &mut Program,
        terms: &mut Terms,
        format: Format,
        source: &Arc<Source>,
        warn: &mut dyn FnMut(Diagnostic),
    ) -> Result<(), Vec<Diagnostic>> {
        let _span = tracing::info_span!("load", file = source.name).entered();
        let start = match (format, &mut self.categories) {
            (Format::Cfg, _) => return cfg::load(program, terms, source, Weights::Absent, warn),
            (Format::Pcfg, _) => {
                return cfg::load(program, terms, source, Weights::Probabilities, warn);
            }
            (Format::Fcfg, known @ (Categories::Plain | Categories::Features(..))) => {
                let earlier =
                    if let Categories::Features(_, files) = known { &files[..] } else { &[] };
                let files = [earlier, &[program.add_source(source.clone())]].concat();
                let grammar = FeatureGrammar::load(program, terms, &files, warn)?;
                let start = grammar.start;
                *known = Categories::Features(grammar, files);
                start
            }
            (Format::Ccg, known @ Categories::Plain) => {
                *known = Categories::Combinatory(Default::default());
                return self.load(program, terms, format, source, warn);
            }
            (Format::Ccg, Categories::Combinatory(lexicon)) => {
                let file = program.add_source(source.clone());
                lexicon.load(program, terms, file, warn)?
            }
            _ => {
                let message = format!("`{}` does not go with the grammar before it", source.name);
                return Err(vec![
                    Diagnostic::error(message)
                        .note("one is a feature grammar, and the other a CCG lexicon"),
                ]);
            }
        };
        if program.start_symbol.is_none() || program.start_symbol == self.start {
            program.start_symbol = Some(start);
        }
        self.start = Some(start);
        Ok(())
    }

    /// Whether the arguments of a nonterminal are its category, which a label must then show.
    pub fn has_complex_categories(&self) -> bool {
        !matches!(self.categories, Categories::Plain)
    }

    pub fn is_combinatory(&self) -> bool {
        matches!(self.categories, Categories::Combinatory(_))
    }

    /// The start symbol, given or by default, if it is a complex category.
    pub fn start(
        &self,
        program: &Program,
        terms: &mut Terms,
        given: Option<&str>,
    ) -> Option<Result<Start, Diagnostic>> {
        let Some(text) = given else {
            let stored = self.start.filter(|_| self.start == program.start_symbol)?;
            let symbol = terms.load(stored, &mut Vec::new());
            let shown = match &self.categories {
                Categories::Combinatory(lexicon) => lexicon.shown(terms, symbol),
                _ => FeatureGrammar::shown(terms, symbol),
            };
            return Some(Ok(Start {
                symbol,
                shown: shown.into_iter().collect(),
                warnings: Vec::new(),
            }));
        };
        let start = match &self.categories {
            Categories::Plain => return None,
            Categories::Features(grammar, _) => grammar.read_start(terms, text),
            Categories::Combinatory(lexicon) => lexicon.read_start(terms, text),
        };
        Some(start.map_err(|fault| fault.diagnose(&Source::new("start symbol", text))))
    }

    /// The words of the rules, where the constants of the clauses do not tell.
    pub fn words(&self) -> Option<&FxHashSet<Cell>> {
        match &self.categories {
            Categories::Plain => None,
            Categories::Features(grammar, _) => Some(&grammar.words),
            Categories::Combinatory(lexicon) => Some(&lexicon.words),
        }
    }

    /// The sign of a nonterminal that has a complex category, or of a deduction system's
    /// `'$sign'(Category, Meaning, Rule)`.
    pub fn label(&self, terms: &Terms, symbol: Cell) -> Option<Sign> {
        let (functor, args) = terms.as_compound(symbol)?;
        match (&self.categories, terms.name(functor.name()), args) {
            (_, "$sign", &[category, meaning, rule])
            | (
                Categories::Combinatory(_),
                "sign" | "raised" | "chosen" | "chosen_raising",
                &[category, meaning, rule, _, ..],
            ) => {
                let meaning = Some(terms.deref(meaning)).filter(|&it| it != Cell::NIL);
                let labels_meaning =
                    matches!(&self.categories, Categories::Combinatory(it) if it.has_meanings);
                Some(Sign { category, meaning, rule: Some(terms.deref(rule)), labels_meaning })
            }
            (_, name, &[structure]) => {
                let is_own = terms.as_structure(structure)?.0 == functor.name().into();
                (is_own || name.starts_with('*')).then_some(Sign::plain(structure))
            }
            _ => None,
        }
    }
}

/// The error for [`Endless`].
pub fn endless() -> Diagnostic {
    Diagnostic::error(format!("a value could not be reduced in {} steps", evaluate::MOST_STEPS))
        .note("a formula such as `(\\P.P(P))(\\P.P(P))` has no normal form")
}
