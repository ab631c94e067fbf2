//! What the analyses conclude about a predicate.

use crate::program::{ClauseId, PredId};

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The same number for all the predicates that call each other, and for no others.
    pub component: u32,
    /// Whether it reaches a side effect.
    pub has_effect: bool,
    /// Whether a cut, condition, negation or aggregate depends on a call into its recursion.
    pub prunes_recursion: bool,
    /// The first clause where one does.
    pub pruned_in: Option<ClauseId>,

    /// Whether it reaches a call whose predicate is not known until run time.
    pub calls_unknown: bool,
    /// Whether it reaches anything but static clauses and `=`, and so might raise an error.
    pub may_raise: bool,
    /// Whether it reaches a delayed literal.
    pub may_delay: bool,
    /// Whether it reaches `dif/2`.
    pub may_tell_apart: bool,
    /// Whether it reaches a solver, other than that of delayed literals.
    pub may_constrain: bool,
    /// Whether it reaches a predicate that is tabled, by declaration or automatically.
    pub may_reach_table: bool,
    /// Whether it reaches one that is tabled by declaration.
    pub may_reach_declared: bool,
    /// Whether it reaches a candidate: one that gets a table if it loops.
    pub may_reach_candidate: bool,
    /// Whether it reaches a cut, a condition or an aggregate that may await such a candidate.
    pub prunes_candidate: bool,
    /// Whether it reaches a cut, a control construct, or a goal that is called through another.
    pub may_prune: bool,
    pub has_rule: bool,
    /// Whether one of its own clauses has a cut.
    pub has_cut: bool,
    /// Whether it is a grammar rule, written with `-->` or with its two positions spelt out.
    pub is_nonterminal: bool,
    /// Whether some rule passes a position on to another nonterminal.
    pub is_phrasal: bool,
    /// Whether it may succeed with its last two arguments equal.
    pub nullable: bool,
    /// Whether it only ever joins and filters constants.
    pub function_free: bool,
    /// The same, but for `tnot/1`. Its tables are then finite in number and in size.
    pub has_finite_tables: bool,
    pub recursion: Recursion,
    /// Whether every call to it has an infinite search, with no error on the way. That is so if a
    /// clause matches any call, and begins by making another, as `np(N) --> np(N), pp` does.
    pub always_loops: bool,
    /// Whether some call comes before a recursive one, and so might put an end to its growth.
    pub guards_recursion: bool,
    /// Arguments that shrink on each turn of its left recursion, which is safe if one is bound.
    pub shrinking: Vec<usize>,
    /// If it reaches a solver: an argument that makes its search finite, provided it is ground.
    pub countdown: Option<usize>,
    /// For each argument, whether a built-in, a cut or a negation could see it.
    pub visible: Vec<bool>,
    /// The same without the solvers' constraints, if it reaches any.
    pub inspected: Vec<bool>,
    /// For each argument, the first argument with which it may come to share a variable.
    pub sharing: Vec<usize>,
    /// Whether it has finitely many derivations on given input, whatever its other arguments.
    pub finite_on_input: bool,
    /// Whether the next word rules out clauses that its heads alone do not.
    pub predicts: bool,
    /// Whether it may, by plain steps alone, succeed on no words.
    pub plainly_empty: bool,
    /// A hidden predicate with the same derivations, whose rules share their prefixes.
    pub shared: Option<PredId>,
    /// Another, which only a bare key may use.
    pub shared_if_bare: Option<PredId>,
    /// Whether it is such a predicate, or the tail of some of its rules.
    pub is_hidden: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Recursion {
    /// None, or some argument is consumed on the way.
    #[default]
    Safe,
    Left,
    FunctionFree,
}

/// Why a predicate is tabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableReason {
    Declared,
    LeftRecursive,
    FunctionFree,
    /// It is a phrasal nonterminal, and a sentence is being parsed.
    Phrasal,
    /// Every pure predicate with a rule was asked for.
    All,
}

impl Summary {
    /// Whether anything but a constraint could see an argument.
    pub fn is_inspected(&self, arg: usize) -> bool {
        self.inspected.get(arg).or(self.visible.get(arg)) != Some(&false)
    }

    pub fn is_pure(&self) -> bool {
        !self.has_effect && !self.prunes_recursion
    }
}
