//! Trees in brackets.

use std::fmt;

use super::{Tree, Visit};

impl Tree {
    /// The tree as the Penn Treebank writes it, for other programs to read. In a word, brackets
    /// are `-LRB-` and `-RRB-`. In a label they are braces. White space is `_`.
    pub fn penn(&self) -> String {
        self.bracketed(|text, visit| match visit {
            Visit::Word(word) => {
                for character in word.chars() {
                    match character {
                        '(' => text.push_str("-LRB-"),
                        ')' => text.push_str("-RRB-"),
                        other => text.push(if other.is_whitespace() { '_' } else { other }),
                    }
                }
            }
            Visit::Open(label) => text.extend(label.replace(", ", ",").chars().map(|c| match c {
                '(' => '{',
                ')' => '}',
                other if other.is_whitespace() => '_',
                other => other,
            })),
            Visit::Close => {}
        })
    }

    fn bracketed(&self, write: impl Fn(&mut String, Visit)) -> String {
        let mut text = String::new();
        for visit in self.walk() {
            match visit {
                // Some readers take `\)` for an escaped bracket.
                Visit::Close => text.push_str(if text.ends_with('\\') { " )" } else { ")" }),
                Visit::Open(_) => text.push_str(if text.is_empty() { "(" } else { " (" }),
                Visit::Word(_) => text.push(' '),
            }
            write(&mut text, visit);
        }
        text
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.bracketed(|text, visit| {
            if let Visit::Open(part) | Visit::Word(part) = visit {
                text.extend(part.chars().map(super::printable));
            }
        }))
    }
}
