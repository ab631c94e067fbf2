//! Control constructs: the goals that join other goals, and are not calls (ISO Prolog, §7.8).
//!
//! Whatever takes a body apart asks [`Control::of`], so that the compiler, the interpreter and the
//! explanations agree on what a body means.

use smallvec::{SmallVec, smallvec};

use crate::term::{Atom, Cell, Formal, Functor, Terms};

/// A control construct, with its parts.
#[derive(Clone, Copy, Debug)]
pub enum Control {
    Cut,
    And(Cell, Cell),
    /// Written with `;` or with `|`.
    Or(Cell, Cell),
    If(Conditional),
    Not(Cell),
}

/// `If -> Then ; Else` or `If *-> Then ; Else`. The else-branch may be missing.
#[derive(Clone, Copy, Debug)]
pub struct Conditional {
    /// `->` or `*->`.
    pub arrow: Atom,
    pub condition: Cell,
    pub then: Cell,
    pub otherwise: Option<Cell>,
}

impl Control {
    /// The construct that a working or stored goal is, or `None` for a call or a variable.
    ///
    /// `(a -> b ; c)` is the term `;(->(a,b), c)`, but it is one conditional and no disjunction:
    /// if `a` succeeds, `c` is never tried.
    #[inline(always)]
    pub fn of(terms: &Terms, goal: Cell) -> Option<Control> {
        Some(match Control::outermost(terms, goal)? {
            Control::Or(left, right) => match Control::outermost(terms, left) {
                Some(Control::If(it)) => Control::If(Conditional { otherwise: Some(right), ..it }),
                _ => Control::Or(left, right),
            },
            other => other,
        })
    }

    /// As [`Control::of`], but by the goal's functor alone, for a pass that keeps a body's shape.
    /// So `(a -> b ; c)` is an `Or`, whose left side is an `If` with no else-branch.
    #[inline(always)]
    pub fn outermost(terms: &Terms, goal: Cell) -> Option<Control> {
        let (functor, args) = terms.as_callable(goal)?;
        Some(match (functor.name(), args) {
            (Atom::CUT, []) => Control::Cut,
            (Atom::COMMA, &[left, right]) => Control::And(left, right),
            (Atom::SEMICOLON | Atom::BAR, &[left, right]) => Control::Or(left, right),
            (arrow @ (Atom::ARROW | Atom::SOFT_ARROW), &[condition, then]) => {
                Control::If(Conditional { arrow, condition, then, otherwise: None })
            }
            (Atom::NOT, &[goal]) => Control::Not(goal),
            _ => return None,
        })
    }
}

impl Conditional {
    /// The conditional that a goal is, if it is one.
    pub fn read(terms: &Terms, goal: Cell) -> Option<Conditional> {
        if let Control::If(parts) = Control::of(terms, goal)? { Some(parts) } else { None }
    }

    /// Whether it keeps every solution of its condition, as `*->` does, and not just the first.
    #[inline(always)]
    pub fn is_soft(&self) -> bool {
        self.arrow == Atom::SOFT_ARROW
    }
}

/// Whether a goal with this functor is a control construct, and not a call.
pub fn is_control(functor: Functor) -> bool {
    matches!(
        (functor.name(), functor.arity()),
        (Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, 2)
            | (Atom::NOT, 1)
            | (Atom::CUT, 0)
    )
}

/// Checks that every goal in a working body is a variable or callable. A body that repeats its
/// parts may be exponential when written out, and then it is refused.
pub fn check_body(terms: &mut Terms, body: Cell) -> Result<(), Formal> {
    const SUSPICIOUSLY_LONG: usize = 1 << 12;
    const MOST_REPEATS: usize = 1 << 22;
    let mut stack: SmallVec<[Cell; 8]> = smallvec![body];
    let mut steps = 0;
    while let Some(goal) = stack.pop() {
        steps += 1;
        if steps == SUSPICIOUSLY_LONG && terms.is_cyclic(body) {
            return Err(terms.cyclic_error());
        } else if steps > MOST_REPEATS && steps > terms.heap.len() + terms.store.len() {
            return Err(terms.formal("resource_error", &["goal_size"], &[]));
        }
        terms.add_effort(1);
        match terms.as_callable(strip_module(terms, Atom::USER, goal).1) {
            Some((functor, args)) if is_control(functor) => stack.extend_from_slice(args),
            None if !terms.is_var(strip_module(terms, Atom::USER, goal).1) => {
                return Err(terms.type_error("callable", body));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Whether a finite body has a cut that would cut its clause.
pub fn has_cut(terms: &Terms, body: Cell) -> bool {
    let mut stack: SmallVec<[Cell; 8]> = smallvec![body];
    while let Some(goal) = stack.pop() {
        match Control::outermost(terms, goal) {
            Some(Control::Cut) => return true,
            Some(Control::And(left, right) | Control::Or(left, right)) => {
                stack.extend([right, left]);
            }
            // A cut in a condition or a negation is local to it.
            Some(Control::If(conditional)) => stack.push(conditional.then),
            Some(Control::Not(_)) => {}
            None => stack.extend(terms.args_of(goal, Atom::COLON).map(|[_, inner]| inner)),
        }
    }
    false
}

/// Removes the `Module:` qualifiers from a term. The innermost one counts.
#[inline]
pub fn strip_module(terms: &Terms, module: Atom, term: Cell) -> (Atom, Cell) {
    let term = terms.deref(term);
    let is_qualified = term.is_node() && terms.header(term) == Functor::new(Atom::COLON, 2);
    if is_qualified { strip_qualifiers(terms, module, term) } else { (module, term) }
}

fn strip_qualifiers(terms: &Terms, mut module: Atom, mut term: Cell) -> (Atom, Cell) {
    // The bound only matters for a cyclic term.
    for _ in 0..1 << 20 {
        let Some([qualifier, inner]) = terms.args_of(term, Atom::COLON) else { break };
        let Some(name) = terms.as_atom(qualifier) else { break };
        (module, term) = (name, inner);
    }
    (module, terms.deref(term))
}

/// `term`, marked with its module unless it means the same without.
#[inline]
pub fn qualify(terms: &mut Terms, module: Atom, term: Cell) -> Cell {
    if module == Atom::USER { term } else { terms.compound(Atom::COLON, &[module.into(), term]) }
}
