//! The evaluable functors, and what each one does.

use std::f64::consts;

use num_bigint::BigInt;
use num_integer::Integer;

use super::{IntOp, Value, integer, mixed, rational};
use crate::term::{Cell, Number, Rational};

/// How to compute a function from the values of its arguments.
#[derive(Clone, Copy)]
pub(super) enum Op {
    Int(i64),
    Float(f64),
    Unary(fn(Number) -> Value),
    /// A function of a float, whose result must be finite.
    Real(fn(f64) -> f64),
    /// Takes a float to a whole float, which then becomes an integer.
    Rounding(fn(f64) -> f64),
    Binary(fn(Number, Number) -> Value),
    /// A shortcut for machine integers, and the general case.
    Fast(IntOp, fn(Number, Number) -> Value),
    Ternary(fn(Number, Number, Number) -> Value),
    Random,
    RandomFloat,
    CpuTime,
    RealTime,
}

impl Op {
    pub(super) fn arity(self) -> usize {
        match self {
            Op::Int(_) | Op::Float(_) | Op::RandomFloat | Op::CpuTime | Op::RealTime => 0,
            Op::Unary(_) | Op::Real(_) | Op::Rounding(_) | Op::Random => 1,
            Op::Binary(_) | Op::Fast(..) => 2,
            Op::Ternary(_) => 3,
        }
    }
}

pub(super) const FUNCTIONS: &[(&str, Op)] = &[
    // On numbers of any kind.
    ("+", Op::Fast(IntOp::Add, mixed::add)),
    ("-", Op::Fast(IntOp::Subtract, mixed::subtract)),
    ("*", Op::Fast(IntOp::Multiply, mixed::multiply)),
    ("min", Op::Fast(IntOp::Min, mixed::min)),
    ("max", Op::Fast(IntOp::Max, mixed::max)),
    ("plus", Op::Fast(IntOp::Add, mixed::add)),
    ("/", Op::Binary(mixed::divide)),
    ("**", Op::Binary(mixed::power)),
    ("^", Op::Binary(mixed::power)),
    ("+", Op::Unary(Ok)),
    ("eval", Op::Unary(Ok)),
    ("-", Op::Unary(mixed::negate)),
    ("abs", Op::Unary(mixed::abs)),
    ("sign", Op::Unary(mixed::sign)),
    ("float_integer_part", Op::Unary(mixed::integer_part)),
    ("float_fractional_part", Op::Unary(mixed::fractional_part)),
    ("integer", Op::Rounding(f64::round)),
    ("round", Op::Rounding(f64::round)),
    ("truncate", Op::Rounding(f64::trunc)),
    ("trunc", Op::Rounding(f64::trunc)),
    ("floor", Op::Rounding(f64::floor)),
    ("ceiling", Op::Rounding(f64::ceil)),
    ("ceil", Op::Rounding(f64::ceil)),
    // On integers.
    ("//", Op::Fast(IntOp::Quotient, |a, b| integer::divide(a, b, |a, b| a / b))),
    ("rem", Op::Fast(IntOp::Rem, |a, b| integer::divide(a, b, |a, b| a % b))),
    ("div", Op::Fast(IntOp::Div, |a, b| integer::divide(a, b, BigInt::div_floor))),
    ("mod", Op::Fast(IntOp::Mod, |a, b| integer::divide(a, b, BigInt::mod_floor))),
    (">>", Op::Fast(IntOp::ShiftRight, integer::shift_right)),
    ("<<", Op::Fast(IntOp::ShiftLeft, integer::shift_left)),
    ("/\\", Op::Fast(IntOp::And, |a, b| integer::bitwise(a, b, |a, b| a & b))),
    ("\\/", Op::Fast(IntOp::Or, |a, b| integer::bitwise(a, b, |a, b| a | b))),
    ("xor", Op::Fast(IntOp::Xor, |a, b| integer::bitwise(a, b, |a, b| a ^ b))),
    ("\\", Op::Unary(integer::complement)),
    ("succ", Op::Unary(integer::successor)),
    ("msb", Op::Unary(integer::highest_bit)),
    ("lsb", Op::Unary(integer::lowest_bit)),
    ("popcount", Op::Unary(integer::count_ones)),
    ("getbit", Op::Binary(integer::bit)),
    ("gcd", Op::Binary(integer::gcd)),
    ("lcm", Op::Binary(integer::lcm)),
    ("powm", Op::Ternary(integer::modular_power)),
    // On fractions.
    ("rdiv", Op::Binary(rational::divide)),
    ("numerator", Op::Unary(rational::numerator)),
    ("denominator", Op::Unary(rational::denominator)),
    ("rational", Op::Unary(|x| rational::from_float(x, Rational::from_float))),
    ("rationalize", Op::Unary(|x| rational::from_float(x, Rational::rationalize))),
    // On floats.
    ("float", Op::Real(|x| x)),
    ("sqrt", Op::Real(f64::sqrt)),
    ("exp", Op::Real(f64::exp)),
    ("log", Op::Real(f64::ln)),
    ("log2", Op::Real(f64::log2)),
    ("log10", Op::Real(f64::log10)),
    ("sin", Op::Real(f64::sin)),
    ("cos", Op::Real(f64::cos)),
    ("tan", Op::Real(f64::tan)),
    ("cot", Op::Real(|x| x.tan().recip())),
    ("asin", Op::Real(f64::asin)),
    ("acos", Op::Real(f64::acos)),
    ("atan", Op::Real(f64::atan)),
    ("acot", Op::Real(|x| x.recip().atan())),
    ("sinh", Op::Real(f64::sinh)),
    ("cosh", Op::Real(f64::cosh)),
    ("tanh", Op::Real(f64::tanh)),
    ("asinh", Op::Real(f64::asinh)),
    ("acosh", Op::Real(f64::acosh)),
    ("atanh", Op::Real(f64::atanh)),
    ("log", Op::Binary(|base, x| mixed::on_floats(&base, &x, |base, x| x.ln() / base.ln()))),
    ("atan", Op::Binary(|y, x| mixed::on_floats(&y, &x, f64::atan2))),
    ("atan2", Op::Binary(|y, x| mixed::on_floats(&y, &x, f64::atan2))),
    ("copysign", Op::Binary(mixed::copy_sign)),
    ("nexttoward", Op::Binary(mixed::next_toward)),
    // Constants.
    ("pi", Op::Float(consts::PI)),
    ("e", Op::Float(consts::E)),
    ("inf", Op::Float(f64::INFINITY)),
    ("infinite", Op::Float(f64::INFINITY)),
    ("nan", Op::Float(f64::NAN)),
    ("epsilon", Op::Float(f64::EPSILON)),
    ("max_integer", Op::Int(i64::MAX)),
    ("min_integer", Op::Int(i64::MIN)),
    ("max_tagged_integer", Op::Int(Cell::MAX_INT)),
    ("min_tagged_integer", Op::Int(Cell::MIN_INT)),
    // Different each time.
    ("random", Op::Random),
    ("random_float", Op::RandomFloat),
    ("cputime", Op::CpuTime),
    ("realtime", Op::RealTime),
];
