//! The string that a goal parses, and where in it a literal lies.

use rustc_hash::FxHashMap;

use crate::api::Trace;
use crate::program::{positions, strip_module};
use crate::term::{Atom, Cell, Functor, Terms};

/// More numbered positions than this are unlikely to be a sentence.
const LONGEST_NUMBERED: usize = 1000;

#[derive(Default)]
pub struct Input {
    /// Where positions are numbers the words are facts, so each of these is empty.
    pub words: Vec<String>,
    /// The number of the position before the first word.
    pub first: usize,
    /// Each stored term that stands for a position.
    positions: FxHashMap<Cell, usize>,
}

impl Input {
    /// The input is a list among the arguments of the goal, as in `s([kim,runs],[])`, or else
    /// lies between its last two, as in `s(0,5)`.
    pub fn of(trace: &Trace) -> Input {
        let terms = &trace.machine.terms;
        let literals = terms.operands(trace.goal[0], Atom::COMMA);
        let arguments = literals.iter().filter_map(|&literal| callable(terms, literal));
        let arguments: Vec<&[Cell]> = arguments.map(|(_, args)| args).collect();
        let is_string = |list: &&Cell| {
            list.is_node() && !list.is_open() && terms.walk_list(**list, drop) == Cell::NIL
        };
        let list = arguments.iter().find_map(|args| {
            let (others, ends) = args.split_at(positions::own_count(args.len()));
            ends.iter().chain(others).find(is_string)
        });
        let numbered = || arguments.iter().find_map(|args| Input::numbered(trace, args));
        match list {
            Some(&list) => Input::listed(trace, list),
            None => numbered().unwrap_or_default(),
        }
    }

    fn listed(trace: &Trace, list: Cell) -> Input {
        let m = &*trace.machine;
        let rest = |&list: &Cell| m.terms.args_of(list, Atom::CONS).map(|[_, rest]| rest);
        let spell = |word| match m.terms.as_atom(word) {
            Some(atom) => m.terms.name(atom).to_owned(),
            None => m.syntax.show(&m.terms, word),
        };
        let spelt = || m.terms.list_items(list).0.into_iter().map(spell).collect();
        let positions: FxHashMap<_, _> = std::iter::successors(Some(list), rest).zip(0..).collect();
        let given = trace.subject.words.clone().filter(|words| words.len() + 1 == positions.len());
        Input { words: given.unwrap_or_else(spelt), first: 0, positions }
    }

    fn numbered(trace: &Trace, args: &[Cell]) -> Option<Input> {
        let [first, last] = positions::of(args)?
            .map(|arg| trace.machine.syntax.show(&trace.machine.terms, arg).parse::<u32>().ok());
        let (first, last) = (first? as usize, last? as usize);
        let length = last.checked_sub(first).filter(|&length| length <= LONGEST_NUMBERED)?;
        let positions = (first..=last).map(Cell::count).zip(0..).collect();
        Some(Input { words: vec![String::new(); length], first, positions })
    }

    /// The positions that a stored literal has as its last two arguments.
    pub fn span(&self, terms: &Terms, literal: Cell) -> [Option<usize>; 2] {
        let ends = callable(terms, literal).and_then(|(_, args)| positions::of(args));
        ends.map_or([None; 2], |ends| ends.map(|end| self.positions.get(&end).copied()))
    }

    /// A stored literal, with each long stretch of the input in its arguments cut to `[word,…]`.
    pub fn abridge(&self, terms: &mut Terms, literal: Cell) -> Cell {
        const LONGEST_SHOWN: usize = 3;
        let Some((functor, args)) = terms.as_compound(literal) else { return literal };
        let mut args = args.to_vec();
        for arg in &mut args {
            let position = self.positions.get(arg).filter(|_| arg.is_node());
            if position.is_some_and(|position| self.words.len() - position > LONGEST_SHOWN) {
                let (word, dots) = (terms.arg(*arg, 0), terms.atom("…"));
                let rest = terms.store.intern(Functor::CONS, &[dots, Cell::NIL]);
                *arg = terms.store.intern(Functor::CONS, &[word, rest]);
            }
        }
        terms.store.intern(functor, &args)
    }
}

/// A stored literal without its two positions.
pub fn category(terms: &mut Terms, literal: Cell) -> Cell {
    let Some((functor, args)) = callable(terms, literal) else { return literal };
    match positions::own(args).to_vec() {
        args if args.is_empty() => functor.name().into(),
        args => terms.store.intern(Functor::new(functor.name(), args.len()), &args),
    }
}

pub fn callable(terms: &Terms, literal: Cell) -> Option<(Functor, &[Cell])> {
    terms.as_callable(strip_module(terms, Atom::USER, literal).1)
}
