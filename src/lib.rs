//! Earley deduction and tabled constraint logic programming.
//!
//! An [`Engine`] loads Prolog programs and grammars, answers queries and parses sentences.
//! Left recursion needs no declaration:
//!
//! ```
//! let mut engine = earlog::Engine::new();
//! engine.load_text("sums.pl", "e --> e, [+], e.  e --> [n].")?;
//!
//! let parse = engine.parser(None)?.parse("n + n + n + n")?;
//! assert_eq!(parse.count.to_string(), "5");
//!
//! let mut rests = Vec::new();
//! for answer in engine.query("phrase(e, [n,+,n], Rest)")? {
//!     rests.push(answer?.to_string());
//! }
//! rests.sort();
//! assert_eq!(rests, ["Rest = [+,n]", "Rest = []"]);
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! # Loading, queries and answers
//!
//! [`Engine::load_file`] and [`Engine::load_text`] take Prolog or, by the name's extension, one of
//! NLTK's formats. Answers are found one at a time, so there may be no end of them.
//!
//! ```
//! let mut engine = earlog::Engine::new();
//! engine.load_text("nat.pl", "nat(0).  nat(s(N)) :- nat(N).")?;
//! let third = engine.query("nat(N), dif(M, N)")?.nth(2).unwrap()?;
//! assert_eq!(third.bindings().collect::<Vec<_>>(), [("N", "s(s(0))")]);
//! assert_eq!(third.constraints().collect::<Vec<_>>(), ["dif(M,s(s(0)))"]);
//!
//! let Err(earlog::Error::Invalid(faults)) = engine.load_text("bad.pl", "p(a b).") else { panic!() };
//! assert_eq!(faults[0].location(), Some(("bad.pl", 1, 5)));
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! # Terms as values
//!
//! [`Engine::open`] takes its inputs as [`Value`]s, and each [`Solution`] gives values back. No
//! text is read or written on the way, so a word needs no quoting. An [`OpenQuery`] does not borrow
//! its engine, so several may be open, with loads and parses between their solutions.
//!
//! ```
//! use earlog::{Engine, Value};
//!
//! let mut engine = Engine::new();
//! let words = Value::list(["Kim", "isn't", "here"].map(Value::atom));
//! let mut outer = engine.open("member(Word, Words)", &[("Words", words)])?;
//! let mut lengths = Vec::new();
//! while let Some(solution) = engine.next_solution(&mut outer)? {
//!     let word = solution.get("Word").unwrap().clone();
//!     let mut inner = engine.open("atom_length(Word, N)", &[("Word", word)])?;
//!     lengths.extend(engine.next_solution(&mut inner)?.unwrap().get("N").unwrap().as_int());
//! }
//! assert_eq!(lengths, [3, 5, 4]);
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! A [`Predicate`] is written as a closure. It gives a value for each argument, or throws one. An
//! exception that nothing catches comes back in the [`Error`], with the place of its clause.
//!
//! ```
//! use earlog::{Engine, Predicate, Value};
//!
//! let mut engine = Engine::new();
//! let shout = Predicate::deterministic("shout", 2, |args| {
//!     let word = args[0].as_atom().ok_or_else(|| Value::compound("no_word", [args[0].clone()]))?;
//!     Ok(Some(vec![args[0].clone(), Value::atom(&word.to_uppercase())]))
//! });
//! engine.define(shout.pure())?;
//! engine.load_text("p.pl", "loud(X) :- member(W, [hi, 7]), shout(W, X), atom(X).")?;
//!
//! let mut query = engine.open("loud(X)", &[])?;
//! assert_eq!(engine.next_solution(&mut query)?.unwrap().get("X"), Some(&Value::atom("HI")));
//! let error = engine.next_solution(&mut query).unwrap_err();
//! assert_eq!(error.thrown(), Some(&Value::compound("no_word", [7.into()])));
//! assert_eq!(error.location(), Some(("p.pl", 1, 1)));
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! # Parsing
//!
//! A [`Parser`] counts a sentence's trees, and draws them on demand. A [`Corpus`] reads sentences.
//!
//! ```
//! let mut engine = earlog::Engine::new();
//! engine.load_text("g.cfg", "S -> N 'sleeps'\nN -> 'kim' | 'sandy'")?;
//! let mut parser = engine.parser(None)?;
//! assert_eq!(parser.parse("lee sleeps")?.unknown_words, ["lee"]);
//! parser.parse("kim sleeps")?;
//! let (tree, _weight) = parser.trees()?.next().unwrap()?;
//! assert_eq!(tree.to_string(), "(S (N kim) sleeps)");
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! # Rules
//!
//! [`Options`] choose among the built-in rules. A [`SelectionRule`], a [`ControlRule`] or an
//! [`AbstractionRule`] may also be written in Rust.
//!
//! ```
//! use earlog::{Engine, Literal, Options, SelectionRule, Strategy};
//!
//! struct TestsLast;
//!
//! impl SelectionRule for TestsLast {
//!     fn select(&mut self, body: &[Literal]) -> Option<usize> {
//!         body.iter().position(|literal| literal.term().name() != Some(">"))
//!     }
//! }
//!
//! let mut engine = Engine::new();
//! engine.load_text("p.pl", "big(X) :- X > 1, size(X).  size(1).  size(2).")?;
//! let mut options = Options::default();
//! options.strategy = Some(Strategy::Earley);
//! engine.set_options(options);
//! engine.set_selection_rule(TestsLast);
//! assert_eq!(engine.query("big(X)")?.next().unwrap()?.to_string(), "X = 2");
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! # Limits
//!
//! [`Limits`] apply afresh to each query and sentence. The engine is none the worse for one.
//!
//! ```
//! use earlog::{Engine, Error, Limit, Limits};
//!
//! let (mut engine, mut limits) = (Engine::new(), Limits::default());
//! limits.max_steps = Some(10_000);
//! engine.set_limits(limits);
//! assert!(matches!(engine.query("repeat, fail")?.next(), Some(Err(Error::Limit(Limit::Steps)))));
//! assert_eq!(engine.query("X is 6 * 7")?.next().unwrap()?.to_string(), "X = 42");
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! # Threads
//!
//! There is no global state. Each engine has its own clauses, operators, flags and tables, and may
//! be sent to another thread.
//!
//! ```
//! let threads = ["xfy", "yfx"].map(|kind| {
//!     let mut engine = earlog::Engine::new();
//!     std::thread::spawn(move || {
//!         engine.load_text("p.pl", &format!(":- op(200, {kind}, &).  p(a & b & c)."))?;
//!         let answers = engine.query("p(Left & _)")?;
//!         answers.map(|answer| Ok(answer?.to_string())).collect::<Result<Vec<_>, earlog::Error>>()
//!     })
//! });
//! let [right, left] = threads.map(|thread| thread.join().unwrap());
//! assert_eq!([right?, left?], [["Left = a"], ["Left = a&b"]]);
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! # Features and hosts
//!
//! The default feature, `cli`, builds the `earlog` command. With `default-features = false` the
//! library needs no terminal package, and also builds for `wasm32-unknown-unknown`. There an engine
//! has no clock and no files, unless [`Engine::with_host`] gives it a [`Host`] that has them.
//!
//! # Sources
//!
//! The procedures are those of Pereira & Warren, *Parsing as Deduction* (1983), and Johnson &
//! Dörre, *Memoization of Coroutined Constraints* (1995). `docs/architecture.md` maps the code.

mod api;
mod arith;
mod builtins;
mod constraints;
mod deducer;
mod explain;
mod forest;
mod formats;
#[cfg(test)]
mod fuzz;
mod ground;
mod grounding;
mod host;
mod hpsg;
mod load;
mod machine;
mod program;
mod syntax;
mod systems;
mod tabling;
mod term;
mod tree;
mod typed;

pub use api::{
    Answer, Answers, Corpus, CycleStep, Derived, Engine, Error, Example, Lattice, Line, OpenQuery,
    Page, Parsability, Parse, Parser, Predicate, Proofs, Query, Report, Run, Sentences, Solution,
    Solver, Stepper, Tabled, Trace, Trees, Utterance, Verdict,
};
pub use api::{Case, Expectation, Outcome, Suite, Survey, TestOutcome, TestReport, TokenList};
pub use api::{ExpectedCounts, NextWords, Prefix, Samples, Surprisal, Trainer, Viterbi};
pub use deducer::{AbstractionRule, ControlRule, Inference, Literal, SelectionRule, Tag, Term};
pub use explain::StructureClash;
pub use explain::{
    Cause, Citation, Clash, Delay, Diagnosis, FailedCall, FailedUnification, Failure, Mismatch,
    Proof, ProofStep, Reason, Stall, TypeClash,
};
pub use forest::{Constituent, Count, PackingWeight, Probability};
pub use ground::Beam;
pub use host::{Clock, FileKind, Host, Input, Limit, Limits, default_host};
pub use machine::Stats;
pub use num_bigint::BigInt;
pub use program::{
    Abstraction, Agenda, Blocking, Combinators, Options, Shortcut, Strategy, Tabling,
};
pub use syntax::Diagnostic;
pub use syntax::Dialect;
pub use term::{Items, Shape, Value, Var};
pub use tree::avm::Avm;
pub use tree::{Canvas, Picture, Tree, Visit};
