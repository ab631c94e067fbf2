//! Whether a DCG is written for characters or for words. That decides how a sentence is split.
//!
//! The clauses do not tell: with codes for quotes, `a --> "x"` and `a --> [120]` give the same
//! clause. So the rules are looked at while their text is at hand.

use super::Loading;
use crate::program::{Origin, is_control};
use crate::syntax::Quotes;
use crate::term::{Atom, Cell};

/// What the terminals have been so far. One word outweighs any number of strings.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Terminals {
    #[default]
    Unseen,
    Characters,
    Words,
}

impl Terminals {
    pub fn are_characters(self) -> bool {
        self == Terminals::Characters
    }
}

impl Loading<'_> {
    /// Looks at a clause that has been loaded, if it is a grammar rule.
    pub(super) fn note_terminals(&mut self, clause: Cell, origin: Origin) {
        let mut todo = match self.m.terms.args_of(clause, Atom::RULE) {
            Some([_, body]) if self.loader.terminals != Terminals::Words => vec![body],
            _ => return,
        };
        let source = self.m.program.source(origin.source);
        let text = source.text.get(origin.span.start..origin.span.end).unwrap_or_default();
        let has_quotes = text.contains(['"', '`']) || text.contains("0'");
        let is_character = |item: Cell| match item.as_atom() {
            Some(atom) if self.m.syntax.double_quotes == Quotes::Chars => {
                self.m.terms.name(atom).chars().count() == 1
            }
            _ => has_quotes && item.as_small_int().is_some(),
        };
        let mut seen = self.loader.terminals;
        while let Some(part) = todo.pop() {
            match self.m.terms.as_compound(part) {
                Some((functor, parts)) if is_control(functor) => todo.extend(parts),
                _ if self.m.terms.as_string(part).is_some() => {
                    seen = seen.max(Terminals::Characters)
                }
                _ => {
                    let items = self.m.terms.list_items(part).0.into_iter();
                    for item in items.map(|item| self.m.terms.deref(item)).filter(|it| !it.is_var())
                    {
                        let is_word = !is_character(item);
                        seen = seen.max(if is_word {
                            Terminals::Words
                        } else {
                            Terminals::Characters
                        });
                    }
                }
            }
        }
        self.loader.terminals = seen;
    }
}
