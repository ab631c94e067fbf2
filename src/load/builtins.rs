//! The built-ins that `library/loading.pl` and `library/expansion.pl` build on.
//!
//! `consult/1`, `use_module/2` and their kin are written in Prolog, out of these few steps.

use std::path::{Path, PathBuf};

use super::expansion::hook_modules;
use super::files::Reload;
use super::imports::Imports;
use super::{Loader, Loading};
use crate::builtins::check_access;
use crate::constraints::typed::TypeSystem;
use crate::host::{Access, Files};
use crate::machine::builtin::{Builtin, Outcome, control, det, on_terms, privileged};
use crate::machine::{Call, Machine, Next, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::program::{Meta, dcg, indicator, strip_module};
use crate::term::{Atom, Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    on_terms("$strip_module", 3, Pure, |terms, a| {
        let (module, term) = strip_module(terms, Atom::USER, a[0]);
        Ok(terms.unify(a[1], module.into()) && terms.unify(a[2], term))
    }),
    control("$declare", 1, Effect, declare),
    det("$declare_features", 2, Effect, |call, a| {
        call.program.holds_young_terms = true;
        call.parts.get_mut::<Loader>().formats.sorts.declare(call.terms, a[0], a[1])?;
        Ok(true)
    }),
    privileged("$declare_types", 2, Effect, |m, a| {
        Ok(Loading::run(m, |loading| loading.declare_types(a[0], a[1])).map(|()| true)?)
    }),
    // Files.
    privileged("$find_source", 2, Effect, find_source),
    control("$load_file", 4, Effect, load_file),
    control("$load_typed", 3, Effect, load_typed),
    control("$include", 1, Effect, |m, a| {
        let path = path(m, a[0])?;
        Loading::run(m, |loading| loading.include(&path)).map(|()| Next::Proceed)
    }),
    det("$load_library", 2, Effect, load_library),
    det("$load_context", 5, Effect, load_context),
    det("$source_files", 1, Effect, |call, a| {
        let files = call.parts.get_mut::<Loader>().files.iter();
        let loaded = files.filter(|file| !file.sources.is_empty());
        let paths: Vec<Cell> = loaded.map(|file| path_atom(call.terms, &file.identity)).collect();
        let paths = call.terms.list(&paths);
        Ok(call.terms.unify(a[0], paths))
    }),
    privileged("$defer", 1, Effect, |m, a| Ok(Loading::run(m, |loading| loading.defer(a[0])))),
    privileged("$set_main", 1, Effect, |m, a| {
        Ok(Loading::run(m, |loading| loading.set_main(a[0])).map(|()| true)?)
    }),
    // Modules.
    control("$import", 4, Effect, import),
    det("$export", 2, Effect, export),
    // Expansion.
    on_terms("dcg_translate_rule", 2, Pure, |terms, a| {
        let clause =
            dcg::translate_rule(terms, a[0]).map_err(|error| Formal(error.into_term(terms)))?;
        Ok(terms.unify(a[1], clause))
    }),
    det("$hook_modules", 3, Effect, list_hook_modules),
    det("$goal_arguments", 3, Pure, goal_arguments),
];

fn declare(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let declared = Loading::run(m, |loading| loading.declare(Atom::USER, args[0]))?;
    m.catch_up();
    Ok(Next::proceed_if(declared))
}

fn path(m: &mut Machine, name: Cell) -> Result<PathBuf, Formal> {
    let name = m.terms.expect_atom(name)?;
    Ok(m.terms.name(name).into())
}

fn path_atom(terms: &mut Terms, path: &Path) -> Cell {
    terms.atom(&path.to_string_lossy())
}

/// `'$find_source'(+Name, -Path)`
fn find_source(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.terms.expect_atom(args[0])?;
    let name = m.terms.name(name).to_owned();
    let Some(path) = Loading::run(m, |loading| loading.find(&name)) else {
        check_access(&mut m.terms, m.parts.get_mut(), Path::new(&name), Access::Read)?;
        return Ok(false);
    };
    let path = path_atom(&mut m.terms, &path);
    Ok(m.terms.unify(args[1], path))
}

/// `'$load_file'(+Path, +Into, +Reload, -Module)`, where Module is `[]` for a plain file.
fn load_file(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (path, into) = (path(m, args[0])?, m.terms.expect_atom(args[1])?);
    let again = m.terms.as_atom(args[2]) == Some(Atom::TRUE);
    let module = Loading::run(m, |loading| {
        loading.load_file(&path, into, if again { Reload::Always } else { Reload::Never })
    })?;
    m.catch_up();
    let unified = m.terms.unify(args[3], module.map_or(Cell::NIL, Cell::from));
    Ok(Next::proceed_if(unified))
}

/// `'$load_typed'(+Text, +Into, -Module)` does the same for a string that came from the user.
fn load_typed(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let text = m.terms.as_string(args[0]).ok_or_else(|| m.terms.type_error("string", args[0]))?;
    let into = m.terms.expect_atom(args[1])?;
    let module = Loading::run(m, |loading| loading.load_typed(&text, into))?;
    m.catch_up();
    Ok(Next::proceed_if(m.terms.unify(args[2], module.map_or(Cell::NIL, Cell::from))))
}

/// `'$load_library'(+Name, -Module)` fails if there is no such library.
fn load_library(call: &mut Call, args: &[Cell]) -> Outcome {
    let name = call.terms.expect_atom(args[0])?;
    let name = call.terms.name(name).to_owned();
    let module = call.program.load_library(call.terms, &name);
    if name == "types" {
        TypeSystem::edit(call.terms, |_, _| ());
    }
    Ok(module.is_some_and(|module| call.terms.unify(args[1], module.into())))
}

/// `'$load_context'(-Module, -Source, -File, -Folder, -Line)`, where Source includes File.
fn load_context(call: &mut Call, args: &[Cell]) -> Outcome {
    let Some(frame) = call.parts.get_mut::<Loader>().frames.last() else { return Ok(false) };
    let Some(place) = frame.origin.map(|origin| call.program.place(origin)) else {
        return Ok(false);
    };
    let (module, paths) = (frame.module, &frame.paths);
    let line = place.source.line_column(place.span.start).0;
    let [source, file] = [0, paths.len() - 1].map(|place| paths[place].clone());
    let files = call.parts.get_mut::<Files>();
    let (source, file) = (files.identity(&source), files.identity(&file));
    let folder = file.parent().filter(|folder| files.is_folder(folder)).unwrap_or(Path::new("."));
    let [source, file, folder] = [&source, &file, folder].map(|path| path_atom(call.terms, path));
    let values = [module.into(), source, file, folder, Cell::count(line)];
    Ok(args.iter().zip(values).all(|(&arg, value)| call.terms.unify(arg, value)))
}

/// `'$import'(+From, +Into, +Imports, +Reexport)`
fn import(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (from, into) = (m.terms.expect_atom(args[0])?, m.terms.expect_atom(args[1])?);
    let imports = Imports::read(&mut m.terms, args[2])?;
    let imported = Loading::run(m, |loading| loading.import(from, into, &imports));
    if m.terms.as_atom(args[3]) == Some(Atom::TRUE) {
        m.program.export(into, imported);
        m.program.export_operators_of(into, from);
    }
    m.catch_up();
    Ok(Next::Proceed)
}

/// `'$export'(+Module, +Indicator)`
fn export(call: &mut Call, args: &[Cell]) -> Outcome {
    let (module, functor) = (call.terms.expect_atom(args[0])?, indicator(call.terms, args[1])?);
    call.program.export(module, [functor]);
    Ok(true)
}

/// `'$hook_modules'(+Module, +Hook, -Modules)`
fn list_hook_modules(call: &mut Call, args: &[Cell]) -> Outcome {
    let (module, hook) = (call.terms.expect_atom(args[0])?, call.terms.expect_atom(args[1])?);
    let modules: Vec<Cell> =
        hook_modules(call.program, module, hook).into_iter().map(Cell::from).collect();
    let modules = call.terms.list(&modules);
    Ok(call.terms.unify(args[2], modules))
}

/// `'$goal_arguments'(+Module, +Goal, -Flags)`: for each argument, whether it is a whole goal.
/// Fails unless Goal calls a meta-predicate.
fn goal_arguments(call: &mut Call, args: &[Cell]) -> Outcome {
    let (module, functor) =
        (call.terms.expect_atom(args[0])?, call.terms.expect_callable(args[1])?);
    let pred = call.program.resolve(call.terms, module, functor);
    let Some(roles) = &call.program[pred].meta else { return Ok(false) };
    let flag = |&role| Cell::from(if role == Meta::Closure(0) { Atom::TRUE } else { Atom::FALSE });
    let flags: Vec<Cell> = roles.iter().map(flag).collect();
    let flags = call.terms.list(&flags);
    Ok(call.terms.unify(args[2], flags))
}
