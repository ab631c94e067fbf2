//! Exceptions, put into words.

use super::{Machine, Uncaught};
use crate::program::{Definition, Origin, PredId, Program, indicator};
use crate::syntax::{Diagnostic, WriteError, WriteOptions, variable_name, write_term};
use crate::term::{Atom, Cell, Formal, Functor};

/// Messages show no more of a term than this.
const SHOWN_DEPTH: usize = 12;

impl Machine {
    /// `term` as text, or the error for one that has none.
    pub fn text(&mut self, term: Cell, options: &WriteOptions) -> Result<String, Formal> {
        let text =
            write_term(&self.terms, &self.syntax.ops, term, options).map_err(
                |error| match error {
                    WriteError::Cyclic => self.terms.cyclic_error(),
                    WriteError::TooLarge => {
                        self.terms.formal("resource_error", &["text_size"], &[])
                    }
                },
            )?;
        self.terms.work += text.len() as u64;
        Ok(text)
    }

    /// A working or stored term, shortened for a message.
    pub fn show(&self, term: Cell) -> String {
        let working = self.terms.variables(term).into_iter().filter(|var| var.is_ref());
        let names = working
            .enumerate()
            .map(|(number, var)| (var, format!("_{}", variable_name(number))))
            .collect();
        let options = WriteOptions {
            max_depth: Some(SHOWN_DEPTH),
            names: Some(&names),
            ..WriteOptions::writeq()
        };
        write_term(&self.terms, &self.syntax.ops, term, &options).unwrap_or_else(|_| "…".to_owned())
    }

    pub(super) fn describe_key(&self, pred: PredId, key: &[Cell]) -> String {
        let args: Vec<String> = key.iter().map(|&arg| self.show(arg)).collect();
        format!("{}({})", self.terms.name(self.program[pred].functor.name()), args.join(","))
    }

    /// The message for an exception. `fallback` is its place if no clause raised it.
    pub fn diagnose(&mut self, exception: &Uncaught, fallback: Option<Origin>) -> Diagnostic {
        let ball = self.terms.recall(&exception.ball);
        let known = self
            .terms
            .args_of(ball, Atom::ERROR)
            .and_then(|[formal, context]| self.explain_error(formal, context));
        let diagnostic = known.unwrap_or_else(|| {
            Diagnostic::error(format!("uncaught exception: {}", self.show(ball)))
        });
        match exception.origin.or(fallback) {
            Some(origin) => diagnostic.at(self.program.place(origin)),
            None => diagnostic,
        }
    }

    fn explain_error(&mut self, formal: Cell, context: Cell) -> Option<Diagnostic> {
        let (functor, args) = self.terms.as_callable(formal)?;
        let (name, args) = (self.terms.name(functor.name()).to_owned(), args.to_vec());
        let shown: Vec<String> = args.iter().map(|&arg| self.show(arg)).collect();
        let words: Vec<String> = shown.iter().map(|word| word.replace('_', " ")).collect();
        let mut help = None;
        let message = match (
            name.as_str(),
            words.iter().map(String::as_str).collect::<Vec<_>>().as_slice(),
        ) {
            ("instantiation_error", []) => {
                "an argument is not sufficiently instantiated".to_owned()
            }
            ("uninstantiation_error", [_]) => {
                format!("expected an unbound variable, found `{}`", shown[0])
            }
            ("type_error", ["evaluable", _]) => {
                format!("type error: `{}` is not an arithmetic function", shown[1])
            }
            ("type_error", [kind, _]) => {
                format!("type error: expected {kind}, found `{}`", shown[1])
            }
            ("domain_error", [domain, _]) => {
                format!("domain error: expected {domain}, found `{}`", shown[1])
            }
            ("existence_error", ["procedure", _]) => {
                let functor = indicator(&mut self.terms, args[1]).ok();
                help = functor.and_then(|functor| self.near_miss(functor));
                format!("unknown predicate `{}`", shown[1])
            }
            ("existence_error", ["source sink", _]) if shown[1].starts_with("library(") => {
                help = Some("`docs/programs.md` lists the libraries that it has".to_owned());
                format!("earlog has no `{}`", shown[1])
            }
            ("existence_error", ["source sink", _]) => {
                format!("the file `{}` does not exist", shown[1].trim_matches('\''))
            }
            ("existence_error", ["matching rule", _]) => format!("no rule matches `{}`", shown[1]),
            ("include_cycle", [_]) => {
                help = Some("`ensure_loaded/1` loads a file only once".to_owned());
                format!(
                    "`{}` includes itself, directly or through another file",
                    shown[0].trim_matches('\'')
                )
            }
            ("existence_error", [kind, _]) => format!("{kind} `{}` does not exist", shown[1]),
            ("permission_error", ["modify", "shared term", _]) => {
                help =
                    Some("make a private copy with `duplicate_term/2`, and change that".to_owned());
                format!("`{}` is shared, so it cannot be changed", shown[2])
            }
            ("format", [_]) => self.terms.name(self.terms.as_atom(args[0])?).to_owned(),
            ("format_argument_type", [_, _]) => {
                format!("`~{}` cannot write `{}`", shown[0].trim_matches('\''), shown[1])
            }
            ("assertion_error", [_, _]) => format!("assertion failed: `{}`", shown[1]),
            ("permission_error", [action, kind, _]) => {
                format!("no permission to {action} {kind} `{}`", shown[2])
            }
            ("evaluation_error", [what]) => format!("arithmetic error: {what}"),
            ("representation_error", ["acyclic term"]) => {
                help = Some("pass `--occurs-check`, or set the flag `occurs_check`, to make such unifications fail".to_owned());
                "a term contains itself".to_owned()
            }
            ("representation_error", [what]) => format!("cannot represent: {what}"),
            ("resource_error", ["stack overflow"]) => {
                help = Some("if this recursion has no end, a `table` directive may give it one; if it is just deep, raise the flag `stack_limit`".to_owned());
                format!("resource error: stack limit exceeded in `{}`", self.show(context))
            }
            ("resource_error", [what]) => format!("resource error: over the limit on {what}"),
            ("syntax_error", [what]) => format!("syntax error: {what}"),
            ("io_error", [action, _]) => {
                format!("cannot {action}: {}", shown[1].trim_matches('\''))
            }
            ("unstratified", [kind, _]) => {
                let cycle: Vec<String> = self
                    .terms
                    .list_items(args[1])
                    .0
                    .into_iter()
                    .map(|goal| self.show(goal))
                    .collect();
                help = Some(
                    if *kind == "negation" {
                        "`tnot/1` gives such a cycle its well-founded meaning"
                    } else {
                        "a moded table, such as `:- table p(_,min).`, may say what you mean"
                    }
                    .to_owned(),
                );
                format!("{kind} through recursion: {}", cycle.join(" -> "))
            }
            _ => return None,
        };
        let context_name = self.terms.symbols.intern("context");
        let culprit = self
            .terms
            .args_of(context, context_name)
            .map(|[culprit, _]| crate::program::strip_module(&self.terms, Atom::USER, culprit).1);
        let diagnostic = Diagnostic::error(match culprit.filter(|culprit| !culprit.is_var()) {
            Some(culprit) => format!("{}: {message}", self.show(culprit)),
            None => message,
        });
        Some(help.into_iter().fold(diagnostic, Diagnostic::help))
    }

    /// A suggestion for an unknown predicate: a known one with nearly its name, or another arity.
    pub fn near_miss(&mut self, unknown: Functor) -> Option<String> {
        let exports = Program::library_exports(&mut self.terms);
        if let Some((_, Some(library))) = exports.iter().find(|(export, _)| *export == unknown) {
            return Some(format!("import it with `:- use_module(library({library})).`"));
        }
        let name = self.terms.name(unknown.name());
        let allowed = (name.chars().count() + 1) / 4;
        let rank = |known: Functor, is_library: bool| {
            let distance = strsim::osa_distance(name, self.terms.name(known.name()));
            let arity_gap = unknown.arity().abs_diff(known.arity());
            let is_near = distance == 0 || distance <= allowed && arity_gap == 0;
            is_near.then_some((distance, is_library, arity_gap))
        };
        let defined = self.program.predicates().filter_map(|(_, predicate)| {
            let is_library = self.program.is_library(predicate.module);
            let is_empty =
                matches!(&predicate.definition, Definition::Static(all) if all.is_empty());
            let is_visible = !is_library || predicate.module == Atom::SYSTEM;
            let rank = rank(predicate.functor, is_library)
                .filter(|_| predicate.is_defined() && !is_empty && is_visible)?;
            Some((rank, predicate.indicator(&self.terms)))
        });
        let exported =
            exports.iter().filter(|(_, needed)| needed.is_none()).filter_map(|&(known, _)| {
                Some((
                    rank(known, true)?,
                    format!("{}/{}", self.terms.name(known.name()), known.arity()),
                ))
            });
        let (_, nearest) = defined.chain(exported).min_by_key(|(rank, _)| *rank)?;
        Some(format!("did you mean `{nearest}`?"))
    }
}
