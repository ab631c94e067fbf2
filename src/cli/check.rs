//! `earlog check`.

use earlog::{Diagnostic, Error};
use serde_json::{Value, json};

use super::Status;
use super::args::Format;
use super::session::Session;

pub fn check(session: &mut Session) -> Result<Status, Error> {
    let (report, console) = (session.engine.check(), &session.console);
    report.warnings.iter().for_each(|warning| console.report(warning));
    if session.common.format == Format::Json {
        let tabled = report.tabled.iter().map(|tabled| json!({ "predicate": tabled.predicate, "reason": tabled.reason, "automatic": tabled.automatic }));
        let warnings: Vec<Value> = report.warnings.iter().map(warning_json).collect();
        console.line(json!({ "tabled": tabled.collect::<Vec<_>>(), "warnings": warnings }))?;
        return Ok(Status::Answer);
    }
    for tabled in &report.tabled {
        let how = if tabled.automatic { " automatically" } else { "" };
        console.line(format_args!("{} is tabled{how}: {}", tabled.predicate, tabled.reason))?;
    }
    if report.tabled.is_empty() {
        console.line("Nothing is tabled.")?;
    }
    Ok(Status::Answer)
}

fn warning_json(warning: &Diagnostic) -> Value {
    let mut object = json!({ "message": warning.message() });
    if let Some((file, line, column)) = warning.location() {
        (object["file"], object["line"], object["column"]) =
            (file.into(), line.into(), column.into());
    }
    object
}
