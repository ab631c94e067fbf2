//! The clauses are SWI-Prolog's, less the unifications that sharing a variable replaces.
//!
//! Terms are written in prefix notation, as `(name argument …)`. `&` is the comma.

use std::collections::HashMap;

use super::*;

fn read(terms: &mut Terms, text: &str) -> Cell {
    let mut vars = HashMap::new();
    let mut open: Vec<Vec<Cell>> = vec![Vec::new()];
    for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let term = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => {
                let parts = open.pop().unwrap();
                match terms.name(parts[0].as_atom().unwrap()) {
                    "&" => terms.conjunction(&parts[1..]),
                    "list" => terms.list(&parts[1..]),
                    _ => terms.compound(parts[0].as_atom().unwrap(), &parts[1..]),
                }
            }
            "[]" => Cell::NIL,
            "." => Atom::CONS.into(),
            _ if token.starts_with('"') => terms.string(token.trim_matches('"')),
            _ if token.starts_with(char::is_uppercase) => {
                *vars.entry(token).or_insert_with(|| terms.new_var())
            }
            _ => token.parse().map_or_else(|_| terms.atom(token), Cell::count),
        };
        open.last_mut().unwrap().push(term);
    }
    open[0][0]
}

#[track_caller]
fn check(head: &str, body: &str, expected: &str) {
    let mut terms = Terms::default();
    let rule = read(&mut terms, &format!("(--> {head} {body})"));
    let outcome = translate_rule(&mut terms, rule).unwrap_or_else(|e| e.into_term(&mut terms));
    let wanted = read(&mut terms, expected);
    assert!(terms.store(outcome) == terms.store(wanted), "{head} --> {body} is not {expected}");
}

#[test]
fn opening_terminals_join_the_head() {
    check("a", "[]", "(:- (a S S) true)");
    check("a", "(list x)", "(:- (a (. x S) S) true)");
    check("a", "(& (list x) (list y) b)", "(:- (a (. x (. y S1)) S) (b S1 S))");
    check("a", "\"hé\"", "(:- (a (. 104 (. 233 S)) S) true)");
    check("a", "(& b (list x))", "(:- (a S0 S) (& (b S0 S1) (= S1 (. x S))))");
}

#[test]
fn the_rest_is_unified_after_cuts_and_goals() {
    check("a", "(& (list x) !)", "(:- (a (. x S1) S) (& ! (= S1 S)))");
    check("a", "(& ! (list x))", "(:- (a S0 S) (& ! (= S0 (. x S))))");
    check("a", "(& b ({} (& p q)))", "(:- (a S0 S) (& (b S0 S1) p q (= S1 S)))");
    check("a", "(& (& b ({} p)) ! c)", "(:- (a S0 S) (& (b S0 S1) p ! (c S1 S)))");
}

#[test]
fn control_constructs_thread_the_input() {
    check("a", "(| b [])", "(:- (a S0 S) (; (b S0 S) (= S0 S)))");
    check("a", "(& (\\+ b) c)", "(:- (a S0 S) (& (\\+ (b S0 Any)) (c S0 S)))");
    check("a", "(*-> b c)", "(:- (a S0 S) (*-> (b S0 S1) (c S1 S)))");
    check("a", "(; (-> ({} p) b) c)", "(:- (a S0 S) (; (-> p (b S0 S)) (c S0 S)))");
    check(
        "a",
        "(; (& [] (-> b c)) d)",
        "(:- (a S0 S) (; (& (-> (b S0 M) (c M S)) true) (d S0 S)))",
    );
    check("a", "(-> ({} p) [])", "(:- (a S0 S) (-> p (= S0 S)))");
}

#[test]
fn bodies_known_only_at_run_time_are_called() {
    check("(a X)", "X", "(:- (a X S0 S) (phrase X S0 S))");
    check("(a G)", "(call G x)", "(:- (a G S0 S) (call G x S0 S))");
    check("(a T)", "(. x T)", "(:- (a T S0 S) (append (. x T) S S0))");
}

#[test]
fn modules_reach_each_goal() {
    check("(: m a)", "b", "(:- (: m (a S0 S)) (b S0 S))");
    check("a", "(: m (& ({} p) ! b))", "(:- (a S0 S) (& (: m p) ! (: m (b S0 S))))");
}

#[test]
fn pushback_goes_before_the_rest() {
    check("(& a (list p))", "b", "(:- (a S0 S) (& (b S0 S1) (= S (. p S1))))");
    check("(& (a X) (list X))", "(list X)", "(:- (a X (. X S1) S) (= S (. X S1)))");
}

#[test]
fn errors_are_iso_terms() {
    check("X", "a", "instantiation_error");
    check("1", "a", "(type_error callable 1)");
    check("a", "(; b 1)", "(type_error callable 1)");
    check("a", "(. x y)", "(type_error list_or_partial_list (. x y))");
    check("(list x)", "a", "(permission_error define dcg_nonterminal (list x))");
    check("!", "a", "(permission_error define dcg_nonterminal !)");
}

#[test]
fn a_body_a_million_deep_is_translated() {
    for operator in [Atom::COMMA, Atom::SEMICOLON] {
        let mut terms = Terms::default();
        let (b, s0, s) = (terms.atom("b"), terms.new_var(), terms.new_var());
        let body = (1..1_000_000).fold(b, |body, _| terms.compound(operator, &[body, b]));
        let goal = translate_body(&mut terms, body, s0, s).unwrap();
        assert_eq!(terms.operands(goal, operator).len(), 1_000_000);
    }
}

#[test]
fn cyclic_and_unbound_bodies_are_errors() {
    for operator in [Atom::COMMA, Atom::SEMICOLON, Atom::COLON, Atom::CONS] {
        let mut terms = Terms::default();
        let (b, var, s) = (terms.atom("b"), terms.new_var(), terms.new_var());
        assert_eq!(translate_body(&mut terms, var, s, s), Err(DcgError::Unbound));
        let body = terms.compound(operator, &[b, var]);
        terms.unify(var, body);
        assert_eq!(translate_body(&mut terms, body, s, s), Err(DcgError::Cyclic));
    }
}
