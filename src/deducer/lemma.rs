//! The Lemma Table proof procedure (Johnson & Dörre 1995, Figure 2). With no tables but the
//! query's, and no blocking, it is SLD resolution.
//!
//! An item is tagged and numbered when it leaves the agenda, which gives Figure 3's numbering.
//!
//! Departure: a repeated solution is blocked, and so is any other repeated clause of a table
//! unless the derivation is being traced.

use rustc_hash::FxHashMap;

use super::Deduction;
use super::ask::with_arguments;
use super::chart::{Draft, Inference, ItemId};
use super::literal::{Facts, Kind, examine};
use super::replay::mark_step;
use super::resolve::{candidates, store_clause};
use super::rules::Tag;
use crate::machine::{Machine, Stop};
use crate::program::{Logic, PredId, Strategy};
use crate::tabling::{Key, Solutions, Source, TableId, Tables};
use crate::term::{Cell, Functor};

#[derive(Default)]
pub struct Lemmas {
    pub tables: Tables,
    numbers: FxHashMap<TableId, usize>,
    /// By number. Table 0 is the query's.
    entries: Vec<Entry>,
}

struct Entry {
    table: TableId,
    /// The item of each of the table's rows.
    solutions: Vec<ItemId>,
    /// The items tagged `table` that wait for those.
    waiting: Vec<ItemId>,
}

impl Deduction {
    /// The query is the key of the first table, with no abstraction.
    pub(super) fn start_lemmas(&mut self, m: &mut Machine, goal: &[Cell]) -> Result<(), Stop> {
        let (pred, key) = table_key(m, goal)?;
        self.open_table(m, pred, key, goal, Source::Program, None).map(drop)
    }

    /// The body of Figure 2's loop.
    pub(super) fn lemma_step(&mut self, m: &mut Machine, mut draft: Draft) -> Result<(), Stop> {
        if let Some(earlier) = self.chart.blocker(m, &draft) {
            self.block(m, &draft, earlier);
            return Ok(());
        }
        let body = self.examine_body(m, draft.clause, &draft.turns)?;
        match self.tag(m, &draft, &body)? {
            tag @ Tag::Table(_) => {
                let item = self.admit(m, &draft, &body, tag);
                self.wait_on_table(m, item, &body)
            }
            Tag::ProgramOn(place) => {
                let item = self.admit(m, &draft, &body, Tag::ProgramOn(place));
                if self.hands_over && body.iter().all(|literal| literal.is_self_contained) {
                    return self.finish_by_machine(m, item, place, &body);
                }
                self.resolve_with_program(m, item, body[place])
            }
            _ => match self.admit_solution(m, &mut draft, &body)? {
                Some(item) => self.resume_waiting(m, item),
                None => Ok(()),
            },
        }
    }

    fn tag(&mut self, m: &mut Machine, draft: &Draft, body: &[Facts]) -> Result<Tag, Stop> {
        let is_root = draft.inference == Inference::Root;
        if !is_root {
            let tag = self.rules.tag(m, draft, body)?;
            if self.strategy != Strategy::Sld || !matches!(tag, Tag::Table(_)) {
                return Ok(tag);
            }
        }
        // A table's first item is always resolved against the program, even if abstraction has
        // dropped what its literals were waiting for.
        let forced =
            body.iter().position(Facts::has_clauses).filter(|_| is_root && draft.table != 0);
        let Some(place) = self.rules.select(m, draft, body)?.or(forced) else {
            return Ok(Tag::Solution);
        };
        // But a test inside a tabled call must not see the sleepers that the query begins with.
        let hides_sleepers = draft.table == 0
            && body[0].is_delayed
            && body[place].is_tabled
            && self.classes.logic != Logic::Pure
            && self.strategy != Strategy::Sld;
        Ok(if hides_sleepers { Tag::Table(vec![place]) } else { Tag::ProgramOn(place) })
    }

    /// Case **program**.
    fn resolve_with_program(
        &mut self,
        m: &mut Machine,
        item: ItemId,
        selected: Facts,
    ) -> Result<(), Stop> {
        let Kind::Clauses(pred) = selected.kind else {
            return self.resolve_by_machine(m, item, selected);
        };
        let clauses = candidates(m, pred, selected.term);
        clauses.into_iter().try_for_each(|clause| self.resolve_with_clause(m, item, clause))
    }

    /// Case **table(B)**.
    fn wait_on_table(&mut self, m: &mut Machine, item: ItemId, body: &[Facts]) -> Result<(), Stop> {
        let selected: Vec<Facts> =
            self.chart[item].tag.selected().iter().map(|&place| body[place]).collect();
        let goal = self.rules.abstraction(m, self.chart[item].clause, &selected)?;
        let number = self.table_for(m, goal, item)?;
        self.lemmas.entries[number].waiting.push(item);
        self.tell_awaited(number);
        for index in 0..self.lemmas.entries[number].solutions.len() {
            self.resolve_with_solution(m, item, self.lemmas.entries[number].solutions[index])?;
        }
        Ok(())
    }

    /// Case **solution**.
    fn resume_waiting(&mut self, m: &mut Machine, solution: ItemId) -> Result<(), Stop> {
        let number = self.chart[solution].table;
        self.lemmas.entries[number].solutions.push(solution);
        for index in 0..self.lemmas.entries[number].waiting.len() {
            self.resolve_with_solution(m, self.lemmas.entries[number].waiting[index], solution)?;
        }
        Ok(())
    }

    fn admit_solution(
        &mut self,
        m: &mut Machine,
        draft: &mut Draft,
        body: &[Facts],
    ) -> Result<Option<ItemId>, Stop> {
        if self.strategy == Strategy::Sld {
            return Ok(Some(self.admit(m, draft, body, Tag::Solution)));
        }
        let (number, table) = (draft.table, self.lemmas.entries[draft.table].table);
        if let Some(row) = enter_solution(m, &mut self.lemmas.tables[table].solutions, draft)? {
            self.block(m, draft, self.lemmas.entries[number].solutions[row]);
            return Ok(None);
        }
        let item = self.admit(m, draft, body, Tag::Solution);
        self.lemmas.tables[table].solutions.nodes.push(self.chart[item].node);
        Ok(Some(item))
    }

    /// The number of the table for an abstracted working goal, which is opened if need be.
    fn table_for(
        &mut self,
        m: &mut Machine,
        mut goal: Vec<Cell>,
        caller: ItemId,
    ) -> Result<usize, Stop> {
        let (pred, mut key) = table_key(m, &goal)?;
        let (tables, mut source) = (&mut self.lemmas.tables, Source::Program);
        let mut known = tables.find(pred, &key).or_else(|| tables.subsuming(&m.terms, pred, &key));
        if known.is_none()
            && pred != m.known.call
            && m.may_abstract(pred)
            && m.options.strategy != Some(Strategy::Earley)
        {
            let parent = self.lemmas.entries[self.chart[caller].table].table;
            if let Some((general, _)) =
                tables.general_key(&mut m.terms, m.program.summary(pred), pred, &key, Some(parent))
            {
                let mut variables = Vec::new();
                let args: Key =
                    general.iter().map(|&arg| m.terms.load(arg, &mut variables)).collect();
                goal[0] = with_arguments(m, goal[0], &args);
                (known, key, source) = (tables.find(pred, &general), general, Source::Abstraction);
            }
        }
        match known {
            Some(table) => Ok(self.lemmas.numbers[&table]),
            None => self.open_table(m, pred, key, &goal, source, Some(caller)),
        }
    }

    /// Adds a table, and its first item `Goal ← Goal`.
    fn open_table(
        &mut self,
        m: &mut Machine,
        pred: PredId,
        key: Key,
        goal: &[Cell],
        source: Source,
        caller: Option<ItemId>,
    ) -> Result<usize, Stop> {
        let Lemmas { tables, numbers, entries } = &mut self.lemmas;
        let parent = caller.map(|caller| entries[self.chart[caller].table].table);
        let (number, table) = (entries.len(), tables.create(pred, key, 1, source, parent));
        if self.chart.blocks_instances() || m.program[pred].is_subsumptive() && !m.mode.counting {
            tables.offer_for_reuse(&m.terms, table);
        }
        numbers.insert(table, number);
        entries.push(Entry { table, solutions: Vec::new(), waiting: Vec::new() });
        m.stats.tables += 1;
        let head = m.terms.conjunction(goal);
        let mut root = Draft::first(store_clause(m, head, goal)?, Inference::Root, number, caller);
        mark_step(m, &mut root, &[], &[], goal)?;
        self.derive(m, root)?;
        Ok(number)
    }
}

/// The key of a working goal. What is not one plain literal is filed as the argument of `call/1`.
fn table_key(m: &mut Machine, goal: &[Cell]) -> Result<(PredId, Key), Stop> {
    let mut whole = [m.terms.conjunction(goal)];
    m.store_all(&mut whole)?;
    let is_plain = matches!(examine(m, whole[0]).kind, Kind::Clauses(_));
    Ok(m.callee(whole[0]).filter(|_| is_plain).unwrap_or((m.known.call, Key::from_slice(&whole))))
}

/// Looks for a solution among `solutions`, whatever the order of its residue, and returns its
/// row. If it is new it is added, and `draft` loses any literals that were dropped.
pub(super) fn enter_solution(
    m: &mut Machine,
    solutions: &mut Solutions,
    draft: &mut Draft,
) -> Result<Option<usize>, Stop> {
    if let [head, Cell::NIL] = [0, 1].map(|part| m.terms.arg(draft.clause, part)) {
        // The chart has already looked for a variant.
        solutions.push(&[head], Cell::NIL);
        return Ok(None);
    }
    m.reset_query();
    let clause = m.terms.load(draft.clause, &mut Vec::new());
    let mut residue = m.terms.list_items(clause).0;
    let head = residue.remove(0);
    let entered = solutions.enter_conditional(&mut m.terms, &[head], residue, |ancestors| {
        m.forest.descends_from(&draft.premises, ancestors)
    });
    let (row, is_new) = entered.map_err(|_| m.terms.cyclic_error())?;
    if is_new {
        let parts = [solutions.row(row)[0], solutions.residue(row)];
        draft.unabridged = Some(draft.clause);
        draft.clause = m.terms.store.intern(Functor::CONS, &parts);
    }
    Ok((!is_new).then_some(row as usize))
}
