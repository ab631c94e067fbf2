//! Reading a corpus, from a file or from a program that waits for each reply.
//!
//! Results are written in large blocks, since a write for each sentence would cost more than
//! parsing it. Invariant: no result is held back while the next sentence is being waited for.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use earlog::{Corpus, Diagnostic, Error};

use crate::cli::console::Console;

pub type Sentences = Box<dyn Iterator<Item = Result<String, Error>> + Send>;

pub fn open(corpus: &Path, console: &Console) -> Result<Sentences, Error> {
    if corpus == Path::new("-") {
        return Ok(sentences("<stdin>", io::stdin(), console));
    }
    let name = corpus.display().to_string();
    let file = File::open(corpus)
        .map_err(|error| Diagnostic::error(format!("cannot read `{name}`: {error}")))?;
    Ok(sentences(&name, file, console))
}

fn sentences(name: &str, source: impl Read + Send + 'static, console: &Console) -> Sentences {
    let input = Input { source, console: console.clone() };
    Box::new(Corpus::new(name, BufReader::with_capacity(1 << 16, input)))
}

struct Input<R> {
    source: R,
    console: Console,
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.console.await_input(|| self.source.read(bytes))
    }
}
