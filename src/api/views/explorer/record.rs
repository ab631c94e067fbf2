//! The record that the page carries. Each literal and each program clause is written once.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::input::{Input, callable, category};
use crate::api::{Error, Trace};
use crate::deducer::{Event, Tag};
use crate::program::{ClauseId, Strategy};
use crate::syntax::Place;
use crate::systems;
use crate::term::{Atom, Cell, Functor};

/// What a browser can be trusted to hold.
const MOST_ROWS: usize = 500_000;
const MOST_BYTES: usize = 100 << 20;

#[derive(Default)]
pub struct Record {
    input: Input,
    /// A row is a clause that was derived or blocked.
    rows: Array,
    arcs: Array,
    literals: Shared<Cell>,
    sources: Shared<ClauseId>,
    /// For each item, its first selected literal.
    selected: Vec<Option<Cell>>,
    pub answers: usize,
}

/// A JSON array that is kept as text, which takes far less memory than values do.
#[derive(Default)]
struct Array {
    text: String,
    len: usize,
}

impl Array {
    fn push(&mut self, value: Value) -> usize {
        self.text += if self.len == 0 { "" } else { ",\n" };
        self.text += &value.to_string();
        self.len += 1;
        self.len - 1
    }
}

/// An array with one entry for each key.
struct Shared<K> {
    array: Array,
    places: FxHashMap<K, usize>,
}

impl<K> Default for Shared<K> {
    fn default() -> Shared<K> {
        Shared { array: Array::default(), places: FxHashMap::default() }
    }
}

impl Record {
    pub fn new(trace: &Trace) -> Record {
        Record { input: Input::of(trace), ..Record::default() }
    }

    pub fn follow(&mut self, trace: &mut Trace, most_answers: usize) -> Result<(), Error> {
        trace.restart()?;
        while self.answers < most_answers
            && !self.is_full()
            && let Some(event) = trace.next_event()?
        {
            self.add(trace, &event)?;
        }
        Ok(())
    }

    pub fn is_full(&self) -> bool {
        let arrays = [&self.rows, &self.arcs, &self.literals.array, &self.sources.array];
        let bytes: usize = arrays.iter().map(|array| array.text.len()).sum();
        self.rows.len >= MOST_ROWS || bytes >= MOST_BYTES
    }

    pub fn items(&self) -> usize {
        self.selected.len()
    }

    fn add(&mut self, trace: &mut Trace, event: &Event) -> Result<(), Error> {
        let (head, body) = event.parts(&trace.machine.terms);
        let literals = [head].into_iter().chain(body.iter().copied());
        let literals: Vec<usize> =
            literals.map(|literal| self.literal(trace, literal)).collect::<Result<_, _>>()?;
        let table = match event.table {
            Some(table) => table,
            None => self.predicate(trace, head)?,
        };
        let tag = event.tag.as_ref().map(|tag| match tag {
            Tag::Table(_) => "table",
            Tag::Solution => "solution",
            _ => "program",
        });
        let source = event.source.and_then(|clause| self.source(clause, || trace.place(event)));
        let answer = trace.answer(event)?.map(|answer| answer.to_string());
        let resolved = self.resolved(trace, event);
        let resolved_place = resolved.map(|literal| self.literal(trace, literal)).transpose()?;
        let rule = event.rule.map(|name| trace.text(name, 1200)).transpose()?;
        let row = self.rows.push(json!([
            rule.unwrap_or_else(|| format!("{:?}", event.inference).to_lowercase()),
            tag,
            event.blocked_by,
            event.from,
            source,
            resolved_place,
            table,
            event.awaits,
            literals,
            event.selected(),
            event.delayed,
            answer,
        ]));
        if event.id.is_some() {
            self.answers += usize::from(event.is_answer);
            self.selected.push(event.selected().first().map(|&place| body[place]));
            let is_fact =
                event.source.is_some_and(|clause| trace.machine.program[clause].is_fact());
            self.add_arcs(trace, event, resolved.filter(|_| is_fact), row)?;
        }
        Ok(())
    }

    /// A solution spans what its head does. Any other item has got as far as the start of its
    /// body. A fact is no item, so its arc goes with the item that used it.
    fn add_arcs(
        &mut self,
        trace: &mut Trace,
        event: &Event,
        fact: Option<Cell>,
        row: usize,
    ) -> Result<(), Error> {
        if self.input.words.is_empty() {
            return Ok(());
        }
        let terms = &trace.machine.terms;
        let ((head, body), is_solution) = (event.parts(terms), event.tag == Some(Tag::Solution));
        let mut span = self.input.span(terms, head);
        if !is_solution {
            span[1] = body.iter().find_map(|&literal| self.input.span(terms, literal)[0]);
        }
        let fact = fact.map(|fact| (fact, self.input.span(terms, fact), true));
        for (literal, span, is_complete) in fact.into_iter().chain([(head, span, is_solution)]) {
            if let [Some(from), Some(to)] = span
                && from <= to
            {
                let label = category(&mut trace.machine.terms, literal);
                let label = self.literal(trace, label)?;
                self.arcs.push(json!([row, label, from, to, is_complete]));
            }
        }
        Ok(())
    }

    /// The parent's selected literal, once it has been unified with the program clause used.
    fn resolved(&self, trace: &mut Trace, event: &Event) -> Option<Cell> {
        let m = &mut *trace.machine;
        let head = m.program[event.source?].head;
        m.reset_query();
        let literal = m.terms.load(self.selected[event.from.first()? - 1]?, &mut Vec::new());
        let unifies = m.terms.unify_stored(literal, head, &mut Vec::new());
        unifies.then(|| m.terms.store(literal).ok())?
    }

    /// The place of a stored term among the literals.
    fn literal(&mut self, trace: &mut Trace, term: Cell) -> Result<usize, Error> {
        if let Some(&place) = self.literals.places.get(&term) {
            return Ok(place);
        }
        let mut texts = vec![trace.text(term, 999)?];
        let abridged = self.input.abridge(&mut trace.machine.terms, term);
        if abridged != term {
            texts.push(trace.text(abridged, 999)?);
        }
        let place = self.literals.array.push(texts.into());
        self.literals.places.insert(term, place);
        Ok(place)
    }

    /// Earley deduction has no tables, so the page sorts its clauses by their `Name/Arity`.
    fn predicate(&mut self, trace: &mut Trace, head: Cell) -> Result<usize, Error> {
        let terms = &mut trace.machine.terms;
        let indicator = callable(terms, head).map(|(functor, _)| functor).map_or(head, |functor| {
            let parts = [functor.name().into(), Cell::count(functor.arity())];
            terms.store.intern(Functor::new(Atom::SLASH, 2), &parts)
        });
        self.literal(trace, indicator)
    }

    fn source(&mut self, clause: ClauseId, place: impl FnOnce() -> Option<Place>) -> Option<usize> {
        let Shared { array, places } = &mut self.sources;
        Some(match places.entry(clause) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(array.push(excerpt(&place()?))),
        })
    }

    pub fn into_json(self, trace: &Trace, warning: Option<String>) -> String {
        let strategy = match trace.strategy() {
            Strategy::Earley => "earley",
            Strategy::Sld => "sld",
            Strategy::Lemma => "lemma",
        };
        let about = json!({
            "subject": trace.subject.text,
            "strategy": strategy,
        "bySystem": systems::goal(trace.machine, trace.goal[0]).is_some(),
            "warning": warning,
            "words": self.input.words,
            "first": self.input.first,
        });
        let [literals, sources, rows, arcs] =
            [self.literals.array, self.sources.array, self.rows, self.arcs].map(|array| array.text);
        format!(
            "{{\"about\":{about},\n\"literals\":[{literals}],\n\"sources\":[{sources}],\n\
             \"rows\":[{rows}],\n\"arcs\":[{arcs}]}}"
        )
    }
}

/// A clause's file, line and text, with what stands before and after it on its lines.
fn excerpt(Place { source, span }: &Place) -> Value {
    const CONTEXT: usize = 80;
    const LONGEST: usize = 4000;
    let is_inline = |character: &char| *character != '\n';
    let before = source.text[..span.start].chars().rev().take(CONTEXT).take_while(is_inline);
    let before: String = before.collect::<Vec<_>>().into_iter().rev().collect();
    let mut characters = source.text[span.start..span.end].chars();
    let clause: String = characters.by_ref().take(LONGEST).collect();
    let after: String = match characters.next() {
        Some(_) => "…".into(),
        None => source.text[span.end..].chars().take(CONTEXT).take_while(is_inline).collect(),
    };
    json!([source.name, source.line_column(span.start).0, before, clause, after])
}
