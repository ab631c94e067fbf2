//! The categories of a grammar, and which of them each rule needs.

use std::ops::Index;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::explain::source::{is_own, is_translated};
use crate::machine::Machine;
use crate::program::{Clause, Definition, Origin, PredId, Step};
use crate::term::{Atom, Cell};

/// A place in an [`Outline`].
pub type Category = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// Any predicate, since one that is no nonterminal may call one that is.
    Predicate(PredId),
    /// A basic category of a CCG lexicon.
    Basic(Atom),
    /// A disjunction or a conditional, whose branches are its rules.
    Choice(usize),
}

#[derive(Default)]
pub struct Node {
    /// Its first rule, and the first that uses it.
    pub defined: Option<Origin>,
    pub used: Option<Origin>,
    /// Whether it ought to have rules, and has none.
    pub is_missing: bool,
    /// What its rules call, be it only inside `findall/3`.
    pub calls: Vec<Category>,
}

#[derive(Default)]
pub struct Outline {
    pub(super) nodes: IndexMap<Symbol, Node, FxBuildHasher>,
    /// Each head, with the categories that must derive something if the rule is to.
    pub(super) rules: Vec<(Category, Vec<Category>)>,
    /// What may be called in ways that the rules do not show.
    pub(super) entries: Vec<Category>,
}

impl Index<Category> for Outline {
    type Output = Node;

    fn index(&self, category: Category) -> &Node {
        &self.nodes[category]
    }
}

impl Outline {
    /// The outline of a grammar that is made of clauses.
    pub(super) fn of_clauses(m: &mut Machine) -> Outline {
        let mut outline = Outline::default();
        let own: Vec<PredId> =
            m.program.predicates().map(|it| it.0).filter(|&it| is_own(m, it)).collect();
        let mut calls_unknown = false;
        for &pred in &own {
            let (head, predicate) = (outline.category(Symbol::Predicate(pred)), &m.program[pred]);
            let is_static = matches!(predicate.definition, Definition::Static(_));
            let is_missing = is_static && predicate.clauses().is_empty() && !predicate.multifile;
            outline.nodes[head].is_missing = is_missing;
            // A missing category is a fault of its own, so it does not count against its callers.
            if is_missing || !is_static || predicate.multifile || predicate.delayed_on.is_some() {
                outline.rules.push((head, Vec::new()));
            }
            for id in predicate.clauses().to_vec() {
                let clause = m.program[id];
                calls_unknown |= outline.add_clause(m, head, clause);
            }
        }
        if own.iter().any(|&pred| m.program.database(pred).is_some_and(|it| it.has_rules)) {
            // The rules of a dynamic predicate may call anything.
            outline.entries = (0..outline.len()).collect();
        } else if calls_unknown {
            let names = names_in_arguments(m, &own);
            let named = own.into_iter().filter(|&it| names.contains(&m.program[it].functor.name()));
            outline.entries = named.map(|it| outline.category(Symbol::Predicate(it))).collect();
        }
        outline
    }

    /// Says whether the clause calls something that is not known until run time.
    fn add_clause(&mut self, m: &mut Machine, head: Category, clause: Clause) -> bool {
        let defined = &mut self.nodes[head].defined;
        *defined = defined.or(clause.origin);
        let (mut rule, mut enclosing, mut calls_unknown) = ((head, Vec::new()), Vec::new(), false);
        for step in m.program.steps(&mut m.terms, clause.module, clause.body) {
            match step {
                Step::Call(literal) => {
                    let callee =
                        self.add_call(head, Symbol::Predicate(literal.pred), clause.origin);
                    let is_nonterminal = m.program[literal.pred].has_grammar_rules;
                    rule.1.extend((is_nonterminal && is_own(m, literal.pred)).then_some(callee));
                    for (inner, _) in m.program.inner_calls(&mut m.terms, clause.module, literal) {
                        match inner {
                            Some(pred) => {
                                _ = self.add_call(head, Symbol::Predicate(pred), clause.origin)
                            }
                            None => calls_unknown = true,
                        }
                    }
                }
                Step::Open(_) => {
                    let choice = self.category(Symbol::Choice(self.len()));
                    rule.1.push(choice);
                    enclosing.push(std::mem::replace(&mut rule, (choice, Vec::new())));
                }
                Step::Else => self.rules.push((rule.0, std::mem::take(&mut rule.1))),
                Step::Close => self
                    .rules
                    .extend(enclosing.pop().map(|outer| std::mem::replace(&mut rule, outer))),
                // A rule that says `fail` is meant to.
                Step::Cut | Step::Then | Step::Fail => {}
            }
        }
        if self.rules.last() != Some(&rule) {
            self.rules.push(rule);
        }
        calls_unknown
    }

    pub(super) fn add_call(
        &mut self,
        caller: Category,
        symbol: Symbol,
        origin: Option<Origin>,
    ) -> Category {
        let callee = self.category(symbol);
        self.nodes[callee].used = self.nodes[callee].used.or(origin);
        self.nodes[caller].calls.push(callee);
        callee
    }

    pub(super) fn category(&mut self, symbol: Symbol) -> Category {
        let entry = self.nodes.entry(symbol);
        let category = entry.index();
        entry.or_default();
        category
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn symbol(&self, category: Category) -> Symbol {
        *self.nodes.get_index(category).expect("a category is a place in the outline").0
    }

    /// For each category, whether some `roots` may lead to a call of it.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = Category>) -> Vec<bool> {
        let mut todo: Vec<Category> =
            roots.into_iter().chain(self.entries.iter().copied()).collect();
        let mut reached = vec![false; self.len()];
        while let Some(category) = todo.pop() {
            if !std::mem::replace(&mut reached[category], true) {
                todo.extend(&self[category].calls);
            }
        }
        reached
    }

    /// Whether the user wrote it as a category. A name in stars stands for several.
    pub fn is_written(&self, m: &Machine, category: Category) -> bool {
        match self.symbol(category) {
            Symbol::Predicate(pred) => {
                let name = m.terms.name(m.program[pred].functor.name());
                m.program[pred].has_grammar_rules && is_own(m, pred) && !name.starts_with('*')
            }
            symbol => matches!(symbol, Symbol::Basic(_)),
        }
    }

    /// As its grammar's notation has it: `NP`, or `np//1`.
    pub fn name(&self, m: &Machine, category: Category) -> String {
        let is_translated = is_translated(m, self[category].defined.or(self[category].used));
        match self.symbol(category) {
            Symbol::Predicate(pred) if is_translated => {
                m.terms.name(m.program[pred].functor.name()).into()
            }
            Symbol::Predicate(pred) => m.program[pred].indicator(&m.terms),
            Symbol::Basic(name) => m.terms.name(name).into(),
            Symbol::Choice(_) => ";".into(),
        }
    }
}

/// The names that the clauses of some predicates hold as data, and so may come to call.
fn names_in_arguments(m: &mut Machine, preds: &[PredId]) -> FxHashSet<Atom> {
    let (mut todo, mut names) = (Vec::new(), FxHashSet::default());
    for id in preds.iter().flat_map(|&pred| m.program[pred].clauses()).copied().collect::<Vec<_>>()
    {
        let clause = m.program[id];
        todo.extend(m.terms.as_callable(clause.head).map_or(&[][..], |(_, args)| args));
        for step in m.program.steps(&mut m.terms, clause.module, clause.body) {
            if let Step::Call(literal) = step {
                todo.extend(literal.args(&m.terms));
            }
        }
    }
    let mut seen = FxHashSet::<Cell>::default();
    while let Some(term) = todo.pop() {
        if let Some((functor, args)) = m.terms.as_callable(term).filter(|_| seen.insert(term)) {
            names.insert(functor.name());
            todo.extend(args);
        }
    }
    names
}
