//! Linear expressions, and comparisons of them with 0.

use smallvec::{SmallVec, smallvec};

use super::domain::Domain;
use super::int::Int::{self, Inf, Sup};
use super::int::{ONE, ZERO};
use super::variable::Var;
use crate::term::Terms;

/// Each variable times its coefficient, plus a constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sum {
    pub parts: SmallVec<[(Int, Var); 3]>,
    pub constant: Int,
}

/// How a sum compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
    Above,
}

impl Relation {
    pub const ALL: [Relation; 4] =
        [Relation::Equal, Relation::Unequal, Relation::AtMost, Relation::Above];

    #[inline(always)]
    pub fn negated(self) -> Relation {
        Relation::ALL[self as usize ^ 1]
    }

    /// The values of a sum for which it holds.
    pub fn domain(self) -> Domain {
        match self {
            Relation::Equal => Domain::only(ZERO),
            Relation::Unequal => Domain::only(ZERO).complement(),
            Relation::AtMost => Domain::between(Inf, ZERO),
            Relation::Above => Domain::between(ONE, Sup),
        }
    }

    /// Whether it holds of a sum with these bounds, if they settle that.
    #[inline(always)]
    pub fn verdict<T: Ord>(self, low: &T, high: &T, zero: &T) -> Option<bool> {
        let (holds, fails) = match self {
            Relation::Equal | Relation::Unequal => (low == high, low > zero || high < zero),
            Relation::AtMost | Relation::Above => (high <= zero, low > zero),
        };
        let is_negated = matches!(self, Relation::Unequal | Relation::Above);
        (holds || fails).then_some(fails == is_negated)
    }
}

impl From<Int> for Sum {
    fn from(constant: Int) -> Sum {
        Sum { parts: SmallVec::new(), constant }
    }
}

impl From<Var> for Sum {
    fn from(var: Var) -> Sum {
        Sum { parts: smallvec![(ONE, var)], constant: ZERO }
    }
}

impl Sum {
    pub fn plus(mut self, other: impl Into<Sum>) -> Sum {
        let other = other.into();
        self.parts.extend(other.parts);
        self.constant = &self.constant + &other.constant;
        self
    }

    pub fn minus(self, other: impl Into<Sum>) -> Sum {
        self.plus(other.into().negated())
    }

    pub fn times(mut self, factor: &Int) -> Sum {
        self.parts.iter_mut().for_each(|(coefficient, _)| *coefficient = &*coefficient * factor);
        self.constant = &self.constant * factor;
        self
    }

    pub fn negated(self) -> Sum {
        self.times(&Int::Small(-1))
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.parts.iter().map(|&(_, var)| var)
    }

    pub fn coefficient(&self, var: Var) -> Option<&Int> {
        self.parts.iter().find(|part| part.1 == var).map(|(coefficient, _)| coefficient)
    }

    /// Its value, if it has no variables.
    pub fn value(&self) -> Option<&Int> {
        self.parts.is_empty().then_some(&self.constant)
    }

    /// Adds the fixed variables into the constant, and leaves each other once, oldest first.
    pub fn tidy(&mut self, terms: &Terms) {
        let Sum { parts, constant } = self;
        parts.sort_unstable_by_key(|&(_, var)| var);
        parts.dedup_by(|later, earlier| {
            let is_same = later.1 == earlier.1;
            if is_same {
                earlier.0 = &earlier.0 + &later.0;
            }
            is_same
        });
        parts.retain(|(coefficient, var)| match var.value(terms) {
            Some(value) => {
                *constant = &*constant + &(&*coefficient * &value);
                false
            }
            None => *coefficient != ZERO,
        });
    }

    /// The least and the greatest value of each part, given the bounds of each variable.
    pub fn ranges(&self, bounds: impl Fn(Var) -> (Int, Int)) -> impl Iterator<Item = (Int, Int)> {
        self.parts.iter().map(move |(coefficient, var)| {
            let (min, max) = bounds(*var);
            let (a, b) = (coefficient * &min, coefficient * &max);
            if coefficient.is_negative() { (b, a) } else { (a, b) }
        })
    }

    pub fn range(&self, bounds: impl Fn(Var) -> (Int, Int)) -> (Int, Int) {
        let start = (self.constant.clone(), self.constant.clone());
        self.ranges(bounds).fold(start, |(low, high), (a, b)| (&low + &a, &high + &b))
    }
}

/// A linear constraint. If it has a `truth`, that variable is 1 where it holds and 0 elsewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linear {
    pub sum: Sum,
    pub relation: Relation,
    pub truth: Option<Var>,
}

impl Linear {
    pub fn new(sum: Sum, relation: Relation) -> Linear {
        Linear { sum, relation, truth: None }
    }

    /// The same constraint with no fixed variable, no common divisor and no `Above`.
    pub fn tidy(self, terms: &Terms) -> Linear {
        let Linear { mut sum, mut relation, mut truth } = self;
        if let Some(value) = truth.and_then(|truth| truth.value(terms)) {
            (relation, truth) = (if value == ZERO { relation.negated() } else { relation }, None);
        }
        if relation == Relation::Above {
            (sum, relation) = (Sum::from(ONE).minus(sum), Relation::AtMost);
        }
        sum.tidy(terms);
        let divisor = sum.parts.iter().fold(ZERO, |divisor, part| divisor.gcd(&part.0));
        if divisor > ONE {
            if relation != Relation::AtMost && sum.constant.modulo(&divisor) != ZERO {
                // `2*X + 4*Y + 1` is no more 0 than 1 is.
                sum = ONE.into();
            } else {
                sum.parts.iter_mut().for_each(|part| part.0 = part.0.div_floor(&divisor));
                sum.constant = sum.constant.div_ceil(&divisor);
            }
        }
        Linear { sum, relation, truth }
    }

    /// If it has just one variable: that, and the values for which it holds.
    pub fn as_unary(&self) -> Option<(Var, Domain)> {
        let [(coefficient, var)] = self.sum.parts.as_slice() else { return None };
        Some((*var, self.relation.domain().preimage(coefficient, &self.sum.constant)))
    }
}
