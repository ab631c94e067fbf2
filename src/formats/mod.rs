//! NLTK's grammar formats, translated to clauses.

mod cfg;

use std::sync::Arc;

use cfg::Symbol;

use crate::program::{Clause, Origin, Program};
use crate::syntax::{Diagnostic, Place, Source, Span};
use crate::term::{Atom, Cell, Functor, Tag, Terms};

/// Adds the rules of a `.cfg` file to `program`, as the clauses that a DCG would give.
pub fn load_cfg(
    program: &mut Program,
    terms: &mut Terms,
    source: &Arc<Source>,
) -> Result<(), Vec<Diagnostic>> {
    let _span = tracing::info_span!("load", file = source.name).entered();
    let diagnose = |error: cfg::CfgError| {
        let place =
            Place { source: source.clone(), span: Span::new(error.span.start, error.span.end) };
        error.help.into_iter().fold(Diagnostic::error(error.message).at(place), Diagnostic::help)
    };
    let grammar = cfg::read(&source.text)
        .map_err(|errors| errors.into_iter().map(diagnose).collect::<Vec<_>>())?;
    let number = program.add_source(source.clone());
    // A category with no rules derives nothing, as in NLTK.
    let mut nonterminal = |terms: &mut Terms, name: &str| {
        let functor = Functor::new(terms.symbols.intern(name), 2);
        let pred = program.own(Atom::USER, functor);
        program.make_known(pred);
        program[pred].has_grammar_rules = true;
        (pred, functor)
    };
    let start = nonterminal(terms, grammar.start).1.name();

    let mut clauses = Vec::with_capacity(grammar.rules.len());
    for rule in &grammar.rules {
        // From the right: `list` is the input at this point, and position `n` follows symbol `n`.
        let position = |number: usize| Cell::new(Tag::Var, number);
        let (mut list, mut body) = (position(rule.body.len()), None);
        for (index, symbol) in rule.body.iter().enumerate().rev() {
            let mut prepend = |terms: &mut Terms, goal| {
                body = Some(body.map_or(goal, |rest| {
                    terms.store.intern(Functor::new(Atom::COMMA, 2), &[goal, rest])
                }))
            };
            match *symbol {
                Symbol::Word(word) => {
                    let word = terms.atom(word);
                    list = terms.store.intern(Functor::CONS, &[word, list]);
                }
                Symbol::Category(name) => {
                    if list != position(index + 1) {
                        let words = terms
                            .store
                            .intern(Functor::new(Atom::EQUALS, 2), &[position(index + 1), list]);
                        prepend(terms, words);
                    }
                    let functor = nonterminal(terms, name).1;
                    let call = terms.store.intern(functor, &[position(index), position(index + 1)]);
                    prepend(terms, call);
                    list = position(index);
                }
            }
        }
        let (pred, functor) = nonterminal(terms, rule.head);
        let head = terms.store.intern(functor, &[list, position(rule.body.len())]);
        let origin =
            Some(Origin { source: number, span: Span::new(rule.span.start, rule.span.end) });
        clauses.push((
            pred,
            Clause { head, body: body.unwrap_or(Atom::TRUE.into()), module: Atom::USER, origin },
        ));
    }
    for (pred, clause) in clauses {
        program.add_static(pred, clause);
    }
    program.start_symbol.get_or_insert(start.into());
    Ok(())
}
