//! What the page is to show. `page/types.js` has the same types.
//!
//! Invariant: every string is plain text, except a figure's `svg` and the explorer's `html`. The
//! library makes those two, and escapes the user's text in them.

use earlog::{Answer, Avm, Canvas, Diagnostic, Picture, Tree};
use serde::Serialize;

use crate::request::View;

/// The most characters of one text, and of all the texts and pictures in a reply.
const ROOM_FOR_TEXT: usize = 20_000;
const ROOM_FOR_REPLY: usize = 3_000_000;
const MOST_MESSAGES: usize = 100;

pub const AS_TREE: [Picture; 2] = [Picture::Svg, Picture::Latex];
pub const AS_DERIVATION: [Picture; 2] = [Picture::DerivationSvg, Picture::DerivationLatex];

#[derive(Default, Serialize)]
pub struct Reply {
    /// The outcome in a few words, such as "2 parses".
    pub headline: String,
    pub tone: Tone,
    pub messages: Vec<Message>,
    pub blocks: Vec<Block>,
    /// The time that it took, loading included.
    pub seconds: f64,
    /// After a check: the program's predicates that have the arity of a rule.
    pub rules: Vec<String>,
    #[serde(skip)]
    characters: usize,
}

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tone {
    Yes,
    No,
    CutShort,
    #[default]
    Error,
}

impl Tone {
    pub fn of(is_found: bool) -> Tone {
        if is_found { Tone::Yes } else { Tone::No }
    }
}

#[derive(Serialize)]
pub struct Message {
    is_error: bool,
    /// What is wrong, in one line.
    summary: String,
    /// The summary, with the source line and the advice.
    text: String,
    place: Option<Place>,
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Serialize)]
struct Place {
    file: String,
    from: (usize, usize),
    to: (usize, usize),
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Block {
    Heading {
        text: String,
    },
    Note {
        text: String,
    },
    /// Laid out in columns, as for a terminal.
    Text {
        text: String,
    },
    Answer(ShownAnswer),
    Figure {
        caption: String,
        svg: String,
        brackets: Option<String>,
        latex: String,
    },
    /// A button that puts `text` in the sentence's field, and goes to `view`.
    Sentence {
        label: String,
        text: String,
        view: View,
    },
    /// The first row and the first column are titles.
    Table {
        rows: Vec<Vec<String>>,
    },
    Columns {
        columns: Vec<Vec<Block>>,
    },
    Explorer {
        html: String,
    },
}

#[derive(Serialize)]
pub struct ShownAnswer {
    bindings: Vec<(String, String)>,
    constraints: Vec<String>,
    undefined: bool,
}

impl Reply {
    pub fn conclude(&mut self, tone: Tone, headline: impl Into<String>) {
        (self.tone, self.headline) = (tone, clipped(&headline.into()));
    }

    /// Errors are never crowded out by warnings, since they have a count of their own.
    pub fn report(&mut self, diagnostic: &Diagnostic) {
        let is_error = diagnostic.is_error();
        let kind = if is_error { "errors" } else { "warnings" };
        let message = match self.messages.iter().filter(|it| it.is_error == is_error).count() {
            ..MOST_MESSAGES => Message::of(diagnostic),
            MOST_MESSAGES => {
                let text = format!("there are more {kind} than these {MOST_MESSAGES}");
                Message { is_error, summary: text.clone(), text, place: None }
            }
            _ => return,
        };
        self.messages.push(message);
    }

    pub fn heading(&mut self, text: &str) {
        self.add(Block::Heading { text: clipped(text) });
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.add(Block::Note { text: clipped(&text.into()) });
    }

    pub fn text(&mut self, text: &str) {
        self.add(Block::Text { text: clipped_at(text.trim_end(), 10 * ROOM_FOR_TEXT) });
    }

    pub fn answer(&mut self, answer: &Answer) {
        let bindings = answer.bindings().map(|(name, value)| (name.to_owned(), clipped(value)));
        self.add(Block::Answer(ShownAnswer {
            bindings: bindings.collect(),
            constraints: answer.constraints().map(clipped).collect(),
            undefined: answer.is_undefined(),
        }));
    }

    /// Draws a tree as SVG and LaTeX. One that is too large is given as `brackets`, if it has those.
    pub fn tree(
        &mut self,
        caption: &str,
        tree: &Tree,
        style: [Picture; 2],
        brackets: Option<String>,
    ) {
        const MOST_VISITS: usize = 4000;
        if tree.walk().nth(MOST_VISITS).is_some() {
            self.note(format!("{caption} is too large to draw."));
            return brackets.iter().for_each(|text| self.text(text));
        }
        let [svg, latex] = style.map(|picture| drawing(picture, |canvas| canvas.add("", tree)));
        self.add(Block::Figure { caption: clipped(caption), svg, brackets, latex });
    }

    /// Draws the part of a typed structure that is at `path`.
    pub fn matrix(&mut self, name: &str, whole: &Avm, path: &str) {
        let part = match whole.at(path) {
            Ok(part) => part,
            Err(fault) => return self.note(format!("{name}: {}", fault.message())),
        };
        let caption = if path.is_empty() { name.into() } else { format!("{name} at {path}") };
        let [svg, latex] = AS_TREE.map(|picture| drawing(picture, |it| it.add_avm("", &part)));
        self.add(Block::Figure { caption: clipped(&caption), svg, brackets: None, latex });
    }

    /// Once the reply is full it says so, and takes no more.
    pub fn add(&mut self, block: Block) {
        if self.characters > ROOM_FOR_REPLY {
            return;
        }
        self.characters += serde_json::to_string(&block).map_or(0, |json| json.len());
        if self.characters <= ROOM_FOR_REPLY {
            return self.blocks.push(block);
        }
        let warning = Diagnostic::warning("the page is full, so the rest is not shown");
        self.report(&warning.help("the `earlog` command has no such limit"));
    }
}

impl Message {
    /// Says which side of a comparison it is about.
    pub fn concerns(&mut self, setting: &str) {
        self.text = format!("With setting {setting}:\n{}", self.text);
    }

    fn of(diagnostic: &Diagnostic) -> Message {
        let place = diagnostic.location().zip(diagnostic.end());
        Message {
            is_error: diagnostic.is_error(),
            summary: clipped(diagnostic.message()),
            text: clipped(&diagnostic.to_string()),
            place: place.map(|((file, line, column), to)| Place {
                file: file.to_owned(),
                from: (line, column),
                to,
            }),
        }
    }
}

fn drawing(picture: Picture, draw: impl FnOnce(&mut Canvas) -> String) -> String {
    let mut canvas = Canvas::new(picture);
    let body = draw(&mut canvas);
    canvas.opening() + &body + canvas.closing()
}

fn clipped(text: &str) -> String {
    clipped_at(text, ROOM_FOR_TEXT)
}

fn clipped_at(text: &str, room: usize) -> String {
    match text.char_indices().nth(room) {
        Some((end, _)) => {
            format!("{} … and {} more characters", &text[..end], text[end..].chars().count())
        }
        None => text.to_owned(),
    }
}

/// "No parses", "1 parse", "2 parses".
pub fn counted(count: impl ToString, noun: &str) -> String {
    match &*count.to_string() {
        "0" => format!("No {noun}s"),
        "1" => format!("1 {noun}"),
        "infinite" => format!("Infinitely many {noun}s"),
        count => format!("{count} {noun}s"),
    }
}
