//! What `library/systems.pl` and `library/systems/reading.pl` build on.

use super::{Builtin, Outcome, det};
use crate::forest::{Action, LabelId, Mark};
use crate::machine::{Machine, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::program::{Keep, PredId, strip_module};
use crate::systems::Sentence;
use crate::tabling::restrict;
use crate::term::{Atom, Cell, Functor};

// Tables last no longer than a sentence, so they may depend on it. They would hide an action.
pub const BUILTINS: &[Builtin] = &[
    det("$words", 1, Pure, |m, a| {
        let words = words(m).to_vec();
        let words = m.terms.list(&words);
        Ok(m.terms.unify(a[0], words))
    }),
    det("$length", 1, Pure, |m, a| Ok(m.terms.unify(a[0], Cell::count(words(m).len())))),
    det("$word", 2, Pure, |m, a| {
        let word = index(m, a[0]).and_then(|place| words(m).get(place.checked_sub(1)?).copied());
        Ok(word.is_some_and(|word| m.terms.unify(a[1], word)))
    }),
    // Prediction.
    det("$ask", 2, Effect, ask),
    det("$asked", 2, Effect, |m, a| {
        let number = index(m, a[0]).and_then(|number| number.checked_sub(1));
        let asked = number.and_then(|place| sentence(m)?.questions.get(place).copied());
        Ok(asked.is_some_and(|asked| m.terms.unify_stored(a[1], asked, &mut Vec::new())))
    }),
    det("$restrict", 3, Pure, |m, a| {
        let depth = m.terms.expect_count(a[1])?;
        let general = restrict(&mut m.terms, a[0], Keep(depth));
        Ok(m.terms.unify(a[2], general))
    }),
    det("$abstract", 2, Pure, abstraction),
    // Trees.
    det("$leaf", 1, Effect, |m, a| act(m, |m| leaf(m, a[0]))),
    det("$node", 2, Effect, |m, a| act(m, |m| Ok(Action::Node(label(m, a[0])?, arity(m, a[1])?)))),
    det("$expand", 2, Effect, |m, a| {
        act(m, |m| Ok(Action::Expand(label(m, a[0])?, arity(m, a[1])?)))
    }),
    det("$lift", 1, Effect, |m, a| act(m, |m| Ok(Action::Lift(m.terms.expect_count(a[0])?)))),
    det("$foot", 0, Effect, |m, _| act(m, |_| Ok(Action::Foot))),
    det("$adjoin", 0, Effect, |m, _| act(m, |_| Ok(Action::Adjoin))),
    // Reading a grammar.
    det("$owner", 2, Effect, |m, a| {
        let owner = with_clauses(m, a[0]).map(|pred| m.program[pred].module);
        Ok(owner.is_some_and(|owner| m.terms.unify(a[1], owner.into())))
    }),
    det("$clauses", 2, Effect, clauses),
];

fn sentence(m: &Machine) -> Option<&Sentence> {
    m.system.as_ref().map(|system| &system.sentence)
}

fn words(m: &Machine) -> &[Cell] {
    sentence(m).map_or(&[], |sentence| &sentence.words)
}

fn index(m: &Machine, term: Cell) -> Option<usize> {
    m.terms.deref(term).as_small_int()?.try_into().ok()
}

/// `'$ask'(+Term, -Number)`
fn ask(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut term = [args[0]];
    m.store_all(&mut term)?;
    let Some(system) = &mut m.system else { return Ok(false) };
    let Sentence { questions, general_questions, .. } = &mut system.sentence;
    let subsumes = |place: usize| m.terms.stored_subsumes(&[questions[place]], &term);
    let place = general_questions.find(&m.terms, &term, subsumes).unwrap_or_else(|| {
        general_questions.insert(&m.terms, &term, questions.len());
        questions.push(term[0]);
        questions.len() - 1
    });
    Ok(m.terms.unify(args[1], Cell::count(place + 1)))
}

/// `'$abstract'(+Category, -General)`, as the directives and options would abstract a call to it.
fn abstraction(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, symbol) = strip_module(&m.terms, Atom::USER, args[0]);
    let mut general = args[0];
    if let Some((functor, own)) = m.terms.as_compound(symbol) {
        let call = [own, &[Cell::NIL; 2]].concat();
        let pred = m.program.lookup(module, Functor::new(functor.name(), call.len()));
        if let Some(key) = pred.and_then(|pred| m.declared_abstraction(pred, &call)) {
            let symbol = m.terms.compound(functor.name(), &key[..functor.arity()]);
            general = m.qualified(module, symbol);
        }
    }
    Ok(m.terms.unify(args[1], general))
}

fn act(m: &mut Machine, action: impl FnOnce(&mut Machine) -> Result<Action, Stop>) -> Outcome {
    if sentence(m).is_some_and(|sentence| sentence.builds_trees) {
        let action = action(m)?;
        let mark = m.forest.mark(Mark::Action(action));
        m.add_premise(mark);
    }
    Ok(true)
}

/// A word of the sentence is spelt as it was there, whatever term it was read as.
fn leaf(m: &mut Machine, word: Cell) -> Result<Action, Stop> {
    let mut word = [word];
    m.store_all(&mut word)?;
    Ok(match words(m).iter().position(|&other| other == word[0]) {
        Some(place) => Action::Word(place),
        None => Action::Leaf(m.label_id(word[0])?),
    })
}

/// As the built-in parser would label a category, which it may hide. `as_written(Term)` is whole.
fn label(m: &mut Machine, category: Cell) -> Result<Option<LabelId>, Stop> {
    if let Some((functor, &[whole])) = m.terms.as_compound(category)
        && m.terms.name(functor.name()) == "as_written"
    {
        return m.label_id(whole).map(Some);
    }
    let (module, symbol) = strip_module(&m.terms, Atom::USER, category);
    let Some((functor, _)) = m.terms.as_callable(symbol) else {
        return m.label_id(symbol).map(Some);
    };
    let name = functor.name();
    if name == Atom::NIL || m.program.is_library(module) || m.terms.name(name).starts_with('$') {
        return Ok(None);
    }
    m.label_id(if m.labels_have_arguments() { symbol } else { name.into() }).map(Some)
}

/// A number, or the length of a list of symbols without its `{Goal}`s.
fn arity(m: &mut Machine, daughters: Cell) -> Result<usize, Stop> {
    if let Some(number) = index(m, daughters) {
        return Ok(number);
    }
    let symbols = m.terms.expect_list(daughters)?.into_iter();
    Ok(symbols.filter(|&symbol| m.terms.args_of::<1>(symbol, Atom::CURLY).is_none()).count())
}

/// The predicate of a goal, unless it is undefined or a part of the language.
fn with_clauses(m: &mut Machine, goal: Cell) -> Option<PredId> {
    let pred = m.callee(goal)?.0;
    (m.program[pred].is_defined() && m.program[pred].module != Atom::SYSTEM).then_some(pred)
}

/// `'$clauses'(+Goal, -Clauses)`: each is `clause(Id, Module, Head, Body)`. An Id may be `[]`.
fn clauses(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(pred) = with_clauses(m, args[0]) else { return Ok(false) };
    let mut clauses = Vec::new();
    for &id in m.program[pred].clauses() {
        let (clause, mut variables) = (m.program[id], Vec::new());
        let [head, body] = [clause.head, clause.body].map(|it| m.terms.load(it, &mut variables));
        let parts = [Cell::count(id.0 as usize), clause.module.into(), head, body];
        clauses.push(m.terms.build("clause", &parts));
    }
    let open: Vec<Cell> = (0..m.program[pred].functor.arity()).map(|_| m.terms.new_var()).collect();
    let dynamic = m.program.database(pred).map(|database| database.matching(&m.terms, &open));
    for clause in dynamic.into_iter().flatten() {
        let whole = m.terms.recall(&clause.record);
        let parts = [Cell::NIL, clause.module.into(), m.terms.arg(whole, 0), m.terms.arg(whole, 1)];
        clauses.push(m.terms.build("clause", &parts));
    }
    let clauses = m.terms.list(&clauses);
    Ok(m.terms.unify(args[1], clauses))
}
