//! The tabling suites of SWI-Prolog and XSB. `docs/conformance.md` has the method.

use std::path::Path;
use std::process::Command;

use crate::support::{execute, required, swipl};

#[test]
fn the_suites_of_swi_prolog_and_xsb_pass() {
    let Some(mut swipl) = swipl() else { return };
    swipl.args(["-g", "current_prolog_flag(home, Home), write(Home)", "-t", "halt"]);
    let suites = Path::new(&execute(&mut swipl, "").stdout).join("test/Tests/xsb");
    let has_python = Command::new("python3").arg("--version").output().is_ok();
    let is_installed = (suites.is_dir() && has_python).then_some(());
    let Some(()) = required(is_installed, "the package swi-prolog-test, or Python") else { return };

    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance/tabling.py");
    let output = execute(Command::new("python3").args([script, env!("CARGO_BIN_EXE_earlog")]), "");
    assert_eq!(output.status, 0, "{}{}", output.stdout, output.stderr);
}
