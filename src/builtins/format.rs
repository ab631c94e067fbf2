//! `format/1,2,3`: reading a template, filling it in, and laying out columns.
//!
//! A built-in cannot call a goal and carry on. So when a template has directives that do
//! (`~@`, and `~p` if there is a `portray/1`), those goals are run first, each into a string,
//! and the template is then filled in with the strings.

use super::write::{Target, canonical_text, has_portray, text_with_options};
use super::writing::{numeral, text_within_limits};
use super::{format_numbers, proceed_if, streams, text};
use crate::host::streams::Position;
use crate::machine::builtin::{Builtin, Outcome, Reply, det, nondet};
use crate::machine::{Call, Stop};
use crate::program::Nature::Effect;
use crate::syntax::WriteOptions;
use crate::term::{Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    nondet("format", 1, Effect, |call, a| to_current_output(call, a[0], Cell::NIL)),
    nondet("format", 2, Effect, |call, a| to_current_output(call, a[0], a[1])),
    nondet("format", 3, Effect, format),
    det("$format", 3, Effect, |call, a| {
        let (template, values) = (text::of_any(call, a[1])?, call.terms.expect_list(a[2])?);
        fill(call, a[0], &template, &values, true)
    }),
];

enum Piece<'a> {
    Text(&'a str),
    Directive(Count, char),
}

/// What stands between the `~` and the letter.
#[derive(Clone, Copy, PartialEq)]
enum Count {
    Absent,
    Given(usize),
    /// `*`: the next value.
    Taken,
}

fn to_current_output(call: &mut Call, template: Cell, values: Cell) -> Result<Reply, Stop> {
    let current = streams::of(call).output;
    let stream = streams::handle(call.terms, current);
    format(call, &[stream, template, values])
}

fn format(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    let template = text::of_any(call, args[1])?;
    let mut values = match call.terms.list_items(args[2]) {
        (values, Cell::NIL) => values,
        _ => vec![args[2]],
    };
    let mut goals = capture_goals(call, &template, &mut values);
    if goals.is_empty() {
        return fill(call, args[0], &template, &values, false).map(proceed_if);
    }
    let values = call.terms.list(&values);
    goals.push(call.terms.build("$format", &[args[0], args[1], values]));
    let goal = call.terms.conjunction(&goals);
    Ok(Reply::Goal(goal))
}

/// Replaces each value that needs a call by a variable, and returns the goals that bind those.
fn capture_goals(call: &mut Call, template: &str, values: &mut [Cell]) -> Vec<Cell> {
    let (mut goals, mut next) = (Vec::new(), 0);
    for piece in pieces(template) {
        let Piece::Directive(count, letter) = piece else { continue };
        next += usize::from(count == Count::Taken);
        if let Some(value) = values.get_mut(next)
            && (letter == '@' || letter == 'p' && has_portray(call))
        {
            let goal = if letter == '@' { *value } else { call.terms.build("print", &[*value]) };
            *value = call.terms.new_var();
            goals.push(call.terms.build("$output_of", &[goal, *value]));
        }
        next += match letter {
            '~' | 'n' | 'N' | 't' | '|' | '+' => 0,
            'W' => 2,
            _ => 1,
        };
    }
    goals
}

/// The pieces of a template. One that stops short after a `~` ends in the letter NUL.
fn pieces(mut rest: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let Some(directive) = rest.strip_prefix('~') else {
            let text;
            (text, rest) = rest.split_at(rest.find('~').unwrap_or(rest.len()));
            return (!text.is_empty()).then_some(Piece::Text(text));
        };
        let after_digits = directive.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &directive[..directive.len() - after_digits.len()];
        let mut chars = after_digits.chars();
        let count = match directive.chars().next() {
            Some('*') => chars.next().map(|_| Count::Taken),
            Some('`') => chars.nth(1).map(|c| Count::Given(c as usize)),
            Some('0'..='9') => Some(Count::Given(digits.parse().unwrap_or(usize::MAX))),
            _ => None,
        };
        // A colon asks for the locale's way of writing numbers, and there is only one.
        let letter = chars.next().and_then(|c| if c == ':' { chars.next() } else { Some(c) });
        rest = chars.as_str();
        Some(Piece::Directive(count.unwrap_or(Count::Absent), letter.unwrap_or('\0')))
    })
}

fn fill(call: &mut Call, target: Cell, template: &str, values: &[Cell], captured: bool) -> Outcome {
    let target = Target::named(call, target)?;
    let column =
        if let Target::Stream(id) = target { streams::position(call, id).column } else { 0 };
    let mut filler = Filler { page: Page::starting_at(column), values, captured };
    let filled = filler.fill(call, template);
    // What came before a fault is written all the same, which helps to find it.
    if filled.is_err() && matches!(target, Target::Term { .. }) {
        return filled.map(|()| false);
    }
    let sent = target.send(call, &filler.page.text)?;
    filled.map(|()| sent)
}

struct Filler<'a> {
    page: Page,
    /// Those not yet used.
    values: &'a [Cell],
    /// Whether [`capture_goals`] has replaced values by their output.
    captured: bool,
}

impl Filler<'_> {
    fn fill(&mut self, call: &mut Call, template: &str) -> Result<(), Stop> {
        for piece in pieces(template) {
            match piece {
                Piece::Text(text) => self.page.push(text),
                Piece::Directive(count, letter) => {
                    let count = self.count(call.terms, count)?;
                    call.make_room(text::cells_for(count.unwrap_or(0)))?;
                    // The padding is made, and then copied to the page.
                    call.make_room_aside(2 * count.unwrap_or(0))?;
                    self.obey(call, count, letter)?;
                }
            }
            call.check_text_size(self.page.text.len())?;
        }
        match self.values {
            [] => Ok(()),
            _ => Err(complaint(call.terms, "too many arguments").into()),
        }
    }

    fn take(&mut self, terms: &mut Terms) -> Result<Cell, Formal> {
        self.values
            .split_off_first()
            .copied()
            .ok_or_else(|| complaint(terms, "not enough arguments"))
    }

    fn count(&mut self, terms: &mut Terms, count: Count) -> Result<Option<usize>, Formal> {
        match count {
            Count::Absent => Ok(None),
            Count::Given(count) => Ok(Some(count)),
            Count::Taken => {
                let count = self.take(terms).and_then(|value| terms.expect_count(value));
                count
                    .map(Some)
                    .map_err(|_| complaint(terms, "no or negative integer for `*' argument"))
            }
        }
    }

    fn obey(&mut self, call: &mut Call, count: Option<usize>, letter: char) -> Result<(), Stop> {
        const DEFAULT_COLUMN_WIDTH: usize = 8;
        let page = &mut self.page;
        match letter {
            '~' => page.push("~"),
            'n' => page.push(&"\n".repeat(count.unwrap_or(1))),
            'N' => page.push(if page.position.column > 0 { "\n" } else { "" }),
            't' => page.add_gap(count.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ')),
            '|' => page.end_column(count.unwrap_or(page.position.column)),
            '+' => page.end_column(page.last_stop + count.unwrap_or(DEFAULT_COLUMN_WIDTH)),
            _ if "acdDefgiIkpqrRswW@".contains(letter) => {
                let text = self.render(call, count, letter)?;
                self.page.push(&text);
            }
            _ => {
                let letter = call.terms.atom(&letter.to_string());
                return Err(call.terms.existence_error("format_character", letter).into());
            }
        }
        Ok(())
    }

    /// The text for a directive that takes a value.
    fn render(
        &mut self,
        call: &mut Call,
        count: Option<usize>,
        letter: char,
    ) -> Result<String, Stop> {
        let value = self.take(call.terms)?;
        let text = match letter {
            'i' => Some(String::new()),
            'p' | '@' if self.captured && (letter == '@' || has_portray(call)) => {
                call.terms.as_string(value)
            }
            'w' => Some(text_within_limits(call, value, &WriteOptions::write())?),
            'p' | 'q' => Some(text_within_limits(call, value, &WriteOptions::writeq())?),
            'k' => Some(canonical_text(call, value)?),
            'W' => {
                let options = self.take(call.terms)?;
                Some(text_with_options(call, value, options)?)
            }
            'a' => text::of_atomic(call, value)?,
            's' if call.terms.as_number(value).is_some() => None,
            's' => text::if_any(call, value)?,
            'c' => {
                text::code(call.terms, value).ok().map(|c| c.to_string().repeat(count.unwrap_or(1)))
            }
            _ => {
                let number = call.evaluate(value)?;
                let magnitude = format_numbers::magnitude(&number, count, letter)
                    .map_err(|error| Formal(error.into_term(call.terms)))?;
                let digits = match magnitude.zip(format_numbers::radix(count, letter)) {
                    Some((integer, radix)) => Some(numeral(call, &integer, radix)?),
                    None => None,
                };
                format_numbers::render(&number, digits, count, letter)
            }
        };
        let mismatch =
            || call.terms.formal("format_argument_type", &[&letter.to_string()], &[value]);
        Ok(text.ok_or_else(mismatch)?)
    }
}

fn complaint(terms: &mut Terms, message: &str) -> Formal {
    terms.formal("format", &[message], &[])
}

/// The text so far, and the column that is being filled.
struct Page {
    text: String,
    position: Position,
    /// Where on its line the open column starts.
    last_stop: usize,
    /// The places in `text` where the open column may be padded, each with its filler.
    gaps: Vec<(usize, char)>,
}

impl Page {
    fn starting_at(column: usize) -> Page {
        let position = Position { column, ..Position::default() };
        Page { text: String::new(), position, last_stop: 0, gaps: Vec::new() }
    }

    fn push(&mut self, text: &str) {
        self.text += text;
        self.position.advance(text);
        if text.contains('\n') {
            self.last_stop = 0;
            self.gaps.clear();
        }
    }

    fn add_gap(&mut self, filler: char) {
        self.gaps.push((self.text.len(), filler));
    }

    /// Pads the open column out to `stop`. Its gaps share the padding, and the last ones get
    /// what is left over. With no gap, the padding goes at the end.
    fn end_column(&mut self, stop: usize) {
        if self.gaps.is_empty() {
            self.add_gap(' ');
        }
        let padding = stop.saturating_sub(self.position.column);
        let (share, extra) = (padding / self.gaps.len(), padding % self.gaps.len());
        for (rank, (place, filler)) in self.gaps.drain(..).rev().enumerate() {
            self.text
                .insert_str(place, &filler.to_string().repeat(share + usize::from(rank < extra)));
        }
        self.position.column += padding;
        self.last_stop = self.position.column;
    }
}
