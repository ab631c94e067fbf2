//! Small programs of the kind that users write, each with the answers SWI-Prolog gives.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::{run, shared, utf8};

macro_rules! cases {
    ($($name:ident)*) => {
        const NAMED: &[&str] = &[$(stringify!($name)),*];

        $(#[test]
        fn $name() {
            let Some(shared) = shared() else { return };
            check_case(&shared.join(concat!("cases/", stringify!($name), ".pl")));
        })*
    };
}

cases! {
    aggregate_in_table answer_multiplicity assert_invalidates ccg_meanings constraints_in_call
    cut_over_table dcg_call_n dcg_control dcg_pushback dcg_string_literals dif_in_table
    empty_rules exception_in_table feature_prediction freeze_when_in_table growing_calls
    hidden_left_recursion infinite_table lattice_updates left_recursive_arithmetic
    min_on_cycles mutual_recursion operator_syntax phrase_bodies setof_caret table_negation
}

/// A case that is added to the folder runs here until it is named above.
#[test]
fn any_others() {
    let Some(shared) = shared() else { return };
    for entry in fs::read_dir(shared.join("cases")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".pl"));
        if name.is_some_and(|name| !NAMED.contains(&name)) {
            check_case(&path);
        }
    }
}

#[test]
fn with_constraints() {
    let Some(shared) = shared() else { return };
    for entry in fs::read_dir(shared.join("constraints/cases")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "pl") {
            check_case(&path);
        }
    }
}

fn check_case(program: &Path) {
    let output = run(&["run", utf8(program), "-q", "case(A)", "--format", "json"]);
    let answers = output.expect_status(0).json();
    let values: BTreeSet<_> =
        answers.iter().map(|a| a["bindings"]["A"].as_str().unwrap()).collect();
    let expected = fs::read_to_string(program.with_extension("expected")).unwrap();
    assert_eq!(values, expected.lines().collect(), "{}", program.display());
}
