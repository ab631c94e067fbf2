//! `earlog completions` and `earlog man`, both made from the definition of the command line.

use clap::CommandFactory;
use clap_complete::Shell;
use earlog::{Diagnostic, Error};

use super::args::Arguments;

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
    clap_complete::generate(args.shell, &mut Arguments::command(), "earlog", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

pub fn man(args: &Man) -> Result<String, Error> {
    let mut whole = Arguments::command().disable_help_subcommand(true);
    whole.build();
    let command = match &args.command {
        None => &whole,
        Some(name) => whole.find_subcommand(name).ok_or_else(|| {
            Diagnostic::error(format!("there is no command `{name}`"))
                .help("`earlog --help` lists them")
        })?,
    };
    let mut page = Vec::new();
    clap_mangen::Man::new(command.clone())
        .source(concat!("earlog ", env!("CARGO_PKG_VERSION")))
        .render(&mut page)
        .map_err(|error| Diagnostic::error(format!("cannot write the page: {error}")))?;
    Ok(String::from_utf8_lossy(&page).into_owned())
}
