//! Attributed variables. What is built on these is in `library/attributes.pl`.

use crate::constraints::{Attributes, STORE};
use crate::machine::builtin::{Builtin, Outcome, on_terms};
use crate::program::Nature::{Delay, Pure};
use crate::term::{Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    on_terms("put_attr", 3, Delay, put_attr),
    on_terms("get_attr", 3, Pure, get_attr),
    on_terms("del_attr", 2, Delay, del_attr),
    on_terms("$attributes", 2, Pure, |terms, a| Ok(terms.unify(a[1], Attributes.all(terms, a[0])))),
    on_terms("$whole_store", 1, Pure, |terms, a| {
        let goals = STORE.residue(terms);
        let goals = terms.list(&goals);
        Ok(terms.unify(a[0], goals))
    }),
];

fn put_attr(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let module = module(terms, args[1])?;
    if !terms.is_var(args[0]) {
        return Err(terms.formal("uninstantiation_error", &[], &args[..1]).into());
    }
    Attributes.set(terms, args[0], module, Some(args[2]));
    Ok(true)
}

fn get_attr(terms: &mut Terms, args: &[Cell]) -> Outcome {
    if Attributes.all(terms, args[0]) == Cell::NIL {
        return Ok(false);
    }
    let module = module(terms, args[1])?;
    Ok(Attributes.get(terms, args[0], module).is_some_and(|value| terms.unify(args[2], value)))
}

fn del_attr(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let module = module(terms, args[1])?;
    Attributes.set(terms, args[0], module, None);
    Ok(true)
}

fn module(terms: &mut Terms, name: Cell) -> Result<Cell, Formal> {
    match terms.as_atom(name) {
        Some(module) => Ok(module.into()),
        None if terms.is_var(name) => Err(terms.instantiation_error()),
        None => Err(terms.type_error("atom", name)),
    }
}
