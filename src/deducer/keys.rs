//! The key that a clause asks a table for: its selected literals, abstracted, under what its store
//! says of them. `tabling/constrained.rs` decides which table serves such a key.

use super::ask::with_arguments;
use super::literal::Facts;
use super::weakening::Abstracted;
use super::workspace::Workspace;
use crate::constraints::STORE;
use crate::machine::{Machine, Stop};
use crate::program::{Abstraction, PredId, Strategy};
use crate::tabling::{ConstrainedCall, Key, Source, TableId, Tables};
use crate::term::{Atom, Cell, Cyclic};

impl Workspace {
    /// The abstraction of the literals at `places` in a stored clause, as working terms.
    pub(super) fn abstracted(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        body: &[Facts],
        places: &[usize],
    ) -> Result<Abstracted, Stop> {
        let mut selected: Vec<Facts> = places.iter().map(|&place| body[place]).collect();
        let mut store: Vec<Facts> = body.iter().copied().filter(Facts::is_told).collect();
        if let Some(&told) = store.first().filter(|_| self.rules.has_written_abstraction()) {
            // The rule sees only what bears on the selected literals.
            let terms = |facts: &[Facts]| facts.iter().map(|it| it.term).collect();
            m.reset_query();
            let call = Abstracted {
                goal: terms(&selected),
                constraints: terms(&store),
                ..Abstracted::default()
            };
            let mut parts = call.load(m).imposed(m)?.map(|call| call.goal).unwrap_or_default();
            let goal = m.terms.list(&parts);
            let variables = m.terms.variables(goal);
            parts.extend(STORE.key_residue(&mut m.terms, &variables));
            m.store_all(&mut parts)?;
            selected.iter_mut().zip(&parts).for_each(|(facts, &term)| facts.term = term);
            store = parts.iter().skip(selected.len()).map(|&term| Facts { term, ..told }).collect();
        }
        self.rules.abstraction(m, clause, &selected, &store)
    }
}

impl Abstracted {
    /// Tells the solvers the constraints of a working key. `None` if they are inconsistent.
    pub fn imposed(mut self, m: &mut Machine) -> Result<Option<Abstracted>, Stop> {
        if self.constraints.is_empty() {
            return Ok(Some(self));
        }
        let constraints = m.terms.conjunction(&std::mem::take(&mut self.constraints));
        let template = m.terms.list(&[&self.goal[..], &self.substitutes].concat());
        let Some(template) = m.first_answer(constraints, template)? else { return Ok(None) };
        let mut goal = m.terms.list_items(template).0;
        let substitutes = goal.split_off(self.goal.len());
        Ok(Some(Abstracted { goal, substitutes, ..self }))
    }
}

/// The table for a call under constraints.
pub struct Chosen {
    pub table: TableId,
    /// Whether the call says more than the table's key, which its constraints entail.
    pub is_entailed: bool,
    pub is_new: bool,
}

/// Finds or creates the table for a call that a clause of `parent` makes, under the constraints on
/// the heap. `args` are working terms.
pub fn constrained_table(
    m: &mut Machine,
    tables: &mut Tables,
    (pred, args): (PredId, &[Cell]),
    parent: Option<TableId>,
) -> Result<Chosen, Stop> {
    choose(m, tables, (pred, args), parent).map_err(|_| m.terms.cyclic_error().into())
}

fn choose(
    m: &mut Machine,
    tables: &mut Tables,
    (pred, args): (PredId, &[Cell]),
    parent: Option<TableId>,
) -> Result<Chosen, Cyclic> {
    let call_for = |m: &mut Machine, key, values: &[Cell]| {
        let option = m.options.abstraction.as_ref();
        ConstrainedCall::new(&mut m.terms, (pred, &m.program[pred]), option, key, values)
    };
    // No table of the deducer's is known to be complete, so a call joins only its own ancestors.
    let known = |m: &mut Machine, tables: &Tables, call: &ConstrainedCall| {
        let chosen = |table, is_entailed| Chosen { table, is_entailed, is_new: false };
        if let Some(table) = tables.find_constrained(pred, &call.key, call.constraints) {
            return Some(chosen(table, false));
        }
        let ancestors = || std::iter::successors(parent, |&table| tables[table].parent);
        let may_join = |table| ancestors().any(|it| it == table);
        let general = tables.covering(&mut m.terms, &m.program[pred], call, may_join);
        let subsuming = || tables.subsuming(&m.terms, pred, &call.key).filter(|_| !call.is_seen);
        Some(chosen(general.or_else(subsuming)?, true))
    };
    let (mut key, mut values, mut source) = (Key::from_slice(args), Vec::new(), Source::Program);
    m.terms.store_all(&mut key, &mut values)?;
    let mut call = call_for(m, key, &values)?;
    if let Some(chosen) = known(m, tables, &call) {
        return Ok(chosen);
    }
    let is_plain = pred != m.known.call;
    if is_plain
        && m.may_abstract(pred)
        && m.options.strategy != Some(Strategy::Earley)
        && let Some((key, _)) =
            tables.general_key(&mut m.terms, m.program.summary(pred), pred, &call.key, parent)
    {
        let values = call.values_in(&mut m.terms, &key);
        (call, source) = (call_for(m, key, &values)?, Source::Abstraction);
    }
    if let Some(parent) = parent
        && matches!(m.options.abstraction, None | Some(Abstraction::Auto))
        && (tables.widen(&mut m.terms, &mut call, parent)?
            || is_plain
                && tables.drop_for_variety(&m.terms, m.program.summary(pred), &mut call, parent))
    {
        source = Source::Abstraction;
    }
    if let Some(chosen) = (source == Source::Abstraction).then(|| known(m, tables, &call)).flatten()
    {
        return Ok(Chosen { is_entailed: true, ..chosen });
    }
    let table =
        tables.create_constrained(pred, (call.key.clone(), call.constraints), 1, source, parent);
    tables.offer_constrained(&m.terms, &call, table);
    Ok(Chosen { table, is_entailed: false, is_new: true })
}

/// A working copy of a table's key as a goal like `literal`, and of its constraints.
pub fn load_key(
    m: &mut Machine,
    tables: &Tables,
    table: TableId,
    literal: Cell,
) -> (Cell, Vec<Cell>) {
    let (table, mut variables) = (&tables[table], Vec::new());
    let args: Key = table.key.iter().map(|&arg| m.terms.load(arg, &mut variables)).collect();
    let constraints = m.terms.load(table.constraints, &mut variables);
    let goal = if table.pred == m.known.call { args[0] } else { with_arguments(m, literal, &args) };
    (goal, m.terms.list_items(constraints).0)
}

/// The one term that a working key is filed under. Its substitutes are part of it.
pub fn filed_as(m: &mut Machine, key: &Abstracted) -> Cell {
    let goal = m.terms.conjunction(&key.goal);
    if key.substitutes.is_empty() {
        return goal;
    }
    let substitutes = m.terms.conjunction(&key.substitutes);
    m.terms.compound(Atom::MINUS, &[goal, substitutes])
}
