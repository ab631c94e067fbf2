//! Random grammars, with cycles and empty rules, give exact derivation counts.
//!
//! The reference first finds which categories derive which spans, and then counts from the top,
//! entering only spans that derive something. So any cycle it meets lies on a real parse.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;
use std::ops::Range;

use fastrand::Rng;
use num_bigint::BigUint;
use serde_json::Value;

use super::batch::without_shortcuts;
use crate::support::{count_parses, run_file, sorted};

const SEEDS: Range<u64> = 0..200;
const MAX_WORDS: usize = 5;

#[test]
fn counts_from_a_dcg() {
    check_counts("random.pl", Grammar::dcg);
}

#[test]
fn counts_from_a_cfg() {
    check_counts("random.cfg", Grammar::cfg);
}

#[test]
fn phrase_ends_and_accepts_the_same_sentences() {
    let sentences = sentences();
    for grammar in SEEDS.map(Grammar::draw) {
        let mut text = grammar.dcg();
        for sentence in &sentences {
            writeln!(text, "?- once(phrase(n0, [{}])).", sentence.replace(' ', ",")).unwrap();
        }
        let output = run_file("run", ("random.pl", &text), &["--timeout", "20"]);
        let answers = output.answers_by_query();
        assert_eq!(answers.len(), sentences.len(), "{}{}", grammar.dcg(), output.stderr);
        for (sentence, lines) in sentences.iter().zip(answers) {
            let accepted = (grammar.count(sentence) != "0").to_string();
            assert_eq!(lines, [accepted], "`{sentence}` by\n{}{}", grammar.dcg(), output.stderr);
        }
    }
}

#[test]
fn trees_are_the_derivations_smallest_first_under_any_rules() {
    const MOST: usize = 40;
    let sentences = ["", "a", "b a", "a b a", "b b a b"];
    for seed in 0..60 {
        let (grammar, [none, all_but_one]) = (Grammar::draw(seed), without_shortcuts(seed));
        for rules in
            [&[][..], &none, &all_but_one, &["--control", "memo_first", "--agenda", "fifo"]]
        {
            let mut options = [rules, &["--trees", "40", "--format", "json"]].concat();
            options.extend(sentences.iter().flat_map(|&sentence| ["-s", sentence]));
            let output = run_file("parse", ("random.pl", &grammar.dcg()), &options);
            assert_eq!(output.json().len(), sentences.len(), "{output:?}");
            for (sentence, result) in sentences.iter().zip(output.json()) {
                let trees = result["trees"].as_array().unwrap();
                let distinct: HashSet<&str> = trees.iter().map(|it| it.as_str().unwrap()).collect();
                let expected = grammar.count(sentence).parse().unwrap_or(MOST).min(MOST);
                assert_eq!(
                    distinct.len(),
                    expected,
                    "`{sentence}` {rules:?} by\n{}",
                    grammar.dcg()
                );
                for tree in distinct {
                    assert_eq!(grammar.words_of(tree).join(" "), *sentence, "{tree}");
                }
                let sizes = trees.iter().map(|tree| tree.as_str().unwrap().matches('(').count());
                assert!(sizes.is_sorted(), "{result}");
            }
        }
    }
}

#[test]
fn generation_gives_the_sentences_that_have_derivations() {
    for grammar in (0..100).map(Grammar::draw) {
        let mut expected = sentences();
        expected.retain(|sentence| grammar.count(sentence) != "0");
        for shortcuts in [&[][..], &["--no-shortcuts"]] {
            let options = [shortcuts, &["--max-length", "5"]].concat();
            let output = run_file("generate", ("random.cfg", &grammar.cfg()), &options);
            output.expect_status(expected.is_empty().into());
            assert!(output.lines().iter().map(|line| line.len()).is_sorted(), "{output:?}");
            assert_eq!(sorted(output.lines()), sorted(expected.clone()), "{}", grammar.cfg());
        }
    }
}

/// Rules get structured arguments, some of them wide, which prefix sharing must keep apart.
#[test]
fn shortcuts_change_nothing_in_a_grammar_with_features() {
    let sentences = sentences();
    for seed in 0..80 {
        let rng = std::cell::RefCell::new(Rng::with_seed(seed));
        let category = |name: &str| {
            let value = || rng.borrow_mut().choice(["_", "_", "X", "X", "Y", "p", "q"]).unwrap();
            let shape = rng.borrow_mut().u8(..4);
            let argument =
                if shape == 0 { "_".into() } else { format!("f({},_,_,_,{})", value(), value()) };
            if name.starts_with('n') { format!("{name}({argument})") } else { name.to_owned() }
        };
        let mut text = String::new();
        for rule in Grammar::draw(seed).dcg().lines() {
            let (head, body) = rule.trim_end_matches('.').split_once(" --> ").unwrap();
            if seed % 2 == 0 && !text.contains(&format!("table {head}")) {
                writeln!(text, ":- table {head}//1.\n:- abstract({head}(_, +, _)).").unwrap();
            }
            let body: Vec<String> = body.split(", ").map(category).collect();
            writeln!(text, "{} --> {}.", category(head), body.join(", ")).unwrap();
        }
        let results = |options: &[&str]| {
            let mut options = [options, &["--trees", "0", "--format", "json"]].concat();
            options.extend(sentences.iter().take(20).flat_map(|sentence| ["-s", sentence]));
            let output = run_file("parse", ("random.pl", &text), &options);
            let answers = |result: &Value| {
                sorted(result["answers"].as_array().unwrap().iter().map(Value::to_string).collect())
            };
            (output.counts(), output.json().iter().map(answers).collect::<Vec<_>>())
        };
        let expected = results(&[]);
        for options in without_shortcuts(seed) {
            assert_eq!(results(&options), expected, "{options:?}\n{text}");
        }
    }
}

/// Guards the guard: the draws are varied enough to tell a wrong counter from a right one.
#[test]
fn the_draws_include_ambiguous_and_cyclic_parses() {
    let counts: Vec<_> = SEEDS.map(|seed| Grammar::draw(seed).count("a b a")).collect();
    let with = |count: &str| counts.iter().filter(|&other| other == count).count();
    let ambiguous = counts.len() - with("0") - with("1") - with("infinite");
    for draws in [with("0"), with("1"), with("infinite"), ambiguous] {
        assert!(draws >= 5, "{counts:?}");
    }
}

fn check_counts(name: &str, write: fn(&Grammar) -> String) {
    let sentences = sentences();
    let sentences: Vec<_> = sentences.iter().map(String::as_str).collect();
    for grammar in SEEDS.map(Grammar::draw) {
        let text = write(&grammar);
        let counts = count_parses((name, &text), &sentences);
        assert_eq!(counts.len(), sentences.len(), "{text}");
        for (sentence, count) in sentences.iter().zip(counts) {
            assert_eq!(count, grammar.count(sentence), "`{sentence}` by\n{text}");
        }
    }
}

/// Every short string of `a` and `b`, the empty one included.
pub fn sentences() -> Vec<String> {
    let spell = |length, bits: usize| {
        (0..length).map(|place| ["a", "b"][bits >> place & 1]).collect::<Vec<_>>().join(" ")
    };
    (0..=MAX_WORDS)
        .flat_map(|length| (0..1 << length).map(move |bits| spell(length, bits)))
        .collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Word(char),
    Category(usize),
}

/// The distinct right-hand sides of each category. The first category is the start.
pub struct Grammar(pub Vec<Vec<Vec<Symbol>>>);

impl Grammar {
    pub fn draw(seed: u64) -> Grammar {
        let mut rng = Rng::with_seed(seed);
        let categories = rng.usize(1..=4);
        let symbol = |rng: &mut Rng| match rng.u8(..4) {
            0 => Symbol::Word('a'),
            1 => Symbol::Word('b'),
            _ => Symbol::Category(rng.usize(..categories)),
        };
        let body = |rng: &mut Rng| {
            let length = rng.choice([0, 1, 1, 1, 2, 2, 2, 2, 3, 4]).unwrap();
            (0..length).map(|_| symbol(rng)).collect()
        };
        let alternatives = |_| {
            let distinct: BTreeSet<_> = (0..rng.usize(2..=6)).map(|_| body(&mut rng)).collect();
            let mut bodies = Vec::from_iter(distinct);
            rng.shuffle(&mut bodies);
            bodies
        };
        Grammar((0..categories).map(alternatives).collect())
    }

    pub fn dcg(&self) -> String {
        self.text(
            |word| format!("[{word}]"),
            |head, body| match body {
                [] => format!("n{head} --> [].\n"),
                _ => format!("n{head} --> {}.\n", body.join(", ")),
            },
        )
    }

    pub fn cfg(&self) -> String {
        self.text(
            |word| format!("'{word}'"),
            |head, body| format!("n{head} -> {}\n", body.join(" ")),
        )
    }

    fn text(&self, word: fn(char) -> String, rule: fn(usize, &[String]) -> String) -> String {
        let symbol = |symbol: &Symbol| match *symbol {
            Symbol::Word(letter) => word(letter),
            Symbol::Category(category) => format!("n{category}"),
        };
        let mut text = String::new();
        for (head, bodies) in self.0.iter().enumerate() {
            for body in bodies {
                text += &rule(head, &body.iter().map(symbol).collect::<Vec<_>>());
            }
        }
        text
    }

    /// The leaves of a tree in brackets, each of whose nodes must be a rule of the grammar.
    fn words_of<'a>(&self, tree: &'a str) -> Vec<&'a str> {
        let (mut open, mut words) = (vec![(0, Vec::new())], Vec::new());
        for token in tree.split(' ') {
            let name = token.trim_end_matches(')');
            if let Some(category) = name.strip_prefix("(n") {
                open.push((category.parse().unwrap(), Vec::new()));
            } else {
                words.push(name);
                open.last_mut().unwrap().1.push(Symbol::Word(name.parse().unwrap()));
            }
            for _ in name.len()..token.len() {
                let (category, body) = open.pop().unwrap();
                assert!(self.0[category].contains(&body), "{tree} by\n{}", self.dcg());
                open.last_mut().unwrap().1.push(Symbol::Category(category));
            }
        }
        assert!(open == [(0, vec![Symbol::Category(0)])], "{tree}");
        words
    }

    /// The number of derivation trees, as `parse` prints it.
    pub fn count(&self, sentence: &str) -> String {
        let words: Vec<char> = sentence.chars().filter(|&c| c != ' ').collect();
        let whole = (0, 0, words.len());
        let mut chart = Chart { grammar: self, words, derivable: HashSet::new() };
        chart.fill();
        chart.trees(whole, &mut HashMap::new()).map_or("infinite".into(), |count| count.to_string())
    }
}

/// A category, and where it starts and ends.
type Span = (usize, usize, usize);

struct Chart<'a> {
    grammar: &'a Grammar,
    words: Vec<char>,
    derivable: HashSet<Span>,
}

impl Chart<'_> {
    fn fill(&mut self) {
        let (categories, length) = (self.grammar.0.len(), self.words.len());
        for (from, to) in (0..=length).flat_map(|to| (0..=to).rev().map(move |from| (from, to))) {
            // Shorter spans are settled, and each round but the last adds a category to this one.
            for category in (0..categories).cycle().take(categories * categories) {
                if !self.expansions((category, from, to)).is_empty() {
                    self.derivable.insert((category, from, to));
                }
            }
        }
    }

    /// The children of `span`, for each rule and each way to share out the words.
    fn expansions(&self, (category, from, to): Span) -> Vec<Vec<Span>> {
        self.grammar.0[category].iter().flat_map(|body| self.splits(body, from, to)).collect()
    }

    fn splits(&self, body: &[Symbol], from: usize, to: usize) -> Vec<Vec<Span>> {
        match *body {
            [] if from == to => vec![vec![]],
            [Symbol::Word(word), ref rest @ ..] if from < to && self.words[from] == word => {
                self.splits(rest, from + 1, to)
            }
            [Symbol::Category(category), ref rest @ ..] => {
                let firsts = (from..=to).map(|middle| (category, from, middle));
                let with_rest = |first: Span| {
                    let others = self.splits(rest, first.2, to).into_iter();
                    others.map(move |others| [vec![first], others].concat())
                };
                firsts.filter(|first| self.derivable.contains(first)).flat_map(with_rest).collect()
            }
            _ => vec![],
        }
    }

    /// `None` is infinity. A span is entered as infinite, which is right if it is met again.
    fn trees(&self, span: Span, known: &mut HashMap<Span, Option<BigUint>>) -> Option<BigUint> {
        if let Some(count) = known.get(&span) {
            return count.clone();
        }
        known.insert(span, None);
        let mut total = BigUint::ZERO;
        for children in self.expansions(span) {
            let counts = children.into_iter().map(|child| self.trees(child, known));
            total += counts.product::<Option<BigUint>>()?;
        }
        known.insert(span, Some(total.clone()));
        Some(total)
    }
}
