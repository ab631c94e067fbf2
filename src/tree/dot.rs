//! Trees for Graphviz.

use super::{Tree, Visit, printable};

pub const OPENING: &str = "digraph trees {\n  graph [ordering=out, ranksep=0.3, color=transparent];\n  \
                           node [shape=plaintext, height=0.3];\n  edge [arrowhead=none];\n";

/// The cluster with this `number`. `count` is that of the graph's nodes so far.
pub fn draw(caption: &str, tree: &Tree, number: usize, count: &mut usize) -> String {
    let mut text = format!("  subgraph cluster_{number} {{\n    label={};\n", quote(caption));
    if tree.parts.is_empty() {
        // Graphviz draws no cluster that has no node.
        *count += 1;
        text += &format!("    n{count} [label=\"\"];\n");
    }
    let mut open = Vec::new();
    for visit in tree.walk() {
        let (label, style) = match visit {
            Visit::Open(label) => (label, ""),
            Visit::Word(word) => (word, ", fontname=\"Times-Italic\""),
            Visit::Close => {
                open.pop();
                continue;
            }
        };
        *count += 1;
        text += &format!("    n{count} [label={}{style}];\n", quote(label));
        if let Some(parent) = open.last() {
            text += &format!("    n{parent} -> n{count};\n");
        }
        open.extend(matches!(visit, Visit::Open(_)).then_some(*count));
    }
    text + "  }\n"
}

/// A string that Graphviz shows as `text`.
pub fn quote(text: &str) -> String {
    /// Graphviz reads no more than 16 kB between two quotes.
    const LONGEST: usize = 2000;
    let mut quoted = String::from('"');
    for (place, character) in text.chars().enumerate() {
        if place % LONGEST == LONGEST - 1 {
            quoted += "\" + \"";
        }
        match character {
            '"' => quoted += "\\\"",
            '\\' => quoted += "\\\\",
            '\n' => quoted += "\\n",
            // It expands entities, even in a plain string.
            '&' => quoted += "&amp;",
            other => quoted.push(printable(other)),
        }
    }
    quoted + "\""
}
