//! Splitting a sentence into the words that a grammar has, and saying why it lacks one.
//!
//! Invariant: nothing but white space is ever dropped from a sentence.

use crate::syntax::chars::{CURLY_QUOTES, continues_word, invisible_name, is_invisible, is_layout};
use crate::syntax::composed;

/// What splitting asks of a grammar.
pub(super) trait Lexicon {
    fn has(&self, word: &str) -> bool;
    /// The word with capitals whose lower case is `word`.
    fn capitalised(&self, word: &str) -> Option<&str>;
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Splitting {
    pub by_character: bool,
    pub lowercase: bool,
    pub tokenize: bool,
}

impl Splitting {
    pub fn words(self, lexicon: &impl Lexicon, sentence: &str) -> Vec<String> {
        let sentence = composed(sentence);
        if self.by_character {
            let text = if self.lowercase { sentence.to_lowercase() } else { sentence.into_owned() };
            return text.chars().map(String::from).collect();
        }
        let mut words = Vec::new();
        for chunk in sentence.split(is_layout).filter(|chunk| !chunk.is_empty()) {
            if self.tokenize {
                let pieces = self.known_pieces(lexicon, chunk).unwrap_or_else(|| peel(chunk));
                words.extend(pieces.into_iter().map(|piece| self.spell(lexicon, piece)));
            } else {
                words.push(self.spell(lexicon, chunk));
            }
        }
        words
    }

    /// `word` as the grammar spells it, as far as the options allow.
    pub fn spell(self, lexicon: &impl Lexicon, word: &str) -> String {
        let spelt = self.in_case(lexicon, word);
        if self.tokenize && word.contains(CURLY_QUOTES) && !lexicon.has(&spelt) {
            let straight = word.replace(['‘', '’', '‚'], "'").replace(['“', '”', '„'], "\"");
            return self.in_case(lexicon, &straight);
        }
        spelt
    }

    fn in_case(self, lexicon: &impl Lexicon, word: &str) -> String {
        if !self.lowercase {
            return word.to_owned();
        }
        let lower = word.to_lowercase();
        if lexicon.has(&lower) {
            lower
        } else if lexicon.has(word) {
            word.to_owned()
        } else {
            lexicon.capitalised(&lower).map_or(lower, str::to_owned)
        }
    }

    /// Splits text with no space in it into punctuation and the grammar's words, longest first.
    fn known_pieces<'t>(self, lexicon: &impl Lexicon, chunk: &'t str) -> Option<Vec<&'t str>> {
        /// A word with more punctuation than this is found only if it stands alone.
        const MOST_PARTS: usize = 16;
        let has = |piece| lexicon.has(&self.spell(lexicon, piece));
        if has(chunk) {
            return Some(vec![chunk]);
        }
        let (cuts, mut pieces, mut from) = (cuts(chunk), Vec::new(), 0);
        while from + 1 < cuts.len() {
            let (before, rest) = chunk.split_at(cuts[from]);
            // In `3-2`, the hyphen is not a sign.
            let is_infix = before.ends_with(|c| continues_word(c) || c == ')')
                && rest.strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_numeric));
            let last = if is_infix { from + 1 } else { (from + MOST_PARTS).min(cuts.len() - 1) };
            let known = (from + 1..=last).rfind(|&to| has(&chunk[cuts[from]..cuts[to]]));
            let to = known.or((!rest.starts_with(continues_word)).then_some(from + 1))?;
            pieces.push(&chunk[cuts[from]..cuts[to]]);
            from = to;
        }
        Some(pieces)
    }

    /// Why the grammar lacks `word`, if its case, its punctuation or something unseen is the cause.
    pub fn hint(self, lexicon: &impl Lexicon, word: &str) -> Option<String> {
        /// A hint repeats its word, and no slip of the hand makes one as long as this.
        const LONGEST: usize = 1000;
        if word.len() > LONGEST {
            return None;
        } else if let Some(hint) = hint_on_invisible(lexicon, word) {
            return Some(hint);
        } else if self.by_character {
            return None;
        }
        let with =
            |lowercase, tokenize| Splitting { lowercase, tokenize, ..self }.words(lexicon, word);
        let listed = |words: &[String]| format!("`{}`", words.join("` `"));
        let stuck =
            if word.contains(CURLY_QUOTES) { "a curly quote" } else { "punctuation stuck to it" };
        let remedies = [
            (with(true, false), "another letter case".into(), "`--lowercase`"),
            (with(false, true), stuck.into(), "`--tokenize`"),
            (
                with(true, true),
                format!("another letter case and {stuck}"),
                "`--lowercase --tokenize`",
            ),
        ];
        for (words, cause, options) in &remedies {
            if words.iter().all(|word| lexicon.has(word)) {
                let words = listed(words);
                return Some(format!(
                    "`{word}` has {cause}; the grammar has {words}, so try {options}"
                ));
            }
        }
        let [.., (words, ..)] = remedies;
        let (known, marks): (Vec<_>, Vec<_>) =
            words.into_iter().partition(|word| lexicon.has(word));
        let is_cause = known.iter().any(|word| word.contains(continues_word))
            && !marks.iter().any(|mark| mark.contains(continues_word));
        is_cause.then(|| {
            let (known, marks) = (listed(&known), listed(&marks));
            format!(
                "`{word}` has punctuation stuck to it; the grammar has {known} but not {marks}, \
                 so leave that out, or add it to the grammar and use `--tokenize`"
            )
        })
    }
}

fn hint_on_invisible(lexicon: &impl Lexicon, word: &str) -> Option<String> {
    let unseen = word.chars().find(|&c| is_invisible(c))?;
    let (name, seen) = (invisible_name(unseen), word.replace(is_invisible, ""));
    if seen.is_empty() {
        Some(format!("the word is {name}, so delete it"))
    } else if lexicon.has(&seen) {
        Some(format!("the word has {name} in it; the grammar has `{seen}`, so delete that"))
    } else {
        // Some scripts spell with joiners.
        (!continues_word(unseen)).then(|| format!("the word has {name} in it"))
    }
}

/// The offsets at which a word may begin or end: the two ends, and both sides of each mark.
fn cuts(chunk: &str) -> Vec<usize> {
    let is_cut =
        |&(at, c): &(usize, char)| !continues_word(c) || !chunk[..at].ends_with(continues_word);
    chunk.char_indices().filter(is_cut).map(|(at, _)| at).chain([chunk.len()]).collect()
}

/// Takes the marks off both ends of a word that the grammar lacks.
fn peel(chunk: &str) -> Vec<&str> {
    let rest = chunk.trim_start_matches(|c| !continues_word(c));
    let word = rest.trim_end_matches(|c| !continues_word(c));
    let [before, after] = [&chunk[..chunk.len() - rest.len()], &rest[word.len()..]]
        .map(|marks| marks.split_inclusive(|_| true));
    before.chain([word]).chain(after).collect()
}
