//! Pictures of many trees, under limits.

use crate::support::{Output, run, run_file};

/// The middle sentence has more trees than could ever be drawn. The others have one and two.
fn draw(format: &str, limit: &str) -> Output {
    let long = "a ".repeat(30);
    let options =
        ["--trees=all", "--format", format, limit, "-s", "a a", "-s", &long, "-s", "a a a"];
    run_file("parse", ("g.pl", "s --> s, s.  s --> [a]."), &options)
}

#[test]
fn a_picture_that_is_cut_short_is_whole_and_has_the_other_sentences() {
    for (format, end) in [("latex", "\\end{forest}\n"), ("dot", "  }\n}\n"), ("svg", "</svg>\n")] {
        let output = draw(format, "--timeout=0.25");
        output.expect_status(3).expect_message(&["timeout"]);
        for caption in ["a a (1 of 1)", "a a a (1 of 2)", "a a a (2 of 2)"] {
            assert!(output.stdout.contains(caption), "{format}: {caption}");
        }
        assert!(output.stdout.ends_with(end), "{format}");
        assert!(format != "svg" || roxmltree::Document::parse(&output.stdout).is_ok());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_picture_of_many_trees_takes_little_memory() {
    for (format, mark, words) in
        [("latex", "\\begin", 12), ("dot", "subgraph", 11), ("svg", "#666", 10)]
    {
        let options =
            ["--trees=all", "--format", format, "--max-memory=50M", "-s", &"a ".repeat(words)];
        let output = run_file("parse", ("g.pl", "s --> s, s.  s --> [a]."), &options);
        // The Catalan numbers.
        let expected = [4862, 16796, 58786][words - 10];
        assert_eq!(output.expect_status(0).stdout.matches(mark).count(), expected);
    }
}

#[test]
fn the_limit_on_memory_bounds_what_an_svg_keeps_waiting() {
    let output = draw("svg", "--max-memory=40M");
    output.expect_status(3).expect_message(&["max-memory"]);
    assert!(output.stdout.len() < 50 << 20);
    assert!(output.stdout.contains("a a a (2 of 2)") && output.stdout.ends_with("</svg>\n"));
}

#[test]
fn a_format_for_trees_needs_some() {
    for format in ["svg", "dot", "latex", "bracket"] {
        for none in ["--count", "--trees=0"] {
            let output =
                run(&["parse", "programs/telescope.pl", "-s", "kim", none, "--format", format]);
            assert_eq!(output.expect_status(2).expect_message(&["for trees"]).stdout, "");
        }
    }
}

#[test]
fn a_sentence_with_no_parse_is_named_in_the_picture() {
    for format in ["svg", "dot", "latex"] {
        let grammar = ("g.pl", "s --> [a].");
        let output = run_file("parse", grammar, &["-s", "a a", "--format", format]);
        assert!(output.expect_status(1).stdout.contains("a a (no parse)"), "{output:?}");
        let output = run_file("why", grammar, &["-q", "fail", "--format", format]);
        assert!(output.expect_status(1).stdout.contains("no trees"), "{output:?}");
    }
}

#[test]
fn a_wide_latex_tree_has_short_lines_and_shrinks_to_the_page() {
    let sentence = "every wasp eats some pears";
    let output = run(&["parse", "programs/orchard.fcfg", "-s", sentence, "--format", "latex"]);
    assert!(output.expect_status(0).stdout.contains(r"\resizebox"));
    assert!(output.stdout.contains(r"[{VP[AGR=[NUM='sg'],\\{}FORM="), "{}", output.stdout);
}
