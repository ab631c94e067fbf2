//! Trees for Graphviz.

use super::{Gallery, Visit, printable};

pub fn draw(trees: &Gallery) -> String {
    let mut text = String::from(
        "digraph trees {\n  graph [ordering=out, ranksep=0.3, color=transparent];\n  \
         node [shape=plaintext, height=0.3];\n  edge [arrowhead=none];\n",
    );
    let mut count = 0;
    for (number, (caption, tree)) in trees.iter().enumerate() {
        text += &format!("  subgraph cluster_{number} {{\n    label={};\n", quote(caption));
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
            count += 1;
            text += &format!("    n{count} [label={}{style}];\n", quote(label));
            if let Some(parent) = open.last() {
                text += &format!("    n{parent} -> n{count};\n");
            }
            open.extend(matches!(visit, Visit::Open(_)).then_some(count));
        }
        text += "  }\n";
    }
    text + "}\n"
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
