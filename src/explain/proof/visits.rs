//! The parts of a proof that the meta-interpreter saw on the machine.

use super::loose::is_same;
use super::{Basis, NodeId, Proof, Proved, Wait};
use crate::deducer::{is_delayed, literals};
use crate::explain::meta_interpreter::{Grounds, QUERY, Visit, proof_of_lemma};
use crate::explain::source::is_users;
use crate::host::Limit;
use crate::machine::{Machine, Stop};
use crate::program::strip_module;
use crate::term::{Atom, Cell};

/// The most steps to spend on proving one goal afresh.
const PATIENCE: u64 = 1_000_000;
/// The most times that a goal is proved afresh beneath itself.
const MOST_WAYS: usize = 8;

impl Proof {
    /// Gives a node the goal, the grounds and the children of a visit.
    pub(super) fn unfold_visit(
        &mut self,
        m: &mut Machine,
        node: NodeId,
        visit: Cell,
    ) -> Result<(), Stop> {
        let Some(visit) = Visit::read(&m.terms, visit) else {
            self.nodes[node].basis = Basis::Unseen;
            return Ok(());
        };
        let children = m.terms.list_items(visit.children).0.into_iter();
        let children = children.map(|child| self.add(Cell::NIL, Basis::Visit(child))).collect();
        let node = &mut self.nodes[node];
        (node.goal, node.children) = (visit.goal, children);
        node.basis = match visit.grounds(&m.terms) {
            Grounds::BuiltIn => Basis::BuiltIn,
            Grounds::Held(form) => {
                node.goal = form;
                Basis::BuiltIn
            }
            Grounds::Clause(origin) => Basis::Clause(origin),
            Grounds::Table(lemma, residue) => Basis::Lemma(lemma, residue),
            Grounds::Unseen => Basis::Unseen,
            Grounds::Asleep(form) => {
                node.wait = Some(Wait::new(m.stored(form)?, true));
                Basis::Asleep
            }
        };
        Ok(())
    }

    /// Opens the proof of a lemma that answered a node, and gave its caller the residue `given`.
    pub(super) fn unfold_lemma(
        &mut self,
        m: &mut Machine,
        node: NodeId,
        (lemma, given): (usize, Cell),
        depth: usize,
    ) -> Result<(), Stop> {
        let Some(proof) = proof_of_lemma(m, lemma) else {
            return self.prove_afresh(m, node, depth);
        };
        if m.terms.arg(proof, 1) == Cell::NIL && self.repeats(m, node, Proved::Lemma(lemma))? {
            return Ok(());
        }
        let proof = m.terms.load(proof, &mut Vec::new());
        m.terms.unify(given, m.terms.arg(proof, 1));
        let residue = m.terms.list_items(m.terms.arg(proof, 1)).0;
        self.conditions.extend(residue.into_iter().map(|literal| (depth, node, literal)));
        self.adopt(m, node, m.terms.arg(proof, 0));
        Ok(())
    }

    /// A literal that slept on the machine came back in a residue, or else was woken there.
    pub(super) fn unfold_sleeper(
        &mut self,
        m: &mut Machine,
        node: NodeId,
        depth: usize,
    ) -> Result<(), Stop> {
        let goal = self.nodes[node].goal;
        let carriers = self.conditions.iter().rev().filter(|it| is_same(m, goal, it.2));
        let carriers: Vec<NodeId> = carriers.map(|&(_, lemma, _)| lemma).collect();
        self.nodes[node].wait.iter_mut().for_each(|wait| wait.carried_by.extend(&carriers));
        if let Some(later) = self.loose.take_twin(m, &self.nodes, node)? {
            self.take_over(node, later, &[]);
            return Ok(());
        }
        let form = m.stored(goal)?;
        if m.in_query(|m| is_delayed(m, form))? {
            // It is not in the residue, so it was solved under bindings that were not kept.
            self.nodes[node].basis = Basis::Unseen;
            self.nodes[node].wait.iter_mut().for_each(|wait| wait.woken = None);
            return Ok(());
        }
        if let Some(wait) = &mut self.nodes[node].wait {
            wait.woken.get_or_insert((form, None));
        }
        self.prove_afresh(m, node, depth)
    }

    /// Looks for a derivation of a goal that is known to hold, but has no visit. That happens to a
    /// literal that the machine woke by itself, and to a solution that has no lemma. The goal is
    /// run again, under a limit of its own, unless it has side effects.
    pub(super) fn prove_afresh(
        &mut self,
        m: &mut Machine,
        node: NodeId,
        depth: usize,
    ) -> Result<(), Stop> {
        let goal = self.nodes[node].goal;
        let Some((pred, _)) = m.callee(goal).filter(|&(pred, _)| is_users(m, pred)) else {
            let inner = literals_of_coroutine(m, goal).into_iter();
            self.nodes[node].children = inner.map(|it| self.add(it, Basis::Asleep)).collect();
            self.nodes[node].basis = Basis::BuiltIn;
            return Ok(());
        };
        self.nodes[node].basis = Basis::Unseen;
        let (goal, mut found) = (m.stored(goal)?, None);
        // Unlike a lemma, such a proof may come round to its own goal. It then takes another way.
        let tried = self.reproved.iter().filter(|&&(_, above)| above == goal).count();
        if m.program.analyse(&mut m.terms, pred).has_effect || tried > MOST_WAYS {
            return Ok(());
        }
        self.reproved.push((depth, goal));
        match m.in_query(|m| m.with_own_steps(PATIENCE, |m| search(m, goal, tried, &mut found))) {
            Ok(()) | Err(Stop::Limit(Limit::Steps) | Stop::Uncaught(_)) => {}
            Err(stop) => return Err(stop),
        }
        if let Some(visit) = found {
            let visit = m.terms.load(visit, &mut Vec::new());
            self.adopt(m, node, visit);
        }
        Ok(())
    }

    /// Makes a working visit, whose goal is as general as the node's, its proof.
    fn adopt(&mut self, m: &mut Machine, node: NodeId, visit: Cell) {
        let [own, theirs] = [self.nodes[node].goal, m.terms.arg(visit, 0)]
            .map(|goal| strip_module(&m.terms, Atom::USER, goal).1);
        let fits = m.terms.unify(own, theirs);
        self.nodes[node].basis = if fits { Basis::Visit(visit) } else { Basis::Unseen };
    }
}

/// The literals of the goal of a `freeze/2` or a `when/2`, if none is a control construct.
fn literals_of_coroutine(m: &mut Machine, goal: Cell) -> Vec<Cell> {
    let (module, goal) = strip_module(&m.terms, Atom::USER, goal);
    let inner = match m.terms.as_compound(goal).map(|(it, args)| (m.terms.name(it.name()), args)) {
        Some(("freeze" | "when", &[_, inner])) => literals(m, module, inner),
        _ => Vec::new(),
    };
    if inner.iter().all(|&literal| m.callee(literal).is_some()) { inner } else { Vec::new() }
}

/// Finds a stored visit that proves the stored `goal` as it stands, after the first `tried` that
/// do. One that has a condition is a last resort.
fn search(m: &mut Machine, goal: Cell, tried: usize, found: &mut Option<Cell>) -> Result<(), Stop> {
    let literal = m.terms.load(goal, &mut Vec::new());
    let visit = Visit::new(&mut m.terms, literal, QUERY).term;
    let resolve = m.terms.build("$resolve", &[visit]);
    let (mut answer, mut passed) = (m.first_answer(resolve, visit)?, 0);
    while let Some(visit) = answer {
        if m.stored(m.terms.arg(visit, 0))? == goal {
            let is_plain = !m.is_undefined() && m.residue().is_empty();
            if is_plain && passed == tried {
                *found = Some(m.stored(visit)?);
                break;
            } else if is_plain {
                passed += 1;
            } else if found.is_none() && tried == 0 {
                *found = Some(m.stored(visit)?);
            }
        }
        answer = m.next_answer()?;
    }
    Ok(())
}
