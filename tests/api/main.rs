//! The library's owned terms, open queries and closures, through the public API alone.

mod closures;
mod queries;
mod values;

use earlog::{Engine, Limits, OpenQuery, Solution, Value};

fn loaded(program: &str) -> Engine {
    let mut engine = Engine::new();
    engine.load_text("p.pl", program).unwrap();
    engine
}

fn steps(most: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_steps = Some(most);
    limits
}

fn first(engine: &mut Engine, goal: &str, inputs: &[(&str, Value)]) -> Solution {
    let mut query = engine.open(goal, inputs).unwrap();
    engine.next_solution(&mut query).unwrap().unwrap_or_else(|| panic!("{goal} failed"))
}

/// The text of `X` in each of the next solutions, up to `most` of them.
fn take(engine: &mut Engine, query: &mut OpenQuery, most: usize) -> Vec<String> {
    let solutions = std::iter::from_fn(|| engine.next_solution(query).unwrap());
    solutions.take(most).map(|solution| solution.get("X").unwrap().to_string()).collect()
}

fn all(engine: &mut Engine, goal: &str) -> Vec<String> {
    let mut query = engine.open(goal, &[]).unwrap();
    take(engine, &mut query, usize::MAX)
}

fn error(engine: &mut Engine, goal: &str) -> earlog::Error {
    let mut query = engine.open(goal, &[]).unwrap();
    let error = engine.next_solution(&mut query).unwrap_err();
    assert!(engine.next_solution(&mut query).unwrap().is_none());
    error
}
