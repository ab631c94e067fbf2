//! Properties, checked on seeded random input.

use fastrand::Rng;
use num_bigint::BigInt;

use super::Bench;
use crate::syntax::{Reader, Source, WriteOptions, composed, read_number};
use crate::term::{Atom, Cell, Terms};

const NAMES: &str = r"a e1 - - + \ \+ * = ^ ** is mod dynamic :- --> ; -> , | [] {} [|] . /* ! $ A é → post # block";

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

fn random_text(rng: &mut Rng) -> String {
    let last = ['\x7f', '\u{340}', '\u{3100}', char::MAX][rng.usize(..4)];
    (0..rng.usize(..4)).map(|_| rng.char(..=last)).collect()
}

fn random_name(rng: &mut Rng, terms: &mut Terms) -> Atom {
    match rng.u8(..20) {
        0 => Atom::NIL,
        1..4 => terms.symbols.intern(&random_text(rng)),
        _ => terms.symbols.intern(pick(rng, NAMES)),
    }
}

fn random_term(rng: &mut Rng, terms: &mut Terms, variables: &[Cell], depth: u8) -> Cell {
    match rng.u8(..if depth == 0 { 8 } else { 24 }) {
        0 => variables[rng.usize(..variables.len())],
        1 => terms.int(rng.i64(-2..3)),
        2 => terms.number_term(&BigInt::from(rng.i128(..) >> rng.u8(..128)).into()),
        3 => terms.float(Some(f64::from_bits(rng.u64(..))).filter(|x| !x.is_nan()).unwrap_or(0.0)),
        4 => terms.string(&random_text(rng)),
        5..8 => random_name(rng, terms).into(),
        _ => {
            let (name, arity) = (random_name(rng, terms), [1, 1, 2, 2, 2, 3][rng.usize(..6)]);
            let args: Vec<_> =
                (0..arity).map(|_| random_term(rng, terms, variables, depth - 1)).collect();
            terms.compound(name, &args)
        }
    }
}

#[test]
fn what_is_written_with_quotes_reads_back() {
    let (mut rng, mut bench) = (Rng::with_seed(1), Bench::new());
    bench.declare(&[(150, "yf", "post"), (650, "xfy", "→"), (300, "fx", "A"), (350, "xfx", "e1")]);
    let variables = [bench.terms.new_var(), bench.terms.new_var()];
    let spaced = WriteOptions { spacing: true, ..WriteOptions::writeq() };
    for _ in 0..20_000 {
        let term = random_term(&mut rng, &mut bench.terms, &variables, 4);
        let stored = bench.terms.store(term).unwrap();
        for options in [&WriteOptions::writeq(), &WriteOptions::canonical(), &spaced] {
            let text = bench.write(term, options).unwrap();
            assert_eq!(bench.stored(&composed(&text)), stored, "{text}");
        }
    }
}

#[test]
fn it_reads_back_whatever_the_operators() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..600 {
        let mut bench = Bench::new();
        let priorities = [0, 1, 200, 200, 400, 500, 700, 999, 1000, 1100, 1200];
        let mut operators = Vec::new();
        for _ in 0..rng.usize(1..12) {
            let (priority, name) = (rng.choice(priorities).unwrap(), pick(&mut rng, NAMES));
            // `op/3` refuses the others.
            if name != "," && (name != "|" || priority == 0 || priority > 1000) {
                operators.push((priority, pick(&mut rng, "xfx xfy yfx fy fx xf yf"), name));
            }
        }
        bench.declare(&operators);
        let variables = [bench.terms.new_var()];
        for _ in 0..150 {
            let depth = rng.u8(1..4);
            let term = random_term(&mut rng, &mut bench.terms, &variables, depth);
            let stored = bench.terms.store(term).unwrap();
            let text = bench.write(term, &WriteOptions::writeq()).unwrap();
            let clause = format!("{} .", composed(&text));
            let read = Reader::new(&clause).read(&mut bench.terms, &bench.syntax).ok().flatten();
            let read = read.map(|sentence| bench.terms.store(sentence.term).unwrap());
            assert_eq!(read, Some(stored), "{text} with {operators:?}");
        }
    }
}

#[test]
fn garbage_never_panics() {
    const PIECES: &str =
        "( ( ) ) [ ] { } , | . .\n \n \t ' \" ` \\ \\x \\u % /* */ 0' 0x 1 1.0 1e _ X “";
    let (mut rng, mut bench) = (Rng::with_seed(2), Bench::new());
    bench.declare(&[(150, "yf", "post"), (400, "xf", "*"), (700, "xf", "-")]);
    for _ in 0..20_000 {
        let piece = |rng: &mut Rng| match rng.u8(..10) {
            0 => random_text(rng),
            1..5 => format!("{} ", pick(rng, NAMES)),
            _ => pick(rng, PIECES).into(),
        };
        let text: String = (0..rng.usize(..16)).map(|_| piece(&mut rng)).collect();
        let _ = (read_number(&text), bench.goal(&text));
        let source = Source::new("g.pl", &text);
        for error in bench.clauses(&text).into_iter().filter_map(Result::err) {
            assert!(error.diagnose(&source).render(false).contains("g.pl:"), "{text}");
        }
    }
}
