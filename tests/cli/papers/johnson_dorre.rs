//! *Memoization of Coroutined Constraints*.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{assert_diverges, field, items, program, renamed};
use crate::support::{check, check_with, run_query, run_with_input, sorted};

const CLUSTER: &str = "x(C,[lijkt_te,ontwijken],R)";
const SENTENCE: &str = "frits opzettelijk marie lijkt_te ontwijken";

/// The first goes to the deducer, and the second to the machine.
const DRIVERS: [&str; 2] = ["--control=memo_first", "--control=leftmost"];

/// With the paper's abbreviations.
const FIGURE_3: &str = r"
    0.1[0] P x(A,[lt,o],B) :- x(A,[lt,o],B)
    0.2[1] T x(A,[lt,o],B) :- x(A/C,[lt,o],D), x(C,D,B)
    0.3[1] T x(A,[lt,o],B) :- x(C,[lt,o],D), x(A\C,D,B)
    0.4[1] P x(A,[lt,o],[o]) :- lex(lt,A)
    0.5[4] S x(A/#B,[lt,o],[o]) :- add(s\np/(s\np),C), div(C,A/B)
    0.6[2,5] T x(A,[lt,o],B) :- add(s\np/(s\np),C), div(C,A/D), x(#D,[o],B)
    1.7[6] P x(A,[o],B) :- x(A,[o],B)
    1.8[7] T x(A,[o],B) :- x(A/C,[o],D), x(C,D,B)
    1.9[7] T x(A,[o],B) :- x(C,[o],D), x(A\C,D,B)
    1.10[7] P x(A,[o],[]) :- lex(o,A)
    1.11[10] S x(#A,[o],[]) :- add(s\np\np,A)
    0.12[6,11] S x(A,[lt,o],[]) :- add(s\np\np,B), add(s\np/(s\np),C), div(C,A/B)
    0.13[2,12] T x(A,[lt,o],B) :- add(s\np\np,C), add(s\np/(s\np),D), div(D,A/E/C), x(E,[],B)
    2.14[13] P x(A,[],B) :- x(A,[],B)
    2.15[14] T x(A,[],B) :- x(A/C,[],D), x(C,D,B)
    2.16[14] T x(A,[],B) :- x(C,[],D), x(A\C,D,B)
    0.17[3,12] T x(A,[lt,o],B) :- add(s\np\np,C), add(s\np/(s\np),D), div(D,E/C), x(A\E,[],B)
    1.18[9,11] T x(A,[o],B) :- add(s\np\np,C), x(A\#C,[],B)
    0.19[3,5] T x(A,[lt,o],B) :- add(s\np/(s\np),C), div(C,D/E), x(A\(D/#E),[o],B)";

/// Each row of the figure as its label, its tag and its clause.
fn figure() -> Vec<[String; 3]> {
    let row = |line: &str| {
        let parts: Vec<&str> = line.trim().splitn(3, ' ').collect();
        [parts[0].to_owned(), parts[1].to_owned(), renamed(parts[2])]
    };
    FIGURE_3.trim().lines().map(row).collect()
}

fn row(item: &Value) -> [String; 3] {
    let parents = item["from"].to_string().replace("[]", "[0]");
    let short =
        [("lijkt_te", "lt"), ("ontwijken", "o"), ("add_adjuncts", "add"), ("division", "div")];
    [
        format!("{}.{}{parents}", item["table"], item["id"]),
        field(item, "tag")[..1].to_uppercase(),
        short.iter().fold(field(item, "clause"), |text, (long, short)| text.replace(long, short)),
    ]
}

fn tables(items: &[Value]) -> usize {
    items.iter().map(|item| item["table"].as_u64()).collect::<BTreeSet<_>>().len()
}

/// The Dutch grammar without the directives that start with `prefix`.
fn dutch_without(prefix: &str) -> String {
    let text = program("dutch");
    text.lines().filter(|line| !line.starts_with(prefix)).collect::<Vec<_>>().join("\n")
}

/// How many literals each answer has in its residue.
#[track_caller]
fn residues(program: &str, query: &str, options: &[&str]) -> Vec<usize> {
    let output =
        run_query(&[options, &["--format=json", "--max-steps=100000"]].concat(), program, query);
    assert!(matches!(output.status, 0 | 1), "{output:?}");
    let size = |answer: &Value| answer["constraints"].as_array().map_or(0, Vec::len);
    sorted(output.json().iter().map(size).collect())
}

fn count(sentence: &str, driver: &str) -> String {
    let args = ["parse", "-", "--count", "--format=json", driver, "-s", sentence];
    run_with_input(&args, &program("dutch")).counts().concat()
}

fn long_sentence(adverbs: usize, verbs: usize) -> String {
    let (adverbs, verbs) = ("opzettelijk ".repeat(adverbs), "te_lijken ".repeat(verbs));
    format!("frits {adverbs}marie lijkt_te {verbs}ontwijken")
}

#[test]
fn figure_3_item_for_item() {
    for name in ["dutch", "dutch_rules"] {
        let derived = items(&program(name), CLUSTER, "");
        assert_eq!(derived.iter().map(row).collect::<Vec<_>>(), figure(), "{name}");
        for item in derived.iter().filter(|item| item["tag"] == "table") {
            assert!(field(item, "selected").starts_with("x("), "{item}");
        }
    }
}

#[test]
fn figure_3_in_the_papers_notation() {
    let output = run_with_input(&["trace", "-", "-q", CLUSTER], &program("dutch"));
    let labels: Vec<_> = output.lines().iter().map(|line| line.split(" x(").next()).collect();
    let expected: Vec<_> =
        figure().iter().map(|[label, tag, _]| format!("{label} {tag}")).collect();
    assert_eq!(labels, expected.iter().map(|label| Some(label.as_str())).collect::<Vec<_>>());
}

#[test]
fn every_agenda_gives_the_same_items() {
    let unnumbered = |[_, tag, clause]: [String; 3]| (tag, clause);
    for agenda in ["--agenda fifo", "--agenda lifo", "--agenda smallest"] {
        let derived = items(&program("dutch"), CLUSTER, agenda);
        let rows = sorted(derived.iter().map(row).map(unnumbered).collect());
        assert_eq!(rows, sorted(figure().into_iter().map(unnumbered).collect()), "{agenda}");
    }
}

#[test]
fn leftmost_control_takes_22_items() {
    let derived = items(&program("dutch"), CLUSTER, "--control leftmost");
    assert_eq!((derived.len(), tables(&derived)), (22, 3));
    // The order of a residue means nothing, so answers are compared part by part.
    let parts = |line: &str| sorted(line.split(", ").map(renamed).collect());
    let answers = |driver| {
        sorted(
            run_query(&[driver], &program("dutch"), CLUSTER)
                .lines()
                .into_iter()
                .map(parts)
                .collect(),
        )
    };
    assert_eq!(answers(DRIVERS[0]), answers(DRIVERS[1]));
}

#[test]
fn delays_tables_and_abstraction_are_each_needed() {
    assert_diverges(&dutch_without(":- delay"), CLUSTER, "--tabling declared");
    assert_diverges(&program("dutch"), CLUSTER, "--strategy sld");
    assert_diverges(&dutch_without(":- table"), CLUSTER, "--tabling declared");
    assert_diverges(&program("dutch"), CLUSTER, "--abstract none");
}

#[test]
fn a_delay_pattern_is_unified_with_the_literal() {
    for condition in ["var(C)", "(nonvar(C), C = X/Y, var(X), var(Y))"] {
        let delays = ["division", "add_adjuncts"]
            .map(|name| format!("\n:- delay({name}(_, C), {condition})."))
            .concat();
        assert_diverges(&(dutch_without(":- delay") + &delays), CLUSTER, "--tabling declared");
    }
}

#[test]
fn reuse_of_subsuming_tables_stands_in_for_abstraction() {
    let options = ["--abstract=none", "--agenda=fifo", "--blocking=subsumption"];
    assert_eq!(residues(&program("dutch"), CLUSTER, &options), [2, 3]);
    items(&program("dutch"), CLUSTER, &options.join(" "));
}

#[test]
fn answers_have_their_residues() {
    let rows: [(&str, &[usize]); 5] = [
        (CLUSTER, &[2, 3]),
        ("x(s,[frits,opzettelijk,marie,lijkt_te,ontwijken],[])", &[0]),
        ("x(C,[frits,opzettelijk,marie,lijkt_te,ontwijken],[])", &[1, 3]),
        ("x(C,[marie,lijkt_te,ontwijken],[])", &[3]),
        ("x(C,[frits,marie,ontwijken],[])", &[]),
    ];
    for (query, expected) in rows {
        for driver in DRIVERS {
            assert_eq!(residues(&program("dutch"), query, &[driver]), expected, "{query} {driver}");
        }
        assert_eq!(residues(&program("dutch_rules"), query, &[]), expected, "{query}");
    }
}

#[test]
fn sentence_1_has_seven_tables_and_two_derivations() {
    let query = format!("x(s,[{}],[])", SENTENCE.replace(' ', ","));
    assert_eq!(tables(&items(&program("dutch"), &query, "")), 7);
    assert_eq!(DRIVERS.map(|driver| count(SENTENCE, driver)), ["2", "2"]);
}

#[test]
fn long_clusters() {
    for driver in DRIVERS {
        assert_eq!(count(&long_sentence(3, 6), driver), "120", "{driver}");
        assert_eq!(count(&long_sentence(4, 8), driver), "715", "{driver}");
    }
    let query = format!("x(s,[{}],[])", long_sentence(3, 6).replace(' ', ","));
    let derived = items(&program("dutch"), &query, "--blocked");
    // The paper keeps the solutions that earlog blocks as repeats.
    let repeats = derived.iter().filter(|item| item["id"].is_null()).count();
    assert_eq!((derived.len(), repeats), (9353, 91));
}

#[test]
fn meanings_tell_the_two_derivations_apart() {
    let query = format!("x(s(M),[{}],[])", SENTENCE.replace(' ', ","));
    let scopes = [
        "M = deliberately(seem(avoid(frits,marie)))",
        "M = seem(deliberately(avoid(frits,marie)))",
    ];
    for driver in DRIVERS {
        check_with(&[driver], &program("dutch_meanings"), &query, &scopes);
    }
}

#[test]
fn a_cyclic_graph_keeps_each_solution_once() {
    let graph = ":- table p/2. p(X,Y) :- p(X,Z), e(Z,Y). p(X,Y) :- e(X,Y). e(1,2). e(2,1).";
    let derived = items(graph, "p(1,Y)", "");
    let solutions = derived.iter().filter(|item| item["tag"] == "solution");
    assert_eq!(sorted(solutions.map(|item| field(item, "clause")).collect()), ["p(1,1)", "p(1,2)"]);
}

#[test]
fn residues_are_multisets_that_do_not_pile_up() {
    let delayed = ":- table p/1. :- delay(c(X,_), var(X)). c(a,b).";
    for driver in [DRIVERS[0], DRIVERS[1], "--strategy=earley"] {
        let sizes = |clauses| {
            residues(&format!("{delayed} {clauses}"), "p(X)", &[driver, "--blocking=variant"])
        };
        assert_eq!(sizes("p(_). p(X) :- p(X), c(X,_)."), [0, 1], "{driver}");
        assert_eq!(sizes("p(X) :- c(X,1), c(X,2). p(X) :- c(X,2), c(X,1)."), [2], "{driver}");
        assert_eq!(sizes("p(X) :- c(X,_), c(X,_). p(X) :- c(X,_)."), [1, 2], "{driver}");
    }
}

#[test]
fn a_conjunctive_table_fails_finitely() {
    let (text, goal) = (program("even_odd"), "even(X), odd(X)");
    let derived = items(&text, goal, "");
    assert_eq!((derived.len(), tables(&derived)), (4, 1));
    check(&text, goal, &["false"]);

    let apart = "--control leftmost --tabling all";
    assert_diverges(&text, goal, apart);
    let options = ["--control=leftmost", "--select=leftmost", "--tabling=all", "--max-steps=5000"];
    run_query(&options, &text, goal).expect_status(3);
}
