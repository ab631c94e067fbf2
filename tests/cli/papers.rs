//! The figures of Pereira & Warren (1983) and of Johnson & Dörre (1995).
//!
//! The expected clauses are the papers', with the slips of the printed texts mended.

mod brute_force;
mod johnson_dorre;
mod pereira_warren;
mod programs;

use serde_json::Value;

use crate::support::{Output, run_with_input};

/// The text of a file in `programs/`.
pub fn program(name: &str) -> String {
    std::fs::read_to_string(format!("{}/programs/{name}.pl", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// `earlog trace` in JSON, with `options` split at spaces.
pub fn trace(program: &str, query: &str, options: &str) -> Output {
    let mut args = vec!["trace", "-", "-q", query, "--format", "json", "--max-memory", "1G"];
    args.extend(options.split_whitespace());
    run_with_input(&args, program)
}

/// The items of a derivation that ends.
#[track_caller]
pub fn items(program: &str, query: &str, options: &str) -> Vec<Value> {
    let output = trace(program, query, &format!("--max-steps 200000 {options}"));
    assert!(matches!(output.status, 0 | 1), "{options}: {}", output.stderr);
    output.json()
}

/// Its clauses in order, each [`renamed`].
#[track_caller]
pub fn clauses(program: &str, query: &str, options: &str) -> Vec<String> {
    items(program, query, options).iter().map(|item| field(item, "clause")).collect()
}

pub fn field(item: &Value, name: &str) -> String {
    renamed(item[name].as_str().unwrap_or_default())
}

/// A derivation runs into the limit, and is still deriving new clauses as the limit grows.
#[track_caller]
fn assert_diverges(program: &str, query: &str, options: &str) {
    let [fewer, more] = [150, 400].map(|steps| {
        let output = trace(program, query, &format!("--max-steps {steps} {options}"));
        output.expect_status(3).lines().len()
    });
    assert!(fewer < more, "{options}: {fewer} clauses, and then {more}");
}

/// `text` without spaces, and with its variables numbered in order, so that variants are equal.
pub fn renamed(text: &str) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let (mut variables, mut result) = (Vec::new(), String::new());
    for piece in text.split_inclusive(|character| !is_word(character)) {
        let word = piece.trim_end_matches(|character| !is_word(character));
        if word.starts_with(|first: char| first.is_uppercase() || first == '_') {
            variables.extend((!variables.contains(&word)).then_some(word));
            result += &format!("V{}", variables.iter().position(|&known| known == word).unwrap());
        } else {
            result += word;
        }
        result += piece[word.len()..].trim();
    }
    result
}
