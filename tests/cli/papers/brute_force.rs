//! The Dutch grammar's derivations, counted with no constraints and no unification.
//!
//! The lexical rules are expanded into ground categories, which a CKY table then combines. Each
//! argument of a category takes a word, so a bound on the arguments loses no derivation.

use std::collections::HashMap;
use std::rc::Rc;

use crate::support::run_with_input;

const WORDS: [&str; 6] = ["frits", "marie", "opzettelijk", "ontwijken", "lijkt_te", "te_lijken"];
const LONGEST: usize = 6;

#[test]
fn the_machine_counts_every_short_string() {
    check_counts("--control=leftmost");
}

#[test]
fn the_deducer_counts_every_short_string() {
    check_counts("--control=memo_first");
}

fn check_counts(driver: &str) {
    let expected = counts();
    assert!(expected.contains(&("frits opzettelijk marie lijkt_te ontwijken".to_owned(), 2)));
    let input: String = expected.iter().map(|(sentence, _)| format!("{sentence}\n")).collect();
    let grammar = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/dutch.pl");
    let args = ["parse", grammar, "--count", "--format=json", "--sentences=-", driver];
    let found = run_with_input(&args, &input).expect_status(0).counts();
    assert_eq!(found.len(), expected.len());
    for ((sentence, count), found) in expected.iter().zip(found) {
        assert_eq!(found, count.to_string(), "{sentence}");
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Basic(&'static str),
    /// `#X`.
    Marked(Category),
    /// `X/Y`.
    Forward(Category, Category),
    /// `X\Y`.
    Backward(Category, Category),
}

use Shape::{Backward, Basic, Forward, Marked};

type Category = Rc<Shape>;

/// The number of derivations of each category that a string has.
type Cell = HashMap<Category, u64>;

/// Each string, with the number of its derivations of `s`.
fn counts() -> Vec<(String, u64)> {
    let mut table: HashMap<Vec<&str>, Cell> = HashMap::new();
    let (mut strings, mut counts) = (vec![vec![]], Vec::new());
    for _ in 0..LONGEST {
        let longer = |string: &Vec<_>| WORDS.map(|word| [string, &[word][..]].concat());
        strings = strings.iter().flat_map(longer).collect();
        for string in &strings {
            let mut cell = Cell::new();
            if let [word] = string[..] {
                lexicon(word).into_iter().for_each(|each| *cell.entry(each).or_default() += 1);
            }
            for middle in 1..string.len() {
                combine(&table[&string[..middle]], &table[&string[middle..]], &mut cell);
            }
            counts.push((string.join(" "), cell.get(&Basic("s")).copied().unwrap_or(0)));
            table.insert(string.clone(), cell);
        }
    }
    counts
}

/// Forward and backward application.
fn combine(left: &Cell, right: &Cell, whole: &mut Cell) {
    for (first, ways) in left {
        for (second, more_ways) in right {
            let result = match (&**first, &**second) {
                (Forward(result, wanted), _) if wanted == second => result,
                (_, Backward(result, wanted)) if wanted == first => result,
                _ => continue,
            };
            *whole.entry(result.clone()).or_default() += ways * more_ways;
        }
    }
}

fn lexicon(word: &str) -> Vec<Category> {
    let marked = |category| Rc::new(Marked(category));
    let vp = under(&Basic("s").into(), "np");
    let raising = || with_adjuncts(&vp).into_iter().flat_map(|result| divided(result, vp.clone()));
    match word {
        "opzettelijk" => vec![Basic("adv").into()],
        "ontwijken" => with_adjuncts(&under(&vp, "np")).into_iter().map(marked).collect(),
        "lijkt_te" => raising().map(|(x, y)| Forward(x, marked(y)).into()).collect(),
        "te_lijken" => raising().map(|(x, y)| Forward(marked(x), marked(y)).into()).collect(),
        _ => vec![Basic("np").into()],
    }
}

fn under(result: &Category, argument: &'static str) -> Category {
    Backward(result.clone(), Basic(argument).into()).into()
}

fn has_room(category: &Category) -> bool {
    let results = std::iter::successors(Some(category), |each| match &***each {
        Backward(result, _) => Some(result),
        _ => None,
    });
    results.count() < LONGEST
}

/// Rule A: adverbs anywhere among the arguments.
fn with_adjuncts(category: &Category) -> Vec<Category> {
    let mut all = match &**category {
        Backward(result, argument) => {
            let rebuilt = |result| Backward(result, argument.clone()).into();
            with_adjuncts(result).into_iter().map(rebuilt).collect()
        }
        _ => vec![category.clone()],
    };
    let mut next = 0;
    while let Some(each) = all.get(next) {
        all.extend(has_room(each).then(|| under(each, "adv")));
        next += 1;
    }
    all
}

/// Rule D, on `result/argument`. No verb looks to its left for anything but `np` and `adv`.
fn divided(result: Category, argument: Category) -> Vec<(Category, Category)> {
    let extras = ["np", "adv"].into_iter().filter(|_| has_room(&result));
    let deeper = extras.flat_map(|extra| divided(under(&result, extra), under(&argument, extra)));
    deeper.chain([(result.clone(), argument.clone())]).collect()
}
