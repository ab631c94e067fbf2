//! A grammar whose lexicon is a Rust table, with sentences and meanings passed as values.
//!
//! Run it with `cargo run --example values`.

use earlog::{Engine, Error, Predicate, Value};

const GRAMMAR: &str = "
    s(Meaning) --> word(name, X), word(verb, P), { Meaning =.. [P, X] }.
    word(Category, Word) --> [Word], { category(Word, Category) }.
";

const LEXICON: [(&str, &str); 3] = [("O'Hara", "name"), ("walks", "noun"), ("walks", "verb")];

fn meanings(sentence: &str) -> Result<Vec<Value>, Error> {
    let mut engine = Engine::new();
    let category = Predicate::nondeterministic("category", 2, |args| {
        let wanted = args[0].clone();
        let entries = LEXICON.iter().filter(move |(word, _)| wanted.as_atom() == Some(word));
        Ok(entries.map(|&(word, category)| Ok(vec![Value::atom(word), Value::atom(category)])))
    });
    engine.define(category.pure())?;
    engine.load_text("grammar.pl", GRAMMAR)?;

    let words = Value::list(sentence.split(' ').map(Value::atom));
    let mut query = engine.open("phrase(s(Meaning), Words)", &[("Words", words)])?;
    let mut meanings = Vec::new();
    while let Some(solution) = engine.next_solution(&mut query)? {
        meanings.extend(solution.get("Meaning").cloned());
    }
    Ok(meanings)
}

fn main() -> Result<(), Error> {
    meanings("O'Hara walks")?.iter().for_each(|meaning| println!("{meaning}"));
    Ok(())
}

#[test]
fn a_word_needs_no_quoting() {
    let wanted = Value::compound("walks", [Value::atom("O'Hara")]);
    assert_eq!(meanings("O'Hara walks").unwrap(), [wanted]);
}
