//! The switches of the shortcuts. A shortcut saves work, and changes no answer and no count.

use std::fmt;
use std::str::FromStr;

macro_rules! shortcuts {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A way of saving work that changes no answer and no count.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Shortcut { $($(#[$doc])* $variant),* }

        impl Shortcut {
            /// Every shortcut.
            pub const ALL: &[Shortcut] = &[$(Shortcut::$variant),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Shortcut::$variant => $name),* }
            }
        }
    };
}

shortcuts! {
    /// Try a rule only if it can begin with the next word.
    Lookahead = "lookahead",
    /// Share the prefixes of a table's rules.
    Prefixes = "prefixes",
    /// Under a bare key, match each daughter after its call, and build the head last.
    Deferral = "deferral",
    /// Compare the fingerprints of wide categories before matching them.
    QuickCheck = "quick-check",
    /// Merge the derivations that reach one derived clause.
    Merging = "merging",
    /// Resolve a long chain of last calls with no tables.
    Chains = "chains",
    /// Drop the solutions that the next word cannot follow.
    Followers = "followers",
    /// Join ground tuples without binding them.
    Joins = "joins",
    /// Pass on a table's solutions as a set of bits.
    Unions = "unions",
    /// Count the solutions that `findall/3` would list only for `length/2`.
    Tallies = "tallies",
    /// Index a column of a table that is read with that column bound.
    Columns = "columns",
    /// Compare a `min` or `max` in place.
    Extremes = "extremes",
    /// Complete a large cycle of tables together, though one was decided early.
    LargeCycles = "large-cycles",
    /// Jump past the clause index, where one argument settles the clauses of a small predicate.
    Jumps = "jumps",
    /// Skip a clause whose first test is sure to fail.
    Guards = "guards",
    /// Make no choice point until a clause has passed its head and its first tests.
    Shallow = "shallow",
    /// Use instructions that do the work of several, or of one in its usual case.
    Superinstructions = "superinstructions",
    /// Compile a dynamic predicate that has stopped changing.
    Snapshots = "snapshots",
    /// Test in place a `delay` whose condition is only `var/1`.
    DelayTests = "delay-tests",
    /// Block a derived clause of a lemma table that repeats an earlier one.
    Blocking = "blocking",
    /// Share the ends of long derived clauses.
    Sharing = "sharing",
    /// Let the machine finish a derived clause about which the rules have nothing to choose.
    HandOver = "hand-over",
    /// Parse on a ground grammar, with values in place of a forest, if no more is wanted.
    Fold = "fold",
    /// Generate over classes of words.
    WordClasses = "word-classes",
}

impl fmt::Display for Shortcut {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Shortcut {
    type Err = String;

    fn from_str(text: &str) -> Result<Shortcut, String> {
        Shortcut::ALL.iter().copied().find(|shortcut| shortcut.name() == text).ok_or_else(|| {
            let names: Vec<&str> = Shortcut::ALL.iter().map(|shortcut| shortcut.name()).collect();
            format!("expected one of {}", names.join(", "))
        })
    }
}

/// The shortcuts that are on. By default, all are.
#[derive(Clone, Copy, Default)]
pub struct Switches {
    off: u32,
}

impl Switches {
    #[inline(always)]
    pub fn has(self, shortcut: Shortcut) -> bool {
        self.off >> shortcut as u32 & 1 == 0
    }

    pub fn set(&mut self, shortcut: Shortcut, on: bool) {
        self.off = self.off & !(1 << shortcut as u32) | u32::from(!on) << shortcut as u32;
    }
}
