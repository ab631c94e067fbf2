//! Quoted text and its escape sequences, read and written.

use super::chars::{is_layout, is_visible, run_length};
use super::encoding::is_composed;
use super::{Span, SyntaxError};

/// What a backslash and the characters after it stand for.
pub enum Escape {
    Char(char),
    /// A way to continue on the next line.
    Nothing,
    Invalid,
}

/// The control characters that are written by letter.
const LETTERS: [(char, char); 7] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\x0b'),
    ('f', '\x0c'),
    ('r', '\r'),
];

/// Reads the text whose opening quote is at `start` into `content`, and returns its end.
/// A bad escape does not stop it, so that reading can go on after the closing quote.
pub fn read_quoted(
    text: &str,
    start: usize,
    content: &mut String,
) -> (Result<(), SyntaxError>, usize) {
    let bytes = text.as_bytes();
    let (quote, mut at, mut result) = (bytes[start], start + 1, Ok(()));
    content.clear();
    while let Some(plain) = bytes[at..].iter().position(|&byte| byte == quote || byte == b'\\') {
        content.push_str(&text[at..at + plain]);
        at += plain;
        let (escape, length) = match bytes[at..] {
            [b'\\', ..] => read_escape(&text[at..]),
            [_, next, ..] if next == quote => (Escape::Char(quote.into()), 2),
            _ => return (result, at + 1),
        };
        match escape {
            Escape::Char(c) => content.push(c),
            Escape::Invalid if result.is_ok() => {
                result = Err(SyntaxError::bad_escape(text, Span::new(at, at + length)));
            }
            Escape::Invalid | Escape::Nothing => {}
        }
        at += length;
    }
    (Err(SyntaxError::unclosed_quote(start)), text.len())
}

/// The escape at the start of `text`, which is a backslash, and its length in bytes.
pub fn read_escape(text: &str) -> (Escape, usize) {
    let Some(letter) = text[1..].chars().next() else { return (Escape::Invalid, 1) };
    let length = 1 + letter.len_utf8();
    let skip = |class: fn(char) -> bool| (Escape::Nothing, 2 + run_length(&text[2..], class));
    match letter {
        '\\' | '\'' | '"' | '`' => (Escape::Char(letter), length),
        'e' => (Escape::Char('\x1b'), length),
        's' => (Escape::Char(' '), length),
        'c' => skip(is_layout),
        '\n' => skip(|c| c != '\n' && is_layout(c)),
        '0'..='7' => open_ended_code(text, 1, 8),
        'x' => open_ended_code(text, 2, 16),
        'u' => fixed_width_code(text, 4),
        'U' => fixed_width_code(text, 8),
        _ => {
            let known = LETTERS.iter().find(|&&(name, _)| name == letter);
            (known.map_or(Escape::Invalid, |&(_, c)| Escape::Char(c)), length)
        }
    }
}

/// `\101\` or `\x41\`. The closing backslash is optional.
fn open_ended_code(text: &str, start: usize, radix: u32) -> (Escape, usize) {
    let end = start + run_length(&text[start..], |c| c.is_digit(radix));
    (code(&text[start..end], radix), end + usize::from(text[end..].starts_with('\\')))
}

/// `\u0041` or `\U00000041`.
fn fixed_width_code(text: &str, width: usize) -> (Escape, usize) {
    let found = text[2..].bytes().take(width).take_while(u8::is_ascii_hexdigit).count();
    (if found == width { code(&text[2..2 + width], 16) } else { Escape::Invalid }, 2 + found)
}

fn code(digits: &str, radix: u32) -> Escape {
    let character = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
    character.map_or(Escape::Invalid, Escape::Char)
}

/// Appends `content` between quotes, escaped so that it reads back.
pub fn write_quoted(out: &mut String, content: &str, quote: char) {
    let start = out.len();
    write_escaped(out, content, quote, is_visible);
    // Loading would compose these accents, and so read another text.
    if !is_composed(&out[start..]) {
        out.truncate(start);
        write_escaped(out, content, quote, |c| c.is_ascii() && is_visible(c));
    }
}

fn write_escaped(out: &mut String, content: &str, quote: char, is_plain: impl Fn(char) -> bool) {
    out.push(quote);
    for c in content.chars() {
        if c == quote || c == '\\' {
            out.extend(['\\', c]);
        } else if is_plain(c) {
            out.push(c);
        } else if let Some(&(letter, _)) = LETTERS.iter().find(|&&(_, control)| control == c) {
            out.extend(['\\', letter]);
        } else {
            out.push_str(&format!("\\x{:X}\\", u32::from(c)));
        }
    }
    out.push(quote);
}
