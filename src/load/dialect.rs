//! Loading text that was written for another Prolog system.

use super::Loading;
use crate::machine::Machine;
use crate::syntax::{Dialect, ModuleSyntax, OpKind, Reader, Sentence};
use crate::term::Atom;

/// The directives that may use operators that the rest of the file lacks.
const FOREIGN: &str = "block mode import export index use_subsumptive_tabling \
                       use_variant_tabling table meta_predicate abstract untabled";

/// Reads all later text as `dialect` would.
pub fn set_dialect(m: &mut Machine, dialect: Dialect) {
    m.parts.get_mut::<ModuleSyntax>().dialect = dialect;
    m.syntax.double_quotes = dialect.double_quotes();
    m.syntax.nests_comments = dialect == Dialect::Swi;
    m.terms.symbols.has_iso_lists = dialect != Dialect::Swi;
    dialect.add_operators(&mut m.syntax, &mut m.terms.symbols);
    m.program.holds_young_terms = true;
}

impl Loading<'_> {
    /// A second try at the term after `offset`, which did not read. So `:- block p(-).` needs no
    /// dialect, and yet `block` is no operator anywhere else.
    pub(super) fn read_foreign_directive(&mut self, text: &str, offset: usize) -> Option<Sentence> {
        let mut syntax = self.m.syntax.clone();
        for dialect in [Dialect::Sicstus, Dialect::Xsb] {
            dialect.add_operators(&mut syntax, &mut self.m.terms.symbols);
        }
        syntax.ops.add(1150, OpKind::Fx, self.m.terms.symbols.intern("untabled"));
        syntax.ops.add(200, OpKind::Xf, Atom::DOUBLE_SLASH);
        let sentence =
            Reader::starting_at(text, offset).read(&mut self.m.terms, &syntax).ok()??;
        let [goal] = self.m.terms.args_of(sentence.term, Atom::NECK)?;
        let name = self.m.terms.name(self.m.terms.as_compound(goal)?.0.name());
        FOREIGN.split(' ').any(|foreign| foreign == name).then_some(sentence)
    }
}
