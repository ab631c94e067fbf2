//! Reading a corpus, one sentence at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use earlog::{Diagnostic, Error};

/// The lines of a file that are not blank, each in UTF-8 or else Latin-1.
pub fn lines(path: &Path) -> Result<impl Iterator<Item = Result<String, Error>> + use<>, Error> {
    let name = path.display().to_string();
    let unreadable = move |error: io::Error| {
        Error::from(Diagnostic::error(format!("cannot read `{name}`: {error}")))
    };
    let input: Box<dyn BufRead + Send> = if path == Path::new("-") {
        Box::new(BufReader::new(io::stdin()))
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
