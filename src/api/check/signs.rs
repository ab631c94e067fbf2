//! What `check` says of a DELPH-IN grammar.

use super::{Report, Tabled};
use crate::api::hpsg::load_semantics;
use crate::hpsg::{self, Hpsg, Kind};
use crate::machine::Machine;

pub fn add_to(machine: &mut Machine, report: &mut Report) {
    if Hpsg::of(machine).is_some() {
        let faults = load_semantics(machine).err().unwrap_or_default();
        report
            .warnings
            .extend(faults.into_iter().map(|it| it.into_warning().note("only `--mrs` needs this")));
    }
    let Some(Hpsg { grammar, .. }) = Hpsg::of_mut(machine) else { return };
    report.warnings.extend(hpsg::useless_instances(grammar));
    report.warnings.extend(grammar.warnings.iter().cloned());
    let lexical = grammar.rules.iter().filter(|rule| rule.is_lexical).count();
    let entries = grammar.instances.iter().filter(|it| it.kind == Kind::Entry).count();
    report.contents = vec![
        ("types", grammar.types),
        ("rules", grammar.rules.len() - lexical),
        ("lexical rules", lexical),
        ("lexical entries", entries),
        ("roots", grammar.roots.len()),
    ];
    let reason = "by where it begins, and packed under the grammar's restrictor";
    report.tabled.push(Tabled {
        predicate: "A sign".into(),
        reason,
        automatic: false,
        only_if_it_loops: false,
    });
}
