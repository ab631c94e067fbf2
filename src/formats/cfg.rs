//! NLTK's context-free grammars, as `nltk.CFG.fromstring` reads them.
//!
//! ```text
//! # A comment fills its line.
//! %start S
//! S -> NP VP | S 'and' S \
//!    | "yes" |
//! ```
//!
//! Invariants:
//! - Each rule is kept once, since NLTK's parsers count a repeated rule once.
//! - A bad statement is reported, and reading goes on with the next.
//!
//! Departures: a byte order mark is skipped, and a last statement that ends in a backslash is
//! read, where NLTK drops it.

use std::ops::Range;

use rustc_hash::FxHashSet;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar<'a> {
    pub start: &'a str,
    pub rules: Vec<Rule<'a>>,
}

/// One alternative of a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    pub head: &'a str,
    pub body: Vec<Symbol<'a>>,
    /// The bytes of the whole statement.
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol<'a> {
    Word(&'a str),
    Category(&'a str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CfgError {
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

/// Reads a grammar, or reports each statement that is wrong.
pub fn read(text: &str) -> Result<Grammar<'_>, Vec<CfgError>> {
    let (mut start, mut rules, mut errors) = (None, Vec::new(), Vec::new());
    for span in statements(text) {
        let mut scanner = Scanner { rest: &text[span.clone()], span };
        let outcome = if scanner.eat("%") {
            scanner.directive().map(|name| start = Some(name))
        } else {
            scanner.production(&mut rules)
        };
        errors.extend(outcome.err());
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let Some(first) = rules.first() else {
        let help = Some("a rule looks like `S -> NP 'sleeps'`".into());
        return Err(vec![CfgError {
            span: 0..0,
            message: "the grammar has no rules".into(),
            help,
        }]);
    };
    Ok(Grammar { start: start.unwrap_or(first.head), rules: without_repeats(rules) })
}

/// The span of each line that is not blank or a comment, with the lines that continue it.
fn statements(text: &str) -> Vec<Range<usize>> {
    let content = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut offset = text.len() - content.len();
    let (mut spans, mut continued) = (Vec::<Range<usize>>::new(), false);
    for line in content.split_inclusive('\n') {
        let unindented = line.trim_start_matches(is_space);
        let trimmed = unindented.trim_end_matches(is_space);
        offset += line.len();
        let start = offset - unindented.len();
        if trimmed.is_empty() || trimmed.starts_with('#') && !continued {
            continued = false;
            continue;
        }
        match spans.last_mut() {
            Some(span) if continued => span.end = start + trimmed.len(),
            _ => spans.push(start..start + trimmed.len()),
        }
        continued = trimmed.ends_with('\\');
    }
    spans
}

fn without_repeats(mut rules: Vec<Rule>) -> Vec<Rule> {
    let mut seen = FxHashSet::with_capacity_and_hasher(rules.len(), Default::default());
    let is_new: Vec<bool> = rules.iter().map(|rule| seen.insert((rule.head, &rule.body))).collect();
    let mut is_new = is_new.into_iter();
    rules.retain(|_| is_new.next() == Some(true));
    rules
}

/// White space as Python has it, which includes the ASCII separators.
fn is_space(c: char) -> bool {
    c.is_whitespace() || ('\x1c'..='\x1f').contains(&c)
}

fn starts_name(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(c, '_' | '/')
        || !c.is_ascii() && unicode_ident::is_xid_continue(c)
}

fn continues_name(c: char) -> bool {
    starts_name(c) || matches!(c, '^' | '<' | '>' | '-')
}

/// Reads one statement. Each step also skips the space after what it read.
struct Scanner<'a> {
    rest: &'a str,
    span: Range<usize>,
}

impl<'a> Scanner<'a> {
    /// `start Name`, after the percent sign.
    fn directive(&mut self) -> Result<&'a str, CfgError> {
        let unknown = self.error("unknown directive", Some("the only directive is `%start Name`"));
        if self.category().ok() != Some("start") {
            return Err(unknown);
        }
        let name = self.category()?;
        if !self.rest.is_empty() {
            return Err(self.error("expected nothing after the start symbol", self.hint()));
        }
        Ok(name)
    }

    /// `Head -> symbols | symbols …`
    fn production(&mut self, rules: &mut Vec<Rule<'a>>) -> Result<(), CfgError> {
        let head = self.category()?;
        if !self.eat("->") {
            let joined =
                head.contains("->").then_some("put a space before `->`, or it joins the name");
            return Err(self.error("expected `->`", joined.or(self.hint())));
        }
        loop {
            let mut body = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with('|') {
                body.push(self.symbol()?);
            }
            rules.push(Rule { head, body, span: self.span.clone() });
            if !self.eat("|") {
                return Ok(());
            }
        }
    }

    fn symbol(&mut self) -> Result<Symbol<'a>, CfgError> {
        let Some(quote) = self.rest.chars().next().filter(|c| matches!(c, '\'' | '"')) else {
            return self.category().map(Symbol::Category);
        };
        let Some((word, _)) = self.rest[1..].split_once(quote) else {
            let help = "there are no escapes: put a word that holds one kind of quote in the other";
            return Err(self.error("this word has no closing quote", Some(help)));
        };
        self.advance(word.len() + 2);
        Ok(Symbol::Word(word))
    }

    fn category(&mut self) -> Result<&'a str, CfgError> {
        if !self.rest.starts_with(starts_name) {
            return Err(self.error("expected a nonterminal", self.hint()));
        }
        let name = &self.rest[..self.rest.find(|c| !continues_name(c)).unwrap_or(self.rest.len())];
        self.advance(name.len());
        Ok(name)
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    /// Skips `bytes`, then any white space and backslashes that end a line.
    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start_matches(is_space);
        while let Some(after) = self.rest.strip_prefix('\\') {
            let after = after.trim_start_matches(|c| c != '\n' && is_space(c));
            if !after.is_empty() && !after.starts_with('\n') {
                break;
            }
            self.rest = after.trim_start_matches(is_space);
        }
    }

    /// What the writer may have meant by the next character.
    fn hint(&self) -> Option<&'static str> {
        match self.rest.chars().next()? {
            '#' => Some("a comment needs a line of its own"),
            '[' => Some("probabilities belong in a `.pcfg` file, and features in an `.fcfg` file"),
            '|' => Some("to continue a rule, end the line before with `\\`"),
            '\'' | '"' => Some("a quoted word can only come after `->`"),
            _ => None,
        }
    }

    /// An error at the next token.
    fn error(&self, message: &str, help: Option<&str>) -> CfgError {
        let start = self.span.end - self.rest.len();
        let length = self.rest.find(is_space).unwrap_or(self.rest.len());
        CfgError {
            span: start..start + length,
            message: message.into(),
            help: help.map(Into::into),
        }
    }
}

/// The expected grammars are those that NLTK 3.10 reads, less repeated rules.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(text: &str, start: &str, rules: &[&str]) {
        let show = |rule: &Rule| {
            rule.body.iter().fold(format!("{} ->", rule.head), |line, symbol| match symbol {
                Symbol::Word(word) => format!("{line} <{word}>"),
                Symbol::Category(name) => format!("{line} {name}"),
            })
        };
        let grammar = read(text).unwrap();
        assert_eq!(grammar.start, start);
        assert_eq!(grammar.rules.iter().map(show).collect::<Vec<_>>(), rules);
    }

    #[test]
    fn alternatives_may_be_empty() {
        check("S -> | A 'b'|\nA ->", "S", &["S ->", "S -> A <b>", "A ->"]);
    }

    #[test]
    fn quotes_hide_everything_but_themselves() {
        check(r##"S -> "it's" '"' '#|\'A ''"##, "S", &[r##"S -> <it's> <"> <#|\> A <>"##]);
    }

    #[test]
    fn names_hold_slashes_and_arrows() {
        check("S/NP ->V^<x>-1 a->b Größe 2", "S/NP", &["S/NP -> V^<x>-1 a->b Größe 2"]);
    }

    #[test]
    fn the_last_start_directive_counts() {
        check("%start A\n  # note\nA -> B\r\n% start B\r\n", "B", &["A -> B"]);
    }

    #[test]
    fn a_backslash_continues_a_rule_but_not_a_comment() {
        check(
            "# no \\\nS -> A\\ \n  B \\\n | C \\\n\nC -> D",
            "S",
            &["S -> A B", "S -> C", "C -> D"],
        );
    }

    #[test]
    fn a_repeated_rule_is_kept_once() {
        check("S -> 'a' | a | \"a\"\nS -> a", "S", &["S -> <a>", "S -> a"]);
    }

    #[test]
    fn every_bad_statement_is_reported() {
        let text = "S -> A # why\nA->B C\nA -> 'b\nA -> B\n%begin S\n%start S T\n| A\nA -> B [0.5]";
        let errors = read(text).unwrap_err();
        let culprits: Vec<_> = errors.iter().map(|error| &text[error.span.clone()]).collect();
        assert_eq!(culprits, ["#", "C", "'b", "begin", "T", "|", "[0.5]"]);
    }

    #[test]
    fn a_grammar_needs_a_rule() {
        assert_eq!(read("%start S\n").unwrap_err()[0].message, "the grammar has no rules");
    }
}
