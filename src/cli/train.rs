//! `earlog train`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use earlog::{Diagnostic, Engine, Error, Limit, Trainer};
use serde_json::json;

use super::args::{Common, Format, Grammar};
use super::parse::Line;
use super::progress::Progress;
use super::session::Session;
use super::{Status, interrupt, jobs, parse};

#[derive(clap::Args)]
pub struct Args {
    /// A sentence to train on; may be repeated
    #[arg(short, long, allow_hyphen_values = true)]
    sentence: Vec<String>,
    /// A file with one sentence a line. The default is `-`, standard input
    #[arg(long, value_name = "FILE", conflicts_with = "sentence")]
    sentences: Option<PathBuf>,
    /// How many times to estimate the weights anew
    #[arg(long, value_name = "N", default_value = "10")]
    iterations: usize,
    /// Parse N sentences at a time. The result is the same
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    #[command(flatten)]
    grammar: Grammar,
    #[command(flatten)]
    pub common: Common,
}

/// What one pass over the corpus has found.
struct Round {
    counts: Vec<f64>,
    log_likelihood: f64,
    skipped: usize,
}

pub fn train(session: &mut Session, args: &Args) -> Result<Status, Error> {
    let (setup, console) = (session.setup(), session.console.clone());
    let jobs = if session.is_lent { 1 } else { jobs::useful(args.jobs) };
    let mut first = args.grammar.parser(&mut session.engine)?.into_trainer()?;
    first.text()?;
    let corpus = match &args.sentence[..] {
        [] => {
            let path = args.sentences.as_deref().unwrap_or(Path::new("-"));
            parse::open_corpus(path, args.grammar.input, &console)?.collect::<Result<_, _>>()?
        }
        given => {
            Vec::from_iter(given.iter().map(|text| Line::new(text.clone(), args.grammar.input)))
        }
    };
    let load = |_| setup.load_again(&args.common);
    let mut engines = (1..jobs.min(corpus.len())).map(load).collect::<Result<Vec<Engine>, _>>()?;
    // The likelihood is sure not to fall only if the first weights add up to 1, as the later ones do.
    let mut weights = first.estimate(&[]);
    first.set_weights(&weights)?;
    let mut trainers = vec![first];
    for engine in &mut engines {
        engine.on_warning(drop);
        trainers.push(args.grammar.parser(engine)?.into_trainer()?);
    }
    for number in 1..=args.iterations {
        trainers.iter_mut().try_for_each(|trainer| trainer.set_weights(&weights))?;
        let Round { counts, log_likelihood, skipped } = expect(&mut trainers, &corpus)?;
        let parsed = corpus.len() - skipped;
        if parsed == 0 {
            console.report(&Diagnostic::warning("no sentence has a parse, so nothing was trained"));
            return Ok(Status::NoAnswer);
        } else if args.common.format == Format::Json {
            console.remark(json!({
                "round": number, "log_likelihood": log_likelihood, "sentences": parsed, "skipped": skipped,
            }));
        } else {
            console.remark(format_args!(
                "round {number}: log-likelihood {log_likelihood:.6}, {parsed} parsed, {skipped} skipped"
            ));
        }
        weights = trainers[0].estimate(&counts);
    }
    trainers[0].set_weights(&weights)?;
    let text = trainers[0].text()?;
    console.line(text.strip_suffix('\n').unwrap_or(&text)).map(|()| Status::Answer)
}

/// The counts are added up in the order of the corpus, so that the jobs do not change the rounding.
fn expect(trainers: &mut [Trainer], corpus: &[Line]) -> Result<Round, Error> {
    /// So many sentences' counts are held at a time.
    const BATCH: usize = 512;
    let mut round =
        Round { counts: vec![0.0; trainers[0].weights().len()], log_likelihood: 0.0, skipped: 0 };
    let progress = Mutex::new(Progress::new(Some(corpus.len() as u64)));
    let count = |trainer: &mut Trainer, sentence: &Line| {
        let found = trainer.expected_counts(sentence.utterance()?);
        progress.lock().unwrap_or_else(PoisonError::into_inner).advance(1);
        found
    };
    for batch in corpus.chunks(BATCH) {
        if interrupt::is_pending() {
            return Err(Error::Limit(Limit::Interrupt));
        }
        for found in jobs::map(trainers, batch, count)? {
            let Some(found) = found else {
                round.skipped += 1;
                continue;
            };
            round.log_likelihood += found.probability.ln();
            found
                .counts
                .into_iter()
                .for_each(|(parameter, count)| round.counts[parameter] += count);
        }
    }
    Ok(round)
}
