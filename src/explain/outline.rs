//! A tree as indented lines, with a note beside each label.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// Deeper lines start again from the left, with their depth. So the text is linear in the tree.
const DEEPEST: usize = 24;
/// Notes line up, except beside a label that ends further right than this.
const WIDEST: usize = 64;

pub struct Entry {
    /// An earlier entry.
    pub parent: Option<usize>,
    pub label: String,
    pub note: String,
    /// Lines to go under the label.
    pub remarks: Vec<String>,
}

/// Writes entries that are in order from the top down, each line after `margin`.
pub fn write(f: &mut fmt::Formatter, margin: &str, entries: &[Entry]) -> fmt::Result {
    let (mut last_child, mut depths) = (vec![None; entries.len()], Vec::new());
    for (place, entry) in entries.iter().enumerate() {
        depths.push(entry.parent.map_or(0, |parent| depths[parent] + 1));
        entry.parent.into_iter().for_each(|parent| last_child[parent] = Some(place));
    }
    let lead = |depth: usize| match depth.saturating_sub(1) / DEEPEST * DEEPEST {
        0 => (String::new(), 0),
        hidden => (format!("[{hidden}] "), hidden),
    };
    let end = |(entry, &depth): (&Entry, &usize)| {
        let (lead, hidden) = lead(depth);
        lead.len() + 3 * (depth - hidden) + entry.label.width()
    };
    let column =
        entries.iter().zip(&depths).map(end).filter(|&end| end <= WIDEST).max().unwrap_or(0);

    // For each level down to the entry at hand: whether a sibling is still to come.
    let mut goes_on: Vec<bool> = Vec::new();
    for (place, (entry, &depth)) in entries.iter().zip(&depths).enumerate() {
        goes_on.truncate(depth.saturating_sub(1));
        goes_on.extend(entry.parent.map(|parent| last_child[parent] != Some(place)));
        let (lead, hidden) = lead(depth);
        let rails = |levels: &[bool]| -> String {
            levels.iter().map(|&goes_on| if goes_on { "│  " } else { "   " }).collect()
        };
        let branch = match goes_on[hidden..].split_last() {
            Some((&true, above)) => rails(above) + "├─ ",
            Some((&false, above)) => rails(above) + "└─ ",
            None => String::new(),
        };
        let gap = column.saturating_sub(end((entry, &depth))) + 2;
        let line = format!("{margin}{lead}{branch}{}{:gap$}{}", entry.label, "", entry.note);
        writeln!(f, "{}", line.trim_end())?;
        let below = rails(&goes_on[hidden..]) + &rails(&[last_child[place].is_some()]);
        for remark in &entry.remarks {
            writeln!(f, "{margin}{lead}{below}  {remark}")?;
        }
    }
    Ok(())
}

/// Text from a program, with nothing in it that would move a terminal's cursor.
pub fn plain(text: &str) -> String {
    let shown =
        |c: char| if c.is_control() { c.escape_default().collect() } else { String::from(c) };
    text.chars().map(shown).collect()
}

pub fn quoted(words: &str) -> String {
    format!("\"{}\"", plain(words))
}
