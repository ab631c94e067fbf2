//! What the instructions do to terms: reading operands, building compounds and taking them apart.

use crate::constraints::STORE;
use crate::machine::code::{Pair, SHORT_CALL, SHORT_REGISTERS, ShortSlot};
use crate::term::{Cell, Functor, Meeting, Tag, Terms};

#[inline(always)]
pub fn value(registers: &[Cell], operand: Cell) -> Cell {
    if operand.is(Tag::Var) { registers[operand.address()] } else { operand }
}

/// The value of an operand that is most likely a small integer, with its bindings followed.
#[inline(always)]
pub fn number(terms: &Terms, registers: &[Cell], operand: Cell) -> Cell {
    let value = value(registers, operand);
    if value.is(Tag::Int) { value } else { terms.follow(value) }
}

/// Puts the arguments of a call in the first registers.
#[inline(never)]
pub fn pass_arguments(registers: &mut [Cell], operands: &[Cell]) {
    if operands.len() > SHORT_CALL {
        // The compiler has seen to it that none is overwritten before it is read.
        for (place, &operand) in operands.iter().enumerate() {
            registers[place] = value(registers, operand);
        }
        return;
    }
    let mut values = [Cell::NIL; SHORT_CALL];
    values.iter_mut().zip(operands).for_each(|(cell, &operand)| *cell = value(registers, operand));
    short(registers)[..SHORT_CALL].copy_from_slice(&values);
}

/// The same, from other registers. A few more may be copied than the call has, to spare a loop.
#[inline(always)]
pub fn move_arguments(
    registers: &mut [Cell; SHORT_REGISTERS],
    sources: &[ShortSlot; SHORT_CALL],
    arity: u32,
) {
    const HALF: usize = SHORT_CALL / 2;
    let from = |place: usize| registers[sources[place] as usize];
    let first = [from(0), from(1), from(2), from(3)];
    if arity as usize > HALF {
        let second = [from(4), from(5), from(6), from(7)];
        registers[HALF..SHORT_CALL].copy_from_slice(&second);
    }
    registers[..HALF].copy_from_slice(&first);
}

/// The registers that a [`ShortSlot`] can name, so that using one needs no check.
#[inline(always)]
pub fn short(registers: &mut [Cell]) -> &mut [Cell; SHORT_REGISTERS] {
    registers.first_chunk_mut().expect("a machine starts with so many")
}

#[inline(never)]
pub fn build(
    terms: &mut Terms,
    registers: &mut [Cell],
    functor: Functor,
    operands: &[Cell],
) -> Cell {
    let start = terms.heap.len();
    let mut arg = |operand: Cell, address| {
        if operand.is(Tag::Var) {
            registers[operand.address()]
        } else if operand.is(Tag::Fresh) {
            registers[operand.address()] = Cell::new(Tag::Ref, address);
            Cell::new(Tag::Ref, address)
        } else {
            operand
        }
    };
    if let &[first, second] = operands {
        return terms.heap.new_pair(functor, [arg(first, start + 1), arg(second, start + 2)]);
    }
    let (node, args) = terms.heap.blank_node(functor, operands.len());
    for (place, (cell, &operand)) in args.iter_mut().zip(operands).enumerate() {
        *cell = arg(operand, start + 1 + place);
    }
    node
}

#[inline(never)]
pub fn match_compound(
    terms: &mut Terms,
    registers: &mut [Cell],
    term: Cell,
    functor: Functor,
    operands: &[Cell],
) -> bool {
    match terms.meet(term, functor, operands.len()) {
        Meeting::Clash => false,
        Meeting::Unbound(var) => {
            let built = build(terms, registers, functor, operands);
            terms.bind(var, built)
        }
        Meeting::Node(node, args) => {
            // Most arguments only go into a register, or are the very cell that is wanted.
            let mut done = 0;
            for (&operand, &arg) in operands.iter().zip(args) {
                if operand.is(Tag::Fresh) {
                    registers[operand.address()] = arg;
                } else if value(registers, operand) != arg {
                    break;
                }
                done += 1;
            }
            for (index, &operand) in operands.iter().enumerate().skip(done) {
                if !match_argument(terms, registers, terms.child(node, index), operand) {
                    return false;
                }
            }
            true
        }
    }
}

/// The same for two arguments that are both registers. One that is `NEW` is set, and not read.
#[inline(always)]
pub fn match_pair<const FIRST_IS_NEW: bool, const SECOND_IS_NEW: bool>(
    terms: &mut Terms,
    registers: &mut [Cell; SHORT_REGISTERS],
    pair: &Pair,
) -> bool {
    let (first, second) = (usize::from(pair.first), usize::from(pair.second));
    match terms.meet(registers[usize::from(pair.slot)], pair.functor, 2) {
        Meeting::Clash => false,
        Meeting::Unbound(var) => {
            let start = terms.heap.len();
            if FIRST_IS_NEW {
                registers[first] = Cell::new(Tag::Ref, start + 1);
            }
            if SECOND_IS_NEW {
                registers[second] = Cell::new(Tag::Ref, start + 2);
            }
            let built = terms.heap.new_pair(pair.functor, [registers[first], registers[second]]);
            terms.bind(var, built)
        }
        Meeting::Node(_, args) => {
            let (head, tail) = (args[0], args[1]);
            if FIRST_IS_NEW {
                registers[first] = head;
            }
            if SECOND_IS_NEW {
                registers[second] = tail;
            }
            (FIRST_IS_NEW || unify(terms, head, registers[first]))
                && (SECOND_IS_NEW || unify(terms, tail, registers[second]))
        }
    }
}

/// The same where the first argument is a constant. `second` is the other's register.
#[inline(always)]
pub fn match_constant_pair(
    terms: &mut Terms,
    term: Cell,
    functor: Functor,
    constant: Cell,
    second: &mut Cell,
    is_new: bool,
) -> bool {
    match terms.meet(term, functor, 2) {
        Meeting::Clash => false,
        Meeting::Unbound(var) => {
            if is_new {
                *second = Cell::new(Tag::Ref, terms.heap.len() + 2);
            }
            let built = terms.heap.new_pair(functor, [constant, *second]);
            terms.bind(var, built)
        }
        Meeting::Node(_, args) => {
            let (head, tail) = (args[0], args[1]);
            if is_new {
                *second = tail;
            }
            (head == constant || head.is_ref() && unify(terms, head, constant))
                && (is_new || unify(terms, tail, *second))
        }
    }
}

/// Unifies the call in the registers with a ground fact, where that lies in the store.
#[inline(never)]
pub fn match_fact(terms: &mut Terms, registers: &[Cell], head: Cell) -> bool {
    let arity = if head.is_node() { terms.header(head).arity() } else { 0 };
    for (index, &arg) in registers[..arity].iter().enumerate() {
        let own = terms.child(head, index);
        if !(if own.is_node() { unify(terms, arg, own) } else { match_constant(terms, arg, own) }) {
            return false;
        }
    }
    true
}

/// [`Terms::unify`], made quick for the usual cases: two constants, or a variable with no attributes.
#[inline(never)]
pub fn unify(terms: &mut Terms, a: Cell, b: Cell) -> bool {
    let (a, b) = (terms.follow(a), terms.follow(b));
    // Of two plain variables, the younger is bound.
    let (var, value) = if a == b {
        return true;
    } else if a.is(Tag::Ref) && !(b.is_ref() && b > a) {
        (a, b)
    } else if b.is(Tag::Ref) {
        (b, a)
    } else if a.is_ref() || b.is_ref() || a.is_node() && b.is_node() {
        return unify_in_full(terms, a, b);
    } else {
        return false;
    };
    if terms.occurs_check || terms.heap.is_protected(var) {
        return bind(terms, var, value);
    }
    terms.heap[var.address()] = value;
    true
}

#[inline(never)]
fn bind(terms: &mut Terms, var: Cell, value: Cell) -> bool {
    terms.bind(var, value)
}

#[inline(never)]
fn unify_in_full(terms: &mut Terms, a: Cell, b: Cell) -> bool {
    terms.unify(a, b)
}

/// Unifies a term with an atom or a small integer.
#[inline(always)]
pub fn match_constant(terms: &mut Terms, term: Cell, constant: Cell) -> bool {
    let term = terms.follow(term);
    if term.is_ref() {
        terms.heap.bind(term, constant);
    }
    term.is_ref() || term == constant
}

#[inline(never)]
pub fn match_sparse(
    terms: &mut Terms,
    registers: &mut [Cell],
    term: Cell,
    functor: Functor,
    operands: &[Cell],
) -> bool {
    let (term, (operands, places)) = (terms.deref(term), operands.split_at(functor.arity()));
    if !term.is_node() {
        return match_compound(terms, registers, term, functor, operands);
    }
    terms.header(term) == functor
        && places.iter().map(|place| place.address()).all(|place| {
            match_argument(terms, registers, terms.child(term, place), operands[place])
        })
}

/// Unifies a term with an operand.
#[inline(always)]
pub fn match_argument(terms: &mut Terms, registers: &mut [Cell], arg: Cell, operand: Cell) -> bool {
    if operand.is(Tag::Fresh) {
        registers[operand.address()] = arg;
        return true;
    }
    unify(terms, arg, value(registers, operand))
}

/// The argument that `arg/3` gives, if its place is known and no literal waits to run first.
#[inline(always)]
pub fn argument(terms: &Terms, place: Cell, term: Cell) -> Option<Cell> {
    let place = usize::try_from(terms.follow(place).as_small_int()? - 1).ok()?;
    let term = terms.deref(term);
    let functor = term.is_node().then(|| terms.header(term))?;
    let exists = !functor.is_box() && place < functor.arity();
    (exists && terms.heap.woken.is_empty()).then(|| terms.child(term, place))
}

/// What `arg/3` then comes to, unless that might wake a literal.
#[inline(never)]
pub fn match_argument_at(terms: &mut Terms, [place, term, result]: [Cell; 3]) -> Option<bool> {
    let arg = argument(terms, place, term).filter(|_| STORE.is_empty(terms))?;
    let holds = unify(terms, result, arg);
    (!holds || terms.heap.woken.is_empty()).then_some(holds)
}

/// What `functor/3` comes to, if it takes a term apart or makes a small compound.
#[inline(never)]
pub fn functor(terms: &mut Terms, [term, name, arity]: [Cell; 3]) -> Option<bool> {
    const SMALL: i64 = 256;
    let term = terms.deref(term);
    if term.is_ref() {
        let arity =
            terms.follow(arity).as_small_int().filter(|arity| (1..SMALL).contains(arity))?;
        let functor = Functor::new(terms.follow(name).as_atom()?, arity as usize);
        let skeleton = terms.heap.new_skeleton(functor);
        terms.heap.bind(term, skeleton);
        return Some(true);
    }
    let (own_name, own_arity) = match term.is_node().then(|| terms.header(term)) {
        Some(functor) if functor.is_box() || functor.arity() == 0 => return None,
        Some(functor) => (functor.name().into(), functor.arity()),
        None => (term, 0),
    };
    Some(
        match_constant(terms, name, own_name)
            && match_constant(terms, arity, Cell::count(own_arity)),
    )
}
