//! `earlog parse`.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use earlog::{Diagnostic, Error, Parse};
use serde_json::{Value, json};

use super::args::{self, Format};
use super::console::Console;
use super::session::{Session, is_local, report};
use super::{Status, run};

pub fn parse(session: &mut Session, args: &args::Parse) -> Result<Status, Error> {
    let mut parser = args.grammar.parser(&mut session.engine)?;
    // A corpus has done its job however many sentences it rejects.
    let (mut status, sentences): (_, Box<dyn Iterator<Item = Result<String, Error>>>) =
        match args.sentence.as_slice() {
            [] => (
                Status::Answer,
                Box::new(lines(args.sentences.as_deref().unwrap_or(Path::new("-")))?),
            ),
            given => (Status::NoAnswer, Box::new(given.iter().cloned().map(Ok))),
        };
    for sentence in sentences {
        let sentence = sentence?;
        let mut parsed = match parser.parse(&sentence) {
            Err(error) if !is_local(&error) => return Err(error),
            parsed => parsed,
        };
        if let Ok(Parse { answers: Some(answers), .. }) = &mut parsed {
            answers.truncate(args.common.limits.most_answers());
        }
        match args.common.format {
            Format::Json => session.console.line(to_json(&sentence, &parsed, args.count))?,
            Format::Text => print(&session.console, &parsed, args.count)?,
        }
        session.console.finish()?;
        status = status.max(match &parsed {
            Ok(parse) if parse.count.is_zero() => Status::NoAnswer,
            Ok(_) => Status::Answer,
            Err(error) => report(&session.console, error),
        });
    }
    Ok(status)
}

/// The lines of a file that are not blank, each in UTF-8 or else Latin-1.
fn lines(path: &Path) -> Result<impl Iterator<Item = Result<String, Error>> + use<>, Error> {
    let name = path.display().to_string();
    let unreadable = move |error: io::Error| {
        Error::from(Diagnostic::error(format!("cannot read `{name}`: {error}")))
    };
    let input: Box<dyn BufRead> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        Box::new(BufReader::new(File::open(path).map_err(&unreadable)?))
    };
    let decode = |bytes| {
        String::from_utf8(bytes)
            .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect())
    };
    let lines = input.split(b'\n').map(move |line| {
        Ok(decode(line.map_err(&unreadable)?).trim_matches(['\u{feff}', '\r']).to_owned())
    });
    Ok(lines.filter(|line: &Result<String, Error>| {
        !line.as_ref().is_ok_and(|line| line.trim().is_empty())
    }))
}

fn print(console: &Console, parsed: &Result<Parse, Error>, count_only: bool) -> Result<(), Error> {
    let parse = match parsed {
        Ok(parse) => parse,
        // Each sentence keeps its line.
        Err(Error::Limit(_)) => return console.line("unknown"),
        Err(_) => return console.line("error"),
    };
    console.line(&parse.count)?;
    if !count_only {
        parse.answers.iter().flatten().try_for_each(|answer| console.line(answer))?;
    }
    for word in &parse.unknown_words {
        console
            .report(&Diagnostic::warning(format!("the grammar does not have the word `{word}`")));
    }
    Ok(())
}

fn to_json(sentence: &str, parsed: &Result<Parse, Error>, count_only: bool) -> Value {
    let mut object = json!({ "sentence": sentence, "accepted": null, "count": null });
    match parsed {
        Ok(parse) => {
            (object["accepted"], object["count"]) =
                ((!parse.count.is_zero()).into(), parse.count.to_string().into());
            if let Some(answers) = parse.answers.as_ref().filter(|_| !count_only) {
                object["answers"] = answers.iter().map(run::to_json).collect();
            }
            if parse.conditional {
                object["conditional"] = true.into();
            }
            if !parse.unknown_words.is_empty() {
                object["unknown_words"] = parse.unknown_words.clone().into();
            }
        }
        Err(Error::Limit(limit)) => object["limit"] = limit.to_string().into(),
        Err(Error::Invalid(diagnostics)) => {
            object["error"] =
                diagnostics.iter().map(Diagnostic::message).collect::<Vec<_>>().join("; ").into()
        }
        Err(other) => object["error"] = other.to_string().into(),
    }
    object
}
