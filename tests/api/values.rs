//! Terms cross in both directions unchanged, whatever their size.

use std::hash::{BuildHasher, RandomState};

use earlog::{BigInt, Engine, Error, OpenQuery, Shape, Solution, Value, Var};

use crate::{error, first, loaded};

#[test]
fn each_kind_of_term_is_what_the_reader_makes_of_its_text() {
    let two_to_the = |power: u32| Value::from(BigInt::from(2).pow(power));
    let cases = [
        ("-7", Value::from(-7)),
        ("4611686018427387904", two_to_the(62)),
        ("1267650600228229401496703205376", two_to_the(100)),
        ("-0.0", Value::from(-0.0)),
        ("'a b). halt. %'", Value::atom("a b). halt. %")),
        ("'X'", Value::atom("X")),
        ("'[]'", Value::atom("[]")),
        ("[]", Value::list([])),
        ("\"naïve\"", Value::string("naïve")),
        ("[1,[2.5]]", Value::list([1.into(), Value::list([2.5.into()])])),
        ("[a|b]", Value::list_with_tail([Value::atom("a")], Value::atom("b"))),
        ("[1]", Value::compound("[|]", [1.into(), Value::list([])])),
        ("a:-b", Value::compound(":-", ["a", "b"].map(Value::atom))),
        ("f", Value::compound("f", [])),
    ];
    let mut engine = Engine::new();
    for (text, value) in &cases {
        let goal = format!("X = ({text}), X == In");
        assert_eq!(first(&mut engine, &goal, &[("In", value.clone())]).get("X"), Some(value));
        assert_eq!(value.to_string(), *text);
        assert_eq!(cases.iter().filter(|(_, other)| other == value).count(), 1, "{text}");
    }
    assert_eq!(two_to_the(62).as_int(), Some(1 << 62));
    assert!(matches!(two_to_the(63).shape(), Shape::Big(_)));
    assert_ne!(Value::from(1), Value::from(1.0));
}

#[test]
fn variables_keep_their_identity() {
    let [a, b] = [Var::named("V"), Var::named("V")];
    let term = Value::compound("f", [&a, &a, &b].map(|var| var.clone().into()));
    assert_eq!(term.to_string(), "f(V,V,_A)");

    let mut engine = Engine::new();
    let solution = first(&mut engine, "In = f(1, X, _), Y = g(In, Z, _W, _W)", &[("In", term)]);
    assert_eq!(solution.bindings().map(|(name, _)| name).collect::<Vec<_>>(), ["X", "Y", "Z"]);
    assert_eq!([solution.get("X"), solution.value_of(&a)], [Some(&1.into()); 2]);
    let Shape::Compound("g", [input, z, w1, w2]) = solution.get("Y").unwrap().shape() else {
        panic!()
    };
    assert_eq!(*input, Value::compound("f", [1.into(), 1.into(), b.into()]));
    assert!(Some(z) == solution.get("Z") && w1 == w2 && w1 != z);
}

#[test]
fn a_goal_may_be_a_value() {
    let (mut engine, x) = (Engine::new(), Value::from(Var::named("X")));
    let mut query = engine.open_value(&Value::compound("succ", [x.clone(), 4.into()])).unwrap();
    assert_eq!(engine.next_solution(&mut query).unwrap().unwrap().get("X"), Some(&3.into()));

    let clash = engine.open_value(&Value::compound("=", [x, Var::named("X").into()]));
    assert!(clash.unwrap_err().to_string().contains("two variables called `X`"));
    for inputs in [&[("Y", 1.into())][..], &[("X", 1.into()), ("X", 1.into())]] {
        assert!(engine.open("X = 1", inputs).unwrap_err().to_string().contains("no variable"));
    }
}

#[test]
fn constraints_share_the_variables_of_the_bindings() {
    let mut engine = loaded(":- table p/0.  p :- tnot(p).");
    let solution = first(&mut engine, "X = f(_Y), dif(_Y, a)", &[]);
    let Shape::Compound("f", [y]) = solution.get("X").unwrap().shape() else { panic!() };
    assert_eq!(solution.constraints(), [Value::compound("dif", [y.clone(), Value::atom("a")])]);
    assert!(!solution.is_undefined() && first(&mut engine, "p", &[]).is_undefined());
}

#[test]
fn nothing_recurses_on_depth() {
    const DEPTH: usize = 1_000_000;
    let deep = (0..DEPTH).fold(Value::atom("z"), |inner, _| Value::compound("s", [inner]));
    let back = first(&mut Engine::new(), "X = In", &[("In", deep.clone())]);
    let (back, hasher) = (back.get("X").unwrap(), RandomState::new());
    assert!(*back == deep && hasher.hash_one(back) == hasher.hash_one(&deep));
    assert_eq!(format!("{back:?}").len(), 3 * DEPTH + 1);
    let mut engine = Engine::new();
    let mut query = engine.open("throw(In)", &[("In", deep.clone())]).unwrap();
    assert!(engine.next_solution(&mut query).unwrap_err().thrown() == Some(&deep));
    assert_eq!(Value::list(vec![deep; DEPTH]).as_list().unwrap().len(), DEPTH);
}

#[test]
fn a_term_that_is_exponential_as_a_tree_stays_shared() {
    let wide = (0..200).fold(Value::atom("z"), |it, _| Value::compound("f", [it.clone(), it]));
    let mut engine = loaded("wide(0, z) :- !.  wide(N, f(T, T)) :- M is N - 1, wide(M, T).");
    let solution = first(&mut engine, "wide(200, X), Y = In", &[("In", wide.clone())]);
    assert_eq!([solution.get("X"), solution.get("Y")], [Some(&wide); 2]);
    assert_eq!((wide.size(), &*wide.to_string()), (u64::MAX, "f(...)"));
}

#[test]
fn a_cyclic_answer_is_an_error() {
    let error = error(&mut Engine::new(), "X = f(X)");
    assert!(error.to_string().contains("a term contains itself"), "{error}");
}

#[test]
fn an_error_carries_the_thrown_term_and_its_place() {
    let mut engine = loaded("ok.\n  p(X) :- throw(ball(X)).");
    let ball = Value::compound("ball", [1.into()]);
    for error in
        [error(&mut engine, "p(1)"), engine.query("p(1)").unwrap().next().unwrap().unwrap_err()]
    {
        assert!(matches!(error, Error::Invalid(_)));
        assert_eq!((error.thrown(), error.location()), (Some(&ball), Some(("p.pl", 2, 3))));
    }
    let error = engine.open("p(a b)", &[]).unwrap_err();
    assert_eq!((error.thrown(), error.location()), (None, Some(("query", 1, 5))));
}

#[test]
fn values_and_queries_may_go_to_another_thread() {
    fn sent<T: Send + 'static>(it: T) -> T {
        std::thread::spawn(move || it).join().unwrap()
    }
    let mut engine = Engine::new();
    let mut query: OpenQuery = sent(engine.open("X = In", &[("In", sent(1.into()))]).unwrap());
    let solution: Solution = sent(sent(engine).next_solution(&mut query)).unwrap().unwrap();
    assert_eq!(solution.get("X"), Some(&1.into()));
}
