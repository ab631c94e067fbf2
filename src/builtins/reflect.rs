//! Questions about the program itself: its predicates and its operators.

use super::{args, hand_over, one_of, proceed_if};
use crate::machine::builtin::{Builtin, Reply, nondet};
use crate::machine::{Call, Stop};
use crate::program::Nature::Effect;
use crate::program::{Definition, Meta, PredId, Predicate, indicator, is_control, strip_module};
use crate::syntax::OpKind;
use crate::term::{Atom, Cell, Functor, Terms};

// The answers change when a predicate is first asserted, and no table would learn of that.
pub const BUILTINS: &[Builtin] = &[
    nondet("current_predicate", 1, Effect, current_predicate),
    nondet("predicate_property", 2, Effect, predicate_property),
    nondet("current_op", 3, Effect, current_op),
];

/// Whether a predicate is part of the language, as opposed to a library or the program.
pub fn is_built_in(predicate: &Predicate) -> bool {
    predicate.protected || predicate.module == Atom::SYSTEM
}

/// Takes the qualifiers off `term`. The module may be a variable.
fn unqualified(terms: &Terms, module: Cell, term: Cell) -> (Cell, Cell) {
    let (named, bare) = strip_module(terms, Atom::USER, term);
    match terms.args_of(bare, Atom::COLON) {
        Some([module, inner]) => (module, inner),
        None if bare == terms.deref(term) => (module, bare),
        None => (named.into(), bare),
    }
}

fn current_predicate(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    let (module, spec) = unqualified(call.terms, Atom::USER.into(), args[0]);
    let (module, [name, arity], positions) = open_indicator(call.terms, module, spec)
        .ok_or_else(|| call.terms.type_error("predicate_indicator", spec))?;
    if let (Some(module), false, false) =
        (call.terms.as_atom(module), call.terms.is_var(name), call.terms.is_var(arity))
    {
        let spec = call.terms.compound(Atom::SLASH, &[name, arity]);
        let functor = indicator(call.terms, spec)?;
        let functor = Functor::new(functor.name(), functor.arity() + positions);
        let found = call.program.lookup(module, functor).map(|pred| &call.program[pred]);
        // A library's predicate would be found only if something had happened to load it.
        return Ok(proceed_if(found.is_some_and(|predicate| {
            is_built_in(predicate) || !call.program.is_library(predicate.module)
        })));
    }
    // The system and its libraries are searched only if they are named.
    let (mut solutions, named) = (Vec::new(), call.terms.as_atom(module));
    for (_, predicate) in call.program.predicates() {
        let Predicate { module, functor, .. } = *predicate;
        if let Some(arity) = functor.arity().checked_sub(positions)
            && predicate.is_defined()
            && named.map_or(!call.program.is_library(module), |named| named == module)
        {
            let parts = [module.into(), functor.name().into(), Cell::count(arity)];
            solutions.push(call.terms.compound(Atom::MINUS, &parts));
        }
    }
    let wanted = call.terms.compound(Atom::MINUS, &[module, name, arity]);
    Ok(one_of(call, wanted, &solutions))
}

/// The module, name and arity of an indicator that may have variables for any of them, and the
/// number of arguments that `//` leaves out.
fn open_indicator(terms: &mut Terms, module: Cell, spec: Cell) -> Option<(Cell, [Cell; 2], usize)> {
    if terms.is_var(spec) {
        let parts = [terms.new_var(), terms.new_var()];
        let whole = terms.compound(Atom::SLASH, &parts);
        terms.unify(spec, whole);
    }
    let plain = terms.args_of(spec, Atom::SLASH).map(|parts| (parts, 0));
    let ([name, arity], positions) =
        plain.or(terms.args_of(spec, Atom::DOUBLE_SLASH).map(|parts| (parts, 2)))?;
    let (module, name) = unqualified(terms, module, name);
    let is_sound = (terms.is_var(name) || terms.as_atom(name).is_some())
        && (terms.is_var(arity) || terms.deref(arity).as_small_int().is_some());
    is_sound.then_some((module, [name, arity], positions))
}

fn predicate_property(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    let (module, head) = unqualified(call.terms, Atom::USER.into(), args[0]);
    let Some(module) = call.terms.as_atom(module).filter(|_| !call.terms.is_var(head)) else {
        return Ok(hand_over(call, "$each_property", &[module, head, args[1]]));
    };
    let Some((functor, _)) = call.terms.as_callable(head) else { return Ok(Reply::Fail) };
    let properties = if is_control(functor) {
        ["visible", "built_in", "static", "system", "defined"]
            .map(|name| call.terms.atom(name))
            .into()
    } else {
        let pred = call.program.resolve(call.terms, module, functor);
        if call.program[pred].is_defined() { properties(call, module, pred) } else { Vec::new() }
    };
    Ok(one_of(call, args[1], &properties))
}

/// The properties of a defined predicate, as seen from `module`.
fn properties(call: &mut Call, module: Atom, pred: PredId) -> Vec<Cell> {
    let (predicate, terms) = (&call.program[pred], &mut *call.terms);
    let (is_dynamic, clauses) = match &predicate.definition {
        Definition::Dynamic(database) => (true, Some(database.len())),
        Definition::Static(clauses) => (false, Some(clauses.len())),
        _ => (false, None),
    };
    let marks = [
        ("visible", true),
        ("defined", true),
        ("built_in", is_built_in(predicate)),
        ("system", is_built_in(predicate)),
        ("foreign", clauses.is_none()),
        ("interpreted", clauses.is_some()),
        ("dynamic", is_dynamic),
        ("static", !is_dynamic),
        ("tabled", predicate.table.is_some()),
        ("multifile", predicate.multifile),
        ("discontiguous", predicate.discontiguous && !predicate.multifile),
        ("non_terminal", predicate.has_grammar_rules),
        ("exported", call.program.exports(predicate.module).contains(&predicate.functor)),
    ];
    let mut all: Vec<Cell> =
        marks.iter().filter(|mark| mark.1).map(|mark| terms.atom(mark.0)).collect();
    all.extend(clauses.map(|count| terms.build("number_of_clauses", &[Cell::count(count)])));
    if predicate.module != module && predicate.module != Atom::USER {
        let home = terms.name(predicate.module).trim_start_matches('$').to_owned();
        let home = terms.atom(&home);
        all.push(terms.build("imported_from", &[home]));
    }
    if let Some(roles) = &predicate.meta {
        let roles: Vec<Cell> = roles.iter().map(|&role| role_term(terms, role)).collect();
        let head = terms.callable(predicate.functor.name(), &roles);
        all.push(terms.build("meta_predicate", &[head]));
    }
    if let Some(place) = call.program.place_of(pred) {
        let (file, line) =
            (terms.atom(&place.source.name), place.source.line_column(place.span.start).0);
        all.extend([terms.build("file", &[file]), terms.build("line_count", &[Cell::count(line)])]);
    }
    all
}

fn role_term(terms: &mut Terms, role: Meta) -> Cell {
    match role {
        Meta::Plain => terms.atom("?"),
        Meta::Qualified => Atom::COLON.into(),
        Meta::Closure(missing) => Cell::count(missing),
        Meta::Phrase => Atom::DOUBLE_SLASH.into(),
    }
}

fn current_op(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    let (terms, name) = (&mut *call.terms, args[2]);
    let name = strip_module(terms, Atom::USER, name).1;
    args::optional(terms, args[0], args::integer)?;
    if args::optional(terms, args[1], args::word)?.is_some_and(|k| OpKind::from_name(&k).is_none())
    {
        return Err(terms.domain_error("operator_specifier", args[1]).into());
    }
    let only = args::optional(terms, name, Terms::expect_atom)?;
    let mut solutions = Vec::new();
    for (priority, kind, op) in
        call.syntax.ops.iter().filter(|op| only.is_none_or(|only| only == op.2))
    {
        let parts = [Cell::count(priority.into()), terms.atom(kind.name()), op.into()];
        solutions.push(terms.compound(Atom::MINUS, &parts));
    }
    let wanted = terms.compound(Atom::MINUS, &[args[0], args[1], name]);
    Ok(one_of(call, wanted, &solutions))
}
