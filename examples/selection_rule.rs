//! Head-word parsing, with the selection rule written in Rust.
//!
//! Run it with `cargo run --example selection_rule`.

use earlog::{Engine, Error, Literal, SelectionRule};

const GRAMMAR: &str = "
    :- strategy(earley).
    np(A, D) :- det(A, B), n(B, C), rel(C, D).
    det(1, 2).  n(2, 3).  rel(3, 3).
";

struct NounFirst;

impl SelectionRule for NounFirst {
    fn select(&mut self, body: &[Literal]) -> Option<usize> {
        body.iter().position(|literal| literal.term().name() == Some("n"))
    }
}

fn derived_clauses() -> Result<Vec<String>, Error> {
    let mut engine = Engine::new();
    engine.load_text("np.pl", GRAMMAR)?;
    engine.set_selection_rule(NounFirst);
    engine.trace("np(From, To)")?.map(|derived| Ok(derived?.clause)).collect()
}

fn main() -> Result<(), Error> {
    println!("{}", derived_clauses()?.join("\n"));
    Ok(())
}

#[test]
fn the_noun_is_reduced_first() {
    assert!(derived_clauses().unwrap().contains(&"np(A,B):-det(A,2),rel(3,B)".to_owned()));
}
