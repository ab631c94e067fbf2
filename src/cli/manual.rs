//! `earlog completions` and `earlog man`, both made from the definition of the command line.

use clap_complete::Shell;
use earlog::{Diagnostic, Error};

use super::definition;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  earlog completions bash > earlog.bash")]
pub struct Completions {
    /// The shell that is to read it
    shell: Shell,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  earlog man parse > earlog-parse.1")]
pub struct Man {
    /// The command whose page is wanted, in place of earlog's own
    command: Option<String>,
}

pub fn completions(args: &Completions) -> String {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut definition(), "earlog", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

pub fn man(args: &Man) -> Result<String, Error> {
    let mut whole = definition().disable_help_subcommand(true);
    whole.build();
    let command = match &args.command {
        None => &whole,
        Some(name) => whole.find_subcommand(name).ok_or_else(|| {
            Diagnostic::error(format!("there is no command `{name}`"))
                .help("`earlog --help` lists them")
        })?,
    };
    let mut page = Vec::new();
    clap_mangen::Man::new(command.clone().after_help(None))
        .source(concat!("earlog ", env!("CARGO_PKG_VERSION")))
        .render(&mut page)
        .map_err(|error| Diagnostic::error(format!("cannot write the page: {error}")))?;
    let page = String::from_utf8_lossy(&page);
    let (body, end) = page.split_at(page.find(".SH VERSION").unwrap_or(page.len()));
    let after_help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    Ok(format!("{body}{}{end}", sections(&after_help)))
}

/// The paragraphs that end a command's help, under the headings that man pages have for them.
fn sections(after_help: &str) -> String {
    let (mut roff, mut heading) = (String::new(), "");
    let escaped = after_help.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
    for paragraph in escaped.split_terminator("\n\n") {
        let (own, text) = if let Some(commands) = paragraph.strip_prefix("Example:\n") {
            ("EXAMPLES", format!(".nf\n{commands}\n.fi"))
        } else if let Some(codes) = paragraph.strip_prefix("Exit status: ") {
            ("\"EXIT STATUS\"", codes.to_owned())
        } else {
            (if heading.is_empty() { "NOTES" } else { heading }, paragraph.to_owned())
        };
        roff +=
            &if own == heading { format!(".PP\n{text}\n") } else { format!(".SH {own}\n{text}\n") };
        heading = own;
    }
    roff
}
