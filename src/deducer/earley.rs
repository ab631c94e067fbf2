//! Earley deduction (Pereira & Warren 1983, §4).
//!
//! The **state** is the set of derived clauses. **Instantiation** adds an instance of a nonunit
//! program clause whose head unifies with a selected literal. **Reduction** removes a selected
//! literal that unifies with a unit clause, of the program or of the state. A new clause is
//! **blocked** if one in the state subsumes it.
//!
//! Departures: a clause whose whole body is delayed counts as a unit clause, and passes its body
//! on as a residue. A declared abstraction restricts a literal before it instantiates.
//! If the query reaches a cut or a test, the clauses that each call predicts are kept apart. Given
//! `p(X) :- once(colour(X))`, the unit clause `p(green)` is no solution of the call `p(X)`.
//! Where solutions are pruned by entailment, unit clauses are instantiated too, to be among them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::agenda::Job;
use super::chart::{Draft, Inference, Item, ItemId};
use super::delegate::Batch;
use super::keys::{Chosen, constrained_table};
use super::literal::{Kind, examine};
use super::partners::Partners;
use super::resolve::{candidates, instantiate, store_clause};
use super::rules::Tag;
use super::turns::Turns;
use super::weakening::Abstracted;
use super::workspace::{Until, Workspace, charge_step};
use crate::constraints::STORE;
use crate::machine::{Machine, Stop};
use crate::program::{Logic, PredId, strip_module};
use crate::tabling::{Solutions, TableId, Tables};
use crate::term::{Atom, Cell, TermIndex};

/// The goal statement and its reducts are kept apart from the other clauses, as if in a table of
/// their own, since the program may have a predicate `ans` too.
const GOAL: usize = 0;
const OTHER: usize = 1;

/// The clauses of the state that have been combined with all earlier ones.
pub struct State {
    /// Both are filed by predicate and by table.
    by_selected_literal: Partners<ItemId, (PredId, usize)>,
    units_by_head: Partners<ItemId, (PredId, usize)>,
    /// For each table: the unit clauses, as rows and as items.
    units: Vec<(Solutions, Vec<ItemId>)>,
    /// The table of each call that is kept apart.
    tables: FxHashMap<Cell, usize>,
    /// Of those calls, the ones whose variables no test can see. They serve their instances too.
    general_calls: TermIndex<Cell>,
    /// The calls that have constraints or substitutes, which are all kept apart, and the table of each.
    pub keys: Tables,
    numbers: FxHashMap<TableId, usize>,
    keys_by_number: FxHashMap<usize, TableId>,
}

impl Default for State {
    fn default() -> State {
        State {
            by_selected_literal: Partners::default(),
            units_by_head: Partners::default(),
            units: [GOAL, OTHER].map(|_| (Solutions::new(1), Vec::new())).into(),
            tables: FxHashMap::default(),
            general_calls: TermIndex::default(),
            keys: Tables::default(),
            numbers: FxHashMap::default(),
            keys_by_number: FxHashMap::default(),
        }
    }
}

impl State {
    /// The state starts with the goal statement.
    pub fn start(
        w: &mut Workspace,
        m: &mut Machine,
        head: Cell,
        goal: &[Cell],
    ) -> Result<State, Stop> {
        let (mut state, statement) = (State::default(), store_clause(m, head, goal)?);
        state.add_to_state(w, m, Draft::first(statement, Inference::Goal, GOAL, None))?;
        Ok(state)
    }

    /// Combines each clause of the state with the program, and with the clauses combined before it.
    pub fn run(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        mut until: Until,
    ) -> Result<(), Stop> {
        while let Some(job) = w.next_job(m, &mut until)? {
            match job {
                Job::Combine(unit) if w.chart[unit].tag == Tag::Solution => {
                    self.reduce_with(w, m, unit)?
                }
                Job::Combine(item) => self.instantiate_and_reduce(w, m, item)?,
                Job::More(step) => {
                    let batch = w.resume_machine(m, *step)?;
                    self.add_batch(w, m, batch)?;
                }
                Job::Admit(_) => unreachable!("a clause joins the state as soon as it is derived"),
            }
        }
        Ok(())
    }

    /// The two inference rules, on a nonunit clause's selected literal.
    fn instantiate_and_reduce(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        item: ItemId,
    ) -> Result<(), Stop> {
        let Item { clause, ref turns, ref tag, .. } = w.chart[item];
        // The other literals need examining only if some may be sleepers or constraints.
        let (body, place) = if turns.is_left_to_right() {
            (SmallVec::from([examine(m, w.selected_literal(m, item))]), 0)
        } else {
            let (place, turns) = (tag.selected()[0], turns.clone());
            (SmallVec::from_vec(w.examine_body(m, clause, &turns)?), place)
        };
        let selected = body[place];
        let Kind::Clauses(pred) = selected.kind else {
            let batch = w.resolve_by_machine(m, item, selected)?;
            return self.add_batch(w, m, batch);
        };
        let has_rule = m.program.summary(pred).has_rule;
        let call =
            if has_rule { w.abstracted(m, clause, &body, &[place])?.imposed(m)? } else { None };
        let table = call.map(|call| self.instantiate(w, m, item, pred, call)).transpose()?;
        if !instantiates_facts(m, pred) {
            self.reduce_by_program(w, m, item, pred, selected.term)?;
        }
        table.map_or(Ok(()), |table| self.reduce_by_state(w, m, item, (pred, table), selected.term))
    }

    /// Adds a derived clause to the state and selects a literal of it, unless it is blocked.
    fn add_to_state(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        mut draft: Draft,
    ) -> Result<(), Stop> {
        if let Some(earlier) = w.chart.blocker(m, &draft) {
            w.block(m, &draft, earlier);
            return Ok(());
        } else if !w.filters.pass(m, &draft)? {
            return Ok(());
        }
        let body = w.examine_body(m, draft.clause, &draft.turns)?;
        let selected = w.rules.select(m, &draft, &body)?;
        let item = if let Some(place) = selected {
            w.admit(m, &draft, &body, Tag::ProgramOn(place))
        } else {
            let (rows, items) = &mut self.units[draft.table];
            let Some(unit) = w.admit_solution(m, (&mut draft, &body), (rows, items))? else {
                return Ok(());
            };
            items.push(unit);
            unit
        };
        w.agenda.push(Job::Combine(item), m.terms.store.size(draft.clause));
        Ok(())
    }

    /// The working call that `item` has selected instantiates each nonunit clause of the program,
    /// under the constraints on the heap. Returns the table that the instances are in.
    fn instantiate(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        item: ItemId,
        pred: PredId,
        asked: Abstracted,
    ) -> Result<usize, Stop> {
        let (goal, is_filtered) = (asked.goal[0], !asked.substitutes.is_empty());
        let (mut call, mut constraints, mut table) = (m.stored(goal)?, Cell::NIL, OTHER);
        let variables = if STORE.has_keyed(&m.terms) { m.terms.variables(goal) } else { vec![] };
        if is_filtered || !STORE.key_residue(&mut m.terms, &variables).is_empty() {
            let parent = self.keys_by_number.get(&w.chart[item].table).copied();
            let filed = (if is_filtered { m.known.call } else { pred }, asked);
            let (id, key) = match constrained_table(m, &mut self.keys, filed, parent)? {
                Chosen::Own(id) | Chosen::Entailed(id) => return Ok(self.numbers[&id]),
                Chosen::New(id, key) => (id, key),
            };
            table = self.units.len();
            self.units.push((Solutions::new(1), Vec::new()));
            self.numbers.insert(id, table);
            self.keys_by_number.insert(table, id);
            w.filters.add(m, table, &key)?;
            let mut key = [key.goal[0], m.terms.list(&key.constraints)];
            m.store_all(&mut key)?;
            [call, constraints] = key;
        } else if w.classes.logic == Logic::Extralogical {
            (call, table) = self.table_for(m, call);
        }
        for clause in candidates(m, pred, call) {
            if m.program[clause].is_fact() && !instantiates_facts(m, pred) {
                continue;
            }
            m.reset_query();
            let mut variables = Vec::new();
            let [head, store] = [call, constraints].map(|it| m.terms.load(it, &mut variables));
            if let Some(mut body) = instantiate(m, head, clause) {
                let own = body.len();
                m.terms.walk_list(store, |constraint| body.push(constraint));
                let turns = Turns::asleep_at(own..body.len());
                let instance = store_clause(m, head, &body)?;
                let draft = Draft::first(instance, Inference::Instantiation, table, Some(item));
                self.add_to_state(w, m, Draft { source: Some(clause), turns, ..draft })?;
            }
        }
        Ok(table)
    }

    /// Each unit clause of the program reduces `item`.
    fn reduce_by_program(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        item: ItemId,
        pred: PredId,
        selected: Cell,
    ) -> Result<(), Stop> {
        let mut facts = candidates(m, pred, selected);
        facts.retain(|&clause| m.program[clause].is_fact());
        for fact in facts {
            if let Some(reduct) = w.resolve_with_clause(m, item, fact)? {
                self.add_reduct(w, m, reduct)?;
            }
        }
        Ok(())
    }

    /// Each unit clause of the state reduces `item`.
    fn reduce_by_state(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        item: ItemId,
        key: (PredId, usize),
        selected: Cell,
    ) -> Result<(), Stop> {
        let literal = strip_module(&m.terms, Atom::USER, selected).1;
        self.by_selected_literal.insert(&m.terms, key, literal, item);
        let units = self.units_by_head.matching(&m.terms, key, literal);
        units.into_iter().try_for_each(|unit| self.reduce(w, m, item, unit))
    }

    /// A derived unit clause reduces each clause of the state.
    fn reduce_with(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        unit: ItemId,
    ) -> Result<(), Stop> {
        let head = m.terms.arg(w.chart[unit].clause, 0);
        let table = w.chart[unit].table;
        let callee = (table != GOAL).then(|| m.callee(head)).flatten();
        let Some(key) = callee.map(|(pred, _)| (pred, table)) else { return Ok(()) };
        let literal = strip_module(&m.terms, Atom::USER, head).1;
        self.units_by_head.insert(&m.terms, key, literal, unit);
        let items = self.by_selected_literal.matching(&m.terms, key, literal);
        items.into_iter().try_for_each(|item| self.reduce(w, m, item, unit))
    }

    fn reduce(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        item: ItemId,
        unit: ItemId,
    ) -> Result<(), Stop> {
        if w.pruner.is_withdrawn(unit) {
            return Ok(());
        }
        w.resolve_with_solution(m, item, unit)?.map_or(Ok(()), |it| self.add_reduct(w, m, it))
    }

    fn add_batch(&mut self, w: &mut Workspace, m: &mut Machine, batch: Batch) -> Result<(), Stop> {
        batch.drafts.into_iter().try_for_each(|reduct| self.add_reduct(w, m, reduct))?;
        batch.rest.into_iter().for_each(|(job, size)| w.agenda.push(job, size));
        Ok(())
    }

    /// One job may derive any number of clauses, so each is a step of its own.
    #[inline]
    fn add_reduct(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        reduct: Draft,
    ) -> Result<(), Stop> {
        charge_step(m)?;
        self.add_to_state(w, m, reduct)
    }

    /// The call that is solved for a stored one, and the table that keeps its clauses apart.
    fn table_for(&mut self, m: &mut Machine, mut call: Cell) -> (Cell, usize) {
        if !self.tables.contains_key(&call) {
            let subsumes = |general| m.terms.stored_subsumes(&[general], &[call]);
            call = self.general_calls.find(&m.terms, &[call], subsumes).unwrap_or(call);
        }
        let table = *self.tables.entry(call).or_insert(self.units.len());
        if table == self.units.len() {
            self.units.push((Solutions::new(1), Vec::new()));
            if call.is_open() && !examine(m, call).lacks_bindings {
                self.general_calls.insert(&m.terms, &[call], call);
            }
        }
        (call, table)
    }
}

fn instantiates_facts(m: &Machine, pred: PredId) -> bool {
    m.program[pred].has_pruned_tables() && m.program.summary(pred).has_rule && !m.mode.counting
}
