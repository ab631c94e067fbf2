//! The folder `programs`, built into the library.

/// One of the programs and grammars that come with earlog.
///
/// ```
/// let closure = earlog::Example::all().find(|it| it.path == "closure.pl").unwrap();
/// let mut engine = earlog::Engine::new();
/// engine.load_text(closure.path, closure.text)?;
/// assert_eq!(engine.query("c(1,Z)")?.count(), 2);
/// # Ok::<(), earlog::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// Its path in the folder `programs`.
    pub path: &'static str,
    /// The whole file.
    pub text: &'static str,
}

impl Example {
    /// All of them, in the order of `earlog examples`.
    pub fn all() -> impl Iterator<Item = Example> {
        PROGRAMS.iter().map(|&(path, text)| Example { path, text })
    }

    /// What it is about, in one line.
    pub fn summary(&self) -> String {
        summary(self.path, self.text)
    }
}

/// The tutorial lists these files whole, and explains them itself.
const UNCOMMENTED: [(&str, &str); 2] = [
    ("tutorial/grammar.pl", "The tutorial's grammar, which pairs sentences with meanings"),
    ("tutorial/rule.pl", "The tutorial's selection rule, for generating from a meaning"),
];

/// The opening comment, as far as the end of its first clause.
fn summary(path: &str, text: &str) -> String {
    if let Some((_, summary)) = UNCOMMENTED.iter().find(|(known, _)| *known == path) {
        return (*summary).to_owned();
    }
    let lines = text.lines().skip_while(|line| line.starts_with("#!"));
    let comment = lines.map_while(|line| line.strip_prefix(['%', '#']));
    let comment = comment.take_while(|line| line.starts_with(' ')).collect::<String>() + " ";
    let end = [". ", ": ", " ("].iter().filter_map(|mark| comment.find(mark)).min();
    comment[..end.unwrap_or(comment.len())].trim().to_owned()
}

macro_rules! programs {
    ($($path:literal,)*) => {
        /// Each one's path in the folder, and its text.
        const PROGRAMS: &[(&str, &str)] =
            &[$(($path, include_str!(concat!("../../programs/", $path)))),*];
    };
}

programs! {
    "agatha.pl",
    "agreement.pl",
    "closure.pl",
    "dutch.pl",
    "dutch_meanings.pl",
    "dutch_rules.pl",
    "empty_nodes.pl",
    "even_odd.pl",
    "gaps.pl",
    "greet.pl",
    "head_first.pl",
    "head_word.pl",
    "hpsg.pl",
    "no_delays.pl",
    "orchard.ccg",
    "orchard.fcfg",
    "orchard.pcfg",
    "own_solver.pl",
    "parts.pl",
    "paths.pl",
    "pears.ccg",
    "principles.pl",
    "puzzle.pl",
    "sums.pl",
    "telescope.pl",
    "telescope_suite.txt",
    "these_dogs.pl",
    "weights.pl",
    "constraints/crossing.pl",
    "constraints/distance.pl",
    "constraints/recurrence.pl",
    "constraints/verse.pl",
    "systems/ccg-plain.pl",
    "systems/ccg.pl",
    "systems/cyk.pl",
    "systems/earley-derivations.pl",
    "systems/earley-restricted.pl",
    "systems/earley.pl",
    "systems/lambek.pl",
    "systems/lcfg.pl",
    "systems/left-corner.pl",
    "systems/mcfg.pl",
    "systems/minimalist.pl",
    "systems/permutation-cky.pl",
    "systems/permutation-head-corner.pl",
    "systems/permutation-left-corner.pl",
    "systems/permutation-shift-reduce.pl",
    "systems/permutation-tabular-shift-reduce.pl",
    "systems/permutation-top-down.pl",
    "systems/rosetta.pl",
    "systems/shift-reduce.pl",
    "systems/tabular-shift-reduce.pl",
    "systems/tag.pl",
    "systems/top-down.pl",
    "systems/grammars/abcd.pl",
    "systems/grammars/bananas.pl",
    "systems/grammars/binary.pl",
    "systems/grammars/copy.pl",
    "systems/grammars/counter.pl",
    "systems/grammars/cross_serial.pl",
    "systems/grammars/german.pl",
    "systems/grammars/programs.pl",
    "systems/grammars/questions.pl",
    "systems/grammars/rumbas.pl",
    "systems/grammars/sequents.pl",
    "systems/grammars/signs.pl",
    "systems/grammars/sleeping.pl",
    "tutorial/grammar.pl",
    "tutorial/rule.pl",
}
