//! Trees for LaTeX's `forest` package.

use super::{Tree, Visit, printable};

/// Deeper lines are indented no further, which keeps the text linear in the tree.
const DEEPEST_INDENT: usize = 32;

pub fn draw(caption: &str, tree: &Tree) -> String {
    let caption: String = caption.chars().map(printable).collect();
    let mut text = format!("% {caption}\n\\begin{{forest}}");
    let mut depth = 0;
    for visit in tree.walk() {
        match visit {
            Visit::Open(label) => {
                depth += 1;
                let indent = 2 * DEEPEST_INDENT.min(depth);
                text += &format!("\n{:indent$}[{}", "", content(label));
            }
            Visit::Word(word) => text += &format!(" [{}, font=\\itshape]", content(word)),
            Visit::Close => {
                depth -= 1;
                text.push(']');
            }
        }
    }
    text + "\n\\end{forest}\n"
}

/// A node that shows `label`. The braces hide its commas, brackets and signs from the package.
fn content(label: &str) -> String {
    let mut text = String::from('{');
    let mut characters = label.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => text.extend(['\\', character]),
            '\\' => text += "\\textbackslash{}",
            '~' => text += "\\textasciitilde{}",
            '^' => text += "\\textasciicircum{}",
            '<' => text += "\\textless{}",
            '>' => text += "\\textgreater{}",
            '|' => text += "\\textbar{}",
            '"' => text += "\\texttt{\"}",
            '←' => text += "$\\leftarrow$",
            '→' => text += "$\\rightarrow$",
            '\n' => text += "\\\\{}",
            // Ligatures would make one sign of two.
            '-' | '`' | '\'' | ',' if characters.peek() == Some(&character) => {
                text.extend([character, '{', '}'])
            }
            '!' | '?' if characters.peek() == Some(&'`') => text.extend([character, '{', '}']),
            other => text.push(printable(other)),
        }
    }
    text + if label.contains('\n') { "}, align=center" } else { "}" }
}
