//! Where a program's output and the engine's warnings go.

use std::io::Write;

use super::Host;
use crate::syntax::Diagnostic;

pub struct Output {
    /// The stream `user_output`.
    pub sink: Box<dyn Write + Send>,
    /// The stream `user_error`.
    pub errors: Box<dyn Write + Send>,
    pub warn: Box<dyn FnMut(Diagnostic) + Send>,
}

impl Output {
    /// The host's standard streams. Warnings are dropped.
    pub fn new(host: &dyn Host) -> Output {
        Output { sink: host.standard_output(), errors: host.standard_error(), warn: Box::new(drop) }
    }
}
