//! The benchmark programs give the values on which SWI-Prolog and XSB agree.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::{check, execute, shared};

macro_rules! workloads {
    ($module:ident, $prepare:path: $($name:ident)*) => {
        mod $module {
            $(#[test]
            fn $name() {
                super::check_workload(stringify!($name), $prepare);
            })*
        }
    };
}

workloads! { as_written, str::to_owned:
    tc_left tc_right tc_double same_generation expr_left list_right ambiguous agreement ccg tag
    atis commandtalk alvey nrev queens
}

workloads! { tabled_automatically, super::without_table_directives:
    tc_left tc_right tc_double same_generation expr_left list_right ambiguous agreement ccg
}

fn without_table_directives(program: &str) -> String {
    let kept: Vec<_> = program.lines().filter(|line| !line.starts_with(":- table")).collect();
    assert!(kept.len() < program.lines().count(), "there was no directive to remove");
    kept.join("\n")
}

fn check_workload(name: &str, prepare: fn(&str) -> String) {
    let Some(source) = shared().map(|shared| shared.join("workloads")) else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut generate = Command::new("python3");
    generate.arg(source.join("generate.py")).arg(folder.path()).args(["--only", name]);
    execute(&mut generate, "").expect_status(0);

    let program = fs::read_to_string(folder.path().join(format!("{name}.pl"))).unwrap();
    let values = fs::read_to_string(source.join("expected.json")).unwrap();
    let values: Value = serde_json::from_str(&values).unwrap();
    check(&prepare(&program), "bench(C)", &[&format!("C = {}", values[name])]);
}
