//! Expected values are SWI-Prolog 9.0.4's, unless a test says otherwise.

use num_bigint::BigInt;

use super::*;
use crate::term::View;

fn setup() -> (Terms, Evaluator) {
    let mut terms = Terms::default();
    let evaluator = Evaluator::new(&mut terms.symbols);
    (terms, evaluator)
}

/// Builds a term from postfix notation, in which a function is written `name:arity`.
fn postfix(terms: &mut Terms, text: &str) -> Cell {
    let mut stack = Vec::new();
    for token in text.split_whitespace() {
        let term = if let Some((name, arity)) = token.split_once(':') {
            let args = stack.split_off(stack.len() - arity.parse::<usize>().unwrap());
            terms.build(name, &args)
        } else if let Ok(value) = token.parse::<BigInt>() {
            terms.number_term(&value.into())
        } else if token.contains('.') {
            terms.float(token.parse().unwrap())
        } else if token.starts_with('"') {
            terms.string(token.trim_matches('"'))
        } else {
            match token {
                "_" => terms.new_var(),
                "[]" => Cell::NIL,
                _ => terms.atom(token),
            }
        };
        stack.push(term);
    }
    stack[0]
}

fn show(terms: &Terms, term: Cell) -> String {
    match terms.view(term) {
        View::Var(_) => "_".into(),
        View::Atom(atom) => terms.name(atom).into(),
        View::String(text) => format!("{text:?}"),
        View::Number(Number::Float(value)) => format!("{value:?}"),
        View::Number(number) => number.to_big().unwrap().to_string(),
        View::Compound(functor, args) => {
            let args: Vec<_> = args.iter().map(|&arg| show(terms, arg)).collect();
            format!("{}({})", terms.name(functor.name()), args.join(","))
        }
    }
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let (mut terms, mut evaluator) = setup();
    for (text, expected) in cases {
        let expression = postfix(&mut terms, text);
        let outcome = match evaluator.eval(&terms, expression) {
            Ok(value) => terms.number_term(&value),
            Err(error) => error.into_term(&mut terms),
        };
        assert_eq!(show(&terms, outcome), *expected, "{text}");
    }
}

#[test]
fn division_rounds_as_each_operator_says() {
    check(&[
        ("7 2 /:2", "3.5"),
        ("4 2 /:2", "2"),
        ("4.0 2 /:2", "2.0"),
        ("-7 2 //:2", "-3"),
        ("-7 2 div:2", "-4"),
        ("-7 2 rem:2", "-1"),
        ("-7 2 mod:2", "1"),
        ("7 -2 mod:2", "-1"),
    ]);
}

#[test]
fn integers_are_unbounded() {
    check(&[
        ("9223372036854775807 1 +:2", "9223372036854775808"),
        ("-9223372036854775808 -1 //:2", "9223372036854775808"),
        ("-9223372036854775808 abs:1", "9223372036854775808"),
        ("2 100 **:2", "1267650600228229401496703205376"),
        ("2 100 **:2 6 50 ^:2 gcd:2", "1125899906842624"),
        ("1 100 <<:2 msb:1", "100"),
        ("1.0e20 truncate:1", "100000000000000000000"),
        ("-1 100 >>:2", "-1"),
        ("8 -1 >>:2", "16"),
        ("-4 6 lcm:2", "12"),
        ("2 10 7 powm:3", "2"),
    ]);
}

#[test]
fn mixed_operands_give_the_right_kind_of_number() {
    check(&[
        ("2 -1 **:2", "0.5"),
        ("-1 -3 ^:2", "-1"),
        ("2 3.0 **:2", "8.0"),
        ("2.0 0 **:2", "1"),
        ("1 1.0 max:2", "1.0"),
        ("1.0 1 min:2", "1.0"),
        ("2 1.0 max:2", "2"),
        ("0.0 -0.0 min:2", "-0.0"),
        ("nan 1 min:2", "1"),
        ("-2.5 round:1", "-3"),
        ("-2.5 float_fractional_part:1", "-0.5"),
        ("1 2 nexttoward:2", "1.0000000000000002"),
        ("inf -:1", "-inf"),
        ("\"a\"", "97"),
        ("a [] [|]:2", "97"),
    ]);
}

#[test]
fn errors_are_iso_terms() {
    check(&[
        ("1 _ +:2", "instantiation_error"),
        ("1 foo:1", "type_error(evaluable,/(foo,1))"),
        ("7.0 2 mod:2", "type_error(integer,7.0)"),
        ("\"ab\"", "type_error([],\"ab\")"),
        ("1.5 [] [|]:2", "type_error(character,1.5)"),
        ("0 msb:1", "domain_error(not_less_than_one,0)"),
        ("7 0 mod:2", "evaluation_error(zero_divisor)"),
        ("1 0.0 /:2", "evaluation_error(zero_divisor)"),
        ("0 -1 ^:2", "evaluation_error(zero_divisor)"),
        ("0.0 0 /:2", "evaluation_error(undefined)"),
        ("-1 sqrt:1", "evaluation_error(undefined)"),
        ("1.0e308 10 *:2", "evaluation_error(float_overflow)"),
        ("10 400 **:2 float:1", "evaluation_error(float_overflow)"),
    ]);
}

/// SWI-Prolog computes the last two, and names its stack as the resource.
#[test]
fn costly_operations_are_refused() {
    let refused = "resource_error(integer_size)";
    check(&[
        ("2 1000000000000 **:2", refused),
        ("1 10 30 **:2 <<:2", refused),
        ("1 16000000 <<:2 1 16000000 <<:2 *:2", refused),
        ("1 9000000 <<:2 1 8000000 <<:2 gcd:2", "resource_error(integer_work)"),
    ]);
}

#[test]
fn the_fast_path_agrees_with_unbounded_arithmetic() {
    let edges =
        [i64::MIN, i64::MIN + 1, -64, -7, -2, -1, 0, 1, 2, 7, 62, 63, 64, 1 << 32, i64::MAX];
    let (mut terms, mut evaluator) = setup();
    for &(name, op) in table::FUNCTIONS {
        let Op::Fast(_, general) = op else { continue };
        let functor = Functor::new(terms.symbols.intern(name), 2);
        let fast = evaluator.int_op(functor).unwrap();
        assert!(fast.apply(7, 2).is_some(), "{name} has no fast path");
        for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
            let expected = general(Number::Int(a), Number::Int(b));
            let expression = postfix(&mut terms, &format!("{a} {b} {name}:2"));
            assert_eq!(evaluator.eval(&terms, expression), expected, "{a} {name} {b}");
            if let Some(value) = fast.apply(a, b) {
                assert_eq!(Ok(Number::Int(value)), expected, "{a} {name} {b}");
            }
        }
    }
}

#[test]
fn deep_shared_and_cyclic_expressions_end() {
    let (mut terms, mut evaluator) = setup();
    let one = Cell::count(1);
    let deep = (1..1_000_000).fold(one, |sum, _| terms.compound(Atom::PLUS, &[sum, one]));
    assert_eq!(evaluator.eval(&terms, deep), Ok(Number::Int(1_000_000)));

    let shared = (0..60).fold(one, |sum, _| terms.compound(Atom::PLUS, &[sum, sum]));
    assert_eq!(evaluator.eval(&terms, shared), Ok(Number::Int(1 << 60)));

    let var = terms.new_var();
    let cyclic = terms.compound(Atom::PLUS, &[one, var]);
    terms.unify(var, cyclic);
    assert_eq!(evaluator.eval(&terms, cyclic), Err(ArithError::Cyclic));
}

#[test]
fn random_covers_exactly_its_range() {
    let (mut terms, mut evaluator) = setup();
    evaluator.seed(1);
    for text in ["3 random:1", "random_float 3 *:2 floor:1"] {
        let draw = postfix(&mut terms, text);
        let drawn = (0..100).map(|_| evaluator.eval(&terms, draw).unwrap().to_big().unwrap());
        let drawn: std::collections::BTreeSet<_> = drawn.collect();
        assert_eq!(drawn, [0, 1, 2].map(BigInt::from).into(), "{text}");
    }
}
