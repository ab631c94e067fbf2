//! From a stored clause to instructions.

mod control;
mod fuse;
mod terms;

use control::Branch;
use smallvec::SmallVec;

use super::builtin::Builtin;
use super::code::{Code, Comparison, FAIL, GROUND_FACT, Instr, Pc, SHORT_CALL, Slot};
use super::layout::Layout;
use super::{Machine, liveness};
use crate::arith::Evaluator;
use crate::constraints;
use crate::program::{
    ClauseId, Definition, Literal, Nature, Predicate, Program, Shortcut, Step, positions,
};
use crate::term::{Cell, Tag, Terms};

impl Machine {
    #[cold]
    pub(super) fn compile(&mut self, id: ClauseId) -> Pc {
        let clause = self.program[id];
        let mut entry = GROUND_FACT;
        if !clause.is_fact() || clause.head.is_open() {
            entry = self.code.instrs.len() as Pc;
            let (mut steps, is_tail) = self.program.clause_steps(&mut self.terms, id);
            if self.shortcuts.has(Shortcut::Tallies) {
                self.program.tally(&mut self.terms, clause.head, &mut steps);
            }
            let layout = Layout::new(&self.terms, clause.head, &steps);
            let compiler = Compiler {
                is_shallow: self.shortcuts.has(Shortcut::Shallow),
                copies_ground: self.mutates(),
                code: &mut self.code,
                sites: &mut self.learnt.sites,
                terms: &self.terms,
                program: &self.program,
                evaluator: &self.evaluator,
                builtins: &self.builtins,
                slots: vec![None; layout.spans.len()],
                next_slot: 0,
                may_wake: false,
                is_in_head: true,
                arity: 0,
                branches: Vec::new(),
                calls: is_tail.then_some(clause.head).into_iter().collect(),
                is_tail,
                layout,
            };
            let registers = compiler.clause(clause.head, &steps);
            liveness::fill_frames(&mut self.code, entry);
            if self.shortcuts.has(Shortcut::Superinstructions) {
                fuse::fuse(&mut self.code, entry, &self.program, &self.builtins);
            }
            self.code.owners.push((entry, id));
            self.reserve_registers(registers);
        }
        let entries = &mut self.code.entries;
        entries.resize(entries.len().max(id.0 as usize + 1), super::code::UNCOMPILED);
        entries[id.0 as usize] = entry;
        entry
    }
}

struct Compiler<'a> {
    code: &'a mut Code,
    sites: &'a mut super::shortcuts::Sites,
    terms: &'a Terms,
    program: &'a Program,
    evaluator: &'a Evaluator,
    builtins: &'a [Builtin],
    layout: Layout,
    /// Whether the program changes terms in place, which those in the store do not allow.
    copies_ground: bool,
    /// Whether choice points may be put off.
    is_shallow: bool,

    /// The register of each variable met so far.
    slots: Vec<Option<Slot>>,
    next_slot: Slot,
    /// Whether something since the last call may have bound a watched variable.
    may_wake: bool,
    /// Whether only the head, and unifications of its arguments, have been compiled so far.
    is_in_head: bool,
    arity: usize,
    branches: Vec<Branch>,
    /// The calls compiled so far. The head of a tail stands for the call that came before it.
    calls: Vec<Cell>,
    is_tail: bool,
}

fn read(slot: Slot) -> Cell {
    Cell::new(Tag::Var, slot as usize)
}

impl<'a> Compiler<'a> {
    /// Returns the number of registers used.
    fn clause(mut self, head: Cell, steps: &[Step]) -> usize {
        let head_args = self.terms.as_compound(head).map_or(&[][..], |(_, args)| args);
        self.arity = head_args.len();
        let arities = steps
            .iter()
            .map(|step| if let Step::Call(call) = step { call.args(self.terms).len() } else { 0 });
        self.next_slot = arities.fold(head_args.len(), usize::max) as Slot;

        if !self.is_shallow {
            self.emit(Instr::Settle);
        }
        let entry_barrier = self.new_slot();
        for (slot, &arg) in (0..).zip(head_args) {
            self.get(slot, arg);
        }
        if steps.iter().any(|step| matches!(step, Step::Cut)) {
            self.emit(Instr::EntryBarrier { slot: entry_barrier });
        }
        for (index, &step) in steps.iter().enumerate() {
            match step {
                Step::Call(literal) => self.goal(literal, index),
                Step::Cut => self.after_waking(Instr::Cut { slot: entry_barrier }),
                Step::Fail => self.after_waking(Instr::Fail),
                Step::Open(construct) => self.open(construct, index, &steps[index + 1..]),
                Step::Then => self.commit(),
                Step::Else => self.else_branch(),
                Step::Close => {
                    let jumps = self.branches.pop().map(|branch| branch.jumps).unwrap_or_default();
                    self.land(&jumps);
                    self.may_wake = true;
                }
            }
        }
        self.emit(Instr::Proceed);
        self.next_slot as usize
    }

    fn emit(&mut self, instr: Instr) -> Pc {
        self.code.instrs.push(instr);
        self.code.instrs.len() as Pc - 1
    }

    fn new_slot(&mut self) -> Slot {
        self.next_slot += 1;
        self.next_slot - 1
    }

    /// Woken literals run before anything that could see or cut away what they do.
    fn wake(&mut self) {
        self.is_in_head = false;
        if std::mem::take(&mut self.may_wake) {
            self.emit(Instr::Wake);
            self.emit(Instr::Resume { live: 0, count: 0, short: None });
        }
    }

    fn after_waking(&mut self, instr: Instr) {
        self.wake();
        self.emit(instr);
    }

    /// Whether `term` is a variable that is an argument of the head.
    fn is_argument(&self, term: Cell) -> bool {
        term.is(Tag::Var)
            && self.slots[term.address()].is_some_and(|slot| (slot as usize) < self.arity)
    }

    /// Points `jumps` at the next instruction.
    fn land(&mut self, jumps: &[Pc]) {
        let here = self.code.instrs.len() as Pc;
        for &pc in jumps {
            if let Instr::Compare { otherwise: to, .. }
            | Instr::Builtin { otherwise: to, .. }
            | Instr::Try { site: to, .. }
            | Instr::Frame { site: to }
            | Instr::Jump { to } = &mut self.code.instrs[pc as usize]
            {
                *to = here;
            }
        }
    }

    /// The built-in that a literal calls, if it runs without leaving the clause.
    fn inline(&self, literal: Literal) -> Option<(usize, &'a Builtin)> {
        let Definition::Builtin(number, _) = self.program[literal.pred].definition else {
            return None;
        };
        Some((number, &self.builtins[number])).filter(|(_, builtin)| builtin.runs_within_clause())
    }

    fn goal(&mut self, literal: Literal, index: usize) {
        let args = literal.args(self.terms);
        let Some((number, builtin)) = self.inline(literal) else {
            return match self.fd_comparison(literal) {
                Some(comparison) => self.constrain(comparison, args),
                None => self.call(literal, index),
            };
        };
        if let ("=", &[left, right]) = (&*builtin.name, args) {
            // As in SWI-Prolog, those that give the head's arguments a shape count as part of it.
            self.is_in_head &= self.is_argument(left) != self.is_argument(right);
            if !(self.is_in_head || self.is_new(left) || self.is_new(right)) {
                self.wake();
            }
            let (built, matched) = if self.is_new(left) || left.is(Tag::Open) || !left.is_open() {
                (right, left)
            } else {
                (left, right)
            };
            let slot = self.put_in_register(built);
            return self.get(slot, matched);
        }
        self.wake();
        let instr = match (&*builtin.name, Comparison::named(&builtin.name), args) {
            (_, Some(test), &[left, right]) => Instr::Compare {
                test,
                left: self.put(left, true),
                right: self.put(right, true),
                otherwise: FAIL,
            },
            ("is", _, &[result, value]) => {
                let value = self.put(value, true);
                let result = if self.is_new(result) {
                    self.operand(result)
                } else {
                    self.put(result, false)
                };
                self.may_wake = !result.is(Tag::Fresh);
                Instr::Is { result, value }
            }
            _ => {
                let operands: SmallVec<[Cell; 8]> =
                    args.iter().map(|&arg| self.put(arg, false)).collect();
                self.may_wake = builtin.nature != Nature::Test;
                Instr::Builtin {
                    number: number as u32,
                    args: self.code.add_operands(operands),
                    arity: args.len() as u32,
                    otherwise: FAIL,
                }
            }
        };
        let pc = self.emit(instr);
        if let Some(branch) = self.branches.last_mut().filter(|branch| branch.testing) {
            branch.jumps.push(pc);
        }
    }

    /// Which comparison of `library(clpfd)` a literal calls, if any.
    fn fd_comparison(&self, literal: Literal) -> Option<constraints::Comparison> {
        let Predicate { module, functor, .. } = self.program[literal.pred];
        (functor.arity() == 2 && self.terms.name(module) == "$clpfd")
            .then(|| constraints::Comparison::named(self.terms.name(functor.name())))?
    }

    /// Compiles `X #= Y + 1` as it would `X is Y + 1`. What is known is computed on the way, and
    /// only the rest is built for the solver.
    fn constrain(&mut self, comparison: constraints::Comparison, sides: &[Cell]) {
        self.wake();
        let start = self.code.instrs.len();
        let (left, right) = (self.put(sides[0], true), self.put(sides[1], true));
        for instr in &mut self.code.instrs[start..] {
            if let Instr::Arith { takes_floats, .. } = instr {
                *takes_floats = false;
            }
        }
        let number = self.builtins.iter().position(|builtin| builtin.name == "$fd_compare");
        let number = number.expect("the library's comparisons call it") as u32;
        let args = self.code.add_operands([Cell::count(comparison as usize), left, right]);
        self.emit(Instr::Builtin { number, args, arity: 3, otherwise: FAIL });
        self.may_wake = true;
    }

    fn call(&mut self, literal: Literal, index: usize) {
        let mut operands: SmallVec<[Cell; 8]> =
            literal.args(self.terms).iter().map(|&arg| self.put(arg, false)).collect();
        // Many arguments are set in order, so save a register that would be overwritten too soon.
        for place in 0..operands.len() {
            let source = operands[place];
            if operands.len() > SHORT_CALL
                && source.is(Tag::Var)
                && source.address() < place
                && operands[source.address()] != source
            {
                operands[place] = read(self.copy_to_register(source));
            }
        }
        let frame = (!self.layout.is_last[index]).then(|| self.emit(Instr::Frame { site: FAIL }));
        let (arity, merges) = (operands.len() as u32, self.forgets_a_choice(index));
        let args = self.code.add_operands(operands);
        self.emit(Instr::Call { pred: literal.pred, args, arity, merges, sources: None });
        if let Some(frame) = frame {
            self.land(&[frame]);
            let site = self.emit(Instr::Resume { live: 0, count: 0, short: None });
            self.sites.note(site, index, &self.slots);
        }
        self.calls.push(literal.term);
        (self.may_wake, self.is_in_head) = (false, false);
    }

    /// Whether a variable that one of the last two calls may have bound is dead by step `index`.
    /// The position where the very last call ended does not count: the next one follows from it.
    fn forgets_a_choice(&self, index: usize) -> bool {
        let is_dead = |var: &Cell| {
            let (first, last) = self.layout.spans[var.address()];
            (first > 0 || self.is_tail) && last <= index
        };
        self.calls.iter().rev().take(2).enumerate().any(|(age, call)| {
            let args = self.terms.as_callable(*call).map_or(&[][..], |(_, args)| args);
            let counted = if age == 0 { positions::own(args) } else { args };
            let mut found = false;
            counted
                .iter()
                .for_each(|&arg| self.terms.for_each_variable(arg, |var| found |= is_dead(&var)));
            found
        })
    }
}
