//! The options that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use earlog::{
    Abstraction, Agenda, Blocking, Combinators, Dialect, Engine, Error, Options, Picture, Shortcut,
    Strategy, Tabling,
};

#[derive(Args, Clone)]
pub struct Grammar {
    /// The start symbol, in place of the declared one or the head of the first rule
    #[arg(long, value_name = "SYMBOL")]
    pub start: Option<String>,
    /// Split sentences into characters, not words
    #[arg(long)]
    pub chars: bool,
    /// Read each word in lower case, unless the grammar has it only with capitals
    #[arg(long)]
    lowercase: bool,
    /// Split punctuation from words, unless it is part of a word that the grammar has
    #[arg(long, conflicts_with = "chars")]
    tokenize: bool,
    /// How a sentence is written: as text, or as a JSON array of its words
    #[arg(long, value_enum, value_name = "FORM", default_value = "text")]
    pub input: Input,
    /// Read word/TAG as a phrase of the nonterminal TAG, whatever the lexicon says
    #[arg(long, conflicts_with = "chars")]
    tagged: bool,
    /// Read each word that the grammar lacks as WORD
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    unknown: Option<String>,
    /// Let WORD stand for each word of the grammar in turn
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    any: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Input {
    Text,
    Json,
}

impl Grammar {
    pub fn parser<'a>(&self, engine: &'a mut Engine) -> Result<earlog::Parser<'a>, Error> {
        let mut parser = engine.parser(self.start.as_deref())?;
        parser.split_characters(self.chars);
        parser.lowercase(self.lowercase);
        parser.tokenize(self.tokenize);
        parser.read_json(self.input == Input::Json);
        parser.tagged(self.tagged);
        parser.unknown_word(self.unknown.as_deref());
        parser.any_word(self.any.as_deref());
        Ok(parser)
    }

    /// A parser that works out nothing but the count.
    pub fn counter<'a>(&self, engine: &'a mut Engine) -> Result<earlog::Parser<'a>, Error> {
        let mut parser = self.parser(engine)?;
        parser.keep_trees(false);
        parser.keep_answers(false);
        parser.find_probability(false);
        Ok(parser)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Bracket,
    Dot,
    Svg,
    Latex,
    Derivation,
    DerivationSvg,
    DerivationLatex,
}

impl Format {
    pub fn picture(self) -> Option<Picture> {
        match self {
            Format::Dot => Some(Picture::Dot),
            Format::Svg => Some(Picture::Svg),
            Format::Latex => Some(Picture::Latex),
            Format::Derivation => Some(Picture::Derivation),
            Format::DerivationSvg => Some(Picture::DerivationSvg),
            Format::DerivationLatex => Some(Picture::DerivationLatex),
            Format::Text | Format::Json | Format::Bracket => None,
        }
    }
}

#[derive(Args, Clone)]
pub struct Common {
    /// Prolog files, NLTK's `.cfg`, `.pcfg`, `.fcfg` or `.ccg`, or a DELPH-IN grammar's folder; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Parse by a deduction system, such as earley, cyk, ccg or tag, or by the one in a file
    #[arg(long, value_name = "NAME|FILE")]
    pub system: Option<String>,
    /// The system that the files were written for: swi, sicstus, xsb or iso
    #[arg(long, default_value = "swi")]
    pub dialect: Dialect,
    /// Text, or one JSON object a line. The others are for trees
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Print items, tables, solutions, time and memory to standard error
    #[arg(long)]
    pub stats: bool,
    /// All that follows is for the program, in its flag `argv`
    #[arg(long, value_name = "ARG", num_args = 0.., allow_hyphen_values = true)]
    pub args: Vec<String>,
    #[command(flatten)]
    pub rules: Rules,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Rules (each overrides the directive for the same thing)")]
pub struct Rules {
    /// lemma (Johnson–Dörre; the default), earley (Pereira–Warren) or sld (no tables)
    #[arg(long)]
    strategy: Option<Strategy>,
    /// auto (the default: a table only where a search loops), eager, declared, or all
    #[arg(long)]
    tabling: Option<Tabling>,
    /// leftmost (the default), rightmost, most_bound, or a selection rule in the files
    #[arg(long, value_name = "RULE")]
    select: Option<String>,
    /// leftmost (the default), memo_first, or a control rule in the files
    #[arg(long, value_name = "RULE")]
    control: Option<String>,
    /// auto (the default), none, depth(N), or an abstraction rule in the files
    #[arg(long = "abstract", value_name = "RULE")]
    abstraction: Option<Abstraction>,
    /// auto (the default), fifo, lifo or smallest
    #[arg(long)]
    agenda: Option<Agenda>,
    /// auto (the default), variant or subsumption
    #[arg(long)]
    blocking: Option<Blocking>,
    /// Make a unification fail if it would build a cyclic term
    #[arg(long)]
    occurs_check: bool,
    /// For a .ccg lexicon: some of application,composition,crossed,substitution,raising
    #[arg(long, value_name = "LIST")]
    combinators: Option<Combinators>,
    /// For a .ccg lexicon: keep one derivation for each reading
    #[arg(long)]
    normal_form: bool,
    /// Turn off prediction filters and other shortcuts. No answer or count changes
    #[arg(long)]
    no_shortcuts: bool,
    /// Turn off these shortcuts only, such as joins or lookahead
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    no_shortcut: Vec<Shortcut>,
}

impl Rules {
    pub fn allows(&self, shortcut: Shortcut) -> bool {
        !self.no_shortcuts && !self.no_shortcut.contains(&shortcut)
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.strategy, options.tabling) = (self.strategy, self.tabling);
        (options.select, options.control) = (self.select.clone(), self.control.clone());
        (options.agenda, options.blocking) = (self.agenda, self.blocking);
        options.abstraction = self.abstraction.clone();
        options.occurs_check = self.occurs_check.then_some(true);
        options.combinators = self.combinators;
        options.normal_form = self.normal_form.then_some(true);
        options
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Limits (on each query or sentence)")]
pub struct Limits {
    /// Stop after N answers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max: Option<u64>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up after N resolution steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Give up above this much memory, such as 512M or 4G [default: half of what there is]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Let the program read no file but those named here, and write none
    #[arg(long)]
    pub sandbox: bool,
}

impl Limits {
    pub fn most_memory(&self) -> Option<u64> {
        self.max_memory.or_else(|| Some(super::memory::total_memory()? / 2))
    }

    pub fn most_answers(&self) -> usize {
        self.max.and_then(|max| max.try_into().ok()).unwrap_or(usize::MAX)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_uppercase().trim_end_matches('B').trim_end_matches('I') {
        "" => Some(0),
        unit => ["K", "M", "G", "T"]
            .iter()
            .zip(1..)
            .find(|(name, _)| **name == unit)
            .map(|(_, power)| power),
    };
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024_f64.powi(power));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("expected a size such as 512M or 4G")
}
