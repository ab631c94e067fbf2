//! On random grammars, the deduction systems count what the reference counts, and draw the
//! built-in parser's trees.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::grammars::{Grammar, Symbol, sentences};
use crate::support::{Output, run_file, sorted};

/// The grammars on which a system ends.
#[derive(Clone, Copy)]
pub enum Class {
    Any,
    NoLeftRecursion,
    NoEmptyRule,
    Chomsky,
}

pub fn draw(class: Class, seed: u64) -> Grammar {
    let (Grammar(mut categories), mut rng) = (Grammar::draw(seed), Rng::with_seed(seed));
    let count = categories.len();
    for (head, bodies) in categories.iter_mut().enumerate() {
        for body in bodies.iter_mut() {
            let word = Symbol::Word(rng.choice(['a', 'b']).unwrap());
            let mut opening = body.iter().take_while(|it| matches!(it, Symbol::Category(_)));
            match class {
                Class::NoLeftRecursion if opening.any(|&it| it <= Symbol::Category(head)) => {
                    body.insert(0, word)
                }
                Class::NoEmptyRule if body.is_empty() => body.push(word),
                Class::Chomsky if body.len() < 2 => *body = vec![word],
                Class::Chomsky => {
                    *body = (0..2).map(|_| Symbol::Category(rng.usize(..count))).collect()
                }
                _ => {}
            }
        }
        *bodies = BTreeSet::from_iter(bodies.drain(..)).into_iter().collect();
    }
    Grammar(categories)
}

fn parse(text: (&str, &str), options: &[&str], sentences: &[String]) -> Output {
    let mut args = [options, &["--format", "json", "--max-steps", "5000000"]].concat();
    args.extend(sentences.iter().flat_map(|sentence| ["-s", sentence]));
    let output = run_file("parse", text, &args);
    assert_eq!(output.stderr, "", "{options:?}\n{}", text.1);
    output
}

fn check(system: &str, class: Class, seeds: u64) {
    let (sentences, mut ambiguous) = (&sentences()[..31], 0);
    for seed in 0..seeds {
        let grammar = draw(class, seed);
        let text = [("g.pl", grammar.dcg()), ("g.cfg", grammar.cfg())];
        let (name, text) = &text[seed as usize % 2];
        let output = parse((name, text), &["--system", system], sentences);
        let counts: Vec<String> = sentences.iter().map(|it| grammar.count(it)).collect();
        assert_eq!(output.counts(), counts, "{system}\n{text}");

        let built_in = parse((name, text), &[], sentences);
        assert_eq!(built_in.counts(), counts);
        for ((ours, theirs), count) in output.json().iter().zip(built_in.json()).zip(counts) {
            if let Ok(count @ 1..=10) = count.parse::<usize>() {
                let [ours, theirs] = [ours, &theirs].map(|result| {
                    sorted(
                        result["trees"].as_array().unwrap().iter().map(|it| it.as_str()).collect(),
                    )
                });
                assert_eq!(ours, theirs, "{system}\n{text}");
                ambiguous += usize::from(count > 1);
            }
        }
    }
    assert!(ambiguous >= 10, "{system}: {ambiguous}");
}

#[test]
fn top_down() {
    check("top-down", Class::NoLeftRecursion, 30);
}

#[test]
fn shift_reduce() {
    check("shift-reduce", Class::NoEmptyRule, 30);
}

#[test]
fn earley() {
    check("earley", Class::Any, 30);
    check("earley-derivations", Class::Chomsky, 10);
}

#[test]
fn cyk() {
    check("cyk", Class::Chomsky, 15);
    check("cyk", Class::Any, 30);
}

#[test]
fn left_corner_and_tabular_shift_reduce() {
    check("left-corner", Class::Any, 20);
    check("tabular-shift-reduce", Class::Any, 20);
}

/// Each order of the words has its own parses, and `a a` has two orders.
#[test]
fn a_permutation_complete_system_counts_the_parses_of_every_order() {
    let systems = [
        ("permutation-top-down", Class::NoLeftRecursion),
        ("permutation-left-corner", Class::Any),
        ("permutation-head-corner", Class::Any),
        ("permutation-shift-reduce", Class::NoEmptyRule),
        ("permutation-tabular-shift-reduce", Class::Any),
        ("permutation-cky", Class::Any),
    ];
    let all = &sentences()[..15];
    for ((system, class), seed) in systems.into_iter().flat_map(|it| (0..12).map(move |n| (it, n)))
    {
        let grammar = draw(class, seed);
        let expected = |sentence: &String| {
            let bag = |text: &str| ['a', 'b'].map(|word| text.matches(word).count());
            let orders = all.iter().filter(|other| bag(other) == bag(sentence));
            let parses: Option<usize> =
                orders.map(|it| grammar.count(it).parse::<usize>().ok()).sum();
            let repeats: usize = bag(sentence).into_iter().flat_map(|count| 1..=count).product();
            parses.map_or("infinite".to_owned(), |parses| (parses * repeats).to_string())
        };
        let output = parse(("g.pl", &grammar.dcg()), &["--system", system, "--count"], all);
        let counts: Vec<String> = all.iter().map(expected).collect();
        assert_eq!(output.counts(), counts, "{system}\n{}", grammar.dcg());
    }
}
