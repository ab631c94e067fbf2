//! The context-free skeleton of a grammar: its rules without their arguments and conditions.
//!
//! A nonterminal's last two arguments are its positions. A goal belongs to the skeleton if it
//! lies on the chain of positions from one end of the head to the other, so it does not matter
//! whether the rule was written with `-->`. What cannot be seen into, such as a closure or a
//! dynamic lexicon, is taken to read a word.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{
    ClauseId, Definition, Literal, PredId, Program, Step, positions, strip_module,
};
use crate::term::{Atom, Cell, Terms};

/// The start symbol's category.
pub const START: usize = 0;
/// A category with no rules, which stands for `fail`.
const DEAD_END: usize = 1;

pub struct Skeleton {
    /// The predicate of each category. A disjunction is a category with none.
    pub names: Vec<Option<PredId>>,
    pub rules: Vec<Rule>,
    categories: FxHashMap<PredId, usize>,
    evidence: Evidence,
}

pub struct Rule {
    pub head: usize,
    pub body: Vec<Symbol>,
    pub clause: ClauseId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    /// One word or more.
    Word,
    Category(usize),
}

impl Symbol {
    pub fn category(self) -> Option<usize> {
        if let Symbol::Category(category) = self { Some(category) } else { None }
    }
}

impl Rule {
    pub fn categories(&self) -> impl Iterator<Item = usize> {
        self.body.iter().filter_map(|symbol| symbol.category())
    }
}

/// What tells a grammar with explicit positions from any other program.
#[derive(Default)]
struct Evidence {
    /// Some clause does not lead from its first position to its second.
    is_irregular: bool,
    reads_list: bool,
    /// The facts that span one numbered word: its number, and the rest of the fact.
    numbered: Vec<(i64, (PredId, Vec<Cell>))>,
}

/// A position: a list with some words in front of its `tail`, or else just `tail`.
#[derive(Clone, Copy)]
struct Position {
    words: usize,
    tail: Cell,
}

impl Position {
    fn new(terms: &Terms, term: Cell) -> Position {
        let (words, tail) = terms.list_items(term);
        Position { words: words.len(), tail }
    }
}

/// A goal that may lead from one position to another.
struct Link {
    from: Position,
    to: Position,
    /// `None` for an equation.
    callee: Option<PredId>,
}

impl Link {
    fn new(program: &Program, terms: &Terms, literal: Literal) -> Option<Link> {
        let name = terms.name(program[literal.pred].functor.name());
        let (from, to, callee) = match (name, literal.args(terms)) {
            ("=", &[from, to]) => (from, to, None),
            ("C" | "connects", &[from, _, to]) => (from, to, Some(literal.pred)),
            (_, args) => positions::of(args).map(|[from, to]| (from, to, Some(literal.pred)))?,
        };
        Some(Link { from: Position::new(terms, from), to: Position::new(terms, to), callee })
    }
}

impl Skeleton {
    pub fn new(program: &mut Program, terms: &mut Terms, start: PredId) -> Skeleton {
        let mut skeleton = Skeleton {
            names: vec![Some(start), None],
            rules: Vec::new(),
            categories: [(start, START)].into_iter().collect(),
            evidence: Evidence::default(),
        };
        let mut category = START;
        while let Some(&name) = skeleton.names.get(category) {
            for clause in name.map_or(Vec::new(), |pred| program[pred].clauses().to_vec()) {
                skeleton.add_clause(program, terms, category, clause);
            }
            category += 1;
        }
        skeleton
    }

    /// Whether it has phrases, and reads words from a list or from facts that number them from 0.
    /// A graph has such facts too, but they are all of one kind.
    pub fn looks_like_grammar(&self) -> bool {
        let Evidence { is_irregular, reads_list, numbered } = &self.evidence;
        let is_sentence = numbered.iter().map(|(number, _)| *number).min() == Some(0)
            && numbered.iter().any(|(_, word)| *word != numbered[0].1);
        let has_phrases = self.rules.iter().any(|rule| rule.categories().next().is_some());
        !is_irregular && has_phrases && (*reads_list || is_sentence)
    }

    fn add_clause(&mut self, program: &mut Program, terms: &mut Terms, head: usize, id: ClauseId) {
        let clause = program[id];
        let steps = program.steps(terms, clause.module, clause.body);
        let goal = strip_module(terms, Atom::USER, clause.head).1;
        let Some((others, [from, to])) = positions::split_goal(terms, goal) else { return };
        let (from, to) = (Position::new(terms, from), Position::new(terms, to));
        let link = |step: &Step| match *step {
            Step::Call(literal) => Link::new(program, terms, literal),
            _ => None,
        };
        let links: Vec<Option<Link>> = steps.iter().map(link).collect();
        let mut chain = reachable(&links, from.tail);
        let is_unbroken = chain.contains(&to.tail);
        chain.extend(reachable(&links, to.tail));

        match (from.tail.as_small_int().zip(to.tail.as_small_int()), self.names[head]) {
            (Some((left, right)), Some(pred)) if left.checked_add(1) == Some(right) => {
                self.evidence.numbered.push((left, (pred, others.to_vec())));
            }
            _ => self.evidence.is_irregular |= to.words > 0 || !is_unbroken && !clause.is_fact(),
        }
        self.evidence.reads_list |= from.words > 0 && is_unbroken;

        let reads = from.words > to.words || !is_unbroken;
        let mut rule =
            Rule { head, body: Vec::from_iter(reads.then_some(Symbol::Word)), clause: id };
        let mut enclosing = Vec::new();
        for (step, link) in steps.iter().zip(links) {
            match link
                .filter(|link| chain.contains(&link.from.tail) || chain.contains(&link.to.tail))
            {
                Some(link) => self.add_link(program, &link, to.tail, &mut rule.body),
                None => self.add_control(*step, &mut rule, &mut enclosing),
            }
        }
        self.rules.push(rule);
    }

    /// Adds the symbols for a goal on the chain, in a clause whose head ends at `end`.
    fn add_link(&mut self, program: &Program, link: &Link, end: Cell, body: &mut Vec<Symbol>) {
        let Link { from, to, callee } = *link;
        let is_pushback = callee.is_none() && from.tail == end && from.words == 0;
        let reads = to.words > from.words || callee.is_none() && from.words > to.words;
        if reads && !is_pushback {
            self.evidence.reads_list = true;
            body.push(Symbol::Word);
        }
        let Some(pred) = callee else { return };
        self.evidence.is_irregular |= from.words > 0;
        let predicate = &program[pred];
        if matches!(predicate.definition, Definition::Static(_)) && predicate.meta.is_none() {
            body.push(Symbol::Category(*self.categories.entry(pred).or_insert_with(|| {
                self.names.push(Some(pred));
                self.names.len() - 1
            })));
        } else {
            body.push(Symbol::Word);
        }
    }

    /// The branches of a construct become the rules of a new category.
    fn add_control(&mut self, step: Step, rule: &mut Rule, enclosing: &mut Vec<Rule>) {
        let empty = |head| Rule { head, body: Vec::new(), clause: rule.clause };
        match step {
            Step::Fail => rule.body.push(Symbol::Category(DEAD_END)),
            Step::Open(_) => {
                let branch = empty(self.names.len());
                self.names.push(None);
                rule.body.push(Symbol::Category(branch.head));
                enclosing.push(std::mem::replace(rule, branch));
            }
            Step::Else => {
                let branch = empty(rule.head);
                self.rules.push(std::mem::replace(rule, branch));
            }
            Step::Close => {
                self.rules.extend(enclosing.pop().map(|outer| std::mem::replace(rule, outer)))
            }
            Step::Call(_) | Step::Cut | Step::Then => {}
        }
    }
}

/// The positions that `links` connect with `start`. A constant connects nothing further.
fn reachable(links: &[Option<Link>], start: Cell) -> FxHashSet<Cell> {
    let mut neighbours: FxHashMap<Cell, Vec<Cell>> = FxHashMap::default();
    for Link { from, to, .. } in links.iter().flatten() {
        neighbours.entry(from.tail).or_default().push(to.tail);
        neighbours.entry(to.tail).or_default().push(from.tail);
    }
    let (mut found, mut todo) = (FxHashSet::default(), vec![start]);
    while let Some(position) = todo.pop() {
        if (position.is_var() || position == start) && found.insert(position) {
            todo.extend(neighbours.remove(&position).into_iter().flatten());
        }
    }
    found
}
