//! Taking the steps of one solution's derivation again, on the nodes of the proof.
//!
//! Each item has one parent in its own table, so a solution's derivation is a chain of items. The
//! **open** nodes are the body of the item at hand, place for place. The chain is followed from its
//! first item, and each step gives the node that it selects a basis and children. A step that used
//! another table's solution only notes which: that has a chain of its own, for later.

use rustc_hash::FxHashMap;

use super::{Basis, NodeId, Proof, Use, Wait};
use crate::constraints::Conditional;
use crate::deducer::{Deduction, Inference, ItemId, OpenNodes, Tag, instantiate, unify_head};
use crate::explain::record::{Outcome, Record, Step};
use crate::explain::source::is_constraint;
use crate::machine::{Machine, Stop};
use crate::program::{ClauseId, strip_module};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

impl Proof {
    /// Proves the goals of a use as its solution was derived. The query's own solution
    /// has no caller to carry its residue to.
    pub(super) fn replay(
        &mut self,
        m: &mut Machine,
        d: &Deduction,
        Use { solution, goals, residue }: Use,
        has_caller: bool,
    ) -> Result<(), Stop> {
        let record: &Record = d.observer().ok_or_else(unfaithful)?;
        let step = |item: ItemId| record.steps[item.number() - 1];
        let earlier = |&item: &ItemId| match step(item).inference {
            Inference::Goal | Inference::Root | Inference::Instantiation => None,
            _ => step(item).from[0],
        };
        let chain: Vec<ItemId> = std::iter::successors(Some(solution), earlier).collect();
        goals.iter().for_each(|&goal| self.nodes[goal].basis = Basis::Open);
        let carriers = if has_caller { goals.clone() } else { Vec::new() };
        let mut open = OpenNodes(goals);
        for &item in chain.iter().rev() {
            m.spend(1 + open.0.len())?;
            let places = match earlier(&item) {
                Some(parent) => d.chart()[parent].tag.selected(),
                None if step(item).source.is_some() => &[0],
                // The key of a table may be more general than anything that waited.
                None if has_caller => {
                    self.open_key_constraints(m, step(item).clause, &mut open);
                    continue;
                }
                None => &[],
            };
            let before = earlier(&item).map(|parent| d.chart()[parent].clause);
            let waker = wakers(m, before, places, &open.0);
            self.take_step(m, d, step(item), places, &mut open)?;
            if earlier(&item).is_none() {
                self.open_key_constraints(m, step(item).clause, &mut open);
            }
            let is_solution = d.chart()[item].tag == Tag::Solution;
            self.follow_delays(m, d, step(item).clause, is_solution, &open.0, waker)?;
        }
        self.join_residue(m, step(solution).clause, open.0, residue, &carriers)
    }

    /// Adds nodes for the constraints that end the first `clause` of a table. They are the caller's,
    /// so they are nobody's children here.
    fn open_key_constraints(&mut self, m: &mut Machine, clause: Cell, open: &mut OpenNodes) {
        for _ in open.0.len()..m.terms.list_items(m.terms.arg(clause, 1)).0.len() {
            open.0.push(self.add(m.terms.new_var(), Basis::Open));
        }
    }

    /// Replaces the open nodes at `places` by those that `step` puts in front.
    fn take_step(
        &mut self,
        m: &mut Machine,
        d: &Deduction,
        step: Step,
        places: &[usize],
        open: &mut OpenNodes,
    ) -> Result<(), Stop> {
        let outcome = step.outcome.map(|outcome| Outcome::load(&mut m.terms, outcome));
        let places = outcome.as_ref().map_or(places, |outcome| &outcome.places).to_vec();
        let taken = open.at(&places);
        let new = match (outcome, step.source, step.from[1]) {
            (Some(outcome), ..) => self.by_machine(m, &taken, outcome)?,
            (_, Some(clause), _) => self.by_clause(m, taken[0], clause)?,
            (.., Some(solution)) => self.by_solution(m, d, taken, solution)?,
            _ => Vec::new(),
        };
        open.replace(&places, new);
        Ok(())
    }

    fn by_clause(
        &mut self,
        m: &mut Machine,
        node: NodeId,
        clause: ClauseId,
    ) -> Result<Vec<NodeId>, Stop> {
        let body = instantiate(m, self.nodes[node].goal, clause).ok_or_else(unfaithful)?;
        let children = self.add_all(&body);
        self.nodes[node].basis = Basis::Clause(m.program[clause].origin);
        self.nodes[node].children = children.clone();
        Ok(children)
    }

    fn by_solution(
        &mut self,
        m: &mut Machine,
        d: &Deduction,
        goals: Vec<NodeId>,
        solution: ItemId,
    ) -> Result<Vec<NodeId>, Stop> {
        let (parts, mut variables) = (m.terms.list_items(d.chart()[solution].clause).0, Vec::new());
        let literals: Vec<Cell> = goals.iter().map(|&goal| self.nodes[goal].goal).collect();
        let goal = m.terms.conjunction(&literals);
        unify_head(m, goal, parts[0], &mut variables).then_some(()).ok_or_else(unfaithful)?;
        let mut residue = Vec::new();
        for &literal in &parts[1..] {
            let node = self.add(m.terms.load(literal, &mut variables), Basis::Open);
            self.nodes[node].wait = Some(Wait::new(alone(m, literal)?, d.waits(literal)));
            residue.push(node);
        }
        goals.iter().for_each(|&goal| self.nodes[goal].basis = Basis::Solution(self.uses.len()));
        self.uses.push(Use { solution, goals, residue: residue.clone() });
        Ok(residue)
    }

    /// The last of `taken` was selected. The others were asleep, and went along.
    fn by_machine(
        &mut self,
        m: &mut Machine,
        taken: &[NodeId],
        outcome: Outcome,
    ) -> Result<Vec<NodeId>, Stop> {
        let (&node, sleepers) = taken.split_last().ok_or_else(unfaithful)?;
        // The forms are taken first, as the proof may know more than the step did.
        let mut forms = |goals: &[Cell]| -> Result<Vec<Cell>, Stop> {
            goals.iter().map(|&goal| m.stored(goal)).collect()
        };
        let (afterwards, left) =
            (forms(&outcome.goals[..sleepers.len()])?, forms(&outcome.residue)?);
        for (&sleeper, form) in sleepers.iter().zip(afterwards) {
            self.nodes[sleeper].basis = Basis::Asleep;
            if let Some(wait) = self.nodes[sleeper].wait.as_mut().filter(|it| it.form != form) {
                wait.woken = Some((form, Some(node)));
            }
        }
        let mut pairs = taken.iter().zip(outcome.goals);
        if !pairs.all(|(&own, instance)| m.terms.unify(self.nodes[own].goal, instance)) {
            return Err(unfaithful());
        }
        let mut residue = self.add_all(&outcome.residue);
        for (&node, form) in residue.iter().zip(left) {
            self.nodes[node].wait = Some(Wait::new(form, true));
            if self.nodes[node].goal != Atom::UNDEFINED.into()
                && !is_constraint(m, self.nodes[node].goal)
            {
                self.loose.add(node);
            }
        }

        let goal = strip_module(&m.terms, Atom::USER, self.nodes[node].goal).1;
        let is_literal =
            m.callee(goal).is_some() || m.terms.args_of::<1>(goal, Atom::NOT).is_some();
        let new = self.add_all(&outcome.new);
        if let (true, &[visit]) = (is_literal, &outcome.visits[..]) {
            self.nodes[node].basis = Basis::Visit(visit);
        } else {
            let seen = outcome.visits.iter().map(|&it| self.add(Cell::NIL, Basis::Visit(it)));
            self.nodes[node].children = seen.chain(new.iter().copied()).collect();
            self.nodes[node].basis = if is_literal { Basis::BuiltIn } else { Basis::Control };
        }
        residue.extend(new);
        Ok(residue)
    }

    /// Notes which literals of a stored clause wait, and which its step has woken.
    fn follow_delays(
        &mut self,
        m: &mut Machine,
        d: &Deduction,
        clause: Cell,
        is_solution: bool,
        open: &[NodeId],
        waker: impl Fn(NodeId) -> Option<NodeId>,
    ) -> Result<(), Stop> {
        for (literal, &node) in m.terms.list_items(m.terms.arg(clause, 1)).0.into_iter().zip(open) {
            let is_declared = d.waits(literal);
            let waits = is_declared || is_solution;
            if !waits && self.nodes[node].wait.is_none() {
                continue;
            }
            let form = alone(m, literal)?;
            let wait = self.nodes[node].wait.get_or_insert_with(|| Wait::new(form, is_declared));
            // A control rule does not say when it would wait no longer: the last binding counts.
            let wakes = match wait.woken {
                Some((earlier, _)) => !wait.is_declared && earlier != form,
                None => wait.form != form,
            };
            if waits {
                (wait.form, wait.is_declared, wait.woken) = (form, is_declared, None);
            } else if wakes {
                wait.woken = Some((form, waker(node)));
            }
        }
        Ok(())
    }

    /// Identifies the nodes left `open` by the stored `clause` with the caller's `residue`. A table
    /// drops a literal that repeats another in a residue, so there may be more open nodes than the
    /// caller was given. Each of those refers to its twin.
    fn join_residue(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        open: Vec<NodeId>,
        residue: Vec<NodeId>,
        carriers: &[NodeId],
    ) -> Result<(), Stop> {
        let mut dropped = Vec::new();
        if open.len() > residue.len() {
            let clause = m.terms.load(clause, &mut Vec::new());
            let parts = m.terms.list_items(clause).0;
            let solution = Conditional::new(&mut m.terms, &parts[..1], &parts[1..]);
            dropped = solution.map_err(|_| unfaithful())?.repeats();
        }
        let places = (0..open.len()).filter(|place| !dropped.contains(place));
        let kept: Vec<NodeId> = places.map(|place| open[place]).collect();
        for (&own, theirs) in kept.iter().zip(residue) {
            if !m.terms.unify(self.nodes[own].goal, self.nodes[theirs].goal) {
                return Err(unfaithful());
            }
            self.take_over(own, theirs, carriers);
        }
        for repeat in dropped.into_iter().map(|place| open[place]) {
            let goal = self.nodes[repeat].goal;
            let twin = kept.iter().find(|&&twin| m.terms.subsumes(goal, self.nodes[twin].goal));
            let &twin = twin.ok_or_else(unfaithful)?;
            m.terms.unify(goal, self.nodes[twin].goal);
            (self.nodes[repeat].basis, self.nodes[repeat].wait) = (Basis::Same(twin), None);
        }
        Ok(())
    }
}

/// For each of the `open` nodes of a stored clause: the selected node to name, if this step turns
/// out to wake it. Of several selected ones, that is the first that shares a variable with it.
fn wakers(
    m: &Machine,
    clause: Option<Cell>,
    selected: &[usize],
    open: &[NodeId],
) -> impl Fn(NodeId) -> Option<NodeId> + use<> {
    let mut partners = FxHashMap::default();
    if let (Some(clause), [_, _, ..]) = (clause, selected) {
        let body = m.terms.list_items(m.terms.arg(clause, 1)).0;
        for (&literal, &node) in body.iter().zip(open) {
            let variables = m.terms.variables(literal);
            let shares =
                |&&place: &&usize| variables.iter().any(|&it| m.terms.occurs(it, body[place]));
            partners.extend(selected.iter().find(shares).map(|&place| (node, open[place])));
        }
    }
    let first = selected.first().map(|&place| open[place]);
    move |node| partners.get(&node).copied().or(first)
}

/// A literal of a stored clause, with its variables numbered by itself.
fn alone(m: &mut Machine, literal: Cell) -> Result<Cell, Stop> {
    let literal = m.terms.load(literal, &mut Vec::new());
    m.stored(literal)
}

/// The error for a step that cannot be taken again as it was recorded.
fn unfaithful() -> Stop {
    let fault = Diagnostic::error("the derivation of this answer is not a proof");
    Stop::Fault(fault.note("a term must have been changed in place, as by `setarg/3`"))
}
