//! From rules to clauses.
//!
//! A large grammar has many rules for one mother that open with one category, and each would wait
//! for that daughter by itself. So they share a clause that finds it, and hands it to the rest of
//! each rule:
//!
//! ```text
//! 'VP'(Mother) --> 'V'(First), '$VP after V'(First, Mother).
//! '$VP after V'(V[SUBCAT=trans], VP[]) --> 'NP'(NP[]).
//! ```

use rustc_hash::FxHashMap;

use super::build::Builder;
use super::layout::Layouts;
use super::read::Structure;
use super::{Rule, name_of, rivals};
use crate::formats::evaluate::Endless;
use crate::formats::logic::Role;
use crate::formats::productions::Symbol;
use crate::term::{Atom, Cell, Terms};

/// With fewer phrasal rules than this, a grammar gains too little to make its traces less plain.
const MANY_RULES: usize = 200;

/// The stored head and body of each clause, with the number of its rule. An error is the number
/// of a rule with a value that cannot be reduced.
pub fn translate(
    terms: &mut Terms,
    layouts: &Layouts,
    rules: &[&Rule],
    may_share: bool,
) -> Result<Vec<(usize, [Cell; 2])>, usize> {
    let binds_late = rules.iter().any(|rule| leaves_operand_open(rule));
    let (translator, rivals) = (Translator { layouts, binds_late }, rivals::rivals(rules));
    let opening = |(rule, rivals): (&&Rule, &Vec<usize>)| match rule.body.first() {
        Some(Symbol::Category(first)) if may_share && rivals.is_empty() => {
            Some([&rule.head, first].map(|category| name_of(terms, layouts, category)))
        }
        _ => None,
    };
    let openings: Vec<Option<[Atom; 2]>> = rules.iter().zip(&rivals).map(opening).collect();
    let mut sharers = FxHashMap::<_, Vec<usize>>::default();
    for (number, opening) in openings.iter().enumerate() {
        opening.iter().for_each(|&opening| sharers.entry(opening).or_default().push(number));
    }
    let is_large = openings.iter().flatten().count() >= MANY_RULES;
    sharers.retain(|_, numbers| is_large && numbers.len() > 1);

    let mut clauses = Vec::with_capacity(rules.len());
    for (number, rule) in rules.iter().enumerate() {
        let mut rest = None;
        if let Some((&names, numbers)) = openings[number].and_then(|it| sharers.get_key_value(&it))
        {
            let name = format!("${} after {}", terms.name(names[0]), terms.name(names[1]));
            let name = *rest.insert(terms.symbols.intern(&name));
            if numbers[0] == number {
                clauses
                    .push((number, terms.tentatively(|terms| shared_opening(terms, names, name))));
            }
        }
        let rivals: Vec<&Rule> = rivals[number].iter().map(|&rival| rules[rival]).collect();
        let clause = terms.tentatively(|terms| translator.clause(terms, rule, &rivals, rest));
        clauses.push((number, clause.map_err(|Endless| number)?));
    }
    Ok(clauses)
}

fn shared_opening(terms: &mut Terms, names: [Atom; 2], rest: Atom) -> [Cell; 2] {
    let [mother, first, from, middle, to] = [(); 5].map(|()| terms.new_var());
    let head = terms.compound(names[0], &[mother, from, to]);
    let goals = [
        terms.compound(names[1], &[first, from, middle]),
        terms.compound(rest, &[first, mother, middle, to]),
    ];
    stored(terms, head, &goals)
}

fn stored(terms: &mut Terms, head: Cell, goals: &[Cell]) -> [Cell; 2] {
    let mut clause = [head, terms.conjunction(goals)];
    terms.store_all(&mut clause, &mut Vec::new()).expect("it was built with no cycle");
    clause
}

struct Translator<'a> {
    layouts: &'a Layouts,
    /// Whether some rule [leaves an operand open](leaves_operand_open).
    binds_late: bool,
}

impl Translator<'_> {
    /// The clause for a rule, or for the `rest` of it after a shared opening.
    fn clause(
        &self,
        terms: &mut Terms,
        rule: &Rule,
        rivals: &[&Rule],
        rest: Option<Atom>,
    ) -> Result<[Cell; 2], Endless> {
        let instance = self.instantiate(terms, rule)?;
        let (mut mother, mut daughters) = (instance.mother, instance.daughters.clone());
        if !rivals.is_empty() {
            // A rival must be shown the daughters as they were before this rule added to them.
            mother = terms.new_var();
            daughters.fill_with(|| terms.new_var());
        }
        let given = usize::from(rest.is_some());
        let found = daughters.iter().copied().zip(instance.daughters.iter().copied()).skip(given);
        let (mut goals, positions) = self.read_body(terms, &rule.body[given..], found);
        goals.extend(&instance.evaluations);
        for rival in rivals {
            let rival = self.instantiate(terms, rival)?;
            goals.push(instance.differs_from(terms, &rival, &daughters));
        }
        if !rivals.is_empty() {
            goals.push(terms.compound(Atom::EQUALS, &[mother, instance.mother]));
        }
        let name = rest.unwrap_or_else(|| name_of(terms, self.layouts, &rule.head));
        let head = terms.compound(name, &[&daughters[..given], &[mother], &positions].concat());
        Ok(stored(terms, head, &goals))
    }

    /// The goals that read some symbols, and the positions before and after them. Each daughter
    /// comes with its pattern, which is matched with a copy if the two are not one.
    fn read_body(
        &self,
        terms: &mut Terms,
        symbols: &[Symbol<Structure>],
        mut daughters: impl Iterator<Item = (Cell, Cell)>,
    ) -> (Vec<Cell>, [Cell; 2]) {
        let first = terms.new_var();
        let (mut goals, mut here) = (Vec::new(), first);
        for symbol in symbols {
            let next = terms.new_var();
            match symbol {
                Symbol::Word(word) => {
                    let word = terms.atom(word);
                    let list = terms.list_with_tail(&[word], next);
                    // Words before the first daughter go in the head, where they index the clause.
                    if goals.is_empty() {
                        terms.heap.bind(here, list);
                    } else {
                        goals.push(terms.compound(Atom::EQUALS, &[here, list]));
                    }
                }
                Symbol::Category(category) => {
                    let name = name_of(terms, self.layouts, category);
                    let (daughter, pattern) = daughters.next().expect("there is one for each");
                    goals.push(terms.compound(name, &[daughter, here, next]));
                    if daughter != pattern {
                        goals.push(terms.build("copy_term", &[daughter, pattern]));
                    }
                }
            }
            here = next;
        }
        (goals, [first, here])
    }

    fn instantiate(&self, terms: &mut Terms, rule: &Rule) -> Result<Instance, Endless> {
        let mut builder = Builder::new(terms, self.layouts);
        let mut mother = builder.category(&rule.head, Role::Value)?;
        let daughters = rule.daughters().map(|daughter| builder.category(daughter, Role::Pattern));
        let daughters: Vec<Cell> = daughters.collect::<Result<_, _>>()?;
        let mut computed = builder.computed;
        if self.binds_late && !daughters.is_empty() {
            // Any value that is passed up may hold something that this rule has just bound.
            computed.drain(..).for_each(|[written, value]| terms.heap.bind(value, written));
            computed.push([mother, terms.new_var()]);
            mother = computed[0][1];
        }
        let evaluations = computed.iter().map(|args| terms.build("$evaluate", args)).collect();
        Ok(Instance { mother, daughters, evaluations })
    }
}

/// A rule's categories as working terms, and the goals that finish its mother.
struct Instance {
    mother: Cell,
    daughters: Vec<Cell>,
    evaluations: Vec<Cell>,
}

impl Instance {
    /// The goal that fails if `rival` makes the same of the daughters that were `found`.
    fn differs_from(&self, terms: &mut Terms, rival: &Instance, found: &[Cell]) -> Cell {
        let [found, own, wanted] =
            [found, &self.daughters, &rival.daughters].map(|it| terms.list(it));
        let trees =
            [[self.mother, own], [rival.mother, wanted]].map(|it| terms.compound(Atom::MINUS, &it));
        let (applies, is_same) =
            (terms.build("copy_term", &[found, wanted]), terms.build("=@=", &trees));
        let repeats = terms.conjunction(&[&[applies], &rival.evaluations[..], &[is_same]].concat());
        terms.compound(Atom::NOT, &[repeats])
    }
}

/// Whether a value that the rule works out may keep a variable for a later rule to bind, as
/// `VP[SUBJ=?s, SEM=<walk(?s)>]` does.
fn leaves_operand_open(rule: &Rule) -> bool {
    let (mut operands, mut passed_up) = (Vec::new(), Vec::new());
    rule.head.each_variable(false, &mut |name, is_operand| {
        if is_operand { &mut operands } else { &mut passed_up }.push(name)
    });
    operands.iter().any(|operand| passed_up.contains(operand))
}
