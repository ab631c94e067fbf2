//! From a stored clause to instructions.

use smallvec::SmallVec;

use super::code::{BarrierKind, Code, Comparison, FAIL, GROUND_FACT, Instr, Pc, Slot};
use super::layout::Layout;
use super::liveness;
use crate::engine::Machine;
use crate::engine::arith::Evaluator;
use crate::engine::builtins::{Builtin, Run};
use crate::program::{ClauseId, Construct, Definition, Literal, Nature, Program, Step};
use crate::term::{Cell, Tag, Terms};

impl Machine {
    #[cold]
    pub(super) fn compile(&mut self, id: ClauseId) -> Pc {
        let clause = self.program[id];
        let mut entry = GROUND_FACT;
        if !clause.is_fact() || clause.head.is_open() {
            entry = self.code.instrs.len() as Pc;
            let (steps, is_tail) = self.program.clause_steps(&mut self.terms, id);
            let layout = Layout::new(&self.terms, clause.head, &steps);
            let copies_ground =
                self.known.mutators.iter().any(|&pred| self.program[pred].summary.is_some());
            let compiler = Compiler {
                copies_ground,
                code: &mut self.code,
                terms: &self.terms,
                program: &self.program,
                evaluator: &self.evaluator,
                builtins: &self.builtins,
                slots: vec![None; layout.spans.len()],
                next_slot: 0,
                may_wake: false,
                branches: Vec::new(),
                calls: is_tail.then_some(clause.head).into_iter().collect(),
                is_tail,
                layout,
            };
            let registers = compiler.clause(clause.head, &steps);
            liveness::fill_frames(&mut self.code, entry);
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
    terms: &'a Terms,
    program: &'a Program,
    evaluator: &'a Evaluator,
    builtins: &'a [Builtin],
    layout: Layout,
    /// Whether the program changes terms in place, which those in the store do not allow.
    copies_ground: bool,

    /// The register of each variable met so far.
    slots: Vec<Option<Slot>>,
    next_slot: Slot,
    /// Whether something since the last call may have bound a watched variable.
    may_wake: bool,
    branches: Vec<Branch>,
    /// The calls compiled so far. The head of a tail stands for the call that came before it.
    calls: Vec<Cell>,
    is_tail: bool,
}

/// A control construct that is being compiled.
struct Branch {
    construct: Construct,
    /// `None` if it needs no barrier: a disjunction, or a condition made of tests.
    barrier: Option<Slot>,
    /// Whether its condition jumps to the else-branch on failure, with no choice point.
    testing: bool,
    /// The instructions that jump to its next part.
    jumps: SmallVec<[Pc; 2]>,
}

fn read(slot: Slot) -> Cell {
    Cell::new(Tag::Var, slot as usize)
}

impl<'a> Compiler<'a> {
    /// Returns the number of registers used.
    fn clause(mut self, head: Cell, steps: &[Step]) -> usize {
        let head_args = self.terms.as_compound(head).map_or(&[][..], |(_, args)| args);
        let arities = steps
            .iter()
            .map(|step| if let Step::Call(call) = step { call.args(self.terms).len() } else { 0 });
        self.next_slot = arities.fold(head_args.len(), usize::max) as Slot;

        let entry_barrier = self.new_slot();
        if steps.iter().any(|step| matches!(step, Step::Cut)) {
            self.emit(Instr::EntryBarrier { slot: entry_barrier });
        }
        for (slot, &arg) in (0..).zip(head_args) {
            self.get(slot, arg);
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
        if std::mem::take(&mut self.may_wake) {
            self.emit(Instr::Wake);
            self.emit(Instr::Resume { live: 0, count: 0 });
        }
    }

    fn after_waking(&mut self, instr: Instr) {
        self.wake();
        self.emit(instr);
    }

    /// Points `jumps` at the next instruction.
    fn land(&mut self, jumps: &[Pc]) {
        let here = self.code.instrs.len() as Pc;
        for &pc in jumps {
            if let Instr::Compare { otherwise: to, .. }
            | Instr::Builtin { otherwise: to, .. }
            | Instr::Try { site: to }
            | Instr::Frame { site: to }
            | Instr::Jump { to } = &mut self.code.instrs[pc as usize]
            {
                *to = here;
            }
        }
    }

    // Terms.

    /// The operand for a variable or a constant.
    fn operand(&mut self, term: Cell) -> Cell {
        if !term.is(Tag::Var) {
            return term;
        }
        self.slots[term.address()].map(read).unwrap_or_else(|| {
            let slot = self.new_slot();
            self.slots[term.address()] = Some(slot);
            Cell::new(Tag::Fresh, slot as usize)
        })
    }

    /// Whether the code builds `term`. A ground one is normally used where it lies in the store.
    fn is_built(&self, term: Cell) -> bool {
        const LARGEST_COPIED: usize = 64;
        let is_small = || {
            self.terms.as_compound(term).is_some() && self.terms.store.size(term) <= LARGEST_COPIED
        };
        term.is(Tag::Open) || self.copies_ground && is_small()
    }

    fn is_new(&self, term: Cell) -> bool {
        term.is(Tag::Var) && self.slots[term.address()].is_none()
    }

    /// Unifies a register with `term`, from the outside in.
    fn get(&mut self, slot: Slot, term: Cell) {
        if self.is_new(term) {
            self.slots[term.address()] = Some(slot);
            return;
        }
        self.may_wake = true;
        if !self.is_built(term) {
            let operand = self.operand(term);
            self.emit(Instr::Unify(read(slot), operand));
            return;
        }
        let mut todo = vec![(slot, term)];
        while let Some((slot, term)) = todo.pop() {
            let (functor, args) = self.terms.node(term);
            let mut operands = SmallVec::<[Cell; 8]>::new();
            for &arg in args {
                if self.is_built(arg) {
                    let inner = self.new_slot();
                    todo.push((inner, arg));
                    operands.push(Cell::new(Tag::Fresh, inner as usize));
                } else {
                    operands.push(self.operand(arg));
                }
            }
            let telling = self.telling_places(args, &operands);
            let args = self.code.add_operands(operands);
            let Some(telling) = telling else {
                self.emit(Instr::Match { slot, functor, args });
                continue;
            };
            let count = telling.len() as u32;
            self.code.add_operands(telling.into_iter().map(Cell::count));
            self.emit(Instr::MatchSparse { slot, functor, args, count });
        }
    }

    /// For a wide compound: the places of its constants, then of the variables that occur again.
    fn telling_places(&self, args: &[Cell], operands: &[Cell]) -> Option<Vec<usize>> {
        const WIDE: usize = 5;
        let is_void = |&place: &usize| {
            args[place].is(Tag::Var) && self.layout.occurrences[args[place].address()] == 1
        };
        let mut places: Vec<usize> = (args.len() >= WIDE)
            .then(|| (0..args.len()).filter(|place| !is_void(place)).collect())?;
        places.sort_by_key(|&place| operands[place].is(Tag::Var) || operands[place].is(Tag::Fresh));
        Some(places)
    }

    /// Builds `term` from the inside out, and returns an operand that reads it. If it is an
    /// `expression`, what can be computed on the way is.
    fn put(&mut self, term: Cell, expression: bool) -> Cell {
        let (mut todo, mut built) = (vec![(term, false)], Vec::new());
        while let Some((term, ready)) = todo.pop() {
            if !self.is_built(term) {
                built.push(term);
                continue;
            }
            let (functor, args) = self.terms.node(term);
            if !ready {
                todo.push((term, true));
                todo.extend(args.iter().rev().map(|&arg| (arg, false)));
                continue;
            }
            let op = self.evaluator.int_op(functor).filter(|_| expression);
            let mut operands = built.split_off(built.len() - args.len());
            for (operand, &arg) in operands.iter_mut().zip(args) {
                if !self.is_built(arg) {
                    *operand = if op.is_some() { self.put_leaf(arg) } else { self.operand(arg) };
                }
            }
            let slot = self.new_slot();
            let instr = match op {
                Some(op) => Instr::Arith { op, slot, left: operands[0], right: operands[1] },
                None => Instr::Build { slot, functor, args: self.code.add_operands(operands) },
            };
            self.emit(instr);
            built.push(read(slot));
        }
        if self.is_built(term) { built[0] } else { self.put_leaf(term) }
    }

    fn put_leaf(&mut self, term: Cell) -> Cell {
        let operand = self.operand(term);
        if !operand.is(Tag::Fresh) {
            return operand;
        }
        let slot = operand.address() as Slot;
        self.emit(Instr::NewVar { slot });
        read(slot)
    }

    fn put_in_register(&mut self, term: Cell) -> Slot {
        let value = self.put(term, false);
        if value.is(Tag::Var) { value.address() as Slot } else { self.copy_to_register(value) }
    }

    fn copy_to_register(&mut self, value: Cell) -> Slot {
        let slot = self.new_slot();
        self.emit(Instr::Set { slot, value });
        slot
    }

    // Goals.

    /// The built-in that a literal calls, if it runs without leaving the clause.
    fn inline(&self, literal: Literal) -> Option<(usize, &'a Builtin)> {
        let Definition::Builtin(number, _) = self.program[literal.pred].definition else {
            return None;
        };
        Some((number, &self.builtins[number]))
            .filter(|(_, builtin)| matches!(builtin.run, Run::Det(_)))
    }

    fn goal(&mut self, literal: Literal, index: usize) {
        let args = literal.args(self.terms);
        let Some((number, builtin)) = self.inline(literal) else {
            return self.call(literal, index);
        };
        if let ("=", &[left, right]) = (builtin.name, args) {
            let (built, matched) = if self.is_new(left) || left.is(Tag::Open) || !left.is_open() {
                (right, left)
            } else {
                (left, right)
            };
            let slot = self.put_in_register(built);
            return self.get(slot, matched);
        }
        self.wake();
        let instr = match (builtin.name, Comparison::named(builtin.name), args) {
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

    fn call(&mut self, literal: Literal, index: usize) {
        let mut operands: SmallVec<[Cell; 8]> =
            literal.args(self.terms).iter().map(|&arg| self.put(arg, false)).collect();
        // Arguments are set in order, so save a register that would be overwritten too soon.
        for place in 0..operands.len() {
            let source = operands[place];
            if source.is(Tag::Var)
                && source.address() < place
                && operands[source.address()] != source
            {
                operands[place] = read(self.copy_to_register(source));
            }
        }
        let frame = (!self.layout.is_last[index]).then(|| self.emit(Instr::Frame { site: FAIL }));
        let (arity, merges) = (operands.len() as u32, self.forgets_a_choice(index));
        let args = self.code.add_operands(operands);
        self.emit(Instr::Call { pred: literal.pred, args, arity, merges });
        if let Some(frame) = frame {
            self.land(&[frame]);
            self.emit(Instr::Resume { live: 0, count: 0 });
        }
        self.calls.push(literal.term);
        self.may_wake = false;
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
            let counted = if age == 0 { &args[..args.len().saturating_sub(2)] } else { args };
            let mut found = false;
            counted
                .iter()
                .for_each(|&arg| self.terms.for_each_variable(arg, |var| found |= is_dead(&var)));
            found
        })
    }

    // Control constructs.

    fn open(&mut self, construct: Construct, index: usize, following: &[Step]) {
        self.wake();
        for var in std::mem::take(&mut self.layout.shared[index]) {
            self.put_leaf(Cell::new(Tag::Var, var));
        }
        let is_test = |step: &&Step| match **step {
            Step::Call(call) => self.inline(call).is_some_and(|(_, it)| it.nature == Nature::Test),
            _ => false,
        };
        let testing = matches!(following.iter().find(|step| !is_test(step)), Some(Step::Then));
        let mut branch = Branch { construct, barrier: None, testing, jumps: SmallVec::new() };
        if !testing {
            if construct != Construct::Or {
                let (slot, kind) = (
                    self.new_slot(),
                    if construct == Construct::Once {
                        BarrierKind::Cut
                    } else {
                        BarrierKind::Condition
                    },
                );
                self.emit(Instr::Barrier { slot, kind });
                branch.barrier = Some(slot);
            }
            branch.jumps.push(self.emit(Instr::Try { site: FAIL }));
        }
        self.branches.push(branch);
    }

    fn commit(&mut self) {
        let Some(branch) = self.branches.last_mut() else { return };
        branch.testing = false;
        match (branch.barrier, branch.construct) {
            (Some(slot), Construct::SoftIf) => self.after_waking(Instr::SoftCut { slot }),
            (Some(slot), _) => self.after_waking(Instr::Cut { slot }),
            (None, _) => {}
        }
    }

    fn else_branch(&mut self) {
        let skip = self.emit(Instr::Jump { to: FAIL });
        let Some(branch) = self.branches.last_mut() else { return };
        let by_backtracking = branch.barrier.is_some() || branch.construct == Construct::Or;
        let jumps = std::mem::replace(&mut branch.jumps, SmallVec::from_elem(skip, 1));
        self.land(&jumps);
        if by_backtracking {
            self.emit(Instr::Resume { live: 0, count: 0 });
        }
        self.may_wake = false;
    }
}
