//! Random normal programs give the answers of their well-founded model.
//!
//! The evaluator grounds the program, and takes the alternating fixpoint (Van Gelder 1989).

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

use super::batch::{Case, check_cases, pause};

#[test]
fn propositional_programs() {
    check_cases(500, |rng| {
        let predicates = rng.usize(3..14);
        draw(rng, predicates, 1)
    });
}

#[test]
fn programs_with_variables() {
    check_cases(300, |rng| {
        let (predicates, values) = (rng.usize(2..6), rng.usize(2..6));
        draw(rng, predicates, values)
    });
}

/// A predicate and its one argument.
type Fact = (usize, usize);

#[derive(Clone, Copy, PartialEq)]
enum Term {
    X,
    Y,
    Value(usize),
}

#[derive(Clone, Copy)]
enum Literal {
    Holds(usize, Term),
    Fails(usize, Term),
    /// `edge(X, Y)`.
    Edge,
    Undefined,
}

struct Rule {
    head: (usize, Term),
    body: Vec<Literal>,
}

struct Program {
    values: usize,
    edges: BTreeSet<(usize, usize)>,
    rules: Vec<Rule>,
}

fn draw(rng: &mut Rng, predicates: usize, values: usize) -> Case {
    let edges = (0..=values).map(|_| (rng.usize(..values), rng.usize(..values))).collect();
    let mut program = Program { values, edges, rules: vec![] };
    let mut case = Case::default();
    (0..values).for_each(|value| writeln!(case.program, "value@({value}).").unwrap());
    program.edges.iter().for_each(|(x, y)| writeln!(case.program, "edge@({x}, {y}).").unwrap());
    for predicate in 0..predicates {
        let sharing = if rng.u8(..5) == 0 { " as subsumptive" } else { "" };
        writeln!(case.program, ":- table p{predicate}@/1{sharing}.").unwrap();
        for _ in 0..rng.usize(1..=3) {
            let rule = Rule::draw(rng, predicate, predicates, values);
            case.program += &rule.text(rng);
            program.rules.push(rule);
        }
    }
    let (certain, possible) = program.model();
    let line = |fact: Fact, shown: Option<String>| match (certain.contains(&fact), shown) {
        _ if !possible.contains(&fact) => None,
        (true, shown) => Some(shown.unwrap_or("true".into())),
        (false, Some(shown)) => Some(shown + ", undefined"),
        (false, None) => Some("undefined".into()),
    };
    for predicate in 0..predicates {
        let all = (0..values).filter_map(|x| line((predicate, x), Some(format!("X = {x}"))));
        case.expect(format!("p{predicate}@(X)"), all);
        case.expect(format!("ignore(p{predicate}@(_)), fail"), None);
        let fact = (predicate, rng.usize(..values));
        case.expect(format!("p{predicate}@({})", fact.1), line(fact, None));
        let opposite = if possible.contains(&fact) { "undefined" } else { "true" };
        let negation = (!certain.contains(&fact)).then(|| opposite.to_owned());
        case.expect(format!("tnot(p{predicate}@({}))", fact.1), negation);
    }
    case
}

impl Rule {
    fn draw(rng: &mut Rng, predicate: usize, predicates: usize, values: usize) -> Rule {
        let term = |rng: &mut Rng| match rng.u8(..5) {
            0 | 1 if values > 1 => Term::X,
            2 | 3 if values > 1 => Term::Y,
            _ => Term::Value(rng.usize(..values)),
        };
        let literal = |rng: &mut Rng| match rng.u8(..40) {
            0 => Literal::Undefined,
            1..10 if values > 1 => Literal::Edge,
            1..22 => Literal::Holds(rng.usize(..predicates), term(rng)),
            _ => Literal::Fails(rng.usize(..predicates), term(rng)),
        };
        let length = rng.choice([0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4]).unwrap();
        Rule { head: (predicate, term(rng)), body: (0..length).map(|_| literal(rng)).collect() }
    }

    /// A negation comes after a goal that makes it ground, and so does the end of the clause.
    fn text(&self, rng: &mut Rng) -> String {
        let show = |term| match term {
            Term::X => "_X".to_owned(),
            Term::Y => "_Y".to_owned(),
            Term::Value(value) => value.to_string(),
        };
        let mut goals = vec![];
        for &literal in &self.body {
            goals.extend((rng.u8(..4) == 0).then(|| pause(rng)));
            goals.push(match literal {
                Literal::Holds(predicate, term) => format!("p{predicate}@({})", show(term)),
                Literal::Fails(predicate, term) => {
                    format!("value@({0}), tnot(p{predicate}@({0}))", show(term))
                }
                Literal::Edge => "edge@(_X, _Y)".into(),
                Literal::Undefined => "undefined".into(),
            });
        }
        let (predicate, argument) = (self.head.0, show(self.head.1));
        goals.push(format!("value@({argument})"));
        format!("p{predicate}@({argument}) :- {}.\n", goals.join(", "))
    }
}

impl Program {
    /// What is true, and what is true or undefined.
    fn model(&self) -> (BTreeSet<Fact>, BTreeSet<Fact>) {
        let mut certain = BTreeSet::new();
        loop {
            let possible = self.consequences(&certain, true);
            let next = self.consequences(&possible, false);
            if next == certain {
                return (certain, possible);
            }
            certain = next;
        }
    }

    /// The least model, if negations are judged by `assumed` and `undefined` is as given.
    fn consequences(&self, assumed: &BTreeSet<Fact>, undefined: bool) -> BTreeSet<Fact> {
        let pairs = || (0..self.values).flat_map(|x| (0..self.values).map(move |y| (x, y)));
        let mut facts = BTreeSet::new();
        loop {
            let known = facts.len();
            for (rule, (x, y)) in
                self.rules.iter().flat_map(|rule| pairs().map(move |xy| (rule, xy)))
            {
                let value = |term| match term {
                    Term::X => x,
                    Term::Y => y,
                    Term::Value(value) => value,
                };
                let holds = |literal: &Literal| match *literal {
                    Literal::Holds(predicate, term) => facts.contains(&(predicate, value(term))),
                    Literal::Fails(predicate, term) => !assumed.contains(&(predicate, value(term))),
                    Literal::Edge => self.edges.contains(&(x, y)),
                    Literal::Undefined => undefined,
                };
                if rule.body.iter().all(holds) {
                    facts.insert((rule.head.0, value(rule.head.1)));
                }
            }
            if facts.len() == known {
                return facts;
            }
        }
    }
}
