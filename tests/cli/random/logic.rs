//! Pure programs over a small universe, their Prolog text, and their meaning.
//!
//! The evaluator is as naive as can be: it tries every value for every variable of every
//! clause until nothing new follows. So it needs no unification, index or agenda.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

const VARIABLES: [&str; 3] = ["X", "Y", "Z"];

/// `f` applied `depth` times to a leaf.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub depth: usize,
    pub leaf: Leaf,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leaf {
    Constant(char),
    Variable(usize),
}

/// Every value a variable can take. It holds the subterms of its members.
pub const UNIVERSE: [Term; 6] =
    [value(0, 'a'), value(0, 'b'), value(0, 'c'), value(1, 'a'), value(1, 'b'), value(2, 'a')];

const fn value(depth: usize, name: char) -> Term {
    Term { depth, leaf: Leaf::Constant(name) }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub predicate: usize,
    pub args: Vec<Term>,
}

/// A conjunction. Each variable of a negated literal occurs in a positive one.
#[derive(Default)]
pub struct Body {
    pub positive: Vec<Literal>,
    pub negated: Vec<Literal>,
}

pub struct Clause {
    pub head: Literal,
    pub body: Body,
}

pub type Model = BTreeSet<Literal>;
type Assignment = [Term; VARIABLES.len()];

/// Adds all that follows from `clauses`, which negate only what `model` has settled.
pub fn saturate(model: &mut Model, clauses: &[Clause]) {
    loop {
        let known = model.len();
        for Clause { head, body } in clauses {
            let derived: Vec<_> = body.solutions(model).map(|values| head.under(values)).collect();
            model.extend(derived);
        }
        if model.len() == known {
            return;
        }
    }
}

/// The distinct variables of `literals`, in order of appearance.
pub fn variables(literals: &[Literal]) -> Vec<usize> {
    let mut found = Vec::new();
    for term in literals.iter().flat_map(|literal| &literal.args) {
        match term.leaf {
            Leaf::Variable(index) if !found.contains(&index) => found.push(index),
            _ => {}
        }
    }
    found
}

impl Body {
    /// The distinct lines that this prints as a query.
    pub fn answers(&self, model: &Model) -> BTreeSet<String> {
        let shown = variables(&self.positive);
        let line = |values: Assignment| {
            let bindings = shown.iter().map(|&var| format!("{} = {}", VARIABLES[var], values[var]));
            conjunction(bindings)
        };
        let lines: BTreeSet<_> = self.solutions(model).map(line).collect();
        if lines.is_empty() { ["false".to_owned()].into() } else { lines }
    }

    fn solutions(&self, model: &Model) -> impl Iterator<Item = Assignment> {
        let all = UNIVERSE.map(|x| UNIVERSE.map(|y| UNIVERSE.map(|z| [x, y, z])));
        all.into_iter().flatten().flatten().filter(|&values| {
            let holds = |literal: &Literal| model.contains(&literal.under(values));
            self.positive.iter().all(holds) && !self.negated.iter().any(holds)
        })
    }
}

impl Literal {
    fn under(&self, values: Assignment) -> Literal {
        let ground = |term: &Term| match term.leaf {
            Leaf::Variable(var) => Term { depth: term.depth + values[var].depth, ..values[var] },
            Leaf::Constant(_) => *term,
        };
        Literal { predicate: self.predicate, args: self.args.iter().map(ground).collect() }
    }
}

fn conjunction(parts: impl Iterator<Item = String>) -> String {
    parts.reduce(|text, part| format!("{text}, {part}")).unwrap_or_else(|| "true".into())
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let leaf = match self.leaf {
            Leaf::Constant(name) => name.to_string(),
            Leaf::Variable(var) => VARIABLES[var].to_owned(),
        };
        write!(f, "{}{leaf}{}", "f(".repeat(self.depth), ")".repeat(self.depth))
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.args.is_empty() {
            return write!(f, "p{}", self.predicate);
        }
        write!(f, "p{}({})", self.predicate, conjunction(self.args.iter().map(Term::to_string)))
    }
}

impl Display for Body {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let negated = self.negated.iter().map(|literal| format!("\\+ {literal}"));
        f.write_str(&conjunction(self.positive.iter().map(Literal::to_string).chain(negated)))
    }
}

impl Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.body.positive.is_empty() && self.body.negated.is_empty() {
            write!(f, "{}.", self.head)
        } else {
            write!(f, "{} :- {}.", self.head, self.body)
        }
    }
}
