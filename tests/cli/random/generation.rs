//! `generate`, held to `parse` on every short string, for grammars that are not pure.

use fastrand::Rng;

use crate::support::{run_file, run_file_with_input, sorted};

const WORDS: [&str; 3] = ["a", "b", "c"];
const LONGEST: usize = 4;
const NONTERMINALS: usize = 4;

const HELPERS: &str = "
    word(a, p).  word(b, q).  word(c, q).
    first(W) :- word(W, _), !.
    other(W, X) :- ( word(W, X) -> fail ; true ).
    peek(W), [W] --> [W].
    end([], []).
    twice(G) --> G, G.
";

/// Every word that a rule reads is one of `WORDS`. Recursion comes only after a word.
fn body(rng: &mut Rng, head: usize, mut has_read: bool, depth: usize, is_local: bool) -> String {
    let mut items = vec!["[]".to_owned()];
    for _ in 0..rng.usize(1..4) {
        let (word, value) = (rng.choice(WORDS).unwrap(), rng.choice(["X", "Y", "p", "q"]).unwrap());
        let callees = if has_read { 0 } else { head + 1 }..NONTERMINALS;
        let kind = rng.u8(..if is_local { 19 } else { 22 });
        let callee = rng.choice(callees).map_or("[]".into(), |it| format!("n{it}({value})"));
        let mut part = || body(rng, head, has_read, depth.saturating_sub(1), is_local);
        items.push(match kind {
            0..4 => format!("[{word}]"),
            4 => format!("[W], {{ word(W, {value}) }}"),
            5..9 => callee,
            9 | 10 => "!".into(),
            11 if depth > 0 => format!("( {} -> {} ; {} )", part(), part(), part()),
            12 if depth > 0 => format!("( {} ; {} )", part(), part()),
            13 if depth > 0 => format!("\\+ ( {} )", part()),
            14 => format!("{{ X {} {value} }}", rng.choice(["=", "==", "\\==", "\\="]).unwrap()),
            15 => format!("{{ {}(X) }}", rng.choice(["var", "nonvar", "atom"]).unwrap()),
            16 => format!("{{ dif(V, {word}) }}, [V], {{ word(V, _) }}"),
            17 => "{ first(W) }".into(),
            18 => format!("{{ other(W, {value}) }}"),
            19 => format!("peek({word})"),
            20 => "end".into(),
            21 => format!("twice(([{word}], {callee}))"),
            _ => callee,
        });
        has_read |= kind <= 4;
    }
    items[rng.usize(..2)..].join(", ")
}

fn grammar(seed: u64) -> String {
    let (mut rng, mut text) = (Rng::with_seed(seed), String::from(":- style_check(-singleton).\n"));
    for head in 0..NONTERMINALS {
        for _ in 0..rng.usize(2..4) {
            let value = rng.choice(["X", "X", "p", "q"]).unwrap();
            let body = body(&mut rng, head, false, 2, !seed.is_multiple_of(3));
            text += &format!("n{head}({value}) --> {body}.\n");
        }
    }
    text + HELPERS
}

fn strings() -> Vec<String> {
    let mut all = vec![Vec::new()];
    for next in 0.. {
        if all[next].len() == LONGEST {
            break;
        }
        let longer = WORDS.map(|word| [&all[next][..], &[word]].concat());
        all.extend(longer);
    }
    all.iter().map(|words| words.join(" ")).collect()
}

#[test]
fn generate_gives_exactly_what_parse_accepts() {
    let (strings, mut total) = (strings(), 0);
    let options = strings.iter().flat_map(|string| ["-s", string]);
    let options: Vec<&str> = ["--count", "--format=json"].into_iter().chain(options).collect();
    for text in (0..100).map(grammar) {
        let counts = run_file_with_input("parse", ("g.pl", &text), &options, "").counts();
        assert_eq!(counts.len(), strings.len(), "{text}");
        let accepted = strings.iter().zip(counts).filter(|(_, count)| count != "0");
        let accepted: Vec<&str> = accepted.map(|(string, _)| string.as_str()).collect();

        let limits = [&format!("--max-length={LONGEST}"), "--max-steps=2000000"];
        let output = run_file("generate", ("g.pl", &text), &limits);
        assert_eq!(output.status, i32::from(accepted.is_empty()), "{text}\n{output:?}");
        assert!(output.lines().iter().map(|line| line.len()).is_sorted(), "{text}");
        total += accepted.len();
        assert_eq!(sorted(output.lines()), sorted(accepted), "{text}");
    }
    assert!(total > 150, "the grammars have only {total} sentences");
}
