//! Mistakes in a grammar that show without parsing, for `check` and `why-not`.
//!
//! | File | Job |
//! |---|---|
//! | `outline` | The categories, and which of them each rule needs |
//! | `categorial` | The same for a CCG lexicon |
//! | `terminals` | The terminal `''` |
//!
//! Invariants:
//! - Arguments and features are left out, so a category is named only if none could save it.
//! - The work is linear in the size of the grammar.

mod categorial;
mod outline;
mod terminals;

pub use outline::{Category, Outline, Symbol};
pub use terminals::empty_terminals;

use crate::load::Loader;
use crate::machine::Machine;
use crate::program::{Origin, components, derivable};
use crate::syntax::Diagnostic;
use crate::term::Cell;

/// One mistake may spoil much of a grammar, so no more warnings of a kind are given than this.
pub const MOST_WARNINGS: usize = 20;
const MOST_NAMED: usize = 5;

impl Outline {
    /// The outline of the grammar that is loaded.
    pub fn new(m: &mut Machine) -> Outline {
        if !Loader::of(m).formats.is_combinatory() {
            return Outline::of_clauses(m);
        }
        let mut outline = Outline::default();
        outline.add_lexicon(m);
        outline
    }

    /// The category of a start symbol: a stored or working goal, with its positions.
    pub fn start(&self, m: &mut Machine, goal: Cell) -> Option<Category> {
        let (pred, args) = m.callee(goal)?;
        let symbol = match Loader::of(m).formats.is_combinatory() {
            true => Symbol::Basic(categorial::split(&m.terms, *args.first()?).0?),
            false => Symbol::Predicate(pred),
        };
        self.nodes.get_index_of(&symbol)
    }

    /// Warnings about the categories that derive nothing through a fault of their own, of those
    /// that `matter`. The others that derive nothing are named in a note.
    pub fn barren(&self, m: &Machine, matters: impl Fn(Category) -> bool) -> Vec<Diagnostic> {
        let derives = derivable(self.len(), &self.rules);
        let mut needs = vec![Vec::new(); self.len()];
        for (head, body) in self.rules.iter().filter(|(head, _)| !derives[*head]) {
            needs[*head].extend(body.iter().filter(|&&it| !derives[it]));
        }
        let mut recursion = vec![0; self.len()];
        for (number, members) in components(&needs).into_iter().enumerate() {
            members.into_iter().for_each(|member| recursion[member] = number);
        }
        // A category is at fault if it would derive nothing even were all else put right.
        let within = |(head, body): &(Category, Vec<Category>)| {
            (*head, body.iter().copied().filter(|&it| recursion[it] == recursion[*head]).collect())
        };
        let has_base = derivable(self.len(), &self.rules.iter().map(within).collect::<Vec<_>>());
        let barren = self.in_order(m, |it| !derives[it] && matters(it));
        let (others, at_fault): (Vec<_>, Vec<_>) = barren.into_iter().partition(|&it| has_base[it]);
        let warning = |&category: &Category| {
            let name = self.name(m, category);
            let warning = Diagnostic::warning(format!(
                "`{name}` derives nothing: each of its rules leads back to it"
            ));
            at(m, self[category].defined, warning.help("add a rule that ends the recursion"))
        };
        let mut warnings: Vec<_> = at_fault.iter().take(MOST_WARNINGS).map(warning).collect();
        let rest = [&at_fault[warnings.len()..], &others[..]].concat();
        if let Some(last) = warnings.pop_if(|_| !rest.is_empty()) {
            warnings.push(last.note(format!("nor does {}", self.names(m, &rest))));
        }
        warnings
    }

    /// Warnings about the categories that are used but have no rules, of those that `matter`.
    pub fn ruleless(&self, m: &Machine, matters: impl Fn(Category) -> bool) -> Vec<Diagnostic> {
        let categories = self.in_order(m, |it| self[it].is_missing && matters(it));
        let warning = |category| {
            let lack = match self.symbol(category) {
                Symbol::Basic(_) => "no word yields it",
                _ => "it has no rules",
            };
            let message = format!("`{}` derives nothing: {lack}", self.name(m, category));
            at(m, self[category].used, Diagnostic::warning(message))
        };
        categories.into_iter().take(MOST_WARNINGS).map(warning).collect()
    }

    /// The categories with rules that are not among those `reached`.
    pub fn unreached(&self, m: &Machine, reached: &[bool]) -> Vec<Category> {
        self.in_order(m, |it| !reached[it] && self[it].defined.is_some())
    }

    /// Warnings that some `categories` cannot be reached from `start`.
    pub fn unreachable(
        &self,
        m: &Machine,
        categories: &[Category],
        start: Category,
    ) -> Vec<Diagnostic> {
        let warning = |&category: &Category| {
            let [name, start] = [category, start].map(|it| self.name(m, it));
            let warning = Diagnostic::warning(format!(
                "`{name}` cannot be reached from the start symbol `{start}`"
            ));
            let option = self.start_option(m, category);
            at(
                m,
                self[category].defined,
                warning.help(format!("use it in a rule, or parse with `{option}`")),
            )
        };
        let mut warnings: Vec<_> = categories.iter().take(MOST_WARNINGS).map(warning).collect();
        let rest = &categories[warnings.len()..];
        if let Some(last) = warnings.pop_if(|_| !rest.is_empty()) {
            warnings.push(last.note(format!("nor can {}", self.names(m, rest))));
        }
        warnings
    }

    /// The option that makes a category the start symbol, as a shell takes it.
    pub fn start_option(&self, m: &Machine, category: Category) -> String {
        let name = self.name(m, category);
        let name = name.strip_suffix("//0").unwrap_or(&name);
        format!("--start {}", shlex::try_quote(name).unwrap_or(name.into()))
    }

    fn names(&self, m: &Machine, categories: &[Category]) -> String {
        let quoted = |&category: &Category| format!("`{}`", self.name(m, category));
        let mut names: Vec<String> = categories.iter().take(MOST_NAMED).map(quoted).collect();
        let more = categories.len() - names.len();
        names.extend((more > 0).then(|| format!("any of {more} more")));
        names.join(" or ")
    }

    /// The user's categories that pass a test, in the order of their first rules.
    fn in_order(&self, m: &Machine, test: impl Fn(Category) -> bool) -> Vec<Category> {
        let mut all: Vec<Category> =
            (0..self.len()).filter(|&it| self.is_written(m, it) && test(it)).collect();
        all.sort_by_key(|&it| {
            self[it].defined.or(self[it].used).map(|at| (at.source, at.span.start))
        });
        all
    }
}

fn at(m: &Machine, origin: Option<Origin>, warning: Diagnostic) -> Diagnostic {
    origin.into_iter().fold(warning, |warning, origin| warning.at(m.program.place(origin)))
}
