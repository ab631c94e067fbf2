//! Random linear systems: their solutions, entailments, optima and projections, against the
//! `library(clpq)` of SWI-Prolog.

use std::fs;

use fastrand::Rng;

use crate::support::{self, execute, run_query, utf8};

const DRIVER: &str = include_str!("linear.pl");
const SYSTEMS: usize = 300;

/// Small coefficients and many zeros make for implied equalities and degenerate vertices.
fn expression(rng: &mut Rng, variables: usize) -> String {
    let mut product = |_| {
        let factor = rng.choice(["1", "1", "1", "-1", "-1", "2", "-3", "1r2"]).unwrap();
        format!("({factor})*V{}", rng.usize(..variables))
    };
    let products: Vec<String> = (0..3).map(&mut product).collect();
    products[..rng.usize(1..=3)].join("+")
}

fn constraints(rng: &mut Rng, variables: usize, count: usize) -> Vec<String> {
    let relations = [">=", ">=", ">=", ">=", "=<", "=<", "=<", "=<", ">", "<", "=", "=\\="];
    let constraint = |_| {
        let relation = rng.choice(relations).unwrap();
        let size = rng.choice([0, 0, 0, 1, 2, 5, -1]).unwrap();
        let limit = if relation.starts_with('>') { -size } else { size };
        format!("{} {relation} {limit}", expression(rng, variables))
    };
    (0..count).map(constraint).collect()
}

/// The driver, and facts `system(Number, Variables, Constraints, Shuffled, Questions, Objective)`.
fn program() -> String {
    let mut rng = Rng::with_seed(13);
    let system = |number| {
        let (variables, count) = (rng.usize(2..=4), rng.usize(2..=9));
        let names: Vec<String> = (0..variables).map(|it| format!("V{it}")).collect();
        let told = constraints(&mut rng, variables, count);
        let mut shuffled = told.clone();
        rng.shuffle(&mut shuffled);
        let lists = [names, told, shuffled, constraints(&mut rng, variables, 4)];
        let lists = lists.map(|list| format!("[{}]", list.join(", "))).join(", ");
        format!("system({number}, {lists}, {}).\n", expression(&mut rng, variables))
    };
    DRIVER.to_owned() + &(0..SYSTEMS).map(system).collect::<String>()
}

/// What `goal` prints in SWI-Prolog.
fn in_swipl(program: &str, goal: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("systems.pl");
    fs::write(&path, program).unwrap();
    let output = execute(support::swipl()?.args(["-g", goal, "-t", "halt", utf8(&path)]), "");
    Some(output.expect_status(0).stdout.clone())
}

fn in_earlog(program: &str, goal: &str) -> String {
    run_query(&[], program, &format!("{goal}, halt")).expect_status(0).stdout.clone()
}

#[test]
fn solutions_entailments_and_optima_match_swipl() {
    let program = program();
    let Some(theirs) = in_swipl(&program, "report") else { return };
    let ours = in_earlog(&program, "report");
    for (ours, theirs) in ours.lines().zip(theirs.lines()) {
        assert_eq!(ours, theirs);
    }
    assert_eq!(ours.lines().count(), SYSTEMS);
    assert!((SYSTEMS / 10..SYSTEMS / 2).contains(&ours.matches("inconsistent").count()));
}

#[test]
fn projections_are_exact_and_have_nothing_redundant() {
    let program = program();
    let projections = in_earlog(&program, "projections");
    assert!(projections.lines().count() > SYSTEMS / 2);
    let Some(faults) = in_swipl(&(program + &projections), "judge_projections") else { return };
    assert_eq!(faults, "");
}

#[test]
fn equal_stores_have_the_same_projection() {
    assert_eq!(in_earlog(&program(), "compare_forms"), "");
}

#[test]
fn branch_and_bound_agrees_with_enumeration() {
    assert_eq!(in_earlog(&program(), "compare_integer_optima"), "");
}
