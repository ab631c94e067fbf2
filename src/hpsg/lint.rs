//! What is likely to be a mistake in a grammar, though it loads.

use indexmap::IndexMap;

use super::grammar::{Grammar, Kind};
use super::rules::{Application, is_root};
use super::spelling::folded;
use crate::formats::tdl::{Contents, Says};
use crate::syntax::Diagnostic;
use crate::typed::{Feature, Structure, Unifier};

/// A tag that stands once says nothing, and is often a slip for another.
pub fn lone_tags(contents: &Contents) -> Vec<Diagnostic> {
    let (mut warnings, mut tags) = (Vec::new(), IndexMap::new());
    for defined in &contents.definitions {
        for term in defined.definition.terms.iter().filter(|term| term.says == Says::Tag) {
            let name = defined.text(term.span).to_lowercase();
            tags.entry(name).and_modify(|span| *span = None).or_insert(Some(term.span));
        }
        for span in tags.drain(..).filter_map(|(_, span)| span) {
            let message = format!(
                "the tag `#{}` stands only once in `{}`",
                defined.text(span),
                defined.name()
            );
            warnings.push(Diagnostic::warning(message).at(defined.at(span)));
        }
    }
    warnings
}

/// The entries that no sentence can have, and the rules and roots that nothing can meet.
pub fn useless_instances(grammar: &mut Grammar) -> Vec<Diagnostic> {
    let mut warnings: Vec<Diagnostic> =
        (0..grammar.instances.len()).filter_map(|it| unreadable(grammar, it)).collect();
    let unifier = &mut Unifier::default();
    for rule in 0..grammar.rules.len() {
        let paths = grammar.rules[rule].daughters.clone();
        let Some(daughter) =
            paths.iter().position(|path| !can_be_met(grammar, unifier, rule, path))
        else {
            continue;
        };
        let instance = &grammar.instances[rule];
        let which = if paths.len() == 1 {
            "its daughter".into()
        } else {
            format!("daughter {}", daughter + 1)
        };
        let message =
            format!("the rule `{}` can never apply: no entry or rule gives {which}", instance.name);
        warnings.push(Diagnostic::warning(message).at(instance.place().clone()));
    }
    for root in grammar.roots.clone() {
        if !any_sign(grammar, false, |grammar, sign| {
            is_root(grammar, unifier, root, sign).unwrap_or(true)
        }) {
            let message =
                format!("no entry or rule meets the root `{}`", grammar.instances[root].name);
            warnings.push(Diagnostic::warning(message).at(grammar.instances[root].place().clone()));
        }
    }
    warnings
}

fn unreadable(grammar: &Grammar, entry: usize) -> Option<Diagnostic> {
    let entry = grammar.instances.get(entry).filter(|it| it.kind == Kind::Entry)?;
    let spelling = entry.words.join(" ");
    let tokens: Vec<String> =
        grammar.tokeniser.tokens(&spelling).ok()?.iter().map(|it| folded(it)).collect();
    (tokens != entry.words).then(|| {
        let message =
            format!("the tokeniser does not leave the spelling of `{}` as it is", entry.name);
        let note = format!("the entry has {:?}, and the tokeniser gives {tokens:?}", entry.words);
        Diagnostic::warning(message).at(entry.place().clone()).note(note)
    })
}

fn can_be_met(grammar: &mut Grammar, unifier: &mut Unifier, rule: usize, path: &[Feature]) -> bool {
    let (structure, is_lexical) =
        (grammar.rules[rule].structure.clone(), grammar.rules[rule].is_lexical);
    any_sign(grammar, is_lexical, |grammar, sign| {
        Application::new(unifier, &structure).give(&mut grammar.signature, path, sign).is_ok()
    })
}

/// Whether a test holds of the mother of any rule, or of any entry.
fn any_sign(
    grammar: &mut Grammar,
    words_only: bool,
    mut test: impl FnMut(&mut Grammar, &Structure) -> bool,
) -> bool {
    let unifier = &mut Unifier::default();
    (0..grammar.instances.len()).any(|maker| {
        let is_phrase = grammar.rules.get(maker).is_some_and(|rule| !rule.is_lexical);
        if grammar.instances[maker].kind == Kind::Other || is_phrase && words_only {
            return false;
        }
        let whole = grammar.structure(maker).ok();
        let sign = whole.and_then(|it| Application::new(unifier, &it).mother(&grammar.whole).ok());
        sign.is_some_and(|sign| test(grammar, &sign))
    })
}
