//! What the clause indexes promise: no choice point where one clause is left, and no long search.

use crate::support::run_file;

fn answers(program: &str, goal: &str, options: &[&str]) -> String {
    let output = run_file("run", ("program.pl", program), &[&["-q", goal], options].concat());
    assert_eq!(output.stderr, "");
    output.stdout
}

#[test]
fn no_choice_point_is_left_where_only_one_head_matches() {
    for declaration in ["", ":- dynamic d/2, w/2, cell/3."] {
        let cells = (0..1000).map(|n| format!("cell({}, at({}), {n}).\n", n / 4, n % 4));
        let program = format!(
            "{declaration}
             d(X ^ 2, twice(X)). d(X ^ 3, thrice(X)). d(sin(X), cos(X)).
             w([in, front, of|_], 1). w([in, front, row|_], 2). w([in, spite|_], 3).
             {}
             is_det(Goal) :- call_cleanup(Goal, Det = true), ( Det == true -> true ; !, fail ).",
            cells.collect::<String>()
        );
        let goal = "is_det(d(x ^ 2, A)), is_det(w([in, front, of, it], B)), \
                    is_det(cell(7, at(1), C)), is_det(cell(D, _, 41)), \\+ is_det(cell(7, _, _))";
        assert_eq!(answers(&program, goal, &[]), "A = twice(x), B = 1, C = 29, D = 10\n");
    }
}

/// A search from end to end would visit 200 million clauses, far more than the limit allows.
#[test]
fn a_changing_predicate_is_indexed_inside_its_arguments() {
    for key in ["k(a, f(N))", "k(_, f(_, N))", "[x, y, z, N]"] {
        let program = format!(
            ":- dynamic memo/2.
             note(N) :- \\+ memo({key}, _), assertz(memo({key}, N)).
             count(C) :- forall(between(1, 20000, N), note(N)), aggregate_all(count, memo(_, _), C)."
        );
        assert_eq!(answers(&program, "count(C)", &["--max-steps", "200000"]), "C = 20000\n");
    }
}

#[test]
fn an_argument_that_is_overwritten_between_clauses_is_not_indexed() {
    for declaration in ["", ":- dynamic step/2."] {
        let program = format!(
            "{declaration}
             step(c(x, a), first). step(c(x, b), second). step(c(x, c), third).
             walk(R) :- S =.. [c, x, a], step(S, R), nb_setarg(2, S, b)."
        );
        assert_eq!(answers(&program, "findall(R, walk(R), Rs)", &[]), "Rs = [first,second]\n");
    }
}
