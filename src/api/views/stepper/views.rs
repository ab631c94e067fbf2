//! The state after a step, put into lines.

use super::command::MANUAL;
use super::history::{History, Step};
use super::pattern::Pattern;
use super::{Show, place};
use crate::api::{Derived, Error};
use crate::deducer::{Event, Inference, Tag, Work};
use crate::program::Strategy;
use crate::syntax::Diagnostic;

/// One line of a [`Stepper`](super::Stepper)'s reply: some text, and then perhaps a clause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// The text, with its indentation.
    pub text: String,
    /// The clause. One that is still on the agenda of lemma tables has no id and no tag.
    pub clause: Option<Derived>,
}

impl Line {
    pub(super) fn note(text: impl Into<String>) -> Line {
        Line { text: text.into(), clause: None }
    }
}

pub struct View<'v, 'a> {
    pub history: &'v mut History<'a>,
    pub now: usize,
    /// The most rows that a list shows.
    pub rows: usize,
    pub show: Show<'v>,
}

pub fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

impl View<'_, '_> {
    /// The last step: the task that it took, and what came of that.
    pub fn step(&mut self) -> Result<(), Error> {
        let task = self.history.steps[self.now].task;
        let mut events = self.history.events_of(self.now).to_vec();
        match task.map(|task| (task, &self.history.tasks[task].work)) {
            None => self.note(format!("start: {}", self.history.trace.subject.text))?,
            Some((_, Work::Admit(_))) => {
                return events.iter().try_for_each(|event| self.admission(event));
            }
            Some((task, _)) => self.task("take ", task)?,
        }
        // The new clauses say more than the blocked ones, if there is not room for both.
        if events.len() > self.rows {
            events.sort_by_key(|event| event.id.is_none());
        }
        self.list(&events, |view, _, event| {
            view.clause(if event.id.is_some() { "   + " } else { "   - " }, event)
        })?;
        events.iter().try_for_each(|event| self.answer("     answer: ", event))
    }

    /// A step under lemma tables.
    fn admission(&mut self, event: &Event) -> Result<(), Error> {
        self.clause("", event)?;
        let added = self.history.arrivals(self.now).len();
        let is_dead_end = added == 0 && matches!(event.tag, Some(Tag::ProgramOn(_)));
        let remarks = [
            self.history.trace.place(event).map(|place| format!("by {place}")),
            event.awaits.map(|table| format!("waits on table {table}")),
            (added > 0).then(|| format!("adds {}", counted(added, "task"))),
            is_dead_end.then(|| "fails".to_owned()),
        ];
        let remarks: Vec<String> = remarks.into_iter().flatten().collect();
        if !remarks.is_empty() {
            self.note(format!("     {}", remarks.join("; ")))?;
        }
        self.answer("     answer: ", event)
    }

    /// Says so if the derivation is over.
    pub fn ending(&mut self) -> Result<(), Error> {
        if self.history.steps[self.now].next.is_some() {
            return Ok(());
        }
        self.note(format!("the agenda is empty: {}", self.totals()))
    }

    pub fn whereabouts(&mut self) -> Result<(), Error> {
        self.step()?;
        let waiting = self.history.steps[self.now].tasks - self.now;
        self.note(format!("{}; {} on the agenda", self.totals(), counted(waiting, "task")))
    }

    fn totals(&self) -> String {
        let Step { events, items, .. } = self.history.steps[self.now];
        let tables = self.ids(|item| item.inference == Inference::Root).len();
        let totals = [
            Some(counted(self.now, "step")),
            Some(counted(items, "item")),
            (events > items).then(|| format!("{} blocked", events - items)),
            (tables > 0).then(|| counted(tables, "table")),
            Some(counted(self.ids(|item| item.is_answer).len(), "answer")),
        ];
        totals.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    pub fn agenda(&mut self) -> Result<(), Error> {
        let agenda = self.history.agenda(self.now);
        self.list(&agenda, |view, number, &task| view.task(&format!("{number:>3}: "), task))?;
        self.ending()
    }

    fn task(&mut self, label: &str, task: usize) -> Result<(), Error> {
        let is_more = matches!(self.history.tasks[task].work, Work::More(_));
        let label = format!("{label}{}", if is_more { "more solutions for " } else { "" });
        self.clause(&label, &self.history.clause_of(self.now, task))
    }

    pub fn literals(&mut self, task: usize) -> Result<(), Error> {
        self.task("", task)?;
        let clause = self.history.clause_of(self.now, task);
        let body = self.history.trace.describe(&clause)?.body;
        self.list(&body, |view, number, literal| view.note(format!("{number:>3}: {literal}")))
    }

    pub fn table(&mut self, number: Option<usize>) -> Result<(), Error> {
        if self.history.trace.strategy() == Strategy::Earley {
            self.note("Earley deduction has no tables, but one state:")?;
            return self.items(None);
        }
        let tables = self.tables();
        let Some(number) = number else {
            if tables.is_empty() {
                return self.note("no table has an item yet");
            }
            return self.list(&tables, |view, _, table| view.heading(table));
        };
        let table = tables.iter().find(|table| table.number == number).ok_or_else(|| {
            Diagnostic::error(format!("table {number} has no item yet")).help("`table` lists them")
        })?;
        self.heading(table)?;
        self.section("items", &table.items)?;
        self.section("solutions", &table.solutions)?;
        self.section("waiting on it", &table.waiting)
    }

    /// The tables that have an item.
    fn tables(&self) -> Vec<Table> {
        let mut tables: Vec<Table> = Vec::new();
        for (id, item) in (1..).zip(self.history.items(self.now)) {
            let own = item.table.unwrap_or(0);
            let known = tables.len();
            let unknown = known..=own.max(item.awaits.unwrap_or(0));
            tables.extend(unknown.map(|number| Table { number, ..Table::default() }));
            tables[own].items.push(id);
            tables[own].solutions.extend((item.tag == Some(Tag::Solution)).then_some(id));
            item.awaits.into_iter().for_each(|awaited| tables[awaited].waiting.push(id));
        }
        tables.retain(|table| !table.items.is_empty());
        tables
    }

    fn heading(&mut self, table: &Table) -> Result<(), Error> {
        let root = self.history.item(self.now, table.items[0]);
        let key = self.history.trace.describe(&root)?.head;
        self.note(format!(
            "table {} for {key}: {}, {}, {} waiting",
            table.number,
            counted(table.items.len(), "item"),
            counted(table.solutions.len(), "solution"),
            table.waiting.len()
        ))
    }

    pub fn items(&mut self, pattern: Option<&Pattern>) -> Result<(), Error> {
        let trace = &self.history.trace;
        let ids = self.ids(|item| pattern.is_none_or(|pattern| pattern.matches(trace, item)));
        if ids.is_empty() { self.note("no items") } else { self.clauses("", &ids) }
    }

    pub fn answers(&mut self) -> Result<(), Error> {
        let ids = self.ids(|item| item.is_answer);
        if ids.is_empty() {
            return self.note("no answers");
        }
        self.list(&ids, |view, _, &id| view.answer("", &view.history.item(view.now, id)))
    }

    pub fn item(&mut self, id: Option<usize>) -> Result<(), Error> {
        let item = self.open(id)?;
        self.answer("answer: ", &item)?;
        item.awaits
            .into_iter()
            .try_for_each(|table| self.note(format!("waits on table {table}")))?;
        self.origin(&item)?;
        self.delayed(&item)?;
        let children = self.ids(|other| item.id.is_some_and(|id| other.from.contains(&id)));
        self.section("children", &children)
    }

    pub fn parents(&mut self, id: Option<usize>) -> Result<(), Error> {
        let item = self.open(id)?;
        if item.from.is_empty() {
            self.note("no parents: it is the query")
        } else {
            self.origin(&item)
        }
    }

    pub fn sleeping(&mut self, id: Option<usize>) -> Result<(), Error> {
        let item = self.open(id)?;
        if item.delayed.is_empty() { self.note("nothing sleeps") } else { self.delayed(&item) }
    }

    /// Shows the item with this number, or else the newest.
    fn open(&mut self, id: Option<usize>) -> Result<Event, Error> {
        let count = self.history.steps[self.now].items;
        let item =
            self.history.item(self.now, place(id.unwrap_or(count.max(1)), count, "item")? + 1);
        self.clause("", &item).map(|()| item)
    }

    fn origin(&mut self, item: &Event) -> Result<(), Error> {
        self.section("parents", &item.from)?;
        let Some(place) = self.history.trace.place(item) else { return Ok(()) };
        self.note(format!("program clause, at {place}:"))?;
        let lines: Vec<&str> =
            place.source.text[place.span.start..place.span.end].lines().collect();
        self.list(&lines, |view, _, line| view.note(format!("  {line}")))
    }

    fn delayed(&mut self, item: &Event) -> Result<(), Error> {
        if item.delayed.is_empty() {
            return Ok(());
        }
        self.note("sleeping:")?;
        let body = self.history.trace.describe(item)?.body;
        self.list(&item.delayed, |view, _, &place| view.note(format!("  {}", body[place])))
    }

    pub fn help(&mut self) -> Result<(), Error> {
        MANUAL.iter().try_for_each(|(name, others, arguments, job)| {
            let short = others.first().filter(|other| other.len() == 1).unwrap_or(&" ");
            self.note(format!("{short}  {:<17}{job}", format!("{name} {arguments}")))
        })
    }

    fn ids(&self, is_wanted: impl Fn(&Event) -> bool) -> Vec<usize> {
        self.history
            .items(self.now)
            .filter(|item| is_wanted(item))
            .filter_map(|item| item.id)
            .collect()
    }

    fn section(&mut self, title: &str, ids: &[usize]) -> Result<(), Error> {
        if ids.is_empty() {
            return Ok(());
        }
        self.note(format!("{title}:"))?;
        self.clauses("  ", ids)
    }

    fn clauses(&mut self, indent: &str, ids: &[usize]) -> Result<(), Error> {
        self.list(ids, |view, _, &id| view.clause(indent, &view.history.item(view.now, id)))
    }

    /// Shows each of the first rows, which `row` gets with its number, and counts the rest.
    fn list<T>(
        &mut self,
        rows: &[T],
        mut row: impl FnMut(&mut Self, usize, &T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for (number, entry) in (1..=self.rows).zip(rows) {
            row(self, number, entry)?;
        }
        match rows.len().saturating_sub(self.rows) {
            0 => Ok(()),
            more => self.note(format!("  and {more} more; `rows {}` would show all", rows.len())),
        }
    }

    fn answer(&mut self, label: &str, event: &Event) -> Result<(), Error> {
        let answer = self.history.trace.answer(event)?;
        answer.into_iter().try_for_each(|answer| self.note(format!("{label}{answer}")))
    }

    fn clause(&mut self, text: &str, event: &Event) -> Result<(), Error> {
        let clause = Some(self.history.trace.describe(event)?);
        (self.show)(Line { text: text.into(), clause })
    }

    fn note(&mut self, text: impl Into<String>) -> Result<(), Error> {
        (self.show)(Line::note(text))
    }
}

/// A lemma table's items, by their numbers.
#[derive(Default)]
struct Table {
    number: usize,
    items: Vec<usize>,
    solutions: Vec<usize>,
    /// The items, of any table, that wait for its solutions.
    waiting: Vec<usize>,
}
