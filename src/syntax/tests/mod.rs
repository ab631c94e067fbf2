//! Tests of the module through its interface: text in, text out.

mod errors;
mod properties;
mod reading;
mod reference;
mod sources;
mod writing;

use super::{OpKind, Reader, Sentence, Syntax, SyntaxError, WriteError, WriteOptions};
use crate::term::{Cell, Terms};

struct Bench {
    terms: Terms,
    syntax: Syntax,
}

impl Bench {
    fn new() -> Bench {
        let mut terms = Terms::default();
        let syntax = Syntax::new(&mut terms.symbols);
        Bench { terms, syntax }
    }

    fn declare(&mut self, ops: &[(u16, &str, &str)]) {
        for &(priority, kind, name) in ops {
            let name = self.terms.symbols.intern(name);
            self.syntax.ops.add(priority, OpKind::from_name(kind).unwrap(), name);
        }
    }

    fn goal(&mut self, text: &str) -> Result<Sentence, SyntaxError> {
        super::read_goal(text, &mut self.terms, &self.syntax)
    }

    /// The stored form of the term that `text` spells.
    fn stored(&mut self, text: &str) -> Cell {
        let sentence = self.goal(text).unwrap_or_else(|error| panic!("{text}: {error:?}"));
        self.terms.store(sentence.term).unwrap()
    }

    fn write(&self, term: Cell, options: &WriteOptions) -> Result<String, WriteError> {
        super::write_term(&self.terms, &self.syntax.ops, term, options)
    }

    fn rewrite(&mut self, text: &str, options: &WriteOptions) -> String {
        let term = self.stored(text);
        self.write(term, options).unwrap()
    }

    /// Each clause of `text` in canonical form, or its error.
    fn clauses(&mut self, text: &str) -> Vec<Result<String, SyntaxError>> {
        let (mut reader, mut clauses) = (Reader::new(text), Vec::new());
        while let Some(clause) = reader.read(&mut self.terms, &self.syntax).transpose() {
            clauses.push(clause.map(|sentence| {
                let term = self.terms.store(sentence.term).unwrap();
                self.write(term, &WriteOptions::canonical()).unwrap()
            }));
        }
        clauses
    }
}
