//! Resolving a visited literal with the program's clauses, static or dynamic.
//!
//! The clauses are read as terms, and chosen by `'$one_of'/3`, which leaves the choice point. In
//! the context `C`, the body `q(X), !, r(X)` is then run as
//! `'$step'(C, q(X)), !, '$step'(C, r(X))`.

use super::attempts::{note_clause, opening_words};
use super::visit::{Context, Visit, number, site};
use crate::machine::{Machine, Next, Stop};
use crate::program::{ClauseId, Conditional, Control, Definition, PredId, has_cut, strip_module};
use crate::term::{Atom, Cell, Terms};

/// A working copy of a clause.
pub struct Rule {
    pub head: Cell,
    pub body: Cell,
    /// Where the names in its body are looked up.
    pub module: Atom,
    pub site: Cell,
}

/// The clauses that might match a call, each as a working term for [`load_rule`].
pub fn rules_for(m: &mut Machine, pred: PredId, args: &[Cell]) -> Vec<Cell> {
    if let Some(database) = m.program.database(pred) {
        let clauses = database.matching(&m.terms, args);
        m.note_read(pred);
        let copies = clauses.map(|clause| {
            let site = site(&mut m.terms, clause.origin.as_deref().copied());
            let parts = [m.terms.recall(&clause.record), clause.module.into(), site];
            m.terms.compound(Atom::NECK, &parts)
        });
        return copies.collect();
    } else if !matches!(m.program[pred].definition, Definition::Static(_)) {
        return Vec::new();
    }
    let word = m.word_to_predict_by(pred, args);
    let clauses = m.program.predicted_clauses(&m.terms, pred, args, word);
    clauses.into_iter().map(|id| Cell::count(id.0 as usize)).collect()
}

pub fn load_rule(m: &mut Machine, clause: Cell) -> Option<Rule> {
    if let Some([copy, module, site]) = m.terms.args_of(clause, Atom::NECK) {
        let [head, body] = m.terms.args_of(copy, Atom::NECK)?;
        return Some(Rule { head, body, module: m.terms.as_atom(module)?, site });
    }
    let id = number(&m.terms, clause).filter(|&id| id < m.program.clause_count())?;
    let (clause, mut variables) = (m.program[ClauseId(id as u32)], Vec::new());
    let [head, body] = [clause.head, clause.body].map(|it| m.terms.load(it, &mut variables));
    Some(Rule { head, body, module: clause.module, site: site(&mut m.terms, clause.origin) })
}

/// Tries each clause on a visited literal, past any table or delay of its predicate.
pub fn resolve_visit(m: &mut Machine, visit: Visit) -> Next {
    let Some((pred, args)) = m.callee(visit.goal) else { return Next::Fail };
    let [first, ref rest @ ..] = rules_for(m, pred, &args)[..] else { return Next::Fail };
    let may_cut = m.program.database(pred).is_some_and(|database| database.has_rules)
        || m.program.analyse(&mut m.terms, pred).has_cut;
    let barrier = may_cut.then(|| m.cut_barrier());
    let (clause, rest) = (m.terms.new_var(), m.terms.list(rest));
    let [enter, choose] =
        ["$clause", "$one_of"].map(|name| m.program.system(&mut m.terms, name, 3));
    m.call_next(enter, &[visit.term, clause, barrier.unwrap_or(Cell::NIL)]);
    m.call_now(choose, &[rest, first, clause])
}

/// Starts on a clause, whose cuts go back to `barrier`.
pub(super) fn enter_clause(
    m: &mut Machine,
    visit: Visit,
    clause: Cell,
    barrier: Cell,
) -> Result<Next, Stop> {
    let Some(Rule { head, body, module, site }) = load_rule(m, clause) else {
        return Ok(Next::Fail);
    };
    let (words, goal) = (opening_words(m, head), strip_module(&m.terms, Atom::USER, visit.goal).1);
    if !(m.terms.unify(goal, head) && m.terms.unify(visit.grounds, site)) {
        return Ok(Next::Fail);
    }
    note_clause(m, visit.call, words);
    let context = Context::new(&mut m.terms, visit.children, visit.call, site);
    // A table treats a call differently while a cut awaits it, so the barrier ends there.
    let goals = m.terms.operands(body, Atom::COMMA);
    let cuts = goals.iter().rposition(|&goal| has_cut(&m.terms, goal));
    let (before, after) = goals.split_at(cuts.map_or(0, |last| last + 1));
    for (goals, barrier) in [(after, Cell::NIL), (before, barrier)] {
        let body = m.terms.conjunction(goals);
        if m.terms.deref(body) != Atom::TRUE.into() {
            let body = watched_body(m, module, body, context);
            m.call_next(m.known.interpret, &[body, Atom::USER.into(), barrier]);
        }
    }
    Ok(Next::Proceed)
}

/// `body` with its control constructs as they are, and each literal watched.
pub(super) fn watched_body(m: &mut Machine, module: Atom, body: Cell, context: Context) -> Cell {
    let root = m.terms.new_var();
    let mut holes = vec![(root, module, body)];
    while let Some((hole, module, goal)) = holes.pop() {
        let (module, goal) = strip_module(&m.terms, module, goal);
        let mut later = |terms: &mut Terms, part| {
            holes.push((terms.new_var(), module, part));
            holes[holes.len() - 1].0
        };
        let watched = if let Some(parts) = Conditional::read(&m.terms, goal) {
            let [condition, then] =
                [parts.condition, parts.then].map(|part| later(&mut m.terms, part));
            let otherwise = parts.otherwise.map(|part| later(&mut m.terms, part));
            let watched = Conditional { condition, then, otherwise, ..parts };
            join_conditional(m, watched, module, parts.condition, context)
        } else if let Some(Control::Or(left, right)) = Control::of(&m.terms, goal) {
            let parts = [left, right].map(|part| later(&mut m.terms, part));
            m.terms.compound(Atom::SEMICOLON, &parts)
        } else if let Some(parts) = m.terms.args_of::<2>(goal, Atom::COMMA) {
            let parts = parts.map(|part| later(&mut m.terms, part));
            m.terms.compound(Atom::COMMA, &parts)
        } else if goal == Atom::CUT.into() {
            goal
        } else {
            let literal = m.qualified(module, goal);
            context.watch(&mut m.terms, literal)
        };
        m.terms.heap.bind(hole, watched);
    }
    root
}

/// Puts `parts` together. The else-branch records that the condition as `written` failed.
fn join_conditional(
    m: &mut Machine,
    parts: Conditional,
    module: Atom,
    written: Cell,
    context: Context,
) -> Cell {
    let guarded = m.terms.compound(parts.arrow, &[parts.condition, parts.then]);
    parts.otherwise.map_or(guarded, |otherwise| {
        let written = m.qualified(module, written);
        let note = m.terms.build("$otherwise", &[context.term, written]);
        let otherwise = m.terms.compound(Atom::COMMA, &[note, otherwise]);
        m.terms.compound(Atom::SEMICOLON, &[guarded, otherwise])
    })
}

/// If `literal` is a conditional: a goal that follows the calls of its condition, and
/// binds `branch` to what is then left to prove.
pub fn watched_condition(
    m: &mut Machine,
    literal: Cell,
    branch: Cell,
    context: Context,
) -> Option<Cell> {
    let (module, goal) = strip_module(&m.terms, Atom::USER, literal);
    let parts = Conditional::read(&m.terms, goal)?;
    let mut choose = |part| {
        let part = m.qualified(module, part);
        m.terms.compound(Atom::EQUALS, &[branch, part])
    };
    let (then, otherwise) = (choose(parts.then), parts.otherwise.map(choose));
    let condition = m.qualified(module, parts.condition);
    let condition = context.watch(&mut m.terms, condition);
    let watched = Conditional { condition, then, otherwise, ..parts };
    Some(join_conditional(m, watched, module, parts.condition, context))
}
