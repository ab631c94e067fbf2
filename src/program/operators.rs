//! Checking the arguments of `op/3`, in a directive or in a module's exports.

use super::strip_module;
use crate::syntax::{OpKind, Syntax};
use crate::term::{Atom, Cell, Formal, Terms};

/// A priority, a shape and a name.
pub type Operator = (u16, OpKind, Atom);

/// The definitions that `op(Priority, Kind, Names)` asks for.
pub fn operators_of(
    terms: &mut Terms,
    priority: Cell,
    kind: Cell,
    names: Cell,
) -> Result<Vec<Operator>, Formal> {
    let level = terms
        .deref(priority)
        .as_small_int()
        .ok_or_else(|| terms.type_error("integer", priority))?;
    let level = u16::try_from(level).ok().filter(|&level| level <= 1200);
    let level = level.ok_or_else(|| terms.domain_error("operator_priority", priority))?;
    let specifier = terms.expect_atom(kind)?;
    let kind = OpKind::from_name(terms.name(specifier))
        .ok_or_else(|| terms.domain_error("operator_specifier", kind))?;
    let (_, names) = strip_module(terms, Atom::USER, names);
    let is_list = names == Cell::NIL || terms.args_of::<2>(names, Atom::CONS).is_some();
    let mut operators = Vec::new();
    for name in if is_list { terms.expect_list(names)? } else { vec![names] } {
        let (_, name) = strip_module(terms, Atom::USER, name);
        match terms.expect_atom(name)? {
            Atom::COMMA => return Err(terms.permission_error("modify", "operator", name)),
            Atom::BAR if level != 0 && level <= 1000 => {
                return Err(terms.permission_error("create", "operator", name));
            }
            atom => operators.push((level, kind, atom)),
        }
    }
    Ok(operators)
}

pub fn add_operators(syntax: &mut Syntax, operators: &[Operator]) {
    operators.iter().for_each(|&(priority, kind, name)| syntax.ops.add(priority, kind, name));
}
