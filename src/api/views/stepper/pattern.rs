//! The patterns that breakpoints and searches look for.

use super::command::number;
use crate::api::{Error, Trace};
use crate::deducer::{Event, Tag};
use crate::program::{positions, strip_module};
use crate::syntax::{Diagnostic, Source, composed, read_goal};
use crate::term::{Atom, Cell, Terms};

pub enum Pattern {
    /// `np`, `np/3` or `np//1`.
    Predicate(Atom, Option<usize>),
    /// A stored term. A nonterminal may leave out its two last arguments.
    Literal(Cell),
    /// A line of the program clause that was used.
    Line(usize),
    Item(usize),
}

impl Pattern {
    pub fn read(trace: &mut Trace, text: &str) -> Result<Pattern, Error> {
        match text.split_once(' ').map(|(word, rest)| (word, number(rest.trim()))) {
            Some(("line", Some(line))) => return Ok(Pattern::Line(line)),
            Some(("item", Some(id))) => return Ok(Pattern::Item(id)),
            _ => {}
        }
        let (m, text) = (&mut *trace.machine, &*composed(text));
        m.reset_query();
        let goal = read_goal(text, &mut m.terms, &m.syntax)
            .map_err(|error| error.diagnose(&Source::new("pattern", text)))?;
        let term = strip_module(&m.terms, Atom::USER, goal.term).1;
        // NLTK's categories are written like variables.
        let name_of = |term| {
            let variable = goal.variables.iter().find(|variable| variable.cell == term);
            m.terms.as_atom(term).or(variable.map(|variable| variable.name))
        };
        let indicator = |slash, hidden: usize| {
            let [name, arity] = m.terms.args_of(term, slash)?;
            let arity = number(&m.syntax.show(&m.terms, arity))?.saturating_add(hidden);
            Some(Pattern::Predicate(name_of(m.terms.deref(name))?, Some(arity)))
        };
        let named = name_of(term).map(|name| Pattern::Predicate(name, None));
        if let Some(pattern) =
            named.or_else(|| indicator(Atom::SLASH, 0)).or_else(|| indicator(Atom::DOUBLE_SLASH, 2))
        {
            return Ok(pattern);
        }
        let stored = m.terms.as_compound(term).is_some().then(|| m.terms.store(term).ok());
        stored.flatten().map(Pattern::Literal).ok_or_else(|| {
            let error = Diagnostic::error(format!("`{text}` is not a pattern"));
            error.help("try `np`, `np/3`, `np(pl)`, `line 7` or `item 12`").into()
        })
    }

    /// A literal is met where it is called and where it is solved: as an item's selected literal,
    /// and as the head of a solution.
    pub fn matches(&self, trace: &Trace, event: &Event) -> bool {
        let terms = &trace.machine.terms;
        match *self {
            _ if event.id.is_none() => false,
            Pattern::Item(id) => event.id == Some(id),
            Pattern::Line(line) => trace.place(event).is_some_and(|place| {
                let line_at = |offset| place.source.line_column(offset).0;
                (line_at(place.span.start)..=line_at(place.span.end)).contains(&line)
            }),
            _ => {
                let (head, body) = event.parts(terms);
                let solved = (event.tag == Some(Tag::Solution)).then_some(head);
                let called = event.selected().iter().map(|&place| body[place]);
                called.chain(solved).any(|literal| self.covers(terms, literal))
            }
        }
    }

    fn covers(&self, terms: &Terms, literal: Cell) -> bool {
        let literal = strip_module(terms, Atom::USER, literal).1;
        let Some((functor, args)) = terms.as_callable(literal) else { return false };
        match *self {
            Pattern::Predicate(name, arity) => {
                name == functor.name() && arity.is_none_or(|arity| arity == args.len())
            }
            Pattern::Literal(pattern) => {
                let (wanted, general) = terms.node(pattern);
                wanted.name() == functor.name()
                    && [general.len(), general.len() + positions::COUNT].contains(&args.len())
                    && terms.stored_subsumes(general, &args[..general.len()])
            }
            Pattern::Line(_) | Pattern::Item(_) => false,
        }
    }
}
