//! A nonterminal's positions: where its phrase starts, and where it ends (Pereira & Warren 1980).
//!
//! The nonterminal `np(Num)` is the predicate `np(Num, From, To)`. `Num` is its **own** argument.
//! `From` is its **input**, the list of the words still to be read, and `To` is what it leaves of
//! that. The positions come last, and other modules learn their places from this one.
//!
//! These functions look only at the number of arguments. Whether a predicate is a nonterminal at
//! all is known from how it was written ([`Predicate::has_grammar_rules`]), or from how it passes
//! its arguments on ([`Predicate::is_nonterminal`]).

use super::Predicate;
use crate::term::{Cell, Functor, Terms};

/// How many arguments the translation of a grammar rule adds.
pub const COUNT: usize = 2;

/// A nonterminal's own arguments, and its positions `[from, to]`.
#[inline(always)]
pub fn split<T: Copy>(args: &[T]) -> Option<(&[T], [T; COUNT])> {
    args.split_last_chunk().map(|(own, positions)| (own, *positions))
}

/// The positions `[from, to]` among a nonterminal's arguments.
#[inline(always)]
pub fn of<T: Copy>(args: &[T]) -> Option<[T; COUNT]> {
    args.last_chunk().copied()
}

/// The arguments that are not positions.
#[inline(always)]
pub fn own<T>(args: &[T]) -> &[T] {
    &args[..own_count(args.len())]
}

/// As [`split`], for a working or stored goal.
#[inline]
pub fn split_goal(terms: &Terms, goal: Cell) -> Option<(&[Cell], [Cell; COUNT])> {
    split(terms.as_compound(goal)?.1)
}

/// As [`of`], for a working or stored goal.
#[inline]
pub fn of_goal(terms: &Terms, goal: Cell) -> Option<[Cell; COUNT]> {
    of(terms.as_compound(goal)?.1)
}

/// Whether a predicate has enough arguments to be a nonterminal.
#[inline(always)]
pub fn fit(arity: usize) -> bool {
    arity >= COUNT
}

/// How many of a predicate's arguments are not positions: the `N` of `name//N`.
#[inline(always)]
pub fn own_count(arity: usize) -> usize {
    arity.saturating_sub(COUNT)
}

/// The places of `from` and `to` among the arguments, for an arity that they [`fit`].
#[inline(always)]
pub fn places(arity: usize) -> [usize; COUNT] {
    [arity - 2, arity - 1]
}

/// The place of `from` alone.
#[inline(always)]
pub fn input_place(arity: usize) -> usize {
    places(arity)[0]
}

/// The functor of the predicate that a nonterminal stands for.
pub fn added_to(nonterminal: Functor) -> Functor {
    Functor::new(nonterminal.name(), nonterminal.arity() + COUNT)
}

impl Predicate {
    /// Whether the analysis has seen it, and found that it threads two positions through its
    /// clauses. It need not be written with `-->`.
    #[inline(always)]
    pub fn is_nonterminal(&self) -> bool {
        self.summary.as_ref().is_some_and(|summary| summary.is_nonterminal)
    }
}
