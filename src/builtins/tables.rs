//! Looking into tables: what `library/tables.pl` builds on.

use crate::machine::builtin::{Builtin, Outcome, control, privileged};
use crate::machine::{Machine, Sought};
use crate::program::Nature::{Effect, Pure};
use crate::program::strip_module;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    privileged("$find_tables", 3, Effect, |m, a| {
        let is_variant = m.terms.as_atom(a[1]).is_some_and(|it| m.terms.name(it) == "variant");
        let found =
            m.find_tables(a[0], if is_variant { Sought::Variant } else { Sought::Unifying })?;
        unify_list(m, a[2], &found)
    }),
    privileged("$table_call", 2, Effect, |m, a| {
        let table = m.table_of(a[0])?;
        let term = m.table_as_term(table);
        Ok(m.terms.unify(a[1], term))
    }),
    control("$read_table", 1, Effect, |m, a| {
        let table = m.table_of(a[0])?;
        Ok(m.read_table(table))
    }),
    privileged("$table_rows", 3, Effect, |m, a| {
        let table = m.table_of(a[0])?;
        let rows = m.rows_matching(table, a[1]);
        unify_list(m, a[2], &rows)
    }),
    privileged("$table_row", 3, Effect, |m, a| {
        let (table, row) = (m.table_of(a[0])?, m.terms.expect_count(a[1])?);
        Ok(m.row_as_term(table, row).is_some_and(|answer| m.terms.unify(a[2], answer)))
    }),
    privileged("$residual_clauses", 3, Effect, |m, a| {
        let table = m.table_of(a[0])?;
        let clauses = m.residual_clauses(table, a[1])?;
        unify_list(m, a[2], &clauses)
    }),
    privileged("$undefined_literals", 2, Pure, |m, a| {
        let (literals, length) = (m.undefined_literals(), Cell::count(m.delay_list().len()));
        Ok(m.terms.unify(a[0], literals) && m.terms.unify(a[1], length))
    }),
    privileged("$abolish_tables", 1, Effect, |m, a| {
        let (module, goal) = strip_module(&m.terms, Atom::USER, a[0]);
        m.abolish_tables_of(module, goal);
        Ok(true)
    }),
];

fn unify_list(m: &mut Machine, term: Cell, items: &[Cell]) -> Outcome {
    let list = m.terms.list(items);
    Ok(m.terms.unify(term, list))
}
