//! A system's axioms, inference rules and goals, all as rules.
//!
//! They are asked for once a sentence, so their clauses may depend on it and on the grammar.

use super::{ANSWERS, ITEMS, marks};
use crate::forest::NodeId;
use crate::machine::{Machine, Stop};
use crate::program::PredId;
use crate::syntax::Diagnostic;
use crate::systems;
use crate::term::{Atom, Cell};

/// Its terms are stored, with their variables numbered together.
pub struct InferenceRule {
    pub antecedents: Vec<Cell>,
    /// The places of the antecedents that are mere triggers.
    pub triggers: Vec<usize>,
    /// Its name and its consequent.
    pub result: [Cell; 2],
    /// One goal for all its side conditions.
    pub conditions: Cell,
    /// The weights and actions that its clause gave.
    pub marks: Vec<NodeId>,
    /// Where its consequent goes.
    pub table: usize,
}

/// `answer` is stored: the head of an answer, the start symbol, and the place for another value.
pub fn read_rules(m: &mut Machine, answer: [Cell; 3]) -> Result<Vec<InferenceRule>, Stop> {
    let (mut rules, home) = (Vec::new(), systems::home(m));
    solutions(m, "initial_item", 1, |m, _, args| {
        let name = m.terms.atom("axiom");
        rules.push(InferenceRule::new(m, &[], [name, args[0]], Atom::TRUE.into(), ITEMS)?);
        Ok(())
    })?;
    solutions(m, "inference", 4, |m, pred, args| {
        let [antecedents, conditions] = [1, 3].map(|arg| m.terms.expect_list(args[arg]));
        let (Ok(antecedents), Ok(conditions)) = (antecedents, conditions) else {
            let fault =
                format!("the rule `{}` is not well formed", m.syntax.show(&m.terms, args[0]));
            let help = "write `inference(Name, [Antecedent, …], Consequent, [Condition, …])`";
            return Err(fault_in(m, pred, Diagnostic::error(fault).help(help)));
        };
        let all = m.terms.conjunction(&conditions);
        let all = if conditions.is_empty() { all } else { m.qualified(home, all) };
        rules.push(InferenceRule::new(m, &antecedents, [args[0], args[2]], all, ITEMS)?);
        Ok(())
    })?;
    solutions(m, "trigger", 2, |m, pred, args| declare_trigger(m, pred, &mut rules, args))?;
    solutions(m, "final_item", 2, |m, _, args| {
        // The value gives the start symbol its arguments, or else it is the answer itself.
        let mut variables = Vec::new();
        let [head, start, other] = answer.map(|part| m.terms.load(part, &mut variables));
        let [is_start, is_other] = [start, other].map(|it| m.terms.build("=", &[args[1], it]));
        let if_start = m.terms.compound(Atom::ARROW, &[is_start, Atom::TRUE.into()]);
        let either = m.terms.compound(Atom::SEMICOLON, &[if_start, is_other]);
        let name = m.terms.atom("goal");
        rules.push(InferenceRule::new(m, &args[..1], [name, head], either, ANSWERS)?);
        Ok(())
    })?;
    Ok(rules)
}

impl InferenceRule {
    fn new(
        m: &mut Machine,
        antecedents: &[Cell],
        [name, consequent]: [Cell; 2],
        conditions: Cell,
        table: usize,
    ) -> Result<InferenceRule, Stop> {
        // What its clause left delayed is a condition too.
        let goals = [m.residue(), vec![conditions]].concat();
        let conditions = m.terms.conjunction(&goals);
        let mut parts = [&[name, consequent, conditions], antecedents].concat();
        m.store_all(&mut parts)?;
        Ok(InferenceRule {
            antecedents: parts.split_off(3),
            triggers: Vec::new(),
            result: [parts[0], parts[1]],
            conditions: parts[2],
            marks: marks(m).collect(),
            table,
        })
    }
}

/// `trigger(Name, Number)`, where antecedents are numbered from 1.
fn declare_trigger(
    m: &mut Machine,
    pred: PredId,
    rules: &mut [InferenceRule],
    args: &[Cell],
) -> Result<(), Stop> {
    let mut name = [args[0]];
    m.store_all(&mut name)?;
    if !may_name_a_rule(m, args[0]) {
        let fault =
            Diagnostic::error(format!("there is no rule `{}`", m.syntax.show(&m.terms, args[0])));
        return Err(fault_in(m, pred, fault.help("a trigger names a rule of `inference/4`")));
    }
    let number = m.terms.expect_count(args[1]).ok();
    for rule in rules.iter_mut().filter(|rule| m.terms.stored_subsumes(&name, &rule.result[..1])) {
        let Some(number) = number.filter(|it| (1..=rule.antecedents.len()).contains(it)) else {
            let (name, number) =
                (m.syntax.show(&m.terms, rule.result[0]), m.syntax.show(&m.terms, args[1]));
            let fault =
                Diagnostic::error(format!("the rule `{name}` has no antecedent `{number}`"));
            return Err(fault_in(m, pred, fault.help("the first is number 1")));
        };
        rule.triggers.push(number - 1);
    }
    Ok(())
}

/// This goes by the clauses, since a rule need not be there for every grammar and sentence.
fn may_name_a_rule(m: &mut Machine, name: Cell) -> bool {
    let Some(pred) = systems::predicate(m, "inference", 4) else { return false };
    let open: Vec<Cell> = (0..4).map(|_| m.terms.new_var()).collect();
    let heads: Vec<Cell> = if let Some(database) = m.program.database(pred) {
        let clauses = database.matching(&m.terms, &open);
        let copies: Vec<Cell> = clauses.map(|clause| m.terms.recall(&clause.record)).collect();
        copies.into_iter().map(|copy| m.terms.arg(copy, 0)).collect()
    } else {
        let clauses = m.program[pred].clauses().iter();
        clauses.map(|&id| m.terms.load(m.program[id].head, &mut Vec::new())).collect()
    };
    heads.into_iter().any(|head| {
        let snapshot = m.terms.heap.snapshot();
        let fits = m.terms.unify(m.terms.arg(head, 0), name);
        m.terms.heap.restore(snapshot);
        fits
    })
}

/// Shows `visit` each solution of one of the system's predicates, if it has that.
fn solutions(
    m: &mut Machine,
    name: &str,
    arity: usize,
    mut visit: impl FnMut(&mut Machine, PredId, &[Cell]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let Some(pred) = systems::predicate(m, name, arity) else { return Ok(()) };
    let args = |m: &mut Machine| (0..arity).map(|_| m.terms.new_var()).collect();
    m.each_solution((m.program[pred].module, name), args, |m, args| visit(m, pred, args))
}

pub fn fault_in(m: &Machine, pred: PredId, fault: Diagnostic) -> Stop {
    Stop::Fault(m.program.place_of(pred).into_iter().fold(fault, Diagnostic::at))
}
