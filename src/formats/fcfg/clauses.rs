//! From rules to clauses.

use super::build::Builder;
use super::layout::Layouts;
use super::read::Structure;
use super::{Rule, name_of, rivals};
use crate::formats::evaluate::Endless;
use crate::formats::logic::Role;
use crate::formats::productions::Symbol;
use crate::term::{Atom, Cell, Terms};

/// The stored head and body of each rule's clause. An error is the number of a rule with a value
/// that cannot be reduced.
pub fn translate(
    terms: &mut Terms,
    layouts: &Layouts,
    rules: &[&Rule],
) -> Result<Vec<[Cell; 2]>, usize> {
    let binds_late = rules.iter().any(|rule| leaves_operand_open(rule));
    let translator = Translator { layouts, binds_late };
    let clause = |(number, rivals): (usize, Vec<usize>)| {
        let rivals: Vec<&Rule> = rivals.into_iter().map(|rival| rules[rival]).collect();
        terms
            .tentatively(|terms| translator.clause(terms, rules[number], &rivals))
            .map_err(|Endless| number)
    };
    rivals::rivals(rules).into_iter().enumerate().map(clause).collect()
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
    fn clause(
        &self,
        terms: &mut Terms,
        rule: &Rule,
        rivals: &[&Rule],
    ) -> Result<[Cell; 2], Endless> {
        let instance = self.instantiate(terms, rule)?;
        let (mut mother, mut daughters) = (instance.mother, instance.daughters.clone());
        if !rivals.is_empty() {
            // A rival must be shown the daughters as they were before this rule added to them.
            mother = terms.new_var();
            daughters.fill_with(|| terms.new_var());
        }
        let found = daughters.iter().copied().zip(instance.daughters.iter().copied());
        let (mut goals, positions) = self.read_body(terms, &rule.body, found);
        goals.extend(&instance.evaluations);
        for rival in rivals {
            let rival = self.instantiate(terms, rival)?;
            goals.push(instance.differs_from(terms, &rival, &daughters));
        }
        if !rivals.is_empty() {
            goals.push(terms.compound(Atom::EQUALS, &[mother, instance.mother]));
        }
        let name = name_of(terms, self.layouts, &rule.head);
        let head = terms.compound(name, &[mother, positions[0], positions[1]]);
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
