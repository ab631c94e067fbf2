//! The terminal `''`. It looks like the empty string, but it is a word, and no sentence has it.

use super::{Category, MOST_WARNINGS, Outline, Symbol};
use crate::explain::source::{is_own, is_translated};
use crate::machine::Machine;
use crate::program::{Clause, Origin, Step, positions};
use crate::syntax::{Diagnostic, Place, Span};
use crate::term::{Atom, Cell};

/// Warnings about the rules that have `''`, among those of the categories that matter.
pub fn empty_terminals(
    m: &mut Machine,
    outline: &Outline,
    matters: &dyn Fn(Category) -> bool,
) -> Vec<Diagnostic> {
    let (mut warnings, mut latest) = (Vec::new(), None);
    let Some(empty) = m.terms.symbols.find("").map(Cell::from) else { return warnings };
    for category in (0..outline.len()).filter(|&it| matters(it)) {
        let Symbol::Predicate(pred) = outline.symbol(category) else { continue };
        if !m.program[pred].has_grammar_rules || !is_own(m, pred) {
            continue;
        }
        for id in m.program[pred].clauses().to_vec() {
            let clause = m.program[id];
            // The alternatives of one statement have one origin.
            let Some(origin) = clause.origin.filter(|_| clause.origin != latest) else { continue };
            if warnings.len() < MOST_WARNINGS && has_terminal(m, clause, empty) {
                latest = clause.origin;
                let help = match is_translated(m, latest) {
                    true => "for no words, leave the alternative empty, as in `A -> 'a' |`",
                    false => "for no words, write `[]`",
                };
                let name = outline.name(m, category);
                let message =
                    format!("a rule for `{name}` has the terminal `''`, which matches no word");
                warnings.push(Diagnostic::warning(message).at(place(m, origin)).help(help));
            }
        }
    }
    warnings
}

/// Terminals stand in the head's input, or in an equation between two positions.
fn has_terminal(m: &mut Machine, clause: Clause, word: Cell) -> bool {
    let head = positions::of_goal(&m.terms, clause.head);
    let mut lists = Vec::from_iter(head.map(|[input, _]| input));
    for step in m.program.steps(&mut m.terms, clause.module, clause.body) {
        if let Step::Call(literal) = step {
            lists.extend(m.terms.args_of(literal.term, Atom::EQUALS).map(|[_, words]| words));
        }
    }
    lists
        .into_iter()
        .map(|it| m.terms.list_items(it))
        .any(|(words, tail)| tail.is_var() && words.contains(&word))
}

/// The first pair of quotes with nothing in it after the arrow, and outside any features.
fn place(m: &Machine, origin: Origin) -> Place {
    let (mut place, has_features) = (m.program.place(origin), is_translated(m, Some(origin)));
    let text = &place.source.text[place.span.start..place.span.end];
    let (mut offset, mut depth) = (text.find("->").unwrap_or(0), 0);
    while let Some(next) = text[offset..].chars().next() {
        let quoted = matches!(next, '\'' | '"').then(|| text[offset + 1..].find(next)).flatten();
        depth += i32::from(next == '[') - i32::from(next == ']');
        if quoted == Some(0) && if has_features { depth == 0 } else { next == '\'' && depth > 0 } {
            place.span = Span::new(place.span.start + offset, place.span.start + offset + 2);
            break;
        }
        offset += quoted.map_or(next.len_utf8(), |length| length + 2);
    }
    place
}
