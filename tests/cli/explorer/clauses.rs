//! The page has the clauses of the text trace, and draws their feature structures.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{explore, go_to, show, write_page};
use crate::browser::Browser;
use crate::support::{run, run_with_input, utf8};

/// For the programs whose comments have no command, and which have no query.
const COMMANDS: &[(&str, &str)] = &[
    ("orchard.ccg", "-s 'Ada falls'"),
    ("orchard.fcfg", "-s 'what does every wasp eat'"),
    ("orchard.pcfg", "-s 'wasps fall'"),
    ("tutorial/grammar.pl", "-s 'the dogs near kim sleep'"),
    ("tutorial/rule.pl", "-q 'meaning_first([p(_),p(a)],L)'"),
];
/// How many rows of each page are opened. All are compared in its record.
const OPENED: usize = 8;

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The arguments of `trace` for a program's first example, less those that only `parse` takes.
fn example(program: &Path) -> Option<Vec<String>> {
    let (name, text) = (utf8(program), fs::read_to_string(program).ok()?);
    let text = text.replace("\\\n%", "").replace("\\\n#", "").replace("\\\n;", "");
    let commands = text.lines().filter_map(|line| {
        let words =
            shlex::split(line.strip_prefix(['%', '#', ';'])?.trim().strip_prefix("earlog ")?)?;
        words.iter().any(|word| word == "-s" || word == "-q").then_some(words)
    });
    let given = COMMANDS.iter().filter(|(file, _)| name.ends_with(file));
    let given = given.filter_map(|(_, options)| shlex::split(&format!("trace {name} {options}")));
    let queries = text.lines().filter_map(|line| line.strip_prefix("?- "));
    let queries = queries.filter_map(|goal| {
        Some(goal.split_once(".  ").map_or(goal.strip_suffix('.'), |it| Some(it.0))?.to_owned())
    });
    let queries = queries.map(|goal| ["trace", name, "-q", &goal].map(String::from).into());
    let words: Vec<String> = given.chain(commands).chain(queries).next()?;

    let (help, mut is_known) = (run(&["trace", "--help"]).stdout, true);
    let kept = words[1..].iter().filter(|word| {
        if word.starts_with('-') {
            is_known =
                help.split([' ', ',', '\n']).any(|flag| Some(flag) == word.split('=').next());
        }
        is_known && *word != "--blocked"
    });
    Some(kept.cloned().collect())
}

/// The clause in a line of a text trace, in any of its three notations.
fn clause_in(line: &str) -> String {
    let line = line.split("  % ").next().unwrap().replace(['«', '»'], "");
    let is_number = |text: &str| text.chars().all(|it| it.is_ascii_digit() || ".-".contains(it));
    match (line.split_once('['), line.trim_start().split_once("  ")) {
        (Some((number, rest)), _) if is_number(number) => {
            let rest = rest.split_once("] ").unwrap().1;
            let tag = if rest.starts_with("blocked") { ": " } else { " " };
            rest.split_once(tag).unwrap().1.strip_suffix('.').unwrap().to_owned()
        }
        (_, Some((number, rest))) if is_number(number) => rest.split("  ").next().unwrap().into(),
        (_, clause) => clause.unwrap().0.to_owned(),
    }
}

fn clauses_of_record(html: &str) -> Vec<String> {
    let record = html.split(r#"type="application/json">"#).nth(1).unwrap();
    let record: Value = serde_json::from_str(record.split("</script>").next().unwrap()).unwrap();
    let has_tables = record["about"]["strategy"] != "earley" && record["about"]["bySystem"] != true;
    let (arrow, and) = if has_tables { (" ← ", ", ") } else { (" ⇐ ", " & ") };
    let clause = |row: &Value| {
        let text = |place: &Value| record["literals"][place.as_u64().unwrap() as usize][0].as_str();
        let texts: Vec<&str> = row[8].as_array().unwrap().iter().flat_map(text).collect();
        [texts[0], if texts.len() > 1 { arrow } else { "" }, &texts[1..].join(and)].concat()
    };
    record["rows"].as_array().unwrap().iter().map(clause).collect()
}

#[test]
fn every_bundled_program_has_the_clauses_of_its_text_trace() {
    let Some(browser) = &mut Browser::start() else { return };
    let mut programs = files_in(Path::new("programs"));
    let kinds = ["pl", "cfg", "pcfg", "fcfg", "ccg"];
    programs.retain(|file| kinds.iter().any(|&kind| file.extension() == Some(kind.as_ref())));
    // A script runs as it is loaded, and has no query to trace.
    programs.retain(|file| !fs::read(file).unwrap().starts_with(b"#!"));
    let examples: Vec<_> = programs.iter().map(|program| (program, example(program))).collect();
    let mut seen = Vec::new();
    for (program, args) in &examples {
        let Some(args) = args else {
            // It must be a part of another example: one that names it, or its folder.
            let named = examples.iter().flat_map(|(_, args)| args.iter().flatten());
            let folder = program.parent().filter(|folder| *folder != Path::new("programs"));
            let is_whole = |word: &&String| {
                Path::new(word) == *program
                    || folder.is_some_and(|it| Path::new(word).starts_with(it))
            };
            assert!(named.into_iter().any(|word| is_whole(&word)), "{program:?} has no example");
            continue;
        };
        if seen.contains(&args) {
            continue;
        }
        seen.push(args);
        let limited = ["--blocked", "--max-steps", "20000"];
        let args: Vec<&str> = args.iter().map(String::as_str).chain(limited).collect();
        let (text, (_folder, page, output)) =
            (run(&[&["trace"], &args[..]].concat()), write_page(&args, ""));
        let is_effect = |line: &&str| !line.contains("  ") && !line.contains('[');
        let mut expected: Vec<_> =
            text.stdout.lines().filter(|it| !is_effect(it)).map(clause_in).collect();
        let mut recorded = clauses_of_record(&fs::read_to_string(&page).unwrap());
        if text.status == 3 || output.status == 3 {
            // Writing is work too, so a limit need not stop the two at the same clause.
            expected.truncate(recorded.len());
            recorded.truncate(expected.len());
        }
        assert!(expected.len() > 1, "{args:?}: {}", text.stderr);
        assert_eq!(recorded, expected, "{args:?}");

        browser.open(&page);
        let steps: Vec<_> = (1..=OPENED).map(|n| (n * expected.len()).div_ceil(OPENED)).collect();
        let shown = browser.evaluate(&format!(
            "{}.map((step) => {{
                const slider = Object.assign(document.getElementById('time'), {{ value: step }});
                slider.dispatchEvent(new Event('input'));
                return document.querySelector('.clause').textContent.replaceAll(' ', '');
            }})",
            json!(steps)
        ));
        let wanted: Vec<_> = steps.iter().map(|step| expected[step - 1].replace(' ', "")).collect();
        assert_eq!(shown, json!(wanted), "{args:?}");
        assert_eq!(browser.disturbances(), [""; 0], "{args:?}");
    }
}

/// Each matrix of the open item as `TYPE{ATTRIBUTE value; …}`, with `#` before a tag.
const MATRICES: &str = r##"[...document.querySelectorAll(".matrices")].map(function text(node) {
    const parts = [...node.childNodes].map(text).filter(Boolean);
    if (node.className === "matrix") return `{${parts.join(" ")}}`;
    return node.className === "tag" ? `#${node.textContent}` : node.nodeValue ?? parts.join("");
})"##;

#[test]
fn feature_structures_are_matrices_that_show_what_they_share() {
    explore(&["programs/orchard.fcfg", "-s", "every wasp falls"], "", 0, |browser| {
        go_to(browser, "#4");
        assert!(browser.text(".clause .selected").starts_with("'Det'(Det[AGR=?A, SEM=?D],"));
        assert_eq!(
            browser.evaluate(MATRICES),
            json!(["{NP AGR #A SEM #B WH −}", "{Det AGR #A SEM #D}", "{N AGR #A SEM #F}"])
        );
        go_to(browser, "#6");
        let every = r"{Det AGR {NUM sg} SEM <\P Q.all x.(P(x) -> Q(x))>}";
        assert_eq!(browser.evaluate(MATRICES), json!([every]));
        for (text, first) in [("NUM=sg", "2.6"), ("Det[AGR=?A, SEM=?D]", "1.4")] {
            browser.press("Escape");
            browser.press("/");
            browser.type_text(text);
            assert_eq!(browser.texts("#items .number")[0], first, "{text}");
        }
        assert_eq!(browser.barriers(), [""; 0]);

        let program = ":- use_module(library(features)). :- features(f, [a, b]).
            p(f([a=f([a='x, y=[z]']), b=g(1)]), [a=b], 'n[a=b]').";
        show(browser, &["-", "-q", "p(X,Y,Z)"], program, 0);
        browser.press("a");
        let structure = "p({f a {f a x, y=[z]} b g(1)},[a=b],'n[a=b]')";
        assert_eq!(browser.evaluate(MATRICES), json!([structure]));

        show(browser, &["programs/hpsg.pl", "-s", "they sleep"], "", 0);
        go_to(browser, "#2");
        assert_eq!(browser.evaluate(MATRICES), json!(["#A{sign head {verb} subj [] comps []}"]));
    });
}

#[test]
fn a_choice_of_words_is_one_step() {
    let grammar = "s --> [a] | [b], [c] | [] | [b] | [d].";
    let goal = ["-", "-q", "s([b,c],R)"];
    let trace = run_with_input(&[&["trace"], &goal[..]].concat(), grammar);
    let solutions = ["0.3[2] S s([b,c],[]).", "0.4[2] S s([b,c],[b,c]).", "0.5[2] S s([b,c],[c])."];
    assert_eq!(trace.lines()[2..], solutions);
}
