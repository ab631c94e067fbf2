//! What `library/loading.pl` and `library/expansion.pl` build on.

use std::path::{Path, PathBuf};

use super::{Builtin, Outcome, control, det};
use crate::host::{Access, Files};
use crate::load::{Imports, Reload};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::program::{Meta, dcg, indicator, strip_module};
use crate::term::{Atom, Cell, Formal};

pub const BUILTINS: &[Builtin] = &[
    det("$strip_module", 3, Pure, |m, a| {
        let (module, term) = strip_module(&m.terms, Atom::USER, a[0]);
        Ok(m.terms.unify(a[1], module.into()) && m.terms.unify(a[2], term))
    }),
    control("$declare", 1, Effect, declare),
    // Files.
    det("$find_source", 2, Effect, find_source),
    control("$load_file", 4, Effect, load_file),
    control("$include", 1, Effect, |m, a| {
        let path = path(m, a[0])?;
        m.include(&path).map(|()| Next::Proceed)
    }),
    det("$load_library", 2, Effect, load_library),
    det("$load_context", 5, Effect, load_context),
    det("$defer", 1, Effect, |m, a| Ok(m.defer(a[0]))),
    det("$set_main", 1, Effect, |m, a| Ok(m.set_main(a[0]).map(|()| true)?)),
    // Modules.
    control("$import", 4, Effect, import),
    det("$export", 2, Effect, export),
    // Expansion.
    det("dcg_translate_rule", 2, Pure, |m, a| {
        let clause = dcg::translate_rule(&mut m.terms, a[0])
            .map_err(|error| Formal(error.into_term(&mut m.terms)))?;
        Ok(m.terms.unify(a[1], clause))
    }),
    det("$hook_modules", 3, Effect, hook_modules),
    det("$goal_arguments", 3, Pure, goal_arguments),
];

fn declare(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let declared = m.declare(Atom::USER, args[0])?;
    m.catch_up();
    Ok(if declared { Next::Proceed } else { Next::Fail })
}

fn path(m: &mut Machine, name: Cell) -> Result<PathBuf, Formal> {
    let name = m.terms.expect_atom(name)?;
    Ok(m.terms.name(name).into())
}

fn path_atom(m: &mut Machine, path: &Path) -> Cell {
    m.terms.atom(&path.to_string_lossy())
}

/// `'$find_source'(+Name, -Path)`
fn find_source(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.terms.expect_atom(args[0])?;
    let name = m.terms.name(name).to_owned();
    let Some(path) = m.loader.find(&name, m.parts.get_mut()) else {
        super::check_access(&mut m.terms, m.parts.get_mut(), Path::new(&name), Access::Read)?;
        return Ok(false);
    };
    let path = path_atom(m, &path);
    Ok(m.terms.unify(args[1], path))
}

/// `'$load_file'(+Path, +Into, +Reload, -Module)`, where Module is `[]` for a plain file.
fn load_file(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (path, into) = (path(m, args[0])?, m.terms.expect_atom(args[1])?);
    let again = m.terms.as_atom(args[2]) == Some(Atom::TRUE);
    let module = m.load_file(&path, into, if again { Reload::Always } else { Reload::Never })?;
    m.catch_up();
    let unified = m.terms.unify(args[3], module.map_or(Cell::NIL, Cell::from));
    Ok(if unified { Next::Proceed } else { Next::Fail })
}

/// `'$load_library'(+Name, -Module)` fails if there is no such library.
fn load_library(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.terms.expect_atom(args[0])?;
    let name = m.terms.name(name).to_owned();
    let module = m.program.load_library(&mut m.terms, &name);
    Ok(module.is_some_and(|module| m.terms.unify(args[1], module.into())))
}

/// `'$load_context'(-Module, -Source, -File, -Folder, -Line)`, where Source includes File.
fn load_context(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some((module, paths, line)) = m.load_context() else { return Ok(false) };
    let [source, file] = [0, paths.len() - 1].map(|place| paths[place].clone());
    let files = m.parts.get_mut::<Files>();
    let (source, file) = (files.identity(&source), files.identity(&file));
    let folder = file.parent().filter(|folder| files.is_folder(folder)).unwrap_or(Path::new("."));
    let [source, file, folder] = [&source, &file, folder].map(|path| path_atom(m, path));
    let values = [module.into(), source, file, folder, Cell::count(line)];
    Ok(args.iter().zip(values).all(|(&arg, value)| m.terms.unify(arg, value)))
}

/// `'$import'(+From, +Into, +Imports, +Reexport)`
fn import(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (from, into) = (m.terms.expect_atom(args[0])?, m.terms.expect_atom(args[1])?);
    let imports = Imports::read(&mut m.terms, args[2])?;
    let imported = m.import(from, into, &imports);
    if m.terms.as_atom(args[3]) == Some(Atom::TRUE) {
        m.program.export(into, imported);
        m.program.export_operators_of(into, from);
    }
    m.catch_up();
    Ok(Next::Proceed)
}

/// `'$export'(+Module, +Indicator)`
fn export(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor) = (m.terms.expect_atom(args[0])?, indicator(&mut m.terms, args[1])?);
    m.program.export(module, [functor]);
    Ok(true)
}

/// `'$hook_modules'(+Module, +Hook, -Modules)`
fn hook_modules(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, hook) = (m.terms.expect_atom(args[0])?, m.terms.expect_atom(args[1])?);
    let modules: Vec<Cell> = m.hook_modules(module, hook).into_iter().map(Cell::from).collect();
    let modules = m.terms.list(&modules);
    Ok(m.terms.unify(args[2], modules))
}

/// `'$goal_arguments'(+Module, +Goal, -Flags)`: for each argument, whether it is a whole goal.
/// Fails unless Goal calls a meta-predicate.
fn goal_arguments(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor) = (m.terms.expect_atom(args[0])?, m.terms.expect_callable(args[1])?);
    let pred = m.program.resolve(&mut m.terms, module, functor);
    let Some(roles) = &m.program[pred].meta else { return Ok(false) };
    let flag = |&role| Cell::from(if role == Meta::Closure(0) { Atom::TRUE } else { Atom::FALSE });
    let flags: Vec<Cell> = roles.iter().map(flag).collect();
    let flags = m.terms.list(&flags);
    Ok(m.terms.unify(args[2], flags))
}
