//! From what the user gave to the terms that the grammar may read.

use std::sync::Arc as Shared;

use indexmap::IndexSet;

use super::graph::{Arc, Graph, Path, Word};
use super::lattice::Lattice;
use super::tags::Tags;
use super::terminals::{Phrases, Terminals, add_phrases};
use super::utterance::Utterance;
use crate::api::grammar::Grammar;
use crate::api::tokens::TokenList;
use crate::deducer::Restraint;
use crate::explain::word_text;
use crate::hpsg::Hpsg;
use crate::load::Loader;
use crate::machine::{Machine, Stop};
use crate::program::{Obstacle, Threading};
use crate::syntax::chars::is_layout;
use crate::syntax::{Diagnostic, composed};
use crate::systems::System;
use crate::term::{Atom, Cell};

/// The options on input, and what has been found out about the grammar for their sake.
#[derive(Default)]
pub struct Reader {
    pub is_tagged: bool,
    pub is_json: bool,
    pub unknown: Option<String>,
    pub any: Option<String>,
    pub(super) has_warned: bool,
    threading: Option<Result<Shared<Threading>, Obstacle>>,
    terminals: Option<Terminals>,
    pub(in crate::api) phrases: Option<Phrases>,
    tags: Option<Tags>,
}

/// An utterance, as the grammar may read it.
pub struct Reading {
    pub ways: Ways,
    pub has_costs: bool,
    /// The words that are neither tagged nor part of a longer terminal, unless those are all
    /// the words of its one path.
    pub(super) plain: Option<Vec<Word>>,
}

#[derive(Clone)]
pub enum Ways {
    One(Path),
    /// Trimmed. It may have no path at all.
    Many(Graph),
}

fn not_for_hpsg(what: &str) -> Diagnostic {
    Diagnostic::error(format!("a DELPH-IN grammar cannot be given {what}"))
}

impl Ways {
    /// The path to try after others have failed, each once it had read so many words. Those that
    /// would fail at the same word are left out. Also says whether there are surely no more.
    pub fn path_after(
        self,
        m: &mut Machine,
        reads: &[usize],
    ) -> Result<(Option<Path>, bool), Stop> {
        let mut paths = match self {
            Ways::One(path) => return Ok((Some(path), true)),
            Ways::Many(graph) => graph.paths(),
        };
        for read in reads {
            paths.next(|work| m.spend(work))?;
            paths.skip_those_sharing(read + 1);
        }
        let path = paths.next(|work| m.spend(work))?;
        let is_last = path.is_none();
        Ok((path, is_last))
    }
}

impl Reading {
    /// Its words that the grammar never mentions.
    pub fn unknown_words(&self, m: &Machine, grammar: &Grammar) -> Vec<String> {
        let words: Vec<(&String, Cell)> = match (&self.plain, &self.ways) {
            (None, Ways::One(path)) => path.words.iter().zip(path.terms.iter().copied()).collect(),
            (plain, _) => plain.iter().flatten().map(|word| (&word.text, word.term)).collect(),
        };
        let unknown = words.into_iter().filter(|&(_, term)| grammar.is_unknown(m, term));
        unknown.map(|(text, _)| text).collect::<IndexSet<_>>().into_iter().cloned().collect()
    }
}

impl Reader {
    /// Undoes what reading has done to the program.
    pub fn withdraw(&mut self, m: &mut Machine) {
        m.program.read_as_written();
        *m.parts.get_mut() = Restraint::default();
        (self.threading, self.tags, self.has_warned) = (None, None, false);
    }

    pub fn read(
        &mut self,
        m: &mut Machine,
        grammar: &Grammar,
        utterance: Utterance,
    ) -> Result<Reading, Stop> {
        if let Utterance::Sentence(text) = utterance
            && self.is_json
        {
            let tokens = TokenList::read(text).tokens.map_err(Stop::Fault)?;
            return self.read(m, grammar, Utterance::Tokens(&tokens));
        } else if Hpsg::of(m).is_some() {
            return self.read_for_hpsg(m, grammar, utterance);
        } else if self.is_tagged && self.tags.is_none() {
            self.add_tags(m, grammar)?;
        }
        let words = match utterance {
            Utterance::Sentence(sentence) => self.split(m, grammar, sentence)?,
            Utterance::Tokens(tokens) => {
                let spell = |token: &String| self.spell(m, grammar, &composed(token));
                tokens.iter().map(spell).collect::<Result<_, _>>()?
            }
            Utterance::Lattice(lattice) => return self.read_lattice(m, grammar, lattice),
        };
        let terms = words.iter().map(|word| grammar.stored_token(m, word)).collect();
        let path = Path { words, terms, ..Path::default() };
        let phrases = self.phrases(m, grammar);
        let may_branch = |(at, word): (usize, &String)| {
            let mut phrases = phrases.get(word).into_iter().flatten();
            phrases.any(|(_, words)| path.words[at..].starts_with(words))
        };
        let has_phrase = !phrases.is_empty() && path.words.iter().enumerate().any(may_branch);
        if has_phrase || self.is_tagged || self.unknown.is_some() || self.any.is_some() {
            return self.interpret(m, grammar, path.into());
        }
        Ok(Reading { ways: Ways::One(path), has_costs: false, plain: None })
    }

    /// A DELPH-IN grammar has its own tokeniser, and finds its own entries of several words.
    fn read_for_hpsg(
        &self,
        m: &mut Machine,
        grammar: &Grammar,
        utterance: Utterance,
    ) -> Result<Reading, Stop> {
        let has_options = self.is_tagged || self.unknown.is_some() || self.any.is_some();
        let hpsg = Hpsg::of(m).filter(|_| !grammar.splitting.by_character);
        let words = match (utterance, hpsg) {
            (Utterance::Lattice(_), _) => Err(not_for_hpsg("a lattice")),
            _ if has_options => Err(not_for_hpsg("tags, a wildcard or a word for unknown ones")),
            (Utterance::Sentence(text), Some(hpsg)) => {
                hpsg.grammar.tokeniser.tokens(&composed(text))
            }
            (Utterance::Sentence(text), None) => Ok(grammar.words(m, text)),
            (Utterance::Tokens(tokens), _) => {
                Ok(tokens.iter().map(|it| composed(it).into()).collect())
            }
        };
        let words = words.map_err(Stop::Fault)?;
        let terms = words.iter().map(|word| grammar.stored_token(m, word)).collect();
        let ways = Ways::One(Path { words, terms, ..Path::default() });
        Ok(Reading { ways, has_costs: false, plain: None })
    }

    fn read_lattice(
        &mut self,
        m: &mut Machine,
        grammar: &Grammar,
        lattice: &Lattice,
    ) -> Result<Reading, Stop> {
        let mut graph =
            Graph { start: lattice.start, arcs: vec![], finals: lattice.finals.clone() };
        for &(from, to, ref word, cost) in &lattice.arcs {
            m.spend(1)?;
            let text = word.as_ref().map(|word| self.spell(m, grammar, word)).transpose()?;
            let word = text.map(|text| Word { term: grammar.stored_token(m, &text), text });
            graph.arcs.push(Arc { from, to, word, cost });
        }
        graph.trim();
        if graph.finals.is_empty() {
            let warning = format!("`{}` has no path from its start to a final state", lattice.name);
            let help = "a final state has a line of its own, with just its number";
            (m.output.warn)(Diagnostic::warning(warning).help(help));
        }
        Ok(Reading { has_costs: lattice.has_costs(), ..self.interpret(m, grammar, graph)? })
    }

    /// Whether a token is the wildcard or has a tag, and so is neither split nor respelt.
    fn is_special(&self, token: &str) -> Result<bool, Stop> {
        Ok(self.any.as_deref() == Some(token) || self.tag_of(token)?.is_some())
    }

    fn tag_of<'a>(&self, token: &'a str) -> Result<Option<(&'a str, Cell)>, Stop> {
        self.tags.as_ref().filter(|_| self.is_tagged).map_or(Ok(None), |tags| tags.split(token))
    }

    fn split(&self, m: &Machine, grammar: &Grammar, sentence: &str) -> Result<Vec<String>, Stop> {
        if grammar.splitting.by_character || !self.is_tagged && self.any.is_none() {
            return Ok(grammar.words(m, sentence));
        }
        let mut words = Vec::new();
        for chunk in composed(sentence).split(is_layout) {
            if self.is_special(chunk)? {
                words.push(chunk.to_owned());
            } else {
                words.extend(grammar.words(m, chunk));
            }
        }
        Ok(words)
    }

    fn spell(&self, m: &Machine, grammar: &Grammar, token: &str) -> Result<String, Stop> {
        Ok(if self.is_special(token)? { token.to_owned() } else { grammar.spell(m, token) })
    }

    /// Puts in what the tags, the wildcard, the unknown words and the longer terminals stand for.
    fn interpret(
        &mut self,
        m: &mut Machine,
        grammar: &Grammar,
        mut graph: Graph,
    ) -> Result<Reading, Stop> {
        let (own, mut plain) = (graph.arcs.len(), Vec::new());
        let in_phrases = self.add_phrases(m, grammar, &mut graph)?;
        let stand_in = self.stand_in(m, grammar)?;
        let mut arcs = graph.arcs.split_off(own);
        // The arcs that no rule can take.
        let mut hopeless = Vec::new();
        for mut arc in std::mem::take(&mut graph.arcs) {
            m.spend(1)?;
            let Some(word) = &mut arc.word else {
                graph.arcs.push(arc);
                continue;
            };
            if self.any.as_ref() == Some(&word.text) {
                let words = self.all_words(m, grammar)?.into_iter();
                graph.arcs.extend(words.map(|word| Arc { word: Some(word), ..arc }));
                continue;
            } else if let Some((text, term)) = self.tag_of(&word.text)? {
                *word = Word { text: text.to_owned(), term };
            } else if let Some(term) = stand_in.filter(|_| self.lacks(m, grammar, word.term)) {
                word.term = term;
            } else if in_phrases.contains(&word.text) {
                let Terminals { words, are_all, .. } = self.terminals(m, grammar);
                if *are_all && !words.contains(&word.term) {
                    hopeless.push(arc);
                    continue;
                }
            } else {
                plain.push(word.clone());
            }
            graph.arcs.push(arc);
        }
        graph.arcs.append(&mut arcs);
        // Without them, "San Remo" is mostly one path. But `why-not` needs some path to explain.
        let whole = (!hopeless.is_empty()).then(|| graph.clone());
        graph.trim();
        if let Some(whole) = whole.filter(|_| graph.finals.is_empty()) {
            graph = whole;
            plain.extend(hopeless.iter().filter_map(|arc| arc.word.clone()));
            graph.arcs.append(&mut hopeless);
            graph.trim();
        }
        let ways = if graph.is_one_path() {
            Ways::One(graph.paths().next(|work| m.spend(work))?.unwrap_or_default())
        } else {
            Ways::Many(graph)
        };
        Ok(Reading { ways, has_costs: false, plain: Some(plain) })
    }

    /// Adds the terminals of several words that the graph has, and returns their words.
    fn add_phrases(
        &mut self,
        m: &mut Machine,
        grammar: &Grammar,
        graph: &mut Graph,
    ) -> Result<IndexSet<String>, Stop> {
        let words = graph.arcs.iter().filter_map(|arc| Some(&arc.word.as_ref()?.text));
        let (words, phrases): (IndexSet<&String>, _) = (words.collect(), self.phrases(m, grammar));
        let possible = words.iter().filter_map(|&first| phrases.get(first)).flatten();
        let possible = possible.filter(|(_, all)| all.iter().all(|word| words.contains(word)));
        let mut possible: Vec<(Atom, Vec<String>)> = possible.cloned().collect();
        possible.retain(|(atom, _)| self.terminals(m, grammar).words.contains(&Cell::from(*atom)));
        Ok(add_phrases(m, graph, &possible)?.into_iter().flatten().cloned().collect())
    }

    /// All the program's atoms that are several words. Few of them are terminals, but listing the
    /// atoms is much quicker than finding the terminals.
    fn phrases(&mut self, m: &Machine, grammar: &Grammar) -> &Phrases {
        self.phrases.get_or_insert_with(|| {
            let mut phrases = Phrases::default();
            for (atom, name) in m.terms.symbols.frozen() {
                if let Some(words) = grammar.words_of_phrase(m, name) {
                    phrases.entry(words[0].clone()).or_default().push((atom, words));
                }
            }
            phrases
        })
    }

    /// The term that an unknown word is read as.
    fn stand_in(&mut self, m: &mut Machine, grammar: &Grammar) -> Result<Option<Cell>, Stop> {
        let Some(word) = self.unknown.clone() else { return Ok(None) };
        let term = grammar.stored_token(m, &word);
        if self.lacks(m, grammar, term) {
            let fault =
                format!("unknown words are to be read as `{word}`, which the grammar lacks");
            return Err(Stop::Fault(Diagnostic::error(fault).help("give it a rule")));
        }
        Ok(Some(term))
    }

    fn lacks(&mut self, m: &mut Machine, grammar: &Grammar, term: Cell) -> bool {
        let Terminals { words, are_all, unreached } = self.terminals(m, grammar);
        !words.contains(&term)
            && !unreached.contains(&term)
            && (*are_all || grammar.is_unknown(m, term))
    }

    fn all_words(&mut self, m: &mut Machine, grammar: &Grammar) -> Result<Vec<Word>, Stop> {
        let terms = Vec::from_iter(self.terminals(m, grammar).words.iter().copied());
        m.spend(terms.len())?;
        let word = |term: Cell| match term.as_atom() {
            Some(atom) => Word { text: m.terms.name(atom).to_owned(), term },
            None => Word { text: word_text(m, term, grammar.splitting.by_character), term },
        };
        Ok(terms.into_iter().map(word).collect())
    }

    fn terminals(&mut self, m: &mut Machine, grammar: &Grammar) -> &Terminals {
        if self.terminals.is_none() {
            let threading = self.threading(m, grammar).and_then(Result::ok);
            self.terminals = Some(Terminals::of(m, threading.as_deref()));
        }
        self.terminals.as_ref().expect("it has just been set")
    }

    /// The grammar rewritten for places, unless a deduction system has it.
    pub(super) fn threading(
        &mut self,
        m: &mut Machine,
        grammar: &Grammar,
    ) -> Option<Result<Shared<Threading>, Obstacle>> {
        if self.threading.is_none() {
            let start = grammar.start_predicate(m)?;
            self.threading = Some(m.program.threading(&mut m.terms, start).map(Shared::new));
        }
        self.threading.clone()
    }

    fn add_tags(&mut self, m: &mut Machine, grammar: &Grammar) -> Result<(), Stop> {
        if System::of(m).is_some() || Loader::of(m).formats.is_combinatory() {
            let refusal = "a tag names a nonterminal, and this grammar is parsed without any";
            let help = "`--tagged` is for a DCG, a .cfg, a .pcfg or a .fcfg, with no `--system`";
            return Err(Stop::Fault(Diagnostic::error(refusal).help(help)));
        }
        // The words for the tags are no terminals of the user's.
        self.terminals(m, grammar);
        m.program.read_lists();
        if let Some(start) = grammar.start_predicate(m) {
            m.program.analyse(&mut m.terms, start);
        }
        let threading = self.threading(m, grammar).and_then(Result::ok);
        self.tags = Some(Tags::add(m, threading.iter().flat_map(|it| it.nonterminals()))?);
        self.threading = None;
        Ok(())
    }

    /// Whether a word is one that only stands for a tag.
    pub fn is_tag(&self, word: &str) -> bool {
        self.tags.as_ref().is_some_and(|tags| tags.has_word(word))
    }
}
