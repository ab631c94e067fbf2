//! Exceptions, put into words.
//!
//! `error(type_error(integer, a), context(system:succ/2, _))` becomes "succ/2: type error: expected
//! integer, found `a`". A ball that is no error known here is shown as it is.

use super::{Origin, Program, indicator};
use crate::arith::{MAX_BITS, MAX_WORK};
use crate::syntax::{Diagnostic, MAX_BYTES, MAX_SYMBOLS, Syntax};
use crate::term::{Atom, Cell, Export, Record, Terms};

/// A message carries a copy of its ball only up to this size, since most callers want just the words.
const MOST_CARRIED: usize = 1 << 16;

/// What it takes to word an exception.
pub struct Messages<'a> {
    pub terms: &'a mut Terms,
    pub syntax: &'a Syntax,
    pub program: &'a Program,
    /// The limits that a resource error may have to quote.
    pub stack_limit: u64,
    pub deepest_query: usize,
}

impl Messages<'_> {
    fn show(&self, term: Cell) -> String {
        self.syntax.show(self.terms, term)
    }

    /// The message for an exception. `origin` is the clause or the directive to point at.
    pub fn diagnose(&mut self, ball: &Record, origin: Option<Origin>) -> Diagnostic {
        let ball = self.terms.recall(ball);
        let known = self
            .terms
            .args_of(ball, Atom::ERROR)
            .and_then(|[formal, context]| self.explain_error(formal, context));
        let diagnostic = known.unwrap_or_else(|| {
            Diagnostic::error(format!("uncaught exception: {}", self.show(ball)))
        });
        let diagnostic = diagnostic.of_thrown(Export::small(self.terms, ball, MOST_CARRIED));
        match origin {
            Some(origin) => diagnostic.at(self.program.place(origin)),
            None => diagnostic,
        }
    }

    fn explain_error(&mut self, formal: Cell, context: Cell) -> Option<Diagnostic> {
        let (functor, args) = self.terms.as_callable(formal)?;
        let (name, args) = (self.terms.name(functor.name()).to_owned(), args.to_vec());
        let shown: Vec<String> = args.iter().map(|&arg| self.show(arg)).collect();
        let words: Vec<String> = shown.iter().map(|word| word.replace('_', " ")).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let mut message = self.error_text(&name, &words, &shown, &args, context)?;
        message.extend(self.place_in_data(context));
        let help = match (name.as_str(), words.as_slice()) {
            ("existence_error", ["procedure", "(^)/2"]) => {
                Some("`Var^` belongs in front of the whole goal of `bagof/3` or `setof/3`".into())
            }
            ("existence_error", ["procedure", _]) => indicator(self.terms, args[1])
                .ok()
                .and_then(|functor| self.program.near_miss(self.terms, functor)),
            (name, words) => advice(name, words).map(str::to_owned),
        };
        let context_name = self.terms.symbols.intern("context");
        let culprit = self
            .terms
            .args_of(context, context_name)
            .map(|[culprit, _]| super::strip_module(self.terms, Atom::USER, culprit).1);
        let diagnostic = Diagnostic::error(match culprit.filter(|culprit| !culprit.is_var()) {
            Some(culprit) => format!("{}: {message}", self.show(culprit)),
            None => message,
        });
        Some(help.into_iter().fold(diagnostic, Diagnostic::help))
    }

    /// The end of the message, if the context is a place that `lazy_list_location//1` gives.
    fn place_in_data(&self, context: Cell) -> Option<String> {
        let (functor, &[source, line, column, _]) = self.terms.as_compound(context)? else {
            return None;
        };
        let source = match self.terms.name(functor.name()) {
            "file" => format!("`{}`", self.terms.name(self.terms.as_atom(source)?)),
            "stream" => "the input".to_owned(),
            _ => return None,
        };
        let [line, column] = [line, column].map(|count| self.terms.deref(count).as_small_int());
        Some(format!(", at line {}, column {} of {source}", line?, column? + 1))
    }

    /// What the formal term `name(args…)` means. `shown` is the text of each argument, and
    /// `words` is that with spaces for underscores.
    fn error_text(
        &self,
        name: &str,
        words: &[&str],
        shown: &[String],
        args: &[Cell],
        context: Cell,
    ) -> Option<String> {
        let culprit = shown.last().map_or("", String::as_str);
        let unquoted = culprit.trim_matches('\'');
        Some(match (name, words) {
            ("instantiation_error", []) => "an argument is not sufficiently instantiated".into(),
            ("uninstantiation_error", [_]) => {
                format!("expected an unbound variable, found `{culprit}`")
            }
            ("type_error", ["evaluable", _]) => {
                format!("type error: `{culprit}` is not an arithmetic function")
            }
            ("type_error", [kind, _]) => format!("type error: expected {kind}, found `{culprit}`"),
            ("domain_error", [domain, _]) => {
                format!("domain error: expected {domain}, found `{culprit}`")
            }
            ("existence_error", ["procedure", _]) => format!("unknown predicate `{culprit}`"),
            ("existence_error", ["source sink", _]) if culprit.starts_with("library(") => {
                format!("earlog has no `{culprit}`")
            }
            ("existence_error", ["source sink", _]) => {
                format!("the file `{unquoted}` does not exist")
            }
            ("existence_error", ["matching rule", _]) => format!("no rule matches `{culprit}`"),
            ("existence_error", [kind, _]) => format!("{kind} `{culprit}` does not exist"),
            ("include_cycle", [_]) => {
                format!("`{unquoted}` includes itself, directly or through another file")
            }
            ("permission_error", ["modify", "shared term", _]) => {
                format!("`{culprit}` is shared, so it cannot be changed")
            }
            ("permission_error", [action, kind, _]) => {
                format!("no permission to {action} {kind} `{culprit}`")
            }
            ("format" | "structure_error" | "unsupported", [_]) => {
                self.terms.name(self.terms.as_atom(args[0])?).to_owned()
            }
            ("format_argument_type", [_, _]) => {
                format!("`~{}` cannot write `{culprit}`", shown[0].trim_matches('\''))
            }
            ("assertion_error", [_, _]) => format!("assertion failed: `{culprit}`"),
            ("evaluation_error", [what]) => format!("arithmetic error: {what}"),
            ("representation_error", ["acyclic term"]) => "a term contains itself".into(),
            ("representation_error", [what]) => format!("cannot represent: {what}"),
            ("resource_error", ["stack overflow"]) => {
                let (culprit, limit) = (self.show(context), self.stack_limit());
                format!("resource error: stack limit exceeded in `{culprit}`: {limit}")
            }
            ("resource_error", [what]) => match self.limit_on(what) {
                Some(limit) => format!("resource error: over the limit on {what}: {limit}"),
                None => format!("resource error: over the limit on {what}"),
            },
            ("syntax_error", [what]) => format!("syntax error: {what}"),
            ("io_error", [action, _]) => format!("cannot {action}: {unquoted}"),
            ("unstratified", [kind, _]) => {
                let goals = self.terms.list_items(args[1]).0;
                let cycle: Vec<String> = goals.into_iter().map(|goal| self.show(goal)).collect();
                format!("{kind} through recursion: {}", cycle.join(" -> "))
            }
            _ => return None,
        })
    }

    /// How much there may be of one of the engine's resources.
    fn limit_on(&self, resource: &str) -> Option<String> {
        Some(match resource {
            "integer size" => format!("2^{} bits", MAX_BITS.ilog2()),
            "integer work" => format!(
                "2^{} operations on 64-bit words for one division, `gcd` or `powm`",
                MAX_WORK.ilog2()
            ),
            "text size" => format!("2^{} symbols, or {} GB", MAX_SYMBOLS.ilog2(), MAX_BYTES >> 30),
            "rule size" => format!("2^{} parts", super::dcg::MAX_PARTS.ilog2()),
            "term size" => self.stack_limit(),
            "nested queries" => format!("{}, one inside another", self.deepest_query),
            _ => return None,
        })
    }

    fn stack_limit(&self) -> String {
        format!("the flag `stack_limit` allows {} bytes", self.stack_limit)
    }
}

/// What to do about an error, given as for [`Messages::error_text`].
fn advice(name: &str, words: &[&str]) -> Option<&'static str> {
    Some(match (name, words) {
        ("existence_error", ["source sink", file]) if file.starts_with("library(") => {
            "`docs/libraries.md` lists the libraries that it has"
        }
        ("domain_error", ["compound non zero arity", _]) => {
            "`compound_name_arity/3` and `compound_name_arguments/3` take a compound with no arguments"
        }
        ("include_cycle", _) => "`ensure_loaded/1` loads a file only once",
        ("permission_error", ["modify", "shared term", _]) => {
            "make a private copy with `duplicate_term/2`, and change that"
        }
        ("representation_error", ["acyclic term"]) => {
            "pass `--occurs-check`, or set the flag `occurs_check`, to make such unifications fail"
        }
        ("resource_error", ["stack overflow"]) => {
            "if this recursion has no end, a `table` directive may give it one; \
             if it is just deep, raise the flag `stack_limit`"
        }
        ("unstratified", ["negation", _]) => "`tnot/1` gives such a cycle its well-founded meaning",
        ("unstratified", _) => "a moded table, such as `:- table p(_,min).`, may say what you mean",
        _ => return None,
    })
}
