//! Classes of characters. The reader and the writer share them, and so agree on where a
//! token ends.

use unicode_ident::{is_xid_continue, is_xid_start};

use super::encoding::{BYTE_ORDER_MARK, is_composed};

/// What a word processor makes of `'` and `"`.
pub const CURLY_QUOTES: [char; 6] = ['‘', '’', '‚', '“', '”', '„'];

#[inline]
pub fn is_layout(c: char) -> bool {
    // A byte-order mark turns up in the middle when files are joined.
    c.is_whitespace() || c == BYTE_ORDER_MARK
}

#[inline]
pub fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase() && is_xid_start(c)
}

/// Letters of scripts that have no case start atoms.
#[inline]
pub fn starts_word(c: char) -> bool {
    c.is_ascii_lowercase() || !c.is_uppercase() && is_xid_start(c)
}

#[inline]
pub fn continues_word(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { is_xid_continue(c) }
}

/// Symbol characters join up into atoms such as `=..` and `→`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<' | '=' | '>' | '?' | '@' => true,
        '\\' | '^' | '~' | '·' => true,
        _ => !c.is_ascii() && !is_xid_continue(c) && !c.is_numeric() && is_visible(c),
    }
}

/// Whether a character may stand for itself between quotes.
#[inline]
pub fn is_visible(c: char) -> bool {
    // The standard library shows its table of printable characters only through escaping.
    if c.is_ascii() {
        !c.is_ascii_control()
    } else {
        is_xid_continue(c) || c.escape_debug().len() == 1
    }
}

/// Whether a character shows as nothing, though it is not white space.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200c}' | '\u{200d}') || !is_visible(c) && !is_layout(c)
}

/// How a message speaks of such a character.
pub fn invisible_name(c: char) -> String {
    let name = match c {
        '\0' => "a NUL",
        '\u{ad}' => "a soft hyphen",
        '\u{200b}' => "a zero-width space",
        '\u{200c}' => "a zero-width non-joiner",
        '\u{200d}' => "a zero-width joiner",
        '\u{200e}' | '\u{200f}' => "a direction mark",
        '\u{2060}' => "a word joiner",
        _ => "an invisible character",
    };
    format!("{name} (U+{:04X})", u32::from(c))
}

/// The length in bytes of the run of `class` that `text` starts with.
#[inline]
pub fn run_length(text: &str, class: impl Fn(char) -> bool) -> usize {
    // Most text is ASCII, which needs no decoding.
    let stop = text.bytes().position(|byte| !byte.is_ascii() || !class(byte.into()));
    match stop {
        Some(at) if text.as_bytes()[at].is_ascii() => at,
        Some(at) => text[at..].find(|c| !class(c)).map_or(text.len(), |length| at + length),
        None => text.len(),
    }
}

/// Whether the atom `name` reads as itself without quotes.
pub fn is_plain_atom(name: &str) -> bool {
    match name.chars().next() {
        Some(first) if starts_word(first) => name.chars().all(continues_word) && is_composed(name),
        Some(first) if is_symbol(first) => {
            name.chars().all(is_symbol)
                && name != "."
                && !name.starts_with("/*")
                && is_composed(name)
        }
        _ => matches!(name, "!" | ";" | "{}"),
    }
}

/// Whether a token that ends in `last` needs a space before one that starts with `next`.
pub fn would_join(last: char, next: char) -> bool {
    continues_word(last) && continues_word(next)
        || is_symbol(last) && is_symbol(next)
        || matches!((last, next), ('\'' | '0'..='9', '\'') | ('"', '"'))
}
