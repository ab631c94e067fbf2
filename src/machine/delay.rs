//! Delayed literals: one mechanism for `delay`, `block`, `freeze/2`, `when/2` and `dif/2`.
//!
//! A literal that must wait *sleeps* on the variables that block it. Binding one of them wakes
//! it, which simply calls it again: it then runs, or goes back to sleep. The literals still
//! asleep are the **residue**. They are stored with a solution or a derived clause, and loading
//! one calls them again in the same way.

use smallvec::SmallVec;

use super::worker::Root;
use super::{Machine, Next, Stop};
use crate::program::{DelayTest, PredId, Predicate, Shortcut};
use crate::term::{Atom, Cell};

impl Machine {
    /// Puts `goal` to sleep until a variable in `watched` is bound.
    pub fn sleep(&mut self, watched: Cell, goal: Cell) {
        // `Woken-Goal`. The flag is bound at the first waking, so the others do nothing.
        let flag = self.terms.new_var();
        let sleeper = self.terms.compound(Atom::MINUS, &[flag, goal]);
        let mut variables = SmallVec::<[Cell; 8]>::new();
        self.terms.for_each_variable(watched, |var| variables.push(var));
        variables.sort_unstable();
        variables.dedup();
        for var in variables {
            self.terms.heap.watch(var, sleeper);
        }
        let sleepers = self.terms.compound(Atom::CONS, &[sleeper, self.root(Root::Sleepers)]);
        self.set_root(Root::Sleepers, sleepers);
        self.sleepers_since_pruning += 1;
    }

    /// Puts the literals that bindings have woken at the front of the continuation, oldest first.
    #[cold]
    pub fn wake(&mut self) {
        if self.root(Root::Hushed) != Cell::NIL {
            return self.terms.heap.woken.clear();
        }
        while let Some(mut list) = self.terms.heap.woken.pop() {
            while let Some([sleeper, older]) = self.terms.args_of(list, Atom::CONS) {
                list = older;
                let flag = self.terms.deref(self.terms.arg(sleeper, 0));
                if flag.is_ref() {
                    self.terms.heap.bind(flag, Cell::NIL);
                    let goal = self.terms.arg(sleeper, 1);
                    let goal = self.follower().map_or(goal, |observer| observer.woken(self, goal));
                    self.call_again(goal);
                }
            }
        }
        // A long deterministic run must not keep every literal that ever slept.
        const PRUNING_INTERVAL: usize = 1 << 10;
        if self.sleepers_since_pruning > PRUNING_INTERVAL + self.sleepers_after_pruning {
            self.sleepers_after_pruning = self.residue().len();
            self.sleepers_since_pruning = 0;
        }
    }

    #[inline(always)]
    pub fn may_have_residue(&self) -> bool {
        self.root(Root::Sleepers) != Cell::NIL
    }

    /// The literals now asleep, oldest first.
    pub fn residue(&mut self) -> Vec<Cell> {
        let mut sleepers = self.terms.list_items(self.root(Root::Sleepers)).0;
        let all = sleepers.len();
        sleepers.retain(|&sleeper| self.terms.is_var(self.terms.arg(sleeper, 0)));
        if sleepers.len() * 2 < all {
            let pruned = self.terms.list(&sleepers);
            self.set_root(Root::Sleepers, pruned);
        }
        sleepers.iter().rev().map(|&sleeper| self.terms.arg(sleeper, 1)).collect()
    }

    /// The literals that sleep on the variables of `term`, and on theirs in turn.
    pub fn residue_of(&mut self, term: Cell) -> Vec<Cell> {
        let mut sleepers = indexmap::IndexSet::<Cell>::new();
        let (mut next, mut visited) = (Some(term), 0);
        while let Some(term) = next.filter(|_| self.may_have_residue()) {
            for var in self.terms.variables(term) {
                let asleep = self.terms.list_items(self.terms.heap.sleepers(var)).0;
                sleepers.extend(
                    asleep
                        .into_iter()
                        .rev()
                        .filter(|&sleeper| self.terms.is_var(self.terms.arg(sleeper, 0))),
                );
            }
            next = sleepers.get_index(visited).copied();
            visited += 1;
        }
        sleepers.iter().map(|&sleeper| self.terms.arg(sleeper, 1)).collect()
    }

    /// Puts a list of residual literals at the front of the continuation.
    pub fn post(&mut self, residue: Cell) {
        let mut goals = SmallVec::<[Cell; 8]>::new();
        self.terms.walk_list(residue, |goal| goals.push(goal));
        for &goal in goals.iter().rev() {
            self.call_again(goal);
        }
    }

    /// Puts a literal that has slept at the front of the continuation.
    fn call_again(&mut self, literal: Cell) {
        let is_plain = |it: &Predicate| it.delayed_on.is_some() && it.meta.is_none();
        match self.callee(literal) {
            Some((pred, args)) if is_plain(&self.program[pred]) => self.call_next(pred, &args),
            _ => self.call_next(self.known.call, &[literal]),
        }
    }

    /// Puts the call in the registers to sleep if a `delay` declaration says so, and else makes it.
    /// Conditions other than `var/1` are left to `'$unless_delayed'/4`.
    pub fn call_unless_delayed(&mut self, pred: PredId, merges: bool) -> Result<Next, Stop> {
        let is_delayed = self.passes_delay_test(pred);
        if is_delayed == Some(false) {
            return self.call_undelayed(pred, merges);
        }
        let goal = self.goal(pred);
        let watched: SmallVec<[Cell; 4]> = self.program[pred]
            .delayed_on
            .iter()
            .flatten()
            .map(|&arg| self.registers[arg])
            .collect();
        let watched = self.terms.list(&watched);
        if is_delayed == Some(true) {
            let goal = self.qualified(self.program[pred].module, goal);
            self.sleep(watched, goal);
            return Ok(Next::Proceed);
        }
        let args = [goal, self.program[pred].module.into(), watched, Cell::count(pred.0 as usize)];
        Ok(self.call_now(self.known.unless_delayed, &args))
    }

    fn passes_delay_test(&mut self, pred: PredId) -> Option<bool> {
        if !self.shortcuts.has(Shortcut::DelayTests) {
            return None;
        }
        let Machine { program, terms, registers, scratch, .. } = self;
        let variables = &mut scratch.bindings;
        for test in &program[pred].delay_tests {
            let DelayTest { pattern, unbound } = test.as_ref()?;
            variables.clear();
            let passes = terms.tentatively(|terms| {
                let mut args = registers.iter().take(terms.header(*pattern).arity()).enumerate();
                args.all(|(place, &arg)| {
                    terms.unify_stored(arg, terms.child(*pattern, place), variables)
                }) && unbound.iter().all(|&variable| {
                    let value = terms.load(variable, variables);
                    terms.is_var(value)
                })
            });
            if passes {
                return Some(true);
            }
        }
        Some(false)
    }
}
