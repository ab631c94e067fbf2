//! The stored form of a linear constraint: a goal such as `{X-2*Y>=1}`, or `clpr:{X>=0.5}`.

use super::node::Values;
use super::sum::{Constraint, Relation, Sum};
use crate::term::{Atom, Cell, Rational, Terms};

/// The goal that tells `constraints` again.
pub fn wrap(terms: &mut Terms, constraints: Cell, values: Values) -> Cell {
    let goal = terms.compound(Atom::CURLY, &[constraints]);
    if values == Values::Exact {
        return goal;
    }
    let module = terms.atom("clpr");
    terms.compound(Atom::COLON, &[module, goal])
}

/// What is between the braces, if `goal` is one of this solver's.
pub fn unwrap(terms: &Terms, goal: Cell) -> Option<(Cell, Values)> {
    let (goal, values) = match terms.args_of(goal, Atom::COLON) {
        None => (goal, Values::Exact),
        Some([module, goal]) => match terms.name(terms.as_atom(module)?) {
            "clpq" => (goal, Values::Exact),
            "clpr" => (goal, Values::Floats),
            _ => return None,
        },
    };
    terms.args_of(goal, Atom::CURLY).map(|[constraints]| (constraints, values))
}

/// Writes constraints whose variables are numbered.
pub struct Writer<'a> {
    pub terms: &'a mut Terms,
    pub variables: &'a [Cell],
    pub values: Values,
}

impl Writer<'_> {
    /// An equation is solved for its last variable. Any other constraint, whose first coefficient
    /// must be 1 or -1, has its variables on the left and a number on the right.
    pub fn goal(&mut self, constraint: Constraint<usize>) -> Cell {
        let Constraint { mut sum, relation } = constraint;
        if relation == Relation::Zero {
            let subject = sum.terms[sum.terms.len() - 1].0;
            let value = self.expression(&sum.solved_for(subject));
            return self.comparison(self.variables[subject], "=", value);
        }
        let is_turned = sum.terms[0].1.sign().is_lt();
        if is_turned {
            sum = sum.negated();
        }
        let limit = self.number(&-&std::mem::replace(&mut sum.constant, Rational::ZERO));
        let left = self.expression(&sum);
        self.comparison(left, operator(relation, is_turned), limit)
    }

    /// The goal for a bound on one variable, which is an upper bound if `is_turned`.
    pub fn bound(
        &mut self,
        number: usize,
        is_turned: bool,
        value: &Rational,
        how: Relation,
    ) -> Cell {
        let limit = self.number(value);
        self.comparison(self.variables[number], operator(how, is_turned), limit)
    }

    fn comparison(&mut self, left: Cell, operator: &str, right: Cell) -> Cell {
        let comparison = self.terms.build(operator, &[left, right]);
        wrap(self.terms, comparison, self.values)
    }

    fn expression(&mut self, sum: &Sum<usize>) -> Cell {
        let products = sum.terms.iter().map(|(number, factor)| (Some(*number), factor));
        let constant = (!sum.constant.is_zero()).then_some((None, &sum.constant));
        let mut whole = None;
        for (variable, factor) in products.chain(constant) {
            whole = Some(match whole {
                None => self.product(factor, variable),
                Some(before) => {
                    let operator = if factor.sign().is_lt() { Atom::MINUS } else { Atom::PLUS };
                    let product = self.product(&factor.abs(), variable);
                    self.terms.compound(operator, &[before, product])
                }
            });
        }
        whole.unwrap_or_else(|| self.number(&Rational::ZERO))
    }

    fn product(&mut self, factor: &Rational, variable: Option<usize>) -> Cell {
        match (variable.map(|number| self.variables[number]), factor.words()) {
            (None, _) => self.number(factor),
            (Some(variable), Some((1, 1))) => variable,
            (Some(variable), Some((-1, 1))) => self.terms.compound(Atom::MINUS, &[variable]),
            (Some(variable), _) => {
                let factor = self.number(factor);
                self.terms.build("*", &[factor, variable])
            }
        }
    }

    /// A float stands for a number only if it reads back as that number, so the goal is exact.
    fn number(&mut self, value: &Rational) -> Cell {
        let float = (self.values == Values::Floats).then(|| value.to_float());
        match float.filter(|&float| Rational::rationalize(float).as_ref() == Some(value)) {
            Some(float) => self.terms.float(float),
            None => self.terms.rational(value),
        }
    }
}

fn operator(relation: Relation, is_turned: bool) -> &'static str {
    match (relation, is_turned) {
        (Relation::Zero, _) => "=",
        (Relation::NotZero, _) => "=\\=",
        (Relation::Positive, false) => ">",
        (Relation::Positive, true) => "<",
        (Relation::NotNegative, false) => ">=",
        (Relation::NotNegative, true) => "=<",
    }
}
