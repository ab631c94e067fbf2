//! The writer's options and refusals.

use rustc_hash::FxHashMap;

use super::Bench;
use crate::syntax::{WriteError, WriteOptions};
use crate::term::Atom;

fn check(options: &WriteOptions, text: &str, expected: &str) {
    assert_eq!(Bench::new().rewrite(text, options), expected);
}

#[test]
fn options_act_as_in_swi_prolog() {
    let quoted = WriteOptions::writeq;
    check(&WriteOptions::write(), "f('a b',\"c\",'$VAR'(0))", "f(a b,c,A)");
    check(&WriteOptions { spacing: true, ..quoted() }, "f([a,b|c],(a,b))", "f([a, b|c], (a, b))");
    check(&WriteOptions { ignore_ops: true, ..quoted() }, "[1+2,{a}]", "[+(1,2),{a}]");
    check(&WriteOptions { priority: Some(699), ..quoted() }, "a=b", "(a=b)");

    let shallow = WriteOptions { max_depth: Some(3), ..quoted() };
    check(&shallow, "[1,2,3,4]", "[1,2|...]");
    check(&shallow, "f(g(h(i(j))))", "f(g(h(...)))");
    check(&shallow, "1+2+3+4+5", "... + ... + 4+5");
}

#[test]
fn variables_take_the_names_given() {
    let mut bench = Bench::new();
    let sentence = bench.goal("X is Y").unwrap();
    let names = FxHashMap::from_iter([(sentence.variables[0].cell, "Sum".to_owned())]);
    let options = WriteOptions { names: Some(&names), ..WriteOptions::writeq() };
    assert_eq!(bench.write(sentence.term, &options).unwrap(), "Sum is _1");
}

#[test]
fn a_cyclic_term_is_refused_unless_cut_short() {
    for (text, cut_short) in [("X = f(X)", "f(f(...))"), ("X = [a|X]", "[a|...]")] {
        let mut bench = Bench::new();
        let equation = bench.goal(text).unwrap().term;
        let [variable, value] = bench.terms.args_of(equation, Atom::EQUALS).unwrap();
        assert!(bench.terms.unify(variable, value));
        assert_eq!(bench.write(value, &WriteOptions::writeq()), Err(WriteError::Cyclic));
        let shallow = WriteOptions { max_depth: Some(2), ..WriteOptions::writeq() };
        assert_eq!(bench.write(value, &shallow).unwrap(), cut_short);
    }
}

#[test]
fn a_shared_term_is_refused_only_if_its_text_is_huge() {
    for (doublings, expected) in [(14, Ok((5 << 14) - 4)), (60, Err(WriteError::TooLarge))] {
        let mut bench = Bench::new();
        let leaf = bench.terms.atom("a");
        let working = (0..doublings).fold(leaf, |term, _| bench.terms.build("f", &[term, term]));
        let length =
            |bench: &Bench, term| bench.write(term, &WriteOptions::writeq()).map(|text| text.len());
        assert_eq!(length(&bench, working), expected);
        let stored = bench.terms.store(working).unwrap();
        assert_eq!(length(&bench, stored), expected);
    }
}
