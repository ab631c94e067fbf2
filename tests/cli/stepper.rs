//! `earlog step`. What it shows is held to `earlog trace`, which `papers` holds to the papers.

use crate::support::{Output, run, run_with_input, sorted, utf8};

const FIGURE_3: &[&str] = &["programs/dutch.pl", "-q", "x(C,[lijkt_te,ontwijken],R)"];
const CLOSURE: &[&str] = &["programs/closure.pl", "-q", "c(1,Z)", "--strategy", "earley"];
/// The commands that between them show the whole state.
const STATE: [&str; 6] = ["where", "agenda", "table", "items", "answers", "item"];

fn step(args: &[&str], commands: &[&str]) -> Output {
    run_with_input(&[&["step"], args].concat(), &(commands.join("\n") + "\n"))
}

fn step_in(file: (&str, &str), args: &[&str], commands: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(file.0);
    std::fs::write(&path, file.1).unwrap();
    step(&[&[utf8(&path)], args].concat(), commands)
}

/// The lines printed for each command.
fn replies(output: &Output) -> Vec<Vec<&str>> {
    let lines = output.lines();
    lines.split(|line| line.starts_with("step ")).skip(1).map(<[_]>::to_vec).collect()
}

fn trace(args: &[&str]) -> Vec<String> {
    run(&[&["trace"], args].concat()).stdout.lines().map(String::from).collect()
}

#[test]
fn the_steps_are_the_trace_under_every_agenda() {
    let sentence = &["programs/telescope.pl", "-s", "kim sees a star on a hill"][..];
    for subject in [FIGURE_3, CLOSURE, sentence, &[sentence, &["--strategy", "earley"]].concat()] {
        for agenda in ["auto", "fifo", "lifo", "smallest"] {
            let args = [subject, &["--agenda", agenda]].concat();
            let output = step(&args, &["rows 9999", "continue", "items"]);
            assert_eq!(replies(output.expect_status(0))[2], trace(&args), "{args:?}");
        }
    }
}

#[test]
fn back_and_then_forward_gives_the_same_state() {
    for (args, steps) in [(FIGURE_3, 19), (CLOSURE, 10)] {
        let pass = |moves| [&[moves][..], &STATE].concat().repeat(steps - 1);
        let commands = [&["next"][..], &pass("next"), &pass("back"), &pass("next")].concat();
        let output = step(args, &commands);
        let replies = replies(output.expect_status(0));
        let states: Vec<_> =
            replies[1..].chunks(STATE.len() + 1).map(|chunk| &chunk[1..]).collect();
        let [first, back, again] = [0, 1, 2].map(|pass| &states[pass * (steps - 1)..][..steps - 1]);
        assert_eq!(first, again);
        assert!(first.iter().rev().skip(1).eq(&back[..steps - 2]));
        assert!(first.windows(2).all(|pair| pair[0] != pair[1]));
    }
}

#[test]
fn the_agenda_shows_what_comes_next() {
    let output = step(FIGURE_3, &["next", "agenda"]);
    let expected = [
        r"  1: 0.?[1] x(A,[lijkt_te,ontwijken],B) ← x(A/C,[lijkt_te,ontwijken],D), x(C,D,B).",
        r"  2: 0.?[1] x(A,[lijkt_te,ontwijken],B) ← x(C,[lijkt_te,ontwijken],D), x(A\C,D,B).",
        r"  3: 0.?[1] x(A,[lijkt_te,ontwijken],[ontwijken]) ← lex(lijkt_te,A).",
    ];
    assert_eq!(replies(&output)[1], expected);
}

#[test]
fn tables_parents_and_sleepers_are_those_of_figure_3() {
    let figure = trace(FIGURE_3);
    let item = |id: usize| format!("  {}", figure[id - 1]);
    let output = step(FIGURE_3, &["continue", "table", "table 2", "parents 12", "sleeping 12"]);
    let replies = replies(&output);
    assert_eq!(
        replies[0].last(),
        Some(&"the agenda is empty: 19 steps, 19 items, 3 tables, 2 answers")
    );
    assert_eq!(replies[1][1], "table 1 for x(A,[ontwijken],B): 6 items, 1 solution, 4 waiting");
    assert_eq!(replies[2][2..5], [14, 15, 16].map(item));
    assert_eq!(replies[2][6..], [13, 15, 16, 17, 18].map(item));
    assert_eq!(replies[3][2..], [6, 11].map(item));
    let residue =
        [r"  add_adjuncts(s\np\np,B)", r"  add_adjuncts(s\np/(s\np),C)", "  division(C,A/B)"];
    assert_eq!(replies[4][2..], residue);
}

#[test]
fn breakpoints_stop_both_ways() {
    let figure = trace(FIGURE_3);
    let stops = [
        ("lex", [4, 10]),
        ("lex/2", [4, 10]),
        ("x(#_,_,_)", [6, 11]),
        ("x(#_)", [6, 11]),
        ("x(_,[],_)", [13, 14]),
        ("line 19", [3, 9]),
    ];
    for (pattern, [first, second]) in stops {
        let set = format!("break {pattern}");
        let output = step(FIGURE_3, &[&set, "continue", "continue", "reverse", "delete", "c"]);
        let replies = replies(output.expect_status(0));
        for (reply, id) in replies[1..].iter().zip([first, second, first]) {
            assert_eq!(reply[..2], [&format!("breakpoint 1: {pattern}"), &figure[id - 1]]);
        }
        assert_eq!(replies[5][0], figure[18]);
    }
}

#[test]
fn a_category_of_a_cfg_is_a_pattern() {
    let grammar = ("g.cfg", "S -> NP VP\nNP -> 'kim'\nVP -> 'runs'\n");
    let output = step_in(grammar, &["-s", "kim runs"], &["break VP", "continue"]);
    assert!(replies(output.expect_status(0))[1][1].contains("«'VP'([runs],[])»"), "{output:?}");
}

#[test]
fn every_format_of_grammar_can_be_walked() {
    let sentences = [("pcfg", "wasps eat pears"), ("ccg", "Ada falls"), ("fcfg", "Ada falls")];
    for (format, sentence) in sentences {
        for strategy in ["lemma", "earley"] {
            let file = format!("programs/orchard.{format}");
            let args = [&file, "-s", sentence, "--strategy", strategy];
            let output = step(&args, &["rows 9999", "continue", "back", "pick 1", "items"]);
            assert_eq!(replies(output.expect_status(0))[4], trace(&args), "{args:?}");
        }
    }
}

#[test]
fn a_deduction_system_can_be_walked_in_any_order() {
    let args = ["programs/orchard.pcfg", "-s", "wasps eat pears", "--system", "earley"];
    let commands = ["rows 999", "c", "items", "goto 3", "pick 2", "select 1", "c", "answers"];
    let output = step(&args, &commands);
    output.expect_message(&["there is no literal 1"]);
    assert_eq!(replies(&output)[2], trace(&args));
    assert_eq!(replies(&output)[7], ["true"]);
}

#[test]
fn any_order_of_picks_gives_the_same_answers() {
    let mut random = fastrand::Rng::with_seed(3);
    for strategy in ["lemma", "earley"] {
        for _ in 0..10 {
            let mut moves = Vec::new();
            for _ in 0..25 {
                moves.push(match random.u8(..4) {
                    0 => format!("back {}", random.u8(..4)),
                    1 => format!("pick {}", random.u8(1..4)),
                    2 => format!("pick {} {}", random.u8(1..3), random.u8(1..3)),
                    _ => "next".to_owned(),
                });
            }
            let commands: Vec<&str> =
                moves.iter().map(|line| &**line).chain(["c", "answers"]).collect();
            let args = ["programs/closure.pl", "-q", "c(1,Z)", "--strategy", strategy];
            let output = step(&args, &commands);
            assert!(!output.stderr.contains("differently"), "{output:?}");
            assert_eq!(sorted(replies(&output).remove(26)), ["Z = 2", "Z = 3"], "{output:?}");
        }
    }
}

#[test]
fn selecting_by_hand_is_what_the_rule_would_do() {
    let program = ("p.pl", "p(X) :- q(X), r(X).\nq(1). q(2). r(2).\n");
    for strategy in ["lemma", "earley"] {
        let args = ["-q", "p(X)", "--strategy", strategy, "--format", "json"];
        let clauses = |output: Output| -> Vec<_> {
            let mut lines = output.expect_status(0).json();
            let last = lines.iter().rposition(|line| line["command"] == "items").unwrap();
            let clause =
                |line: serde_json::Value| [line["clause"].clone(), line["selected"].clone()];
            lines.drain(last + 1..).map(clause).collect()
        };
        let by_hand = step_in(program, &args, &["c", "goto 1", "select 2", "c", "items"]);
        let by_rule =
            step_in(program, &[&args[..], &["--select", "rightmost"]].concat(), &["c", "items"]);
        let by_hand = clauses(by_hand);
        assert_eq!(by_hand, clauses(by_rule));
        assert_eq!(by_hand[1][1], "r(A)");
    }
}

#[test]
fn output_is_not_repeated_and_other_effects_are_noticed() {
    let program = ("p.pl", "p(X) :- write(hello), q(X).\nq(1). q(2).\n");
    let output = step_in(program, &["-q", "p(X)"], &["c", "back 2", "pick 2", "c", "answers"]);
    assert_eq!(output.lines().iter().filter(|line| **line == "hello").count(), 1, "{output:?}");
    assert_eq!(replies(&output)[4], ["X = 2", "X = 1"]);

    let commands = ["c", "back", "pick 1", "restart", "c", "answers"];
    let output = step_in(program, &["-q", "gensym(a,G), q(X)"], &commands);
    output.expect_status(2).expect_message(&["went differently"]);
    assert_eq!(replies(&output)[5], ["G = a3, X = 1", "G = a3, X = 2"]);
}

#[test]
fn a_limit_ends_the_command_and_not_the_session() {
    let program = ("nat.pl", "nat(0).\nnat(s(X)) :- nat(X).\n");
    let commands = ["c", "c", "goto 8", "next 30", "goto 60", "items"];
    let output = step_in(program, &["-q", "nat(X)", "--max-steps", "101"], &commands);
    output.expect_status(3).expect_message(&["--max-steps"]);
    let unlimited = step_in(program, &["-q", "nat(X)"], &["goto 60", "items"]);
    assert_eq!(replies(&output)[5], replies(&unlimited)[1]);
}

#[test]
fn the_exit_status_says_how_it_went() {
    let closure = |goal, commands| step(&["programs/closure.pl", "-q", goal], commands);
    closure("c(1,Z)", &["next"]).expect_status(0);
    closure("c(3,Z)", &["continue", "back"]).expect_status(1);
    closure("c(1,Z)", &["agneda"]).expect_status(2).expect_message(&["did you mean `agenda`"]);
    closure("c(1,Z)", &["next two"]).expect_status(2).expect_message(&["expected `next [N]`"]);
    closure("c(1,Z)", &["pick 2"]).expect_status(2).expect_message(&["there is no task 2"]);
    closure("dif(X,Y)", &["select 1"]).expect_status(2).expect_message(&["delayed built-in"]);
    closure("X is a", &["c", "where"]).expect_status(2).expect_message(&["a/0"]);
    let output = step(&[FIGURE_3, &["--max", "1"]].concat(), &["continue", "quit", "nonsense"]);
    assert!(replies(output.expect_status(0))[0][0].starts_with("0.5[4]"));
}

#[test]
fn no_command_makes_it_panic() {
    let mut words: Vec<&str> = earlog::Stepper::commands().filter(|name| *name != "quit").collect();
    let commands = words.len();
    words.extend("0 1 1 2 2 3 12 -1 18446744073709551615 99999999999999999999999".split(' '));
    words.extend(
        "x x/3 x//1 X//18446744073709551615 _ ( ' \" é \0 . line [] a:b X:Y 0' x(_,_) /*"
            .split(' '),
    );
    let mut random = fastrand::Rng::with_seed(1);
    let between = &["programs/closure.pl", "-q", "dif(X,Y), between(1,40,X), c(X,Y)"][..];
    for args in [FIGURE_3, CLOSURE, between, &[between, &["--strategy", "earley"]].concat()] {
        let mut line = || {
            let first = words[random.usize(..commands)];
            let rest = (0..random.u8(..3)).map(|_| words[random.usize(commands..words.len())]);
            std::iter::once(first).chain(rest).collect::<Vec<_>>().join(" ")
        };
        let lines: Vec<String> = (0..3000).map(|_| line()).collect();
        let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
        let output = step(&[args, &["--max-steps", "300"]].concat(), &lines);
        assert_eq!(replies(output.expect_status(2)).len(), lines.len());
    }
}

#[cfg(unix)]
mod on_a_terminal {
    use super::*;
    use crate::terminal::Terminal;

    #[test]
    fn back_and_then_forward_gives_the_same_state() {
        let (figure, mut terminal) =
            (trace(FIGURE_3), Terminal::start(&[&["step"], FIGURE_3].concat()));
        terminal.expect("step 0> ");
        for (number, line) in (1..=12).zip(&figure) {
            assert!(terminal.enter("", &format!("step {number}> ")).starts_with(line));
        }
        let before = STATE.map(|command| terminal.enter(command, "step 12> "));
        assert!(terminal.enter("back 7", "step 5> ").starts_with(&figure[4]));
        assert_ne!(STATE.map(|command| terminal.enter(command, "step 5> ")), before);
        terminal.enter("next 7", "step 12> ");
        assert_eq!(STATE.map(|command| terminal.enter(command, "step 12> ")), before);
        // Completion, and then the history.
        assert_eq!(terminal.enter("age\t", "step 12> "), before[1]);
        assert_eq!(terminal.enter("\x1b[A", "step 12> "), before[1]);
        assert_eq!(terminal.press("\x04").status(), 0);
    }

    #[test]
    fn ctrl_c_goes_back_to_the_prompt() {
        let goal = "write(going), nl, repeat, fail";
        let mut terminal = Terminal::start(&["step", "programs/closure.pl", "-q", goal]);
        terminal.expect("step 0> ");
        terminal.enter("continue", "going");
        terminal.press("\x03").expect("Ctrl-C");
        terminal.expect("> ");
        assert!(terminal.enter("goto 2", "step 2> ").contains("«nl»"));
        terminal.enter("pick 1", "step 3> ");
        assert_eq!(terminal.press("quit\r").status(), 0);
    }
}
