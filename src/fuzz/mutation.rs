//! The corpus, and random changes to its texts.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

/// Texts to start from, and tokens of their language to put into them.
pub struct Corpus {
    pub texts: Vec<String>,
    tokens: Vec<&'static str>,
}

/// What any reader may trip over.
const AWKWARD: &str = "\n \r \t \0 \u{a0} \u{feff} \u{301} \u{2028} é ß İ Ⅷ ٣ 語 😀 “ ’ → \\ ' \" \
                       ( ) [ ] { } , . 0 -1 1e999 4294967296 99999999999999999999";

/// The text of each file with this extension in or under these folders of the repository.
pub fn files(folders: &[&str], extension: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut todo: Vec<PathBuf> = folders.iter().map(|folder| root.join(folder)).collect();
    let mut texts = Vec::new();
    while let Some(path) = todo.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            todo.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|found| found == extension) {
            texts.push(String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned());
        }
    }
    texts.sort();
    texts
}

impl Corpus {
    /// `tokens` has a space between one and the next.
    pub fn new(texts: Vec<String>, tokens: &'static str) -> Corpus {
        assert!(!texts.is_empty());
        Corpus { texts, tokens: tokens.split(' ').collect() }
    }

    /// Some lines of one of the texts, changed in up to `most` places.
    pub fn draw(&self, rng: &mut Rng, lines: usize, most: usize) -> String {
        let all: Vec<&str> = rng.choice(&self.texts).unwrap().lines().collect();
        let first = rng.usize(..=all.len().saturating_sub(lines));
        let mut text: Vec<char> =
            all[first..all.len().min(first + lines)].join("\n").chars().collect();
        for _ in 0..rng.usize(..=most) {
            self.mutate(rng, &mut text);
        }
        text.into_iter().collect()
    }

    /// Replaces a short stretch, which may be empty.
    fn mutate(&self, rng: &mut Rng, text: &mut Vec<char>) {
        let mut start = rng.usize(..=text.len());
        // A change between tokens more often gets past the lexer.
        if rng.bool() {
            start += text[start..].iter().take_while(|c| c.is_alphanumeric()).count();
        }
        let end = text.len().min(start + [0, 0, 1, rng.usize(..12)][rng.usize(..4)]);
        let token = *rng.choice(&self.tokens).unwrap();
        let new: String = match rng.u8(..32) {
            0..5 => String::new(),
            5..9 => rng.choice(AWKWARD.split(' ').collect::<Vec<_>>()).unwrap().into(),
            9 => rng.char(..).into(),
            10 => token.repeat(rng.usize(..3000)),
            11..13 => text[start..end].iter().collect::<String>().repeat(rng.usize(2..5)),
            13..19 => {
                let other = rng.choice(&self.texts).unwrap();
                other.chars().skip(rng.usize(..=other.len())).take(rng.usize(..30)).collect()
            }
            19..24 => format!(" {token} "),
            _ => token.into(),
        };
        text.splice(start..end, new.chars());
    }
}
