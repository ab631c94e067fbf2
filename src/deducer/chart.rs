//! The derived clauses.
//!
//! A clause is the stored list of its head and its body. Stored terms are interned, so variants
//! are one cell. A long clause may be folded, and then its list has only the front of its body.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::blocking::{Blocker, Blockers};
pub use super::item::ItemId;
use super::literal::Facts;
use super::rules::Tag;
use super::sharing::Skeletons;
use super::turns::Turns;
use crate::forest::NodeId;
use crate::machine::Machine;
use crate::program::{Blocking, ClauseId};
use crate::term::Cell;

/// The rule of inference that derived a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference {
    /// Earley deduction: the goal statement.
    Goal,
    /// Earley deduction: a selected literal instantiates a nonunit clause of the program.
    Instantiation,
    /// Earley deduction: a unit clause, or a built-in, removes a selected literal.
    Reduction,
    /// Lemma tables: the first item of a table.
    Root,
    /// Lemma tables: a selected literal is resolved against the program.
    Program,
    /// Lemma tables: a waiting item is resolved with a solution.
    Table,
    /// A deduction system: one of its axioms, inference rules or goals.
    Rule,
}

/// A clause that has been derived, and not yet admitted or blocked.
pub struct Draft {
    pub clause: Cell,
    /// Its table's number. Earley deduction has two: the goal's clauses, and the others.
    pub table: usize,
    pub turns: Turns,
    pub inference: Inference,
    /// The stored name of a deduction system's rule.
    pub rule: Option<Cell>,
    pub from: SmallVec<[ItemId; 4]>,
    pub source: Option<ClauseId>,
    pub premises: SmallVec<[NodeId; 4]>,
    /// For the record: what the machine did, and the clause before it lost any repeated literals.
    /// In a trace, the outcome is just the literal as the machine solved it.
    pub outcome: Option<Cell>,
    pub unabridged: Option<Cell>,
}

impl Draft {
    /// A clause that `cause` only triggers, and that counts as derived from nothing.
    pub fn first(clause: Cell, inference: Inference, table: usize, cause: Option<ItemId>) -> Draft {
        Draft {
            clause,
            table,
            turns: Turns::default(),
            inference,
            rule: None,
            from: cause.into_iter().collect(),
            source: None,
            premises: SmallVec::new(),
            outcome: None,
            unabridged: None,
        }
    }
}

pub struct Item {
    pub clause: Cell,
    pub table: usize,
    pub turns: Turns,
    /// Never [`Tag::Program`]: the literal has been selected.
    pub tag: Tag,
    pub node: NodeId,
}

pub struct Chart {
    items: Vec<Item>,
    blocking: Option<Blocking>,
    /// Whether only solutions block their repeats.
    solutions_only: bool,
    blockers: Blockers,
    /// Each table and order that clauses have come in, if that order can change their answers.
    orders: Option<IndexSet<(usize, Turns), FxBuildHasher>>,
    pub skeletons: Skeletons,
}

impl Chart {
    pub fn new(blocking: Option<Blocking>, solutions_only: bool, heeds_turns: bool) -> Chart {
        Chart {
            items: Vec::new(),
            blocking,
            solutions_only,
            blockers: Blockers::new(blocking == Some(Blocking::Subsumption)),
            orders: heeds_turns.then(IndexSet::default),
            skeletons: Skeletons::default(),
        }
    }

    /// Selects another literal of an item that has not been combined with any yet.
    pub fn reselect(&mut self, id: ItemId, place: usize) {
        self.items[id.0 as usize].tag = Tag::ProgramOn(place);
    }

    /// The query's own clause.
    pub fn first(&self) -> ItemId {
        ItemId(0)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ItemId> + ExactSizeIterator + use<> {
        (0..self.items.len() as u32).map(ItemId)
    }

    pub fn blocks_instances(&self) -> bool {
        self.blocking == Some(Blocking::Subsumption)
    }

    /// An earlier clause that makes `draft` redundant.
    pub fn blocker(&mut self, m: &mut Machine, draft: &Draft) -> Option<ItemId> {
        let group = self.group(draft);
        self.blockers.find(m, &self.skeletons, group, draft.clause)
    }

    /// A number for the clauses that may block each other: those of one table, with the same turns.
    fn group(&mut self, draft: &Draft) -> usize {
        let Some(orders) = &mut self.orders else { return draft.table };
        orders.insert_full((draft.table, draft.turns.clone())).0
    }

    pub fn add(&mut self, m: &mut Machine, draft: &Draft, body: &[Facts], tag: Tag) -> ItemId {
        let id = ItemId(self.items.len() as u32);
        let may_block = self.blocking.is_some() && (tag == Tag::Solution || !self.solutions_only);
        // Two kinds of clause block nothing. One with a side effect must run each time that it is
        // derived. One whose constraints are yet to be simplified may derive itself, and would block that.
        if may_block && !body.iter().any(|literal| literal.has_effect || literal.is_urgent) {
            // A solution with a residue blocks only its variants, since in an instance the residue may wake.
            let blocks_instances = tag != Tag::Solution || body.is_empty();
            let (table, clause) = (self.group(draft), draft.clause);
            self.blockers.add(&m.terms, Blocker { id, table, clause, blocks_instances });
        }
        let turns = Turns::of(body);
        let node = m.forest.add_node();
        m.forest.add_edge(node, &draft.premises);
        self.items.push(Item { clause: draft.clause, table: draft.table, turns, tag, node });
        id
    }
}

impl Index<ItemId> for Chart {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id.0 as usize]
    }
}
