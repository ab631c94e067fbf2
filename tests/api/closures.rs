//! Predicates written in Rust.

use std::sync::Arc;

use earlog::{Engine, Error, Limit, Options, Predicate, Strategy, Value, Var};

use crate::{all, error, first, loaded, steps, take};

/// `from(Low, N)` counts up for ever. Each call holds a clone of `token`.
fn from(token: Arc<()>) -> Predicate {
    Predicate::nondeterministic("from", 2, move |args| {
        let low = args[0].as_int().ok_or_else(|| Value::compound("bad", [args[0].clone()]))?;
        let token = token.clone();
        Ok((low..).map(move |number| {
            let _held = &token;
            Ok(vec![low.into(), number.into()])
        }))
    })
}

fn half() -> Predicate {
    Predicate::deterministic("half", 2, |args| {
        let even = args[0].as_int().filter(|number| number % 2 == 0);
        Ok(even.map(|number| vec![number.into(), (number / 2).into()]))
    })
}

#[test]
fn a_closure_succeeds_fails_and_throws_under_each_strategy() {
    for strategy in [None, Some(Strategy::Earley), Some(Strategy::Lemma)] {
        let (mut engine, mut options) =
            (loaded("p(X) :- from(3, N), half(N, X)."), Options::default());
        options.strategy = strategy;
        engine.set_options(options);
        engine.define(half().pure()).unwrap();
        engine.define(from(Arc::default())).unwrap();
        let mut query = engine.open("p(X)", &[]).unwrap();
        assert_eq!(take(&mut engine, &mut query, 3), ["2", "3", "4"]);
        assert_eq!(all(&mut engine, "half(4, 3), X = no"), [""; 0]);
        assert_eq!(all(&mut engine, "catch(from(a, _), bad(X), true)"), ["a"]);
        assert_eq!(error(&mut engine, "from(b, _)").thrown().unwrap().to_string(), "bad(b)");
    }
}

#[test]
fn solutions_are_lazy_and_bounded_by_the_limits() {
    let (mut engine, token) = (Engine::new(), Arc::new(()));
    engine.define(from(token.clone())).unwrap();
    let calls = || Arc::strong_count(&token) - 2;
    let mut query = engine.open("once(from(1, _)), from(5, X)", &[]).unwrap();
    assert_eq!((take(&mut engine, &mut query, 2), calls()), (vec!["5".into(), "6".into()], 1));
    drop(query);
    assert_eq!(calls(), 0);
    engine.set_limits(steps(10_000));
    assert!(matches!(error(&mut engine, "from(1, 0)"), Error::Limit(Limit::Steps)));
    assert_eq!(calls(), 0);
}

#[test]
fn a_solution_may_mention_the_variables_of_its_call() {
    let mut engine = loaded("churn :- numlist(1, 40000, L), length(L, _).");
    let wrap = Predicate::nondeterministic("wrap", 2, |args| {
        let inner = args[0].clone();
        Ok(["f", "g"].map(|name| {
            let fresh = Value::from(Var::new());
            Ok(vec![inner.clone(), Value::compound(name, [inner.clone(), fresh.clone(), fresh])])
        }))
    });
    engine.define(wrap).unwrap();
    // The collector moves `Y` between the two solutions.
    let goal = "numlist(1, 99, _), copy_term(h(_), H), freeze(X, W = woken), wrap(H, X), churn,
                H = h(W), arg(2, X, 1)";
    assert_eq!(all(&mut engine, goal), ["f(h(woken),1,1)", "g(h(woken),1,1)"]);
}

#[test]
fn only_the_callers_of_a_pure_closure_are_tabled() {
    const PROGRAM: &str = "down(X) :- down(Y), half(Y, X).  down(8).";
    let (mut pure, mut impure) = (loaded(PROGRAM), loaded(PROGRAM));
    pure.define(half().pure()).unwrap();
    let mut found = all(&mut pure, "down(X)");
    found.sort();
    assert_eq!(found, ["1", "2", "4", "8"]);
    impure.define(half()).unwrap();
    impure.set_limits(steps(10_000));
    assert!(matches!(error(&mut impure, "down(X)"), Error::Limit(Limit::Steps)));
}

#[test]
fn a_closure_replaces_only_a_closure_or_a_library_predicate() {
    let constant = |name: &str, arity, value: i32| {
        Predicate::deterministic(name, arity, move |_| Ok(Some(vec![value.into(); arity])))
    };
    let mut engine = loaded("own(1).");
    for (name, arity) in [("own", 1), ("is", 2), (",", 2), ("wide", usize::MAX)] {
        assert!(engine.define(constant(name, arity, 0)).is_err(), "{name}");
    }
    for value in [1, 2] {
        engine.define(constant("append", 3, value)).unwrap();
        assert_eq!(all(&mut engine, "append(X, _, _)"), [value.to_string()]);
    }
    assert_eq!(all(&mut engine, "append([[a], [b]], X)"), ["[a,b]"]);
    assert!(engine.load_text("q.pl", "append(a, b, c).").is_err());
    engine.define(constant("go", 0, 0)).unwrap();
    first(&mut engine, "go, append(2, 2, 2)", &[]);
}

#[test]
fn a_bad_solution_or_a_cyclic_argument_is_an_error() {
    let mut engine = Engine::new();
    engine.define(Predicate::deterministic("p", 2, |_| Ok(Some(vec![1.into()])))).unwrap();
    assert!(
        error(&mut engine, "p(_, _)").to_string().contains("`p/2` gave a solution of length 1")
    );
    assert!(error(&mut engine, "X = f(X), p(X, _)").to_string().contains("contains itself"));
}
