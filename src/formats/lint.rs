//! Words that NLTK's formats allow, but that are unlikely to be what their author saw.

use std::sync::Arc;

use super::scanner::{is_space, statements};
use crate::syntax::chars::{CURLY_QUOTES, continues_word, invisible_name, is_invisible};
use crate::syntax::{Diagnostic, Place, Source, Span};

/// The most warnings for a file, since one mistake may be repeated all through a lexicon.
const MOST: usize = 10;

/// Warnings about the quoted words of a grammar.
pub fn lint(source: &Arc<Source>) -> Vec<Diagnostic> {
    let (text, mut warnings) = (up_to_plain_ascii(&source.text), Vec::new());
    for mut rest in statements(text).into_iter().filter(|span| !text[span.clone()].is_ascii()) {
        while let Some(offset) =
            text[rest.clone()].find(['\'', '"']).filter(|_| warnings.len() < MOST)
        {
            let start = rest.start + offset;
            let (quote, after) = text[start..rest.end].split_at(1);
            let Some((word, _)) = after.split_once(quote) else { break };
            rest.start = start + word.len() + 2;
            let place = || Place { source: source.clone(), span: Span::new(start, rest.start) };
            warnings.extend(check_word(word).map(|warning| warning.at(place())));
        }
    }
    warnings
}

/// `text` without the lines of plain ASCII that end it. Often that leaves only a header.
fn up_to_plain_ascii(text: &str) -> &str {
    const BLOCK: usize = 1 << 12;
    let bytes = text.as_bytes();
    let Some(last) = bytes.chunks(BLOCK).rposition(|block| !block.is_ascii()) else { return "" };
    let line_end = ((last + 1) * BLOCK..bytes.len()).find(|&place| bytes[place] == b'\n');
    &text[..line_end.unwrap_or(text.len())]
}

fn check_word(word: &str) -> Option<Diagnostic> {
    // As in `'kim’ | ‘lee'`. An apostrophe or a quotation mark alone may well be a word's own.
    let (_, inside) = word.split_once(CURLY_QUOTES).unwrap_or_default();
    let (between, _) = inside.rsplit_once(CURLY_QUOTES).unwrap_or_default();
    if between.contains(|c| is_space(c) || c == '|') {
        let warning = Diagnostic::warning("curly quotes do not quote, so all this is one word");
        return Some(warning.help("use straight ones, `'` or `\"`"));
    }
    let unseen = word.chars().find(|&c| !c.is_ascii() && is_invisible(c) && !continues_word(c))?;
    Some(Diagnostic::warning(format!("this word has {} in it", invisible_name(unseen))))
}
