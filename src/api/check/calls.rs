//! The calls that a clause makes, and where in its text they stand.

use crate::machine::Machine;
use crate::program::{ClauseId, PredId, Step};
use crate::syntax::{Place, Span};

/// The predicates that a clause calls, including those inside `findall/3` and the like.
pub fn callees(machine: &mut Machine, id: ClauseId) -> Vec<PredId> {
    let Machine { program, terms, .. } = machine;
    let (clause, mut found) = (program[id], Vec::new());
    if clause.is_fact() {
        return found;
    }
    for step in program.steps(terms, clause.module, clause.body) {
        let Step::Call(literal) = step else { continue };
        found.push(literal.pred);
        let inner = program.inner_calls(terms, clause.module, literal);
        found.extend(inner.into_iter().filter_map(|(pred, _)| pred));
    }
    found
}

/// A word in the body of a clause.
pub struct Mention {
    /// The word if it was found, and otherwise the whole clause.
    pub place: Place,
    /// Whether it stands in a grammar rule, outside braces.
    pub is_nonterminal: bool,
}

/// The first `word` in the body of a clause. Clauses keep no places for their goals, so this
/// searches the text, passing over comments and lists of terminals.
pub fn mention(machine: &Machine, id: ClauseId, word: &str) -> Option<Mention> {
    let mut place = machine.program.place(machine.program[id].origin?);
    let text = &place.source.text[place.span.start..place.span.end];
    let neck = [":-", "-->", "->", "=>"].iter().filter_map(|neck| text.find(neck)).min();
    let is_grammar_rule = neck.is_some_and(|neck| text[neck..].starts_with('-'));
    let (mut braces, mut brackets, mut in_comment) = (0, 0, false);
    let mut is_nonterminal = is_grammar_rule;
    for (offset, c) in text.char_indices().skip_while(|&(offset, _)| offset < neck.unwrap_or(0)) {
        match c {
            '%' | '\n' => in_comment = c == '%',
            _ if in_comment => {}
            '{' | '}' => braces += if c == '{' { 1 } else { -1 },
            '[' | ']' => brackets += if c == '[' { 1 } else { -1 },
            _ if brackets <= 0 && is_whole_word(text, offset, word) => {
                let start = place.span.start + offset;
                place.span = Span::new(start, start + word.len());
                is_nonterminal &= braces <= 0;
                break;
            }
            _ => {}
        }
    }
    Some(Mention { place, is_nonterminal })
}

fn is_whole_word(text: &str, offset: usize, word: &str) -> bool {
    let continues = |c: char| c.is_alphanumeric() || c == '_';
    text[offset..].strip_prefix(word).is_some_and(|after| {
        !word.starts_with(continues)
            || !text[..offset].ends_with(continues) && !after.starts_with(continues)
    })
}
