//! From bytes to text, however it was saved: whole for a program, by the line for a corpus.
//!
//! Invariant: ASCII costs one pass to check, and is never copied.

use std::borrow::Cow;
use std::sync::Arc;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Diagnostic, Source};

pub const BYTE_ORDER_MARK: char = '\u{feff}';

/// What Windows puts at 0x80 to 0x9f, where Latin-1 has only control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

const BINARY: &str = "is a binary file, not text";

#[derive(Clone, Copy)]
pub enum Encoding {
    /// Each line is UTF-8 if it can be, and otherwise Latin-1.
    Unmarked,
    Utf8,
    Utf16 {
        is_big_endian: bool,
        is_marked: bool,
    },
}

impl Encoding {
    /// So many bytes tell text from a binary file.
    pub const SAMPLE: usize = 4096;

    /// The encoding of a file that opens with these bytes. Two are enough.
    pub fn of(opening: &[u8]) -> Encoding {
        let is_plain = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let utf16 = |is_big_endian, is_marked| Encoding::Utf16 { is_big_endian, is_marked };
        match *opening {
            [0xef, 0xbb, ..] => Encoding::Utf8,
            [0xff, 0xfe, ..] => utf16(false, true),
            [0xfe, 0xff, ..] => utf16(true, true),
            [byte, 0, ..] if is_plain(byte) => utf16(false, false),
            [0, byte, ..] if is_plain(byte) => utf16(true, false),
            _ => Encoding::Unmarked,
        }
    }

    /// The number of bytes in a code unit.
    pub fn width(self) -> usize {
        if let Encoding::Utf16 { .. } = self { 2 } else { 1 }
    }

    /// The value of the code unit that `bytes` holds.
    fn unit(self, bytes: &[u8]) -> u16 {
        match self {
            Encoding::Utf16 { is_big_endian: true, .. } => u16::from_be_bytes([bytes[0], bytes[1]]),
            Encoding::Utf16 { .. } => u16::from_le_bytes([bytes[0], bytes[1]]),
            _ => bytes[0].into(),
        }
    }

    /// Whether some whole code units end with the end of a line.
    #[inline]
    pub fn ends_line(self, bytes: &[u8]) -> bool {
        match (self, bytes) {
            (Encoding::Utf16 { .. }, [.., a, b]) => {
                char::from_u32(self.unit(&[*a, *b]).into()).is_some_and(is_line_end)
            }
            (_, [.., b'\n' | b'\r'] | [.., 0xc2, 0x85] | [.., 0xe2, 0x80, 0xa8 | 0xa9]) => true,
            _ => false,
        }
    }

    /// Whether these code units are too full of control characters to be text.
    pub fn is_binary(self, bytes: &[u8]) -> bool {
        let units = bytes.chunks_exact(self.width()).map(|unit| self.unit(unit));
        let sample: Vec<u8> = units.map(|unit| u8::try_from(unit).unwrap_or(u8::MAX)).collect();
        is_binary(&sample)
    }

    /// The text of the file called `name`.
    pub fn decode(self, name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
        self.decode_unless(name, bytes, |sample| sample.contains(&0) || is_binary(sample))
    }

    /// The text of one of its lines, where a stray zero does not speak for the whole file.
    pub fn decode_line(self, name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
        self.decode_unless(name, bytes, is_binary)
    }

    /// The characters of some UTF-16 code units, if they are valid.
    pub fn utf16_text(self, bytes: &[u8]) -> Option<String> {
        let units = bytes.chunks_exact(2).map(|pair| self.unit(pair));
        let text = char::decode_utf16(units).collect::<Result<String, _>>().ok();
        text.filter(|_| bytes.len().is_multiple_of(2))
    }

    fn decode_unless(
        self,
        name: &str,
        bytes: Vec<u8>,
        is_binary: fn(&[u8]) -> bool,
    ) -> Result<String, Diagnostic> {
        let text = match self {
            Encoding::Unmarked => {
                Ok(String::from_utf8(bytes).unwrap_or_else(|error| by_line(error.as_bytes())))
            }
            Encoding::Utf8 => {
                String::from_utf8(bytes).or(Err("is marked as UTF-8, but is not valid UTF-8"))
            }
            Encoding::Utf16 { is_marked, .. } => {
                let invalid = "is marked as UTF-16, but is not valid UTF-16";
                self.utf16_text(&bytes).ok_or(if is_marked { invalid } else { BINARY })
            }
        };
        text.and_then(|text| {
            if is_binary(&text.as_bytes()[..text.len().min(Encoding::SAMPLE)]) {
                Err(BINARY)
            } else {
                Ok(text)
            }
        })
        .map_err(|problem| {
            Diagnostic::error(format!("`{name}` {problem}"))
                .help("if it is meant to be text, save it as UTF-8")
        })
    }
}

impl Source {
    /// The text of a file in any [`Encoding`], with its accents composed and `\n` for line ends.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Arc<Source>, Diagnostic> {
        let name = name.into();
        let mut text = Encoding::of(&bytes).decode(&name, bytes)?;
        if text.starts_with(BYTE_ORDER_MARK) {
            text.remove(0);
        }
        if OTHER_LINE_ENDS.iter().any(|&end| text.contains(end)) {
            text = text.replace("\r\n", "\n").replace(is_line_end, "\n");
        }
        if let Cow::Owned(changed) = composed(&text) {
            text = changed;
        }
        Ok(Source::new(name, text))
    }
}

/// One line pasted from elsewhere must not change how all the others read.
fn by_line(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into()),
        _ => byte.into(),
    };
    let mut text = String::with_capacity(bytes.len());
    let (mut rest, is_end) = (bytes, |byte: &u8| matches!(byte, b'\n' | b'\r'));
    while let Err(error) = str::from_utf8(rest) {
        let (before, after) = rest.split_at(error.valid_up_to());
        let start = before.iter().rposition(is_end).map_or(0, |end| end + 1);
        let end = before.len() + after.iter().position(is_end).unwrap_or(after.len());
        text.push_str(str::from_utf8(&rest[..start]).unwrap_or_default());
        text.extend(rest[start..end].iter().map(character));
        rest = &rest[end..];
    }
    text + str::from_utf8(rest).unwrap_or_default()
}

/// Text has few control characters other than layout.
fn is_binary(sample: &[u8]) -> bool {
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=6 | 14..=26 | 28..=31)).count();
    controls > 2 + sample.len() / 32
}

/// Beside LF: CR, and Unicode's next line, line separator and paragraph separator.
const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];

pub fn is_line_end(c: char) -> bool {
    c == '\n' || OTHER_LINE_ENDS.contains(&c)
}

/// Whether each accent that can be is joined to its letter: Unicode's normal form C.
#[inline]
pub fn is_composed(text: &str) -> bool {
    // Every character that could make it otherwise is from U+0300 up.
    text.is_ascii() || text.bytes().fold(0, u8::max) < 0xcc || is_nfc(text)
}

/// `text` in that form, in which what looks the same is the same.
pub fn composed(text: &str) -> Cow<'_, str> {
    if is_composed(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// `text` with its accents apart from their letters, as some systems keep the names of files.
pub fn decomposed(text: &str) -> String {
    text.nfd().collect()
}
