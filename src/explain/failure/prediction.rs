//! Earley deduction on an input that ends in a variable, to see which words that variable may
//! begin with. The machine cannot do this, since it would go on to generate whole sentences.
//!
//! Given `np --> [the], n`, the call `np(Unread, _)` binds `Unread` to `[the|_]`. So "the" is
//! noted, and that item goes no further.
//!
//! An **item** is the stored list `[Unread, Head | Goals]`. `Unread` is that variable, and `Head`
//! lists the arguments of the call whose rule has `Goals` left. An item ends when `Unread` is
//! bound.
//!
//! Invariant: where it cannot tell whether a goal succeeds, it takes it to. So it may list a word
//! too many, but misses one only if it says that it has.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::Inquiry;
use crate::explain::meta_interpreter::{Rule, load_rule, origin_of, rules_for};
use crate::explain::phrases::{positions_of, terminals_of};
use crate::explain::source::is_translated;
use crate::machine::Stop;
use crate::program::{Control, Keep, PredId, positions, strip_module};
use crate::tabling::restrict;
use crate::term::{Atom, Cell};

/// After this many different calls at one place, a nonterminal is predicted with only the top of
/// each argument, and after twice as many with none. So is any once there are `MANY_ITEMS`.
const VARIETY: usize = 32;
const MANY_ITEMS: usize = 20_000;
/// Further solutions of a table, and larger ones, keep only their positions.
const MOST_SOLUTIONS: usize = 64;
const LARGEST_SOLUTION: usize = 1 << 12;
const MOST_LOOKED_UP: usize = 1 << 12;

/// An item, and the number of the table that it belongs to unless it is a seed.
type Item = (Option<usize>, Cell);

#[derive(Default)]
struct Table {
    consumers: Vec<Item>,
    /// Items with no goals left.
    solutions: IndexSet<Cell>,
}

pub(super) struct Predictor<'a, 'm> {
    inquiry: &'a mut Inquiry<'m>,
    items: IndexSet<Item>,
    done: usize,
    tables: IndexMap<Cell, Table>,
    /// The tables of each nonterminal, by the length of the input that is known.
    variety: FxHashMap<(PredId, usize), usize>,
    /// Set once some variable may be unbound that a parse would bind. A test then shows nothing.
    is_rough: bool,
    pub words: IndexSet<Cell>,
    pub may_miss_words: bool,
}

impl<'a, 'm> Predictor<'a, 'm> {
    pub fn new(inquiry: &'a mut Inquiry<'m>) -> Predictor<'a, 'm> {
        Predictor {
            inquiry,
            items: IndexSet::new(),
            done: 0,
            tables: IndexMap::new(),
            variety: FxHashMap::default(),
            is_rough: false,
            words: IndexSet::new(),
            may_miss_words: false,
        }
    }

    /// Starts from a stored nonterminal, which is to read `known` words before those in question,
    /// or from a stored terminal.
    pub fn seed(&mut self, goal: Cell, known: &[Cell]) {
        let m = &mut *self.inquiry.m;
        m.reset_query();
        if let Some([_, words]) = terminals_of(m, goal) {
            let words = m.terms.load(words, &mut Vec::new());
            return self.add(None, &[words, Cell::NIL]);
        }
        let unread = m.terms.new_var();
        let input = m.terms.list_with_tail(known, unread);
        let goal = self.inquiry.reading(goal, input, false);
        self.add(None, &[unread, Cell::NIL, goal]);
    }

    pub fn run(&mut self, most_items: usize) -> Result<(), Stop> {
        while let Some(&item) = self.items.get_index(self.done).filter(|_| self.done < most_items) {
            self.done += 1;
            self.inquiry.m.spend(1)?;
            self.advance(item)?;
        }
        self.may_miss_words |= self.done < self.items.len();
        Ok(())
    }

    /// The stored list of some working terms, unless one is cyclic.
    fn store(&mut self, parts: &[Cell]) -> Option<Cell> {
        let list = self.inquiry.m.terms.list(parts);
        let stored = self.inquiry.m.stored(list).ok();
        self.may_miss_words |= stored.is_none();
        stored
    }

    fn load(&mut self, stored: Cell) -> Vec<Cell> {
        let list = self.inquiry.m.terms.load(stored, &mut Vec::new());
        self.inquiry.m.terms.list_items(list).0
    }

    fn add(&mut self, table: Option<usize>, parts: &[Cell]) {
        let item = self.store(parts);
        self.items.extend(item.map(|item| (table, item)));
    }

    /// Takes an item past its first goal, or notes the word that it has come to.
    fn advance(&mut self, item @ (table, stored): Item) -> Result<(), Stop> {
        self.inquiry.m.reset_query();
        let parts = self.load(stored);
        let [unread, head, ref goals @ ..] = parts[..] else { return Ok(()) };
        let m = &mut *self.inquiry.m;
        if !m.terms.is_var(unread) {
            return self.note_word(unread, goals);
        }
        let Some((&first, rest)) = goals.split_first() else {
            return self.complete(item, unread, head);
        };
        let (module, goal) = strip_module(&m.terms, Atom::USER, first);
        let go_on = |this: &mut Self, parts: &[Cell]| {
            let parts: Vec<Cell> =
                parts.iter().map(|&it| this.inquiry.m.qualified(module, it)).collect();
            this.add(table, &[&[unread, head], &parts[..], rest].concat());
        };
        match (Control::of(&m.terms, goal), m.terms.args_of(goal, Atom::EQUALS)) {
            (Some(Control::And(a, b)), _) => go_on(self, &[a, b]),
            (Some(Control::Or(a, b)), _) => {
                go_on(self, &[a]);
                go_on(self, &[b]);
            }
            (Some(Control::If(it)), _) => {
                let unless = it
                    .otherwise
                    .map(|otherwise| [m.terms.compound(Atom::NOT, &[it.condition]), otherwise]);
                go_on(self, &[it.condition, it.then]);
                if let Some(goals) = unless {
                    go_on(self, &goals);
                }
            }
            (_, Some([a, b])) => {
                if m.terms.unify(a, b) && !m.terms.is_cyclic(goal) {
                    go_on(self, &[]);
                }
            }
            _ if goal == Atom::CUT.into() || goal == Atom::TRUE.into() => go_on(self, &[]),
            _ if m.terms.occurs(m.terms.deref(unread), goal) => {
                let input = positions_of(m, first).map(|[input, _]| m.terms.list_items(input));
                let known = input.filter(|&(_, tail)| tail == m.terms.deref(unread));
                if let Some((known, _)) = known {
                    return self.call(item, unread, first, known.len());
                }
                // A negation only looks ahead. Any other goal, such as `phrase/3`, may read.
                self.may_miss_words |= m.terms.args_of::<1>(goal, Atom::NOT).is_none();
                go_on(self, &[]);
            }
            _ => {
                let next = m.terms.list(&[&[unread, head], rest].concat());
                match self.test(next, first)? {
                    Some(items) => self.items.extend(items.into_iter().map(|it| (table, it))),
                    None => go_on(self, &[]),
                }
            }
        }
        Ok(())
    }

    /// The stored instances of `template` for all the solutions of a goal that reads nothing, if
    /// they can be found.
    fn test(&mut self, template: Cell, goal: Cell) -> Result<Option<Vec<Cell>>, Stop> {
        if self.is_rough {
            return Ok(None);
        }
        let (found, are_all) = self.inquiry.solve(template, goal, MOST_LOOKED_UP)?;
        self.is_rough = !are_all;
        Ok(are_all.then_some(found))
    }

    /// Has an item wait on the table of its first goal, a nonterminal with `known` words.
    fn call(&mut self, item: Item, unread: Cell, goal: Cell, known: usize) -> Result<(), Stop> {
        let Some((pred, mut args)) = self.inquiry.m.callee(goal) else { return Ok(()) };
        let [own, to] = positions::places(args.len());
        args[to] = self.inquiry.m.terms.new_var();
        let key_of = |args: &[Cell]| [&[Cell::count(pred.0 as usize)], args].concat();
        let Some(mut key) = self.store(&key_of(&args)) else { return Ok(()) };
        let variety = self.variety.get(&(pred, known)).copied().unwrap_or(0);
        let is_crowded = variety >= 2 * VARIETY || self.items.len() >= MANY_ITEMS;
        if !self.tables.contains_key(&key) && (is_crowded || variety >= VARIETY) && own > 0 {
            let keep = if is_crowded { Keep::NOTHING } else { Keep(2) };
            args[..own]
                .iter_mut()
                .for_each(|arg| *arg = restrict(&mut self.inquiry.m.terms, *arg, keep));
            let Some(general) = self.store(&key_of(&args)) else { return Ok(()) };
            (key, self.is_rough) = (general, true);
        }
        let is_new = !self.tables.contains_key(&key);
        let entry = self.tables.entry(key);
        let (number, table) = (entry.index(), entry.or_default());
        table.consumers.push(item);
        if is_new {
            self.variety.insert((pred, known), variety + 1);
            return self.predict(number, unread, pred, &args);
        }
        table.solutions.clone().into_iter().try_for_each(|solution| self.resume(item, solution))
    }

    /// Adds an item for each rule of a new table, up to one that is sure to cut off the others.
    fn predict(
        &mut self,
        table: usize,
        unread: Cell,
        pred: PredId,
        args: &[Cell],
    ) -> Result<(), Stop> {
        let head = self.inquiry.m.terms.list(args);
        let goal = self.inquiry.m.terms.callable(self.inquiry.m.program[pred].functor.name(), args);
        for clause in rules_for(self.inquiry.m, pred, args) {
            let m = &mut *self.inquiry.m;
            m.spend(1)?;
            let snapshot = m.terms.heap.snapshot();
            let rule = load_rule(m, clause).filter(|rule| m.terms.unify(goal, rule.head));
            let mut commits = false;
            if let Some(goals) = rule.and_then(|rule| self.goals_of(&rule)) {
                self.add(Some(table), &[&[unread, head], &goals[..]].concat());
                commits = self.commits(unread, &goals)?;
            }
            self.inquiry.m.terms.heap.restore(snapshot);
            if commits {
                break;
            }
        }
        Ok(())
    }

    /// The body of a rule. One from NLTK's formats may match its categories only after it has read
    /// them, so that is done here, and all else that reads nothing is left out.
    fn goals_of(&mut self, rule: &Rule) -> Option<Vec<Cell>> {
        let m = &mut *self.inquiry.m;
        let literals = m.terms.operands(rule.body, Atom::COMMA);
        if !is_translated(m, origin_of(&m.terms, rule.site)) {
            return Some(literals.into_iter().map(|it| m.qualified(rule.module, it)).collect());
        }
        let (copy_term, mut goals) = (m.terms.symbols.intern("copy_term"), Vec::new());
        for literal in literals {
            let sides =
                m.terms.args_of(literal, copy_term).or(m.terms.args_of(literal, Atom::EQUALS));
            match sides {
                _ if terminals_of(m, literal).is_some() || positions_of(m, literal).is_some() => {
                    goals.push(literal)
                }
                Some([a, b]) if !m.terms.unify(a, b) => return None,
                _ => {}
            }
        }
        Some(goals)
    }

    /// Whether a rule comes to a cut, whatever the next word is.
    fn commits(&mut self, unread: Cell, goals: &[Cell]) -> Result<bool, Stop> {
        let terms = &mut self.inquiry.m.terms;
        let is_cut = |&goal: &Cell| strip_module(terms, Atom::USER, goal).1 == Atom::CUT.into();
        let Some(cut) = goals.iter().position(is_cut) else { return Ok(false) };
        let guard = terms.conjunction(&goals[..cut]);
        if !terms.is_var(unread)
            || terms.is_cyclic(guard)
            || terms.occurs(terms.deref(unread), guard)
        {
            return Ok(false);
        }
        Ok(self.test(Cell::NIL, guard)?.is_some_and(|found| !found.is_empty()))
    }

    /// Enters an item with no goals left as a solution of its table.
    fn complete(
        &mut self,
        (table, mut solution): Item,
        unread: Cell,
        head: Cell,
    ) -> Result<(), Stop> {
        let Some(table) = table else { return Ok(()) };
        let terms = &mut self.inquiry.m.terms;
        if self.tables[table].solutions.len() >= MOST_SOLUTIONS
            || terms.store.size(solution) > LARGEST_SOLUTION
        {
            let mut args = terms.list_items(head).0;
            args.iter_mut().rev().skip(positions::COUNT).for_each(|arg| *arg = terms.new_var());
            let head = terms.list(&args);
            (solution, self.is_rough) = (self.store(&[unread, head]).unwrap_or(solution), true);
        }
        if !self.tables[table].solutions.insert(solution) {
            return Ok(());
        }
        self.tables[table]
            .consumers
            .clone()
            .into_iter()
            .try_for_each(|it| self.resume(it, solution))
    }

    fn resume(&mut self, (table, consumer): Item, solution: Cell) -> Result<(), Stop> {
        self.inquiry.m.reset_query();
        self.inquiry.m.spend(1)?;
        let (mut parts, found) = (self.load(consumer), self.load(solution));
        let m = &mut *self.inquiry.m;
        let Some((_, args)) = m.callee(parts.remove(2)) else { return Ok(()) };
        let args = m.terms.list(&args);
        if m.terms.unify(parts[0], found[0]) && m.terms.unify(args, found[1]) {
            self.add(table, &parts);
        }
        Ok(())
    }

    /// Notes the first word of `input`. The tests that open `goals` may look it up, or reject it.
    fn note_word(&mut self, input: Cell, goals: &[Cell]) -> Result<(), Stop> {
        let m = &mut *self.inquiry.m;
        let Some([word, _]) = m.terms.args_of(input, Atom::CONS) else { return Ok(()) };
        let (rest, stored) = (m.terms.list_items(input).1, m.stored(word)?);
        let mut tests = Vec::new();
        for &goal in goals {
            let (module, goal) = strip_module(&m.terms, Atom::USER, goal);
            let literals = m.terms.operands(goal, Atom::COMMA).into_iter();
            let literals = literals.filter(|&it| it != Atom::CUT.into() && it != Atom::TRUE.into());
            tests.extend(literals.map(|literal| m.qualified(module, literal)));
        }
        let reads = |&test: &Cell| {
            rest.is_var() && m.terms.occurs(rest, test) || positions_of(m, test).is_some()
        };
        let reader = tests.iter().position(reads);
        tests.truncate(reader.unwrap_or(tests.len()));
        if stored.is_open() {
            let tests = m.terms.conjunction(&tests);
            let (words, are_all) = self.inquiry.solve(word, tests, MOST_LOOKED_UP)?;
            self.may_miss_words |= !are_all || words.iter().any(|word| word.is_var());
            self.words.extend(words.into_iter().filter(|word| !word.is_var()));
        } else if !self.words.contains(&stored) {
            let (is_tested, tests) = (!tests.is_empty(), m.terms.conjunction(&tests));
            if !is_tested || self.test(Cell::NIL, tests)?.is_none_or(|found| !found.is_empty()) {
                self.words.insert(stored);
            }
        }
        Ok(())
    }
}
