//! Loading a grammar from its configuration. A fault is noted, and loading goes on.

use std::sync::Arc;

use indexmap::IndexMap;

use super::config::Config;
use super::grammar::{Grammar, Instance, Kind, Lexicon, Rule};
use super::repp::Tokeniser;
use super::spelling::{Spelling, folded};
use super::{irregular, lint};
use crate::formats::tdl::{self, Affix, Contents, Defined, Environment, Letter, ListTypes};
use crate::host::Files;
use crate::syntax::{Diagnostic, Source};
use crate::typed::{Feature, Node, Restrictor, Signature, Structure, Unifier};

/// ACE's limit on the spelling rules of one word, if the configuration gives none.
const ORTHO_MAX_RULES: usize = 20;

struct Loading<'a> {
    grammar: Grammar,
    faults: &'a mut Vec<Diagnostic>,
    lists: ListTypes,
    /// Where an entry has its spelling.
    orthography: Vec<Feature>,
    /// What packing ignores.
    ignored: Restrictor,
}

/// The grammar, if `faults` has gained no error.
pub fn load(files: &Files, source: &Arc<Source>, faults: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let config = Config::read(files, source, faults);
    let top = config.file(files, "grammar-top");
    let top = top.unwrap_or_else(|| Err(config.lacks("grammar-top", "\"../english.tdl\"")));
    let contents = tdl::gather(files, &top.map_err(|fault| faults.push(fault)).ok()?, faults);

    let mut lists = ListTypes::usual(&contents);
    let settings = ["list-type", "cons-type", "null-type", "diff-list-type"];
    for (name, setting) in lists.0.iter_mut().zip(settings) {
        config.word(setting).into_iter().for_each(|given| *name = given.to_lowercase());
    }
    let definitions = tdl::type_definitions(&contents, &lists, faults);
    let top = config.word("top-type").unwrap_or("*top*").to_lowercase();
    let types = definitions.iter().filter(|it| !it.is_addendum).count();
    let signature = Signature::new(&top, "string", definitions, faults);

    // A list of features to leave out may name some that the grammar does not have.
    let [daughters, ignored] = ["deleted-daughters", "parsing-packing-restrictor"].map(|setting| {
        let names = config.words(setting).into_iter();
        names.filter_map(|name| signature.feature_named(&name.to_uppercase())).collect::<Vec<_>>()
    });
    let whole = Restrictor::default().without_at_root(&daughters);
    let grammar = Grammar {
        tokeniser: Tokeniser::load(files, &config, faults),
        spelling: spelling(&config, &contents, faults),
        warnings: lint::lone_tags(&contents),
        packing: whole.clone().without(&ignored),
        whole,
        config,
        signature,
        types,
        instances: Vec::new(),
        rules: Vec::new(),
        lexicon: Lexicon::default(),
        roots: Vec::new(),
        names: Default::default(),
    };
    let (orthography, ignored) =
        (orthography(&grammar, faults), Restrictor::default().without(&ignored));
    let mut loading = Loading { grammar, faults, lists, orthography, ignored };
    for (kind, defined) in instances(&contents, loading.faults) {
        let outcome = loading.add(kind, defined);
        loading.faults.extend(outcome.err());
    }
    let Loading { mut grammar, faults, .. } = loading;
    // A setting may name an instance that is missing only because it has a fault.
    if !faults.iter().any(Diagnostic::is_error) {
        apply_settings(&mut grammar, faults);
        irregular::load(files, &mut grammar, faults);
    }
    (!faults.iter().any(Diagnostic::is_error)).then_some(grammar)
}

fn spelling(config: &Config, contents: &Contents, faults: &mut Vec<Diagnostic>) -> Spelling {
    let mut spelling = Spelling { most_rules: ORTHO_MAX_RULES, ..Spelling::default() };
    if let Some((word, place)) = config.values("ortho-max-rules").first() {
        match word.parse() {
            Ok(most) => spelling.most_rules = most,
            Err(_) => faults.push(Diagnostic::error("expected a number").at(place.clone())),
        }
    }
    for (&set, members) in &contents.letters {
        spelling.letters.insert(set, members.iter().flat_map(|c| c.to_lowercase()).collect());
    }
    spelling
}

fn orthography(
    Grammar { config, signature, .. }: &Grammar,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Feature> {
    if config.word("orth-path").is_none() {
        faults.push(config.lacks("orth-path", "STEM"));
    }
    let mut path = Vec::new();
    for (word, place) in config.values("orth-path") {
        for name in word.split([' ', '.']) {
            let Some(feature) = signature.feature_named(&name.to_uppercase()) else {
                faults.push(
                    Diagnostic::error(format!("there is no feature `{name}`")).at(place.clone()),
                );
                return Vec::new();
            };
            path.push(feature);
        }
    }
    path
}

/// The instances that parsing needs, the rules first. A later definition replaces an earlier one.
fn instances<'a>(contents: &'a Contents, faults: &mut Vec<Diagnostic>) -> Vec<(Kind, &'a Defined)> {
    let (mut found, mut refused) = (IndexMap::new(), Vec::new());
    for defined in &contents.definitions {
        let Environment::Instances(status) = &defined.environment else { continue };
        let kind = match status.as_deref() {
            Some("rule" | "lex-rule") => Kind::Rule,
            Some("lex-entry") => Kind::Entry,
            None | Some("root" | "label") => Kind::Other,
            Some("post-generation-mapping-rule") => continue,
            Some(status) => {
                if !refused.contains(&status) {
                    let message = format!("instances of the status `{status}` are not supported");
                    let note =
                        "earlog has `rule`, `lex-rule` and `lex-entry`, and no token mapping";
                    faults.push(Diagnostic::error(message).at(defined.place()).note(note));
                    refused.push(status);
                }
                continue;
            }
        };
        if defined.definition.is_broken {
            continue;
        } else if defined.definition.is_addendum {
            faults.push(
                Diagnostic::error("only a type can be added to with `:+`").at(defined.place()),
            );
        } else if let Some(earlier) = found.insert((kind, defined.name().to_lowercase()), defined) {
            let warning = Diagnostic::warning(format!("`{}` is defined again", defined.name()));
            faults.push(
                warning.at(defined.place()).note(format!("this replaces {}", earlier.place())),
            );
        }
    }
    found.sort_by(|a, _, b, _| a.0.cmp(&b.0));
    found.into_iter().map(|((kind, _), defined)| (kind, defined)).collect()
}

impl Loading<'_> {
    fn add(&mut self, kind: Kind, defined: &Defined) -> Result<(), Diagnostic> {
        let (number, name) = (self.grammar.instances.len(), defined.name().to_owned());
        let description = tdl::describe(defined, &self.lists, self.faults);
        let structure = self.grammar.signature.build(&description)?;
        let is_lexical = defined.environment == Environment::Instances(Some("lex-rule".into()));
        if let Some(affix) = defined.definition.affix.as_ref().filter(|_| !is_lexical) {
            let fault = Diagnostic::error("only a lexical rule can change a word's spelling");
            return Err(fault.at(defined.at(affix.span)).help("give it the status `lex-rule`"));
        }
        let mut words = Vec::new();
        match kind {
            Kind::Rule => self.add_rule(defined, &structure, is_lexical)?,
            Kind::Entry if self.orthography.is_empty() => {}
            Kind::Entry => words = self.add_entry(defined, &structure)?,
            Kind::Other => {}
        }
        let structure = (kind != Kind::Entry).then_some(structure);
        self.grammar.names.insert((kind, name.to_lowercase()), number);
        self.grammar.instances.push(Instance { name, kind, description, structure, words });
        Ok(())
    }

    fn add_rule(
        &mut self,
        defined: &Defined,
        structure: &Structure,
        is_lexical: bool,
    ) -> Result<(), Diagnostic> {
        let list = self.grammar.signature.feature_named("ARGS");
        let daughters = list.map(|list| self.elements(structure, &[list])).unwrap_or_default();
        let daughters: Vec<Vec<Feature>> = daughters.into_iter().map(|(path, _)| path).collect();
        if daughters.is_empty() || is_lexical && daughters.len() > 1 {
            let message =
                format!("the rule `{}` has {} daughters", defined.name(), daughters.len());
            let help =
                "they are the list at `ARGS`: one for a lexical rule, and one or more for another";
            return Err(Diagnostic::error(message).at(defined.place()).help(help));
        }
        if let Some(affix) = &defined.definition.affix {
            self.add_affix(defined, affix)?;
        }
        let mut unifier = Unifier::default();
        let root = unifier.add(structure);
        let has_daughters = |it: &Structure| {
            daughters.iter().all(|path| it.follow(Structure::ROOT, path).is_some())
        };
        let restricted = unifier.extract(root, &self.ignored).ok().filter(has_daughters);
        self.grammar.rules.push(Rule {
            restricted: restricted.unwrap_or_else(|| structure.clone()),
            structure: structure.clone(),
            daughters,
            is_lexical,
            changes_spelling: defined.definition.affix.is_some(),
            is_spanning: false,
        });
        Ok(())
    }

    fn add_affix(&mut self, defined: &Defined, affix: &Affix) -> Result<(), Diagnostic> {
        let (spelling, mut affix) = (&mut self.grammar.spelling, affix.clone());
        for side in affix.patterns.iter_mut().flat_map(|(old, new)| [old, new]) {
            for letter in std::mem::take(side) {
                let name = match letter {
                    Letter::Plain(c) => {
                        side.extend(c.to_lowercase().map(Letter::Plain));
                        continue;
                    }
                    Letter::Set(name) => format!("letter set `!{name}`"),
                    Letter::Wild(name) => format!("wild card `?{name}`"),
                };
                if !spelling.letters.contains_key(&letter) {
                    let help =
                        "define it as in `%(letter-set (!v aeiou))`, or put `\\` before the mark";
                    let fault = Diagnostic::error(format!("there is no {name}"));
                    return Err(fault.at(defined.at(affix.span)).help(help));
                }
                side.push(letter);
            }
        }
        spelling.affixes.push((self.grammar.instances.len(), affix));
        Ok(())
    }

    /// Files an entry under its words, and gives those.
    fn add_entry(
        &mut self,
        defined: &Defined,
        structure: &Structure,
    ) -> Result<Vec<String>, Diagnostic> {
        let (signature, path) = (&self.grammar.signature, &self.orthography);
        let text = |node| signature.text(structure.type_of(node)).map(folded);
        // The spelling may also be one string, or a difference list.
        let inside = [&path[..], signature.feature_named("LIST").as_slice()].concat();
        let list =
            if structure.follow(Structure::ROOT, &inside).is_some() { &inside } else { path };
        let words: Vec<String> = match structure.follow(Structure::ROOT, path).and_then(text) {
            Some(word) => vec![word],
            None => self.elements(structure, list).into_iter().map_while(|it| text(it.1)).collect(),
        };
        let (number, lexicon) = (self.grammar.instances.len(), &mut self.grammar.lexicon);
        match &words[..] {
            [] => {
                let fault =
                    Diagnostic::error(format!("the entry `{}` has no spelling", defined.name()));
                let help = format!("give it a list of strings at `{}`", signature.path_name(path));
                return Err(fault.at(defined.place()).help(help));
            }
            [word] => lexicon.single.entry(word.clone()).or_default().push(number),
            [first, ..] => {
                lexicon.several.entry(first.clone()).or_default().push(number);
                lexicon.parts.extend(words.iter().cloned());
            }
        }
        Ok(words)
    }

    /// The elements of the list at `path`, each with its own path.
    fn elements(&self, structure: &Structure, path: &[Feature]) -> Vec<(Vec<Feature>, Node)> {
        let features = ["FIRST", "REST"].map(|name| self.grammar.signature.feature_named(name));
        let [Some(first), Some(rest)] = features else { return Vec::new() };
        let cells = std::iter::successors(structure.follow(Structure::ROOT, path), |&cell| {
            structure.get(cell, rest)
        });
        let element = |(before, cell)| {
            Some(([path, &vec![rest; before], &[first]].concat(), structure.get(cell, first)?))
        };
        cells.enumerate().map_while(element).collect()
    }
}

/// The settings that name instances.
fn apply_settings(grammar: &mut Grammar, faults: &mut Vec<Diagnostic>) {
    if grammar.config.word("parsing-roots").is_none() {
        faults.push(grammar.config.lacks("parsing-roots", "root"));
    }
    for (name, place) in grammar.config.values("parsing-roots") {
        match grammar.root_named(name) {
            Ok(root) => grammar.roots.push(root),
            Err(fault) => faults.push(fault.at(place.clone())),
        }
    }
    for (name, place) in grammar.config.values("spanning-only-rules") {
        match grammar.named(Kind::Rule, name) {
            Some(rule) => grammar.rules[rule].is_spanning = true,
            None => faults
                .push(Diagnostic::warning(format!("there is no rule `{name}`")).at(place.clone())),
        }
    }
}
