//! Writing terms.

use super::{Builtin, Outcome, det};
use crate::engine::Machine;
use crate::program::Nature::Effect;
use crate::syntax::WriteOptions;
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det("write", 1, Effect, |m, a| write(m, a[0], &WriteOptions::write())),
    det("writeq", 1, Effect, |m, a| write(m, a[0], &WriteOptions::writeq())),
    det("nl", 0, Effect, |m, _| m.print("\n").map(|()| true)),
];

fn write(m: &mut Machine, term: Cell, options: &WriteOptions) -> Outcome {
    let text = m.text(term, options)?;
    m.print(&text).map(|()| true)
}
