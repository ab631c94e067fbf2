//! NLTK's `.pcfg`, `.fcfg` and `.ccg`, and feature structures in Prolog.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::support::{
    Output, check, count_parses, execute, required, run, run_file, run_query, shared, sorted, utf8,
};

fn files_in(folder: PathBuf) -> Vec<PathBuf> {
    sorted(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect())
}

/// Counts, trees and answers are NLTK's, on so many sentences of each grammar.
fn compare_with_nltk(grammars: &[PathBuf], sentences: &str) {
    let import = Command::new("python3").args(["-c", "import nltk"]).output();
    let Some(_) = required(import.ok().filter(|it| it.status.success()), "NLTK") else { return };
    let args = ["tests/conformance/formats.py", env!("CARGO_BIN_EXE_earlog"), sentences];
    let output = execute(Command::new("python3").args(args).args(grammars), "");
    assert_eq!(output.status, 0, "{}{}", output.stdout, output.stderr);
    assert_eq!(output.lines().len(), grammars.len());
}

#[test]
fn nltks_own_grammars_parse_as_in_nltk() {
    let Some(folder) = shared().map(|shared| shared.join("grammars")) else { return };
    let grammars = ["book_grammars", "sample_grammars"].map(|name| files_in(folder.join(name)));
    compare_with_nltk(&grammars.concat(), "24");
}

#[test]
fn each_construct_parses_as_in_nltk() {
    let mut grammars = files_in("tests/conformance/grammars".into());
    grammars.extend(["fcfg", "pcfg", "ccg"].map(|it| format!("programs/orchard.{it}").into()));
    compare_with_nltk(&grammars, "40");
}

fn parse(grammar: (&str, &str), sentence: &str, options: &[&str]) -> Output {
    run_file("parse", grammar, &[&["-s", sentence], options].concat())
}

#[track_caller]
fn check_answer(grammar: (&str, &str), sentence: &str, expected: &str) {
    assert_eq!(parse(grammar, sentence, &["--trees", "0"]).lines(), ["1", expected]);
}

#[test]
fn each_fault_is_shown_in_its_place() {
    let faults = [
        ("g.pcfg", "S -> 'a' [1.5]", "1:10", "expected a probability"),
        ("g.pcfg", "S -> A [1]\nA -> 'a' [0.5] | 'b'", "2:1", "`A` add up to 0.5"),
        ("g.fcfg", "S -> A[F=a G=b]", "1:12", "expected `,` or `]`"),
        ("g.fcfg", "S -> A[F=a, F=b]", "1:13", "already has a value"),
        ("g.fcfg", "S -> A[F]", "1:9", "expected `=`"),
        ("g.fcfg", "S -> A[F='a]", "1:10", "no closing quote"),
        ("g.fcfg", "S -> A[F->(1)]", "1:11", "known tag"),
        ("g.fcfg", "S -> A[F=(1)[G->(1)]]", "1:17", "cannot contain itself"),
        ("g.fcfg", "S[M=<f(a] -> 'a'", "1:5", "no closing `>`"),
        ("g.fcfg", "S[M=<a & >] -> 'a'", "1:10", "expected a formula"),
        ("g.fcfg", "S[M=<\\dog.a>] -> 'a'", "1:7", "expected a variable"),
        ("g.fcfg", "S -> A\nA[M=<(\\P.P(P))(\\P.P(P))>] -> 'a'", "2:1", "could not be reduced"),
        ("g.fcfg", "A[M=<\\P.P(P)>] -> 'a'\n%start S\nS[M=<?m(?m)>] -> A[M=?m]", "3:1", "reduced"),
        ("g.ccg", "a => S", "1:1", "no basic categories"),
        ("g.ccg", ":- S\na => S/NP", "2:8", "`NP` is neither"),
        ("g.ccg", ":- S\na => (S/S", "2:10", "expected `)`"),
        ("g.ccg", ":- S\na => S\\", "2:7", "no argument"),
        ("g.ccg", ":- S\na S", "2:3", "expected `=>`"),
        ("g.ccg", ":- S\na => S {f(}", "2:11", "expected a formula"),
    ];
    for (name, text, place, message) in faults {
        let place = format!("{name}:{place}\n");
        parse((name, text), "a", &[]).expect_status(2).expect_message(&[&place, message]);
    }
}

#[test]
fn deep_brackets_are_refused_and_long_runs_are_read() {
    let many = |text: &str| text.repeat(50_000);
    for (name, text) in [
        ("g.fcfg", format!("S{} -> 'a'", many("[F="))),
        ("g.fcfg", format!("S{} -> 'a'", many("/S"))),
        ("g.fcfg", format!("S[F={}] -> 'a'", many("("))),
        ("g.fcfg", format!("S[F=<{}a>] -> 'a'", many("-"))),
        ("g.fcfg", format!("S[F=<{}a>] -> 'a'", many("f("))),
        ("g.ccg", format!(":- S\na => {}", many("("))),
    ] {
        parse((name, &text), "a", &[]).expect_status(2).expect_message(&["nested more than"]);
    }
    let conjunction = format!("S[F=<(on{})>]", many(" & on"));
    check_answer(("g.fcfg", &format!("{conjunction} -> 'a'")), "a", &format!("S = {conjunction}"));
}

#[test]
fn a_start_symbol_may_have_features_and_a_meaning() {
    let count = |grammar: &str, start: &str, sentence: &str| {
        let grammar = format!("programs/orchard.{grammar}");
        run(&["parse", &grammar, "--start", start, "-s", sentence, "--format", "json"])
            .counts()
            .concat()
    };
    assert_eq!(count("fcfg", "NP", "some pears"), "1");
    assert_eq!(count("fcfg", "NP[AGR=[NUM=pl]]", "some pears"), "1");
    assert_eq!(count("fcfg", "NP[AGR=[NUM=sg]]", "some pears"), "0");
    assert_eq!(count("fcfg", "VP[FORM=base]/NP", "eat"), "1");
    assert_eq!(count("fcfg", "VP", "eat"), "0");
    assert_eq!(count("fcfg", "N/NP", "pear"), "0");
    assert_eq!(count("fcfg", "S[SEM=<all y.(pear(y) -> fall(y))>]", "every pear falls"), "1");
    assert_eq!(count("fcfg", "S[SEM=<all y.(pear(y) -> fall(y))>]", "every wasp falls"), "0");
    assert_eq!(count("ccg", "S\\NP[sg]", "picks pears"), "1");
    assert_eq!(count("ccg", "S {fall(ada)}", "Ada falls"), "1");
    assert_eq!(count("ccg", "S {fall(ben)}", "Ada falls"), "0");
    assert_eq!(count("pcfg", "NP", "pears in trees"), "1");

    let with = |start| run(&["parse", "programs/orchard.fcfg", "--start", start, "-s", "Ada"]);
    assert!(with("NP[AGR=[PER=?p]]").stdout.ends_with(", p = 3\n"));
    with("NP[NUMBER=sg]").expect_status(0).expect_message(&["no rule uses `NUMBER`"]);
    with("NP[").expect_status(2).expect_message(&["start symbol:1:"]);
    with("PP").expect_status(2).expect_message(&["has no rules"]);
}

#[test]
fn the_first_rule_gives_the_start_symbol_but_not_its_meaning() {
    let grammar = "S[SEM=<?f(ada)>] -> V[SEM=?f]\nV[SEM=<\\x.run(x)>] -> 'runs'";
    check_answer(("g.fcfg", grammar), "runs", "S = S[SEM=<run(ada)>]");
}

#[test]
fn a_category_may_have_a_variable_for_its_name() {
    let grammar = "S -> NP VP\n?c[+CO] -> ?c[-CO] 'and' ?c\nNP[-CO] -> 'we'\nVP[-CO] -> 'go'";
    let sentences = ["we and we go and go", "we and go go", "we and we and we go"];
    assert_eq!(count_parses(("g.fcfg", grammar), &sentences), ["1", "0", "1"]);
}

#[test]
fn a_category_may_have_the_name_of_a_built_in() {
    let grammar = "S -> call phrase findall\ncall -> 'a'\nphrase -> 'b'\nfindall -> 'c'";
    let output = parse(("g.fcfg", grammar), "a b c", &[]);
    assert_eq!(output.lines(), ["1", "(S[] (call[] a) (phrase[] b) (findall[] c))"]);
}

#[test]
fn a_grammar_may_be_in_several_files() {
    let folder = tempfile::tempdir().unwrap();
    let counts = |files: [(&str, &str); 2]| {
        let paths = files.map(|(name, _)| folder.path().join(name));
        paths.iter().zip(files).for_each(|(path, (_, text))| fs::write(path, text).unwrap());
        let options = ["--count", "-s", "we go", "-s", "we goes"];
        run(&[&["parse", utf8(&paths[0]), utf8(&paths[1])], &options[..]].concat()).stdout
    };
    let words = "N[NUM=pl, PER=1] -> 'we'\nV[NUM=pl] -> 'go'\nV[NUM=sg] -> 'goes'";
    assert_eq!(counts([("a.fcfg", "S -> N[NUM=?n] V[NUM=?n]"), ("b.fcfg", words)]), "1\n0\n");
    let words = "go => S\\NP[pl]\ngoes => S\\NP[sg]";
    assert_eq!(counts([("a.ccg", ":- S, NP\nwe => NP[pl]"), ("b.ccg", words)]), "1\n0\n");
}

#[test]
fn a_name_in_a_meaning_is_not_a_word() {
    for grammar in ["programs/orchard.fcfg", "programs/orchard.ccg"] {
        let output = run(&["parse", grammar, "-s", "ada falls", "--format", "json"]);
        assert_eq!(output.json()[0]["unknown_words"], serde_json::json!(["ada"]));
    }
}

#[test]
fn rules_that_share_their_opening_give_the_same_trees() {
    let mut grammar = "S[N=?n] -> A[N=?n]\nA[N=0] -> 'a'\nB[N=?n] -> 'b' A[N=?n] |\n".to_owned();
    for number in 0..250 {
        let (next, other) = ((number + 1) % 7, number % 5);
        grammar += &format!("A[N={next}, R={number}] -> A[N={}] B[N={other}] 'c'\n", number % 3);
    }
    let trees = |options: &[&str]| {
        let output =
            parse(("g.fcfg", &grammar), "a b a c", &[options, &["--trees", "all"]].concat());
        sorted(output.lines()).join("\n")
    };
    // The rules that fit are those whose number 15 divides.
    assert_eq!(trees(&[]).lines().filter(|line| line.starts_with("(S")).count(), 17);
    assert_eq!(trees(&[]), trees(&["--no-shortcuts"]));
}

#[test]
fn slashes_keep_their_directions_and_marks() {
    let lexicon = ":- S, NP, N\nwho => N/(S\\NP)\nran => S\\NP\nsaw => S/NP\nis => S/N";
    assert_eq!(count_parses(("g.ccg", lexicon), &["is who saw"]), ["0"]);
    assert_ne!(count_parses(("g.ccg", lexicon), &["is who ran"]), ["0"]);

    // `a b c` needs crossed composition. `b e a` has one parse with harmonic composition.
    for (marks, crossed, harmonic) in [("", "1", "2"), (".", "0", "2"), (",", "0", "1")] {
        let lexicon = format!(":- S, A, B\na => A\nb => S/{marks}B\nc => B\\A\ne => B/A");
        assert_eq!(count_parses(("g.ccg", &lexicon), &["a b c", "b e a"]), [crossed, harmonic]);
    }
}

#[test]
fn a_word_may_have_two_meanings_in_one_category() {
    let output = parse(("g.ccg", ":- S\na => S {yes}\na => S {no}"), "a", &["--trees", "0"]);
    assert_eq!(sorted(output.lines()), ["2", "SEM = no", "SEM = yes"]);
}

#[test]
fn a_finite_lexicon_generates_its_sentences_and_stops() {
    let output = run_file("generate", ("g.ccg", ":- S, NP\nwe => NP\ngo => S\\NP"), &[]);
    assert_eq!(output.expect_status(0).lines(), ["we go"]);
}

#[test]
fn a_trace_shows_what_literals_share() {
    let grammar = "S -> A[F=?f, G=?g] B[F=?f]\nA -> 'a'\nB -> 'b'";
    let output = run_file("trace", ("g.fcfg", grammar), &["-s", "a b"]);
    assert!(output.lines()[1].contains("«'A'(A[F=?A],[a,b],C)», 'B'(B[F=?A],C,[])"), "{output:?}");
}

const TYPES: &str = ":- use_module(library(features)).
    :- features(agr, [num, per]).  :- features(np, [agr, case, wh]).";

#[test]
fn feature_structures_unify_and_print_in_prolog() {
    let query = "X = np([case=nom, agr=agr([num=sg])]), X = np([+wh, agr=agr([per=1+2])])";
    check(TYPES, query, &["X = np[agr=agr[num='sg', per=1+2], case='nom', +wh]"]);
    check(TYPES, "_X = np([case=nom]), _X = np([case=acc])", &["false"]);
    check(TYPES, "X = f(np([case=C, wh=C]))", &["X = f(np[case=?C, wh=?C])"]);
    check(TYPES, "feature(agr:num, np([agr=agr([num=sg])]), N)", &["N = sg"]);
    check(TYPES, "feature_pairs(agr([num=a, per=b]), T, P)", &["T = agr, P = [num=a,per=b]"]);
    check(TYPES, "X = np([a, b])", &["X = np([a,b])"]);
    check("", "X = np([case=nom])", &["X = np([case=nom])"]);

    run_query(&[], &format!("{TYPES}\np(np([num=sg]))."), "true")
        .expect_status(2)
        .expect_message(&["`np:num` does not exist", ":3:"]);
    run_query(&[], TYPES, "X = np([agr=X])").expect_status(2).expect_message(&["occurs"]);
}

#[test]
fn a_key_keeps_the_chosen_paths() {
    // Each call has a longer `case`, so only a key that drops it ends.
    let program = format!(
        "{TYPES} :- table np//1.  :- abstract(np(features([agr:num]), +, _)).
        np([agr=A, case=C]) --> np([agr=A, case=more(C)]), [and].
        np([agr=agr([num=sg, per=3])]) --> [she]."
    );
    let query = "phrase(np([agr=agr([num=sg, per=3]), case=nom, +wh]), [she,and])";
    let trace = crate::support::run_with_input(&["trace", "-", "-q", query], &program);
    let keys: Vec<_> = trace.lines().into_iter().filter(|line| line.contains("] P np(")).collect();
    assert!(keys[0].contains("P np(np[agr=agr[num='sg', per=?A], case=?B, wh=?C],"), "{keys:?}");
    crate::support::check_with(&["--tabling", "declared"], &program, query, &["true"]);
}
