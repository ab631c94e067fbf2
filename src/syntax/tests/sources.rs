//! Encodings, line ends and positions.

use crate::syntax::{Place, Source, Span};

fn decode(bytes: &[u8]) -> Result<String, String> {
    let source = Source::decode("g.pl", bytes.to_vec());
    source.map(|source| source.text.clone()).map_err(|error| error.message().into())
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    let marked = "\u{feff}é.\r\nb.\r";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 7] = [
        "e\u{301}.\nb.\n".into(),
        b"\xef\xbb\xbfe\xcc\x81.\rb.\r".into(),
        "é.\nb.\n".into(),
        marked.into(),
        b"\xe9.\rb.\r\n".into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in files {
        assert_eq!(decode(&bytes).unwrap(), "é.\nb.\n");
    }
}

#[test]
fn a_line_that_is_not_utf8_is_read_as_windows_saves_it() {
    assert_eq!(decode(b"\xc3\xa9\n\xe9 \x93\x9c\x94 \x80\x9f").unwrap(), "é\né “œ” €Ÿ");
}

#[test]
fn what_is_not_text_is_refused() {
    assert!(decode(b"\x7fELF\x02\x01\x01\0\0").unwrap_err().contains("binary file"));
    assert!(decode(b"\xff\xfea\0b").unwrap_err().contains("not valid UTF-16"));
    assert!(decode(b"\xef\xbb\xbf\xe9").unwrap_err().contains("not valid UTF-8"));
}

#[test]
fn positions_count_lines_and_characters() {
    let source = Source::new("g.pl", "aé→\n".repeat(256));
    for (index, (offset, _)) in source.text.char_indices().enumerate() {
        assert_eq!(source.line_column(offset), (index / 4 + 1, index % 4 + 1));
    }
    assert_eq!(source.line_column(usize::MAX), (257, 1));
    assert_eq!(Place { source, span: Span::new(7, 8) }.to_string(), "g.pl:2");
}
