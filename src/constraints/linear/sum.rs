//! Linear expressions and constraints, as Rust values.

use smallvec::{SmallVec, smallvec};

use crate::term::Rational;

/// `constant + a₁x₁ + … + aₙxₙ`, for variables of any ordered type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sum<V> {
    pub constant: Rational,
    /// Sorted by variable. None is repeated, and no coefficient is zero.
    pub terms: SmallVec<[(V, Rational); 3]>,
}

/// How a sum stands to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Zero,
    Positive,
    NotNegative,
    NotZero,
}

/// `X + 1 =< Y` is the sum `Y - X - 1`, which is not negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint<V> {
    pub sum: Sum<V>,
    pub relation: Relation,
}

impl Relation {
    pub fn holds_of(self, value: &Rational) -> bool {
        match self {
            Relation::Zero => value.is_zero(),
            Relation::Positive => value.sign().is_gt(),
            Relation::NotNegative => value.sign().is_ge(),
            Relation::NotZero => !value.is_zero(),
        }
    }

    pub fn inequality(is_strict: bool) -> Relation {
        if is_strict { Relation::Positive } else { Relation::NotNegative }
    }
}

impl<V: Copy + Ord> Sum<V> {
    pub fn constant(constant: Rational) -> Sum<V> {
        Sum { constant, terms: SmallVec::new() }
    }

    pub fn variable(variable: V) -> Sum<V> {
        Sum { constant: Rational::ZERO, terms: smallvec![(variable, Rational::ONE)] }
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn coefficient(&self, variable: V) -> Option<&Rational> {
        self.place(variable).ok().map(|place| &self.terms[place].1)
    }

    fn place(&self, variable: V) -> Result<usize, usize> {
        self.terms.binary_search_by_key(&variable, |term| term.0)
    }

    /// Multiplies by a factor that is not zero.
    pub fn scale(&mut self, factor: &Rational) {
        self.constant = &self.constant * factor;
        self.terms.iter_mut().for_each(|term| term.1 = &term.1 * factor);
    }

    pub fn negated(&self) -> Sum<V> {
        let mut negated = self.clone();
        negated.scale(&-&Rational::ONE);
        negated
    }

    pub fn add_term(&mut self, variable: V, coefficient: Rational) {
        match self.place(variable) {
            Err(place) => self.terms.insert(place, (variable, coefficient)),
            Ok(place) => match &self.terms[place].1 + &coefficient {
                total if total.is_zero() => drop(self.terms.remove(place)),
                total => self.terms[place].1 = total,
            },
        }
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: &Rational, other: &Sum<V>) {
        self.constant = &self.constant + &(factor * &other.constant);
        for (variable, coefficient) in &other.terms {
            self.add_term(*variable, factor * coefficient);
        }
    }

    /// Puts `value` in the place of `variable`.
    pub fn substitute(&mut self, variable: V, value: &Sum<V>) {
        if let Ok(place) = self.place(variable) {
            let coefficient = self.terms.remove(place).1;
            self.add(&coefficient, value);
        }
    }

    /// What one of its variables must be for it to be zero.
    pub fn solved_for(mut self, variable: V) -> Sum<V> {
        let place = self.place(variable).expect("the sum has this variable");
        let coefficient = self.terms.remove(place).1;
        self.scale(&-&coefficient.inverse());
        self
    }

    /// The same sum under other names, which must be distinct.
    pub fn renamed<W: Copy + Ord>(&self, mut name: impl FnMut(V) -> W) -> Sum<W> {
        let mut renamed = Sum::constant(self.constant.clone());
        for (variable, coefficient) in &self.terms {
            renamed.terms.push((name(*variable), coefficient.clone()));
        }
        renamed.terms.sort_unstable_by_key(|term| term.0);
        renamed
    }
}

impl<V: Copy + Ord> Constraint<V> {
    pub fn is_strict(&self) -> bool {
        self.relation == Relation::Positive
    }

    /// The constraint that holds exactly where this one does not.
    pub fn negation(&self) -> Constraint<V> {
        let relation = match self.relation {
            Relation::Zero => Relation::NotZero,
            Relation::Positive => Relation::NotNegative,
            Relation::NotNegative => Relation::Positive,
            Relation::NotZero => Relation::Zero,
        };
        Constraint { sum: self.sum.negated(), relation }
    }

    pub fn renamed<W: Copy + Ord>(&self, name: impl FnMut(V) -> W) -> Constraint<W> {
        Constraint { sum: self.sum.renamed(name), relation: self.relation }
    }
}
