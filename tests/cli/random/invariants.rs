//! The items of the context-free systems satisfy the invariants in Kühner's notes.
//!
//! CYK and Earley derive exactly the items that do (his Lemmas 1, 2 and 7). Top-down and
//! shift-reduce derive only such items (Lemmas 3 and 5).

use std::collections::BTreeSet;

use super::grammars::{Grammar, Symbol};
use super::systems::{Class, draw};
use crate::support::run_file;

const SENTENCES: [&str; 2] = ["a b a", "b b a b"];

/// What the categories derive of one string of words and categories.
struct Form<'a> {
    symbols: &'a [Symbol],
    spans: BTreeSet<(Symbol, usize, usize)>,
}

impl<'a> Form<'a> {
    fn new(grammar: &Grammar, symbols: &'a [Symbol]) -> Form<'a> {
        let spans = symbols.iter().enumerate().map(|(at, &symbol)| (symbol, at, at + 1)).collect();
        let (mut form, mut known) = (Form { symbols, spans }, usize::MAX);
        while std::mem::replace(&mut known, form.spans.len()) != form.spans.len() {
            for ((head, body), from) in
                rules(grammar).flat_map(|it| (0..=symbols.len()).map(move |n| (it, n)))
            {
                let ends = form.ends(body, from);
                form.spans.extend(ends.into_iter().map(|to| (head, from, to)));
            }
        }
        form
    }

    /// Where `body` may end, if it starts at `from`.
    fn ends(&self, body: &[Symbol], from: usize) -> BTreeSet<usize> {
        body.iter().fold([from].into(), |starts, &symbol| {
            let after = |&start| self.spans.range((symbol, start, 0)..(symbol, start + 1, 0));
            starts.iter().flat_map(after).map(|span| span.2).collect()
        })
    }

    fn is_derived_by(&self, body: &[Symbol]) -> bool {
        self.ends(body, 0).contains(&self.symbols.len())
    }
}

fn rules(grammar: &Grammar) -> impl Iterator<Item = (Symbol, &[Symbol])> {
    let with_head = |(head, bodies)| {
        <[_]>::iter(bodies).map(move |body: &Vec<_>| (Symbol::Category(head), &body[..]))
    };
    grammar.0.iter().map(Vec::as_slice).enumerate().flat_map(with_head)
}

fn read(symbols: &str) -> Vec<Symbol> {
    let symbol = |name: &str| match name.strip_prefix('n') {
        Some(number) => Symbol::Category(number.parse().unwrap()),
        None => Symbol::Word(name.parse().unwrap()),
    };
    symbols.split([',', ' ']).filter(|name| !name.is_empty()).map(symbol).collect()
}

fn show<'a>(symbols: impl IntoIterator<Item = &'a Symbol>) -> String {
    let name = |symbol: &Symbol| match symbol {
        Symbol::Word(word) => word.to_string(),
        Symbol::Category(number) => format!("n{number}"),
    };
    symbols.into_iter().map(name).collect::<Vec<_>>().join(",")
}

/// Shows `check` each grammar and sentence, with the arguments of each item that is derived.
fn each_chart(system: &str, class: Class, check: impl Fn(&Grammar, &[Symbol], BTreeSet<String>)) {
    let mut items = 0;
    for (seed, sentence) in (0..24).zip(SENTENCES.into_iter().cycle()) {
        let grammar = draw(class, seed);
        // As in the notes, a word is a symbol of the rule that has it. CYK has no item for one.
        let rule = |head, body: &[String]| match body {
            [word] if system == "cyk" => format!("lex({word}, {head}).\n"),
            _ => format!("{head} ---> [{}].\n", body.join(",")),
        };
        let rules = rules(&grammar).map(|(head, body)| {
            rule(show([&head]), &body.iter().map(|it| show([it])).collect::<Vec<_>>())
        });
        let text = format!("startsymbol(n0).\n{}", rules.collect::<String>());
        let options = ["--system", system, "-s", sentence, "--format", "json"];
        let trace = run_file("trace", ("g.pl", &text), &options).json();
        let clauses =
            trace.iter().filter(|it| it["rule"] != "goal").map(|it| it["clause"].as_str());
        let chart: BTreeSet<String> =
            clauses.map(|it| it.unwrap()["item(".len()..].trim_end_matches(')').into()).collect();
        items += chart.len();
        check(&grammar, &read(sentence), chart);
    }
    assert!(items > 100, "{system}: {items}");
}

/// The list and the position in `[a,n1],2…`.
fn list_and_position(item: &str) -> (Vec<Symbol>, usize) {
    let (list, rest) = item[1..].split_once("],").unwrap();
    (read(list), rest.split(',').next().unwrap().parse().unwrap())
}

#[test]
fn cyk_derives_a_category_over_just_the_words_that_it_derives() {
    each_chart("cyk", Class::Chomsky, |grammar, words, chart| {
        let spans = Form::new(grammar, words).spans.into_iter();
        let spans = spans.filter(|span| matches!(span.0, Symbol::Category(_)));
        let expected = spans.map(|(category, i, j)| format!("{},{i},{j}", show([&category])));
        assert_eq!(chart, expected.collect(), "{}", grammar.dcg());
    });
}

#[test]
fn a_top_down_item_is_a_sentential_form() {
    each_chart("top-down", Class::NoLeftRecursion, |grammar, words, chart| {
        for item in chart {
            let (beta, j) = list_and_position(&item);
            let form = [&words[..j], &beta].concat();
            let holds = Form::new(grammar, &form).is_derived_by(&[Symbol::Category(0)]);
            assert!(holds, "{item}\n{}", grammar.dcg());
        }
    });
}

#[test]
fn a_shift_reduce_stack_derives_the_words_so_far() {
    each_chart("shift-reduce", Class::NoEmptyRule, |grammar, words, chart| {
        let form = Form::new(grammar, words);
        for item in chart {
            let (mut alpha, j) = list_and_position(&item);
            alpha.reverse();
            assert!(form.ends(&alpha, 0).contains(&j), "{item}\n{}", grammar.dcg());
        }
    });
}

#[test]
fn earley_derives_just_the_items_whose_two_claims_hold() {
    each_chart("earley", Class::Any, |grammar, words, mut chart| {
        chart.retain(|item| !item.starts_with("'<start>'"));
        let (form, mut expected) = (Form::new(grammar, words), BTreeSet::new());
        // The start symbol derives the first i words followed by the category.
        let (mut claims, mut todo) = (BTreeSet::new(), vec![(Symbol::Category(0), 0)]);
        while let Some((category, i)) = todo.pop() {
            if !claims.insert((category, i)) {
                continue;
            }
            for (_, body) in rules(grammar).filter(|rule| rule.0 == category) {
                for (alpha, beta) in (0..=body.len()).map(|dot| body.split_at(dot)) {
                    for j in form.ends(alpha, i) {
                        let parts = [show([&category]), show(alpha.iter().rev()), show(beta)];
                        expected
                            .insert(format!("{},[{}],[{}],{i},{j}", parts[0], parts[1], parts[2]));
                        todo.extend(beta.first().map(|&next| (next, j)));
                    }
                }
            }
        }
        assert_eq!(chart, expected, "{}", grammar.dcg());
    });
}
