//! A grammar's clauses, read as rules: words, daughters and other goals, with no cuts.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::program::{ClauseId, Construct, Definition, Literal, PredId, Program, Step, positions};
use crate::term::{Cell, Terms};

/// The nonterminals that the start symbol reaches, each numbered by its place.
pub(super) type Nonterminals = IndexSet<PredId, FxBuildHasher>;

pub(super) struct Rule {
    pub clause: ClauseId,
    /// How many words its head reads.
    pub opening_words: usize,
    pub parts: Vec<Part>,
    /// The goals before its first cut, if they are a plain conjunction.
    pub guard: Option<Vec<Literal>>,
    /// Whether it had a cut, a condition or a negation.
    pub prunes: bool,
    /// Whether it reads its own words in order and looks at no others, as pushback would.
    pub is_local: bool,
}

pub(super) enum Part {
    /// A unification that reads so many words.
    Words(usize, Literal),
    /// A call to the nonterminal with this number.
    Phrase(usize, Literal),
    /// Another call that is given the position, such as `phrase/3`.
    Opaque(Literal),
    Goal(Literal),
    Fail,
    /// A disjunction is `Open`, one branch, `Else`, the other, and `Close`.
    Open,
    /// With the condition that must have failed, if that is a plain conjunction.
    Else(Option<Vec<Literal>>),
    Close,
}

/// The way through a rule so far.
#[derive(Clone)]
struct Path {
    /// The variable for the position that has been reached.
    here: Cell,
    /// How many positions have been passed.
    passed: usize,
    has_failed: bool,
}

impl Rule {
    /// Adds the clause's daughters to `nonterminals`.
    pub fn read(
        program: &mut Program,
        terms: &mut Terms,
        id: ClauseId,
        nonterminals: &mut Nonterminals,
    ) -> Rule {
        let clause = program[id];
        let steps = program.steps(terms, clause.module, clause.body);
        let (arguments, [from, to]) =
            positions::split_goal(terms, clause.head).expect("a nonterminal");
        let (words, here) = terms.list_items(from);
        let mut rule = Rule {
            clause: id,
            opening_words: words.len(),
            parts: Vec::new(),
            guard: calls_before(&steps, |step| matches!(step, Step::Cut)),
            prunes: steps.iter().any(|step| matches!(step, Step::Cut | Step::Then)),
            is_local: here.is_var(),
        };
        // The positions on the path, those of any path, and the terms that must hold none.
        let (mut passed, mut positions) = (vec![here], FxHashSet::from_iter([here]));
        let mut others = [arguments, &words].concat();
        let mut path = Path { here, passed: 1, has_failed: false };
        let mut constructs = Vec::new();
        let mut index = 0;
        while let Some(&step) = steps.get(index) {
            index += 1;
            let part = match step {
                Step::Call(literal) => {
                    program.analyse(terms, literal.pred);
                    let (part, next) =
                        classify(program, terms, literal, path.here, nonterminals, &mut others);
                    rule.is_local &= matches!(part, Part::Goal(_))
                        || next.is_some_and(|next| next.is_var() && !passed.contains(&next))
                            && !matches!(part, Part::Opaque(_));
                    if let Some(next) = next {
                        passed.push(next);
                        positions.insert(next);
                        (path.here, path.passed) = (next, passed.len());
                    }
                    part
                }
                Step::Fail => {
                    path.has_failed = true;
                    Part::Fail
                }
                Step::Open(construct) => {
                    let condition = calls_before(&steps[index..], |it| matches!(it, Step::Then));
                    let condition = condition.filter(|_| construct != Construct::Or);
                    constructs.push((path.clone(), condition));
                    // What a negation reads is no part of the rule.
                    index += negated_steps(&steps[index..]);
                    Part::Open
                }
                Step::Else => {
                    let (before, condition) = constructs.last_mut().expect("it was opened");
                    std::mem::swap(before, &mut path);
                    passed.truncate(path.passed);
                    Part::Else(condition.take())
                }
                Step::Close => {
                    let (first, _) = constructs.pop().expect("it was opened");
                    rule.is_local &= first.here == path.here || first.has_failed || path.has_failed;
                    if path.has_failed {
                        passed.push(first.here);
                        path = Path { passed: passed.len(), ..first };
                    }
                    Part::Close
                }
                Step::Cut | Step::Then => continue,
            };
            rule.parts.push(part);
        }
        let has_position = |term: Cell| {
            let mut found = false;
            terms.for_each_variable(term, |variable| found |= positions.contains(&variable));
            found
        };
        rule.is_local &=
            (path.here == to || path.has_failed) && !others.into_iter().any(has_position);
        // A daughter is given only its own words, so a condition cannot see those that follow.
        for part in &mut rule.parts {
            if let Part::Else(condition) = part {
                condition.take_if(|goals| goals.iter().any(|goal| has_position(goal.term)));
            }
        }
        rule
    }
}

/// What a literal does when the position is `here`, and the position after it if it moves on.
/// The terms in it that are not positions are added to `others`.
fn classify(
    program: &Program,
    terms: &Terms,
    literal: Literal,
    here: Cell,
    nonterminals: &mut Nonterminals,
    others: &mut Vec<Cell>,
) -> (Part, Option<Cell>) {
    if let Some([left, right]) = program.as_unification(terms, literal) {
        if left == here || right == here {
            let (words, next) = terms.list_items(if left == here { right } else { left });
            others.extend(&words);
            return (Part::Words(words.len(), literal), Some(next));
        }
    } else if let Some((arguments, [from, to])) = positions::split_goal(terms, literal.term) {
        let callee = &program[literal.pred];
        let next = (from == here).then_some(to);
        let is_nonterminal = callee.has_grammar_rules
            || next.is_some() && program.summary(literal.pred).is_nonterminal;
        if is_nonterminal && can_be_drafted(program, literal.pred) {
            others.extend(arguments);
            return (Part::Phrase(nonterminals.insert_full(literal.pred).0, literal), next);
        } else if next.is_some() {
            return (Part::Opaque(literal), next);
        } else if let &[from, _, to] = literal.args(terms)
            && from == here
        {
            // As in `'C'(S0, Word, S)`.
            others.push(literal.term);
            return (Part::Goal(literal), Some(to));
        }
    }
    others.push(literal.term);
    (Part::Goal(literal), None)
}

pub(super) fn can_be_drafted(program: &Program, pred: PredId) -> bool {
    let predicate = &program[pred];
    matches!(predicate.definition, Definition::Static(_))
        && predicate.meta.is_none()
        && predicate.delayed_on.is_none()
}

/// The calls that open `steps`, if the step after them is the one wanted.
fn calls_before(steps: &[Step], is_wanted: impl Fn(&Step) -> bool) -> Option<Vec<Literal>> {
    let as_call = |step: &Step| if let Step::Call(call) = *step { Some(call) } else { None };
    let calls: Vec<Literal> = steps.iter().map_while(as_call).collect();
    steps.get(calls.len()).is_some_and(is_wanted).then_some(calls)
}

/// The number of steps in the condition that opens `steps`, if all that follows it is `fail`.
fn negated_steps(steps: &[Step]) -> usize {
    let mut depth = 0;
    for (index, step) in steps.iter().enumerate() {
        match step {
            Step::Open(_) => depth += 1,
            Step::Close => depth -= 1,
            Step::Then if depth == 0 && matches!(steps[index + 1], Step::Fail) => return index,
            Step::Then | Step::Else if depth == 0 => break,
            _ => {}
        }
    }
    0
}
