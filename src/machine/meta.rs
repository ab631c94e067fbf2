//! Calling goals that are built at run time.
//!
//! They are interpreted, not compiled, so they leave no code behind.

use smallvec::SmallVec;

use super::code::BarrierKind;
use super::{Machine, Next, Stop};
use crate::program::{Control, PredId, check_body, has_cut, is_control, qualify, strip_module};
use crate::tabling::Key;
use crate::term::{Atom, Cell, Functor};

impl Machine {
    /// `call/N`: calls `closure` with `extra` arguments added.
    pub fn call_closure(&mut self, closure: Cell, extra: &[Cell]) -> Result<Next, Stop> {
        let (module, closure) = strip_module(&self.terms, Atom::USER, closure);
        let Some((partial, given)) = self.terms.as_callable(closure) else {
            return Err(self.terms.type_error("callable", closure).into());
        };
        let mut args = SmallVec::<[Cell; 8]>::from_slice(given);
        args.extend_from_slice(extra);
        let functor = Functor::new(partial.name(), args.len());
        if is_control(functor) {
            let body = self.terms.callable(functor.name(), &args);
            check_body(&mut self.terms, body)?;
            return self.call_body(module, body, self.worker.choices.len());
        } else if functor == Functor::new(Atom::COLON, 2) {
            return Err(self.terms.type_error("module", args[0]).into());
        }
        let pred = self.resolve_goal(module, functor, &mut args);
        Ok(self.call_now(pred, &args))
    }

    /// The predicate that a goal calls from `module`. Qualifies the arguments that need it.
    pub fn resolve_goal(&mut self, module: Atom, functor: Functor, args: &mut [Cell]) -> PredId {
        let pred = self.program.resolve(&mut self.terms, module, functor);
        for index in self.program.arguments_to_qualify(module, pred) {
            args[index] = self.terms.compound(Atom::COLON, &[module.into(), args[index]]);
        }
        pred
    }

    /// The predicate and the arguments of a working or stored goal, if it is a plain call.
    pub fn callee(&mut self, goal: Cell) -> Option<(PredId, Key)> {
        let (module, goal) = strip_module(&self.terms, Atom::USER, goal);
        let (functor, args) =
            self.terms.as_callable(goal).filter(|(functor, _)| !is_control(*functor))?;
        let args = Key::from_slice(args);
        Some((self.program.resolve(&mut self.terms, module, functor), args))
    }

    /// A working call, in the one form that does not depend on who makes it.
    pub fn goal_of(&mut self, pred: PredId, args: &[Cell]) -> Cell {
        let goal = self.terms.callable(self.program[pred].functor.name(), args);
        self.qualified(self.program[pred].module, goal)
    }

    /// Calls a checked body, whose cuts go back to `height`.
    pub(super) fn call_body(
        &mut self,
        module: Atom,
        body: Cell,
        height: usize,
    ) -> Result<Next, Stop> {
        // A barrier in a frame keeps tabled calls from suspending, so pass none if none is needed.
        let barrier = if has_cut(&self.terms, body) {
            self.barrier(BarrierKind::Cut, height)
        } else {
            Cell::NIL
        };
        self.interpret(body, module, barrier)
    }

    /// `'$call'/3`. The constructs that need a choice point are clauses in `library/system.pl`.
    pub fn interpret(
        &mut self,
        mut body: Cell,
        mut module: Atom,
        barrier: Cell,
    ) -> Result<Next, Stop> {
        loop {
            (module, body) = strip_module(&self.terms, module, body);
            let (known, context) = (&self.known, Cell::from(module));
            let (pred, parts) = match Control::of(&self.terms, body) {
                Some(Control::Cut) => {
                    self.commit(barrier)?;
                    return Ok(Next::Proceed);
                }
                Some(Control::And(first, rest)) => {
                    self.call_next(known.interpret, &[rest, context, barrier]);
                    body = first;
                    continue;
                }
                Some(Control::Or(left, right)) => (known.or, [Cell::NIL, left, right]),
                Some(Control::If(it)) => {
                    let (pred, otherwise) = match it.otherwise {
                        _ if it.is_soft() => {
                            (known.soft_if, it.otherwise.unwrap_or(Atom::FAIL.into()))
                        }
                        Some(otherwise) => (known.if_then_else, otherwise),
                        None => (known.if_then, Cell::NIL),
                    };
                    (pred, [it.condition, it.then, otherwise])
                }
                Some(Control::Not(goal)) => {
                    (known.if_then_else, [goal, Atom::FAIL.into(), Atom::TRUE.into()])
                }
                None if body == Atom::TRUE.into() => return Ok(Next::Proceed),
                None => {
                    let goal = self.qualified(module, body);
                    return self.call_closure(goal, &[]);
                }
            };
            let condition = self.qualified(module, parts[0]);
            return Ok(self.call_now(pred, &[condition, parts[1], parts[2], context, barrier]));
        }
    }

    /// [`qualify`], for short.
    pub fn qualified(&mut self, module: Atom, term: Cell) -> Cell {
        qualify(&mut self.terms, module, term)
    }
}
