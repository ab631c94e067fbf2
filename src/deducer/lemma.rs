//! The Lemma Table proof procedure (Johnson & Dörre 1995, Figure 2). With no tables but the
//! query's, and no blocking, it is SLD resolution.
//!
//! An item is tagged and numbered when it leaves the agenda, which gives Figure 3's numbering.
//!
//! Departure: a repeated solution is blocked, and so is any other repeated clause of a table
//! unless the derivation is being traced.

use rustc_hash::FxHashMap;

use super::agenda::Job;
use super::ask::with_arguments;
use super::chart::{Draft, Inference, ItemId};
use super::delegate::Batch;
use super::keys::{Chosen, constrained_table, filed_as};
use super::literal::{Facts, Kind, examine};
use super::replay::mark_step;
use super::resolve::{candidates, is_hopeless, store_clause};
use super::rules::Tag;
use super::turns::Turns;
use super::weakening::Abstracted;
use super::workspace::{Until, Workspace, charge_step};
use crate::constraints::STORE;
use crate::machine::{Machine, Stop};
use crate::program::{Logic, PredId, Strategy};
use crate::tabling::{Key, Source, TableId, Tables};
use crate::term::{Atom, Cell};

#[derive(Default)]
pub struct LemmaTables {
    pub tables: Tables,
    numbers: FxHashMap<TableId, usize>,
    /// By number. Table 0 is the query's.
    entries: Vec<Entry>,
    hands_over: bool,
}

struct Entry {
    table: TableId,
    /// The item of each of the table's rows.
    solutions: Vec<ItemId>,
    /// The items tagged `table` that wait for its solutions.
    waiting: Vec<ItemId>,
}

impl LemmaTables {
    /// The query is the key of the first table, with no abstraction.
    pub fn start(w: &mut Workspace, m: &mut Machine, goal: &[Cell]) -> Result<LemmaTables, Stop> {
        let mut tables = LemmaTables { hands_over: w.may_hand_over(m), ..LemmaTables::default() };
        let call = Abstracted { goal: goal.to_vec(), ..Abstracted::default() };
        let whole = filed_as(m, &call);
        let (pred, key) = table_key(m, whole)?;
        let table = tables.tables.create(pred, key, 1, Source::Program, None);
        tables.open_table(w, m, table, &call, None)?;
        Ok(tables)
    }

    /// Figure 2: take a clause from the agenda, have the control rule tag it, and act on the tag.
    pub fn run(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        mut until: Until,
    ) -> Result<(), Stop> {
        while let Some(job) = w.next_job(m, &mut until)? {
            let Some(mut draft) = new_clause(w, m, job)? else { continue };
            if !w.filters.pass(m, &draft)? {
                continue;
            }
            let body = w.examine_body(m, draft.clause, &draft.turns)?;
            match tag(w, m, &draft, &body, until.by_hand())? {
                Tag::ProgramOn(place) => self.resolve_with_program(w, m, &draft, &body, place)?,
                tag @ Tag::Table(_) => self.wait_on_table(w, m, &draft, &body, tag)?,
                _ => self.resume_waiting(w, m, &mut draft, &body)?,
            }
        }
        Ok(())
    }

    /// Case **program**: resolve the selected literal with each clause of the program.
    fn resolve_with_program(
        &self,
        w: &mut Workspace,
        m: &mut Machine,
        draft: &Draft,
        body: &[Facts],
        place: usize,
    ) -> Result<(), Stop> {
        let (item, selected) = (w.admit(m, draft, body, Tag::ProgramOn(place)), body[place]);
        if self.hands_over && body.iter().all(|literal| literal.is_self_contained) {
            let batch = w.finish_by_machine(m, item, place, body)?;
            return add_batch(w, m, batch);
        }
        let Kind::Clauses(pred) = selected.kind else {
            let batch = w.resolve_by_machine(m, item, selected)?;
            return add_batch(w, m, batch);
        };
        for clause in candidates(m, pred, selected.term) {
            if let Some(resolvent) = w.resolve_with_clause(m, item, clause)? {
                add_to_agenda(w, m, resolvent)?;
            }
        }
        Ok(())
    }

    /// Case **table(B)**: find or open the table for B, wait on it, and take the solutions that it
    /// has so far.
    fn wait_on_table(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        draft: &Draft,
        body: &[Facts],
        tag: Tag,
    ) -> Result<(), Stop> {
        let call = w.abstracted(m, draft.clause, body, tag.selected())?;
        let covered = call.covered.iter().map(|&it| tag.selected()[it]).collect();
        let item = w.admit(m, draft, body, Tag::Table(covered));
        let Some(call) = call.imposed(m)? else { return Ok(()) };
        let number = self.table_for(w, m, call, item)?;
        let table = &mut self.entries[number];
        table.waiting.push(item);
        w.amend_event(|event| event.awaits = Some(number));
        table.solutions.iter().try_for_each(|&solution| return_solution(w, m, item, solution))
    }

    /// Case **solution**: enter it in its table, and give it to each item that waits there.
    fn resume_waiting(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        draft: &mut Draft,
        body: &[Facts],
    ) -> Result<(), Stop> {
        let Some(solution) = self.admit_solution(w, m, draft, body)? else { return Ok(()) };
        let table = &mut self.entries[draft.table];
        table.solutions.push(solution);
        table.waiting.iter().try_for_each(|&item| return_solution(w, m, item, solution))
    }

    fn admit_solution(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        draft: &mut Draft,
        body: &[Facts],
    ) -> Result<Option<ItemId>, Stop> {
        if w.strategy == Strategy::Sld {
            return Ok(Some(w.admit(m, draft, body, Tag::Solution)));
        }
        let Entry { table, ref solutions, .. } = self.entries[draft.table];
        w.admit_solution(m, (draft, body), (&mut self.tables[table].solutions, solutions))
    }

    /// The number of the table for a working key, which is opened if need be.
    fn table_for(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        mut call: Abstracted,
        caller: ItemId,
    ) -> Result<usize, Stop> {
        let (whole, parent) = (filed_as(m, &call), self.entries[w.chart[caller].table].table);
        let (pred, mut key) = table_key(m, whole)?;
        if STORE.has_keyed(&m.terms) {
            return match constrained_table(m, &mut self.tables, (pred, call), Some(parent))? {
                Chosen::Own(table) => Ok(self.numbers[&table]),
                Chosen::Entailed(table) => {
                    w.amend_event(|event| event.is_entailed = true);
                    Ok(self.numbers[&table])
                }
                Chosen::New(table, key) => self.open_table(w, m, table, &key, Some(caller)),
            };
        }
        let (tables, mut source) = (&mut self.tables, Source::Program);
        let mut known = tables.find(pred, &key).or_else(|| tables.subsuming(&m.terms, pred, &key));
        if known.is_none()
            && pred != m.known.call
            && m.may_abstract(pred)
            && let Some((general, _)) =
                tables.general_key(&mut m.terms, m.program.summary(pred), pred, &key, Some(parent))
        {
            let mut variables = Vec::new();
            let args: Key = general.iter().map(|&arg| m.terms.load(arg, &mut variables)).collect();
            call.goal[0] = with_arguments(m, call.goal[0], &args);
            (known, key, source) = (tables.find(pred, &general), general, Source::Abstraction);
        }
        match known {
            Some(table) => Ok(self.numbers[&table]),
            None => {
                let table = tables.create(pred, key, 1, source, Some(parent));
                self.open_table(w, m, table, &call, Some(caller))
            }
        }
    }

    /// Gives a new table its number, and its first item `Goal ← Goal, Constraints`.
    fn open_table(
        &mut self,
        w: &mut Workspace,
        m: &mut Machine,
        table: TableId,
        call: &Abstracted,
        caller: Option<ItemId>,
    ) -> Result<usize, Stop> {
        let (number, pred) = (self.entries.len(), self.tables[table].pred);
        if call.constraints.is_empty()
            && (w.chart.blocks_instances() || m.program[pred].is_subsumptive() && !m.mode.counting)
        {
            self.tables.offer_for_reuse(&m.terms, table);
        }
        self.numbers.insert(table, number);
        self.entries.push(Entry { table, solutions: Vec::new(), waiting: Vec::new() });
        w.filters.add(m, number, call)?;
        m.stats.tables += 1;
        let (head, body) =
            (m.terms.conjunction(&call.goal), [&call.goal[..], &call.constraints].concat());
        let mut root = Draft::first(store_clause(m, head, &body)?, Inference::Root, number, caller);
        root.turns = Turns::asleep_at(call.goal.len()..body.len());
        w.settled.insert(m, root.clause, &root.turns)?;
        mark_step(m, &mut root, &[], &[], &body)?;
        add_to_agenda(w, m, root)?;
        Ok(number)
    }
}

/// The clause that a job brings, unless it is blocked. A step of the machine only adds to the agenda.
#[inline]
fn new_clause(w: &mut Workspace, m: &mut Machine, job: Job) -> Result<Option<Draft>, Stop> {
    match job {
        Job::Admit(draft) => match w.chart.blocker(m, &draft) {
            Some(earlier) => w.block(m, &draft, earlier),
            None => return Ok(Some(draft)),
        },
        Job::More(step) => {
            let batch = w.resume_machine(m, *step)?;
            add_batch(w, m, batch)?;
        }
        Job::Combine(_) => unreachable!("lemma tables number a clause as it leaves the agenda"),
    }
    Ok(None)
}

/// What the control rule says is to be done with a clause.
fn tag(
    w: &mut Workspace,
    m: &mut Machine,
    draft: &Draft,
    body: &[Facts],
    by_hand: Option<usize>,
) -> Result<Tag, Stop> {
    let is_root = draft.inference == Inference::Root;
    if !is_root {
        let tag = match by_hand {
            Some(place) if body[place].is_tabled => Tag::Table(vec![place]),
            Some(place) => Tag::ProgramOn(place),
            None => w.rules.tag(m, draft, body)?,
        };
        if w.strategy != Strategy::Sld || !matches!(tag, Tag::Table(_)) {
            return Ok(tag);
        }
    }
    // A table's first item is always resolved against the program, even if abstraction has
    // dropped what its literals were waiting for.
    let forced = body.iter().position(Facts::has_clauses).filter(|_| is_root && draft.table != 0);
    let selected = if by_hand.is_some() { by_hand } else { w.rules.select(m, draft, body)? };
    let Some(place) = selected.or(forced) else {
        return Ok(Tag::Solution);
    };
    // But a test inside a tabled call must not see the sleepers that the query begins with.
    let hides_sleepers = draft.table == 0
        && body[0].is_delayed
        && body[place].is_tabled
        && w.classes.logic != Logic::Pure
        && w.strategy != Strategy::Sld;
    Ok(if hides_sleepers { Tag::Table(vec![place]) } else { Tag::ProgramOn(place) })
}

fn return_solution(
    w: &mut Workspace,
    m: &mut Machine,
    item: ItemId,
    solution: ItemId,
) -> Result<(), Stop> {
    if w.pruner.is_withdrawn(solution) {
        return Ok(());
    }
    w.resolve_with_solution(m, item, solution)?.map_or(Ok(()), |it| add_to_agenda(w, m, it))
}

fn add_batch(
    w: &mut Workspace,
    m: &mut Machine,
    Batch { drafts, rest }: Batch,
) -> Result<(), Stop> {
    drafts.into_iter().try_for_each(|draft| add_to_agenda(w, m, draft))?;
    rest.into_iter().for_each(|(job, size)| w.agenda.push(job, size));
    Ok(())
}

/// One job may derive any number of clauses, so each is a step of its own.
fn add_to_agenda(w: &mut Workspace, m: &mut Machine, draft: Draft) -> Result<(), Stop> {
    charge_step(m)?;
    if is_hopeless(m, draft.clause) {
        return Ok(());
    }
    let size = m.terms.store.size(draft.clause);
    w.agenda.push(Job::Admit(draft), size);
    Ok(())
}

/// The key of a working goal. What is not one plain literal is filed as the argument of `call/1`.
fn table_key(m: &mut Machine, goal: Cell) -> Result<(PredId, Key), Stop> {
    let mut whole = [goal];
    m.store_all(&mut whole)?;
    let has_substitutes = m.terms.args_of::<2>(goal, Atom::MINUS).is_some();
    let is_plain = !has_substitutes && matches!(examine(m, whole[0]).kind, Kind::Clauses(_));
    Ok(m.callee(whole[0]).filter(|_| is_plain).unwrap_or((m.known.call, Key::from_slice(&whole))))
}
