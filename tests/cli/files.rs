//! Files give the same result however they were saved, or a message that names the cause.

use std::fs;
use std::io::{BufReader, Read, repeat};

use earlog::Corpus;

use crate::support::{check, run, run_file, utf8};

/// `text` as different editors would save it.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("plain", text.into()),
        ("marked", marked.clone().into()),
        ("joined", text.replace('\n', "\n\u{feff}").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("next line", text.replace('\n', "\u{85}").into()),
        ("line separator", text.replace('\n', "\u{2028}").into()),
        ("paragraphs in UTF-16", utf16(&text.replace('\n', "\u{2029}"), u16::to_be_bytes)),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(&windows, u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("blank lines", format!("\n{}", text.replace('\n', " \n\n \n")).into()),
        ("no final newline", text.trim_end().into()),
        ("decomposed", text.replace('é', "e\u{301}").into()),
    ]
}

const GRAMMARS: [(&str, &str); 5] = [
    ("pl", "% Drinks\ns --> s, s.\ns --> [café].\ns --> ['thé'].\n"),
    ("cfg", "# Drinks\n%start Sé\nSé -> Sé Sé | \\\n'café'\nSé -> 'thé'\n"),
    ("pcfg", "S -> S S [0.5] | 'café' [0.25]\nS -> 'thé' [0.25]\n"),
    ("fcfg", "% start S\nS[A=?a] -> S[A=?a] S[A=?a]\nS[A=é] -> 'café' | 'thé'\n"),
    ("ccg", ":- S, N\ncafé => N\nthé => S\\N\nthé => (S\\N)/N\n"),
];

#[test]
fn grammars_and_sentences_read_alike_however_they_were_saved() {
    let folder = tempfile::Builder::new().prefix("mes donne\u{301}es é").tempdir().unwrap();
    let lists = savings("café thé\ncafé thé café\nlait\n");
    for (extension, text) in GRAMMARS {
        let grammar = folder.path().join(format!("ma grammaire.{extension}"));
        let list = folder.path().join("à lire.txt");
        // Each is read with a list that was saved in another way.
        for ((how, saved), (other, sentences)) in savings(text).iter().zip(lists.iter().rev()) {
            // NLTK ends a continued line at a blank one.
            if *how == "blank lines" && extension == "cfg" {
                continue;
            }
            fs::write(&grammar, saved).unwrap();
            fs::write(&list, sentences).unwrap();
            let output = run(&["parse", utf8(&grammar), "--sentences", utf8(&list), "--count"]);
            // Type raising gives a CCG one more derivation, and composition another.
            let expected = if extension == "ccg" { ["2", "3", "0"] } else { ["1", "2", "0"] };
            assert_eq!(output.lines(), expected, "{extension}, {how}, {other}: {}", output.stderr);
        }
    }
}

#[test]
fn a_system_reads_alike_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let system = folder.path().join("mon système.pl");
    let text = include_str!("../../programs/systems/cyk.pl").replace(|c: char| !c.is_ascii(), "?");
    for (how, saved) in savings(&text) {
        fs::write(&system, saved).unwrap();
        let options = ["--system", utf8(&system), "--count", "-s", "a a a a"];
        let output = run_file("parse", ("g.cfg", "S -> S S | 'a'"), &options);
        assert_eq!(output.lines(), ["5"], "{how}: {}", output.stderr);
    }
}

#[test]
fn accents_match_in_goals_sentences_start_symbols_and_paths() {
    for (saved, typed) in [("é", "e\u{301}"), ("e\u{301}", "é")] {
        check(
            &format!("p(caf{saved}, \"{saved}\")."),
            &format!("p(caf{typed}, X)"),
            &["X = \"é\""],
        );
        let grammar = format!("S -> 'x'\nN{saved} -> 'caf{saved}'");
        let options = ["--start", &format!("N{typed}"), "-s", &format!("caf{typed}")];
        assert_eq!(run_file("parse", ("g.cfg", &grammar), &options).lines(), ["1", "(Né café)"]);
    }
    let folder = tempfile::tempdir().unwrap();
    let main = folder.path().join("main.pl");
    fs::write(folder.path().join("e\u{301}.pl"), "p(1).").unwrap();
    fs::write(&main, ":- consult('e\u{301}').").unwrap();
    assert_eq!(run(&["run", utf8(&main), "-q", "p(X)"]).lines(), ["X = 1"]);
    let goal = format!("open('{}/e\u{301}.pl', read, _S), read(_S, X)", utf8(folder.path()));
    check("", &goal, &["X = p(1)"]);
}

#[test]
fn an_escape_keeps_an_accent_apart() {
    check("", r"X = 'e\x301\', atom_length(X, N), X \== é", &[r"X = 'e\x301\', N = 2"]);
}

#[test]
fn a_slip_in_a_grammar_is_named() {
    let slips = [
        ("g.pl", "s → np, vp.", "`-->`"),
        ("g.pl", "s -> np, vp.", "`-->`"),
        ("g.pl", "s --> [‘kim’].", "curly quotes"),
        ("g.pl", "s --> np, vp\nnp --> [kim].", "missing full stop"),
        ("g.txt", "S -> NP VP", "`.cfg`"),
        ("g.txt", "S -> 'kim'", "`.cfg`"),
        ("g.cfg.txt", "S -> 'kim'", "only its last extension"),
        ("g.ccg.txt", ":- S\nkim => S", "only its last extension"),
        ("g.cfg", "S -> NP\u{200b} VP", "a zero-width space"),
        ("g.cfg", "S → NP VP", "a rule's arrow"),
        ("g.cfg", "S --> NP VP", "a rule's arrow"),
        ("g.cfg", "S -> NP VP.", "ends with its line"),
        ("g.cfg", "S -> “kim”", "curly quotes"),
        ("g.pcfg", "S -> 'kim’ [1.0]", "curly quotes"),
        ("g.fcfg", "S → NP VP", "a rule's arrow"),
        ("g.fcfg", "S[A=‘b’] -> 'kim'", "curly quotes"),
        ("g.fcfg", "S -> ‘kim’", "curly quotes"),
        ("g.ccg", ":- S\nkim → S", "expected `=>`"),
    ];
    for (name, text, cause) in slips {
        run_file("check", (name, text), &[]).expect_status(2).expect_message(&[name, cause]);
    }
}

#[test]
fn a_corpus_is_read_no_further_than_it_is_needed() {
    let endless = b"\xff\xfe\n\x01\r\0".chain(repeat(b'a'));
    // One byte of U+010A is that of a line feed.
    assert_eq!(Corpus::new("c", BufReader::new(endless)).next().unwrap().unwrap(), "\u{10a}");
    let mut zeros = Corpus::new("c", BufReader::new(repeat(0)));
    assert!(zeros.next().unwrap().unwrap_err().to_string().contains("binary file"));
    assert!(zeros.next().is_none());
}

#[test]
fn a_listing_shows_the_features_that_literals_share() {
    let grammar =
        "S -> L[N=?n] R[N=?n]\nL[N=sg] -> 'a'\nR[N=sg] -> 'b'\nR[N=pl] -> 'c'\nL[N=pl] -> 'd'";
    let output = run_file("run", ("g.fcfg", grammar), &["-q", "listing('S')"]);
    let value = |name| output.stdout.split_once(name).and_then(|(_, rest)| rest.split(']').next());
    assert!(value("L[N=").is_some() && value("L[N=") == value("R[N="), "{output:?}");
}

#[test]
fn a_word_that_is_not_what_it_seems_gets_a_warning() {
    for name in ["g.cfg", "g.fcfg"] {
        for (text, cause) in
            [("S -> 'kim’ | ‘lee'", "curly quotes"), ("S -> 'kim\u{200b}'", "zero-width space")]
        {
            run_file("parse", (name, text), &["-s", "kim"])
                .expect_status(1)
                .expect_message(&[cause]);
        }
        let meant =
            run_file("parse", (name, "S -> 'l’eau' | '‘' | '’' | 'rock’n’roll'"), &["-s", "l’eau"]);
        assert_eq!(meant.expect_status(0).stderr, "");
    }
}
