//! The readers, and what must hold of each whatever it is given.

use std::time::Duration;

use super::fuzz;
use super::mutation::{Corpus, files};
use crate::syntax::{Reader, Source, Syntax, WriteOptions, composed, read_goal, write_term};
use crate::term::Terms;
use crate::{Engine, Error, Lattice, Limits, Stepper};

#[test]
fn prolog_is_refused_with_a_place_or_reads_back_as_written() {
    let corpus = Corpus::new(
        files(&["programs", "library", "tests"], "pl"),
        r"( [ { f( f() () - + \+ :- --> -> ; | || , = ^ ** : $ dynamic mod 0' 0'' 0x 0b1 2'1 1.0 1.0Inf 1.5NaN 1_000 1e _ X '' ` \x41\ \u /* */ % [] {} '[]' '|' ',' -( .",
    );
    let check = |text: &String| {
        let Ok(source) = Source::decode("f.pl", text.clone().into()) else { return };
        let (terms, mut reader) = (&mut Terms::default(), Reader::new(&source.text));
        let syntax = Syntax::new(&mut terms.symbols);
        while let Some(clause) = reader.read(terms, &syntax).transpose() {
            let term = match clause {
                Ok(sentence) => sentence.term,
                Err(error) => {
                    assert!(error.diagnose(&source).render(false).contains("f.pl:"));
                    continue;
                }
            };
            // `writeq` gives `'$VAR'`, feature structures and the like a notation of their own.
            let has_notation = source.text.contains("'$");
            let options =
                if has_notation { WriteOptions::canonical() } else { WriteOptions::writeq() };
            let written = write_term(terms, &syntax.ops, term, &options).unwrap();
            let again = read_goal(&composed(&written), terms, &syntax).expect(&written).term;
            assert_eq!(terms.store(again).unwrap(), terms.store(term).unwrap(), "{written}");
        }
    };
    fuzz(3000, |rng| corpus.draw(rng, 6, 6), check);
}

/// For each of NLTK's formats, what the bundled grammars do not show of it.
const GRAMMARS: [(&str, &str); 6] = [
    (
        "cfg",
        "%start S\nS -> NP VP | S 'and' S \\\n | \"yes\" |\nNP -> 'kim' | NP NP\nVP -> 'sleeps'",
    ),
    (
        "pcfg",
        "Grammar with 3 productions (start state = S)\n S -> # '' A|<B> 'x\\'\\xe9' [1.0]\n \
         # -> '#' [1.0]\n '' -> [1.0]",
    ),
    ("pcfg", "S -> S S [0.25] | 'a' [0.5] | T [0.25]\nT -> S [.5] | [5e-1]"),
    (
        "fcfg",
        "% start S\nS[SEM=<?a(?b)>] -> N[AGR=(1)[N=?n], X->(1), SEM=?a] V[+FIN, SEM=?b]/?x\n\
         N[SEM=<\\P.exists x.(dog(x) & -P(x))>] -> 'a'\nV[SEM=<\\y.(y = z)>]/N -> 'b' |",
    ),
    (
        "fcfg",
        "S[A=(?a+?b), B={?a, c}] -> T[A=?a] T[A=?b]\nT[A=(x, 'y', 1), -C, D=None] -> 'a' | 'b'",
    ),
    (
        "ccg",
        ":- S, NP, N\nDet :: NP[sg]/N\na => Det {\\P.P}\nb => N {b}\nc => (S\\NP)/.,NP {\\x y.c(y,x)}\n\
         and => var\\.,var/.,var {\\x y.(x & y)}",
    ),
];

#[test]
fn a_grammar_is_refused_with_a_place_or_can_be_parsed_with() {
    const TOKENS: &str = r"-> => :: :- | [ ] ( ) [A= (1) ->(1) ?x ?n = + - / \ < > <\x. \P. x P(x) all & { } , . [0.5] [1] %start # S NP var 'a' *type* *slash*";
    let corpora = ["cfg", "pcfg", "fcfg", "ccg"].map(|extension| {
        let mut texts = files(&["programs", "tests"], extension);
        texts.extend(GRAMMARS.iter().filter(|it| it.0 == extension).map(|it| it.1.to_owned()));
        (format!("g.{extension}"), Corpus::new(texts, TOKENS))
    });
    let starts =
        ["S", "NP[NUM=pl]", "S[SEM=?s]/NP", "S[A=(1)[], B->(1), C=<\\x.f(x)>]", "(S\\NP)/NP"];
    let starts = Corpus::new(starts.map(String::from).into(), TOKENS);
    let make = |rng: &mut fastrand::Rng| {
        let (name, corpus) = rng.choice(&corpora).unwrap();
        let text = corpus.draw(rng, 60, 3);
        let words: Vec<&str> = if name == "g.ccg" {
            text.lines().filter_map(|line| Some(line.split_once("=>")?.0)).collect()
        } else {
            text.split('\'').skip(1).step_by(2).collect()
        };
        let sentence: Vec<&str> =
            (0..rng.u8(..5)).filter_map(|_| rng.choice(&words)).copied().collect();
        let sentence = sentence.join(" ");
        (name.as_str(), text, rng.bool().then(|| starts.draw(rng, 1, 2)), sentence)
    };
    fuzz(600, make, |(name, text, start, sentence)| {
        let mut engine = limited_engine();
        if let Err(error) = engine.load_text(name, text) {
            return assert!(error.to_string().contains(name), "{error}");
        }
        explain(engine.parser(start.as_deref()).and_then(|mut parser| {
            let is_accepted = !parser.parse(sentence)?.count.is_zero();
            let tree = parser.trees()?.next().transpose()?;
            assert_eq!(tree.is_some_and(|tree| !tree.0.to_string().is_empty()), is_accepted);
            Ok(())
        }));
    });
}

#[test]
fn a_lattice_is_refused_with_a_place_or_can_be_parsed() {
    let lattices = ["0 1 a\n1 2 b 0.5\n1 1 <eps> 2\n2 0 _\n2 1.5\n0", "3\t4\ta\n4 5 b/S\n4 5 c\n5"];
    let corpus = Corpus::new(
        lattices.map(String::from).into(),
        "0 1 2 a b _ <eps> -1 1e6 inf NaN 2147483647",
    );
    let grammars = ["'S' --> [a] | ['a b'] | 'S', 'S' | [].", "'S' --> [a], !, 'S'.  'S' --> [_]."];
    let make = |rng: &mut fastrand::Rng| (corpus.draw(rng, 8, 2), rng.choice(grammars).unwrap());
    fuzz(400, make, |(text, grammar)| {
        let lattice = match Lattice::read("l.fst", text.clone().into()) {
            Ok(lattice) => lattice,
            Err(error) => return assert!(error.to_string().contains("l.fst"), "{error}"),
        };
        let mut engine = limited_engine();
        engine.load_text("g.pl", grammar).unwrap();
        let mut parser = engine.parser(None).unwrap();
        parser.any_word(Some("_"));
        parser.tagged(true);
        explain(parser.parse_utterance((&lattice).into()).and_then(|parse| {
            assert_eq!(parser.trees()?.next().transpose()?.is_none(), parse.count.is_zero());
            parser.why_not_utterance((&lattice).into()).map(drop)
        }));
    });
}

#[test]
fn the_stepper_stays_put_at_a_bad_command_and_can_always_start_again() {
    const RUNS: [(&str, &str); 4] = [
        (include_str!("../../programs/closure.pl"), "c(1,Z)"),
        (include_str!("../../programs/dutch.pl"), "x(C,[lijkt_te,ontwijken],R)"),
        (":- strategy(earley). s --> s, s. s --> [a]. s --> [].", "s([a,a],R)"),
        (":- table p/1. p(X) :- dif(X,a), q(X), X > 0. q(1). q(X) :- p(X). q(b).", "p(X)"),
    ];
    const ARGUMENTS: [&str; 12] =
        ["", "", "", "", "1", "2", "7", "1 2", "2 1", "c/2", "x(_,[a|T],_)", "line 3"];
    let commands = Stepper::commands().filter(|&name| name != "quit").chain(["next"; 4]);
    let commands = commands.flat_map(|name| ARGUMENTS.map(|given| format!("{name} {given}")));
    let corpus = Corpus::new(commands.collect(), "0 1 2 3 item line / // : s p( _ X - .");
    let make = |rng: &mut fastrand::Rng| {
        let script: Vec<String> =
            (0..30).map(|count| corpus.draw(rng, 1, [0, 0, 2][count % 3])).collect();
        (rng.usize(..RUNS.len()), script)
    };
    fuzz(150, make, |(run, script)| {
        let ((program, goal), mut engine) = (RUNS[*run], limited_engine());
        engine.load_text("p.pl", program).unwrap();
        let mut stepper = Stepper::new(engine.trace(goal).unwrap()).unwrap();
        let opening = |stepper: &mut Stepper| {
            let mut lines = Vec::new();
            for command in ["rows 40", "restart", "next 2", "agenda"] {
                let mut keep = |line| {
                    lines.push(format!("{line:?}"));
                    Ok(())
                };
                stepper.execute(command, &mut keep).unwrap();
            }
            lines
        };
        let before = opening(&mut stepper);
        for command in script {
            let position = stepper.position();
            let outcome = stepper.execute(command, &mut |_| Ok(()));
            if outcome.as_ref().is_err_and(|error| error.to_string().contains("no command")) {
                assert_eq!(stepper.position(), position);
            }
            explain(outcome.map(drop));
        }
        assert_eq!(opening(&mut stepper), before);
    });
}

pub fn limited_engine() -> Engine {
    let mut limits = Limits::default();
    (limits.max_steps, limits.timeout) = (Some(20_000), Some(Duration::from_secs(20)));
    limits.max_memory = Some(1 << 30);
    let mut engine = Engine::new();
    engine.set_limits(limits);
    engine
}

/// Any error will do, if it can be put into words.
pub fn explain(outcome: Result<(), Error>) {
    assert!(outcome.err().is_none_or(|error| !error.to_string().is_empty()));
}
