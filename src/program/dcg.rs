//! Grammar rules, translated to clauses (Pereira & Warren 1980).
//!
//! Invariants:
//! - A body is a right-nested conjunction.
//! - The terminals that open a rule are in its head, where indexing can see them.
//! - A clause is steadfast: its last argument is never unified before a cut or a `{}` goal that
//!   precedes the end of the rule. Short of that, positions share a variable.
//! - Nothing recurses. A control construct leaves a hole for each part, to be filled later.

#[cfg(test)]
mod tests;

use super::Control;
use crate::term::{Atom, Cell, Terms};

/// The most parts that a body may have, written out.
pub const MAX_PARTS: usize = 1 << 24;

/// Why a term is not a grammar rule or body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DcgError {
    /// The head, or the whole body given to [`translate_body`], is a variable.
    Unbound,
    NotCallable(Cell),
    /// A list of terminals ends in neither `[]` nor a variable.
    NotList(Cell),
    /// The head is a list or a control construct.
    Reserved(Cell),
    /// The body shares its parts so heavily that it cannot be written out.
    TooLarge,
    Cyclic,
}

/// Translates the working term `Head --> Body` to `Head :- Body`.
pub fn translate_rule(terms: &mut Terms, rule: Cell) -> Result<Cell, DcgError> {
    let [left, body] = terms.args_of(rule, Atom::RULE).ok_or(DcgError::NotCallable(rule))?;
    let (head, pushback) = match terms.args_of(left, Atom::COMMA) {
        Some([head, pushback]) => (head, Some(pushback)),
        None => (left, None),
    };
    let mut translator = Translator::new(terms, rule);
    let (module, head) = translator.head(head)?;
    let mut items = translator.items(None, body)?;
    let words = take_opening_words(&mut items);

    let (start, mut goals) = (translator.terms.new_var(), Vec::new());
    let end = if let Some(pushback) = pushback {
        // head(S0, S) :- body(S0, Rest), pushback(S, Rest).
        let (rest, end) = (translator.position_after(&items, start), translator.terms.new_var());
        translator.sequence(items, start, rest, &mut goals);
        let pushback = translator.items(None, pushback)?;
        translator.sequence(pushback, end, rest, &mut goals);
        end
    } else {
        let end = if items.is_empty() { start } else { translator.terms.new_var() };
        translator.sequence(items, start, end, &mut goals);
        end
    };
    let input = translator.terms.list_with_tail(&words, start);
    let head = translator.nonterminal(module, head, input, end);
    let body = translator.finish(&goals)?;
    Ok(terms.compound(Atom::NECK, &[head, body]))
}

/// The goal that parses `body` from `s0`, leaving `s`. Binds nothing in its arguments.
pub fn translate_body(terms: &mut Terms, body: Cell, s0: Cell, s: Cell) -> Result<Cell, DcgError> {
    let mut translator = Translator::new(terms, body);
    // To hand a lone variable back to `phrase/3` would loop.
    let (_, bare) = translator.unqualified(None, body)?;
    if bare.is_var() {
        return Err(DcgError::Unbound);
    }
    let (items, mut goals) = (translator.items(None, body)?, Vec::new());
    translator.sequence(items, s0, s, &mut goals);
    translator.finish(&goals)
}

/// The innermost `Module:` around a part of a body.
type Module = Option<Cell>;

/// One conjunct of a body.
enum Item {
    Words(Vec<Cell>),
    /// Terminals whose tail is not known until the rule runs.
    PartialWords(Cell),
    Nonterminal(Module, Cell),
    Variable(Module, Cell),
    /// A cut, or a goal from within braces.
    Goal(Cell),
    Not(Module, Cell),
    Either(Module, [Cell; 2]),
    /// `->` or `*->`, with its condition and its consequent.
    IfThen(Atom, Module, [Cell; 2]),
}

impl Item {
    fn may_consume(&self) -> bool {
        match self {
            Item::Words(words) => !words.is_empty(),
            Item::Goal(_) | Item::Not(..) => false,
            _ => true,
        }
    }
}

fn take_opening_words(items: &mut Vec<Item>) -> Vec<Cell> {
    let (mut opening, mut taken) = (Vec::new(), 0);
    while let Some(Item::Words(words)) = items.get(taken) {
        opening.extend(words);
        taken += 1;
    }
    items.drain(..taken);
    opening
}

/// A part of a control construct, and the variable that stands for its translation.
struct Hole {
    goal: Cell,
    module: Module,
    body: Cell,
    from: Cell,
    to: Cell,
    /// Whether only this part can bind `to`, which may then just be `from`.
    owns_end: bool,
}

struct Translator<'a> {
    terms: &'a mut Terms,
    root: Cell,
    holes: Vec<Hole>,
    steps: usize,
}

impl<'a> Translator<'a> {
    /// After this many parts, a body is checked for cycles.
    const TRUSTED_STEPS: usize = 1 << 12;

    fn new(terms: &'a mut Terms, root: Cell) -> Translator<'a> {
        Translator { terms, root, holes: Vec::new(), steps: 0 }
    }

    fn head(&mut self, head: Cell) -> Result<(Module, Cell), DcgError> {
        let (module, head) = self.unqualified(None, head)?;
        if self.terms.as_string(head).is_some() {
            return Err(DcgError::NotCallable(head));
        }
        match self.items(module, head)?[..] {
            [Item::Nonterminal(..)] => Ok((module, head)),
            [Item::Variable(..)] => Err(DcgError::Unbound),
            _ => Err(DcgError::Reserved(head)),
        }
    }

    /// Strips any `Module:` from `term`. Every part passes through here, so it counts them.
    fn unqualified(
        &mut self,
        mut module: Module,
        mut term: Cell,
    ) -> Result<(Module, Cell), DcgError> {
        loop {
            self.steps += 1;
            if self.steps == Self::TRUSTED_STEPS && self.terms.is_cyclic(self.root) {
                return Err(DcgError::Cyclic);
            } else if self.steps > MAX_PARTS {
                return Err(DcgError::TooLarge);
            }
            match self.terms.args_of(term, Atom::COLON) {
                Some([name, inner]) => (module, term) = (Some(name), inner),
                None => return Ok((module, self.terms.deref(term))),
            }
        }
    }

    /// The conjuncts of `body`, with those inside braces.
    fn items(&mut self, module: Module, body: Cell) -> Result<Vec<Item>, DcgError> {
        let (mut items, mut stack) = (Vec::new(), vec![(module, body, false)]);
        while let Some((module, term, in_braces)) = stack.pop() {
            let (module, term) = self.unqualified(module, term)?;
            if let Some([left, right]) = self.terms.args_of(term, Atom::COMMA) {
                stack.extend([(module, right, in_braces), (module, left, in_braces)]);
            } else if term == Atom::CUT.into() {
                items.push(Item::Goal(term));
            } else if in_braces {
                items.push(Item::Goal(self.qualified(module, term)));
            } else if let Some([goal]) = self.terms.args_of(term, Atom::CURLY) {
                stack.push((module, goal, true));
            } else {
                items.push(self.item(module, term)?);
            }
        }
        Ok(items)
    }

    fn item(&self, module: Module, term: Cell) -> Result<Item, DcgError> {
        if term.is_var() {
            return Ok(Item::Variable(module, term));
        }
        if let Some(text) = self.terms.as_string(term) {
            return Ok(Item::Words(text.chars().map(|c| Cell::count(c as usize)).collect()));
        }
        let (functor, args) = self.terms.as_callable(term).ok_or(DcgError::NotCallable(term))?;
        Ok(match (functor.name(), args) {
            (Atom::NIL | Atom::CURLY, []) => Item::Words(Vec::new()),
            (Atom::CONS, [_, _]) => self.terminals(term)?,
            _ => match Control::outermost(self.terms, term) {
                Some(Control::Not(body)) => Item::Not(module, body),
                Some(Control::Or(left, right)) => Item::Either(module, [left, right]),
                Some(Control::If(it)) => Item::IfThen(it.arrow, module, [it.condition, it.then]),
                _ => Item::Nonterminal(module, term),
            },
        })
    }

    fn terminals(&self, list: Cell) -> Result<Item, DcgError> {
        match self.terms.list_items(list) {
            (words, Cell::NIL) => Ok(Item::Words(words)),
            (_, tail) if tail.is_var() => Ok(Item::PartialWords(list)),
            (_, tail) if self.terms.args_of::<2>(tail, Atom::CONS).is_some() => {
                Err(DcgError::Cyclic)
            }
            _ => Err(DcgError::NotList(list)),
        }
    }

    /// A variable for where `items` end, if they start at `from`.
    fn position_after(&mut self, items: &[Item], from: Cell) -> Cell {
        if items.iter().any(Item::may_consume) { self.terms.new_var() } else { from }
    }

    /// Adds the goals that parse `items` between two positions.
    fn sequence(&mut self, items: Vec<Item>, mut from: Cell, to: Cell, goals: &mut Vec<Cell>) {
        let count = items.len();
        for (index, item) in items.into_iter().enumerate() {
            let next = match item.may_consume() {
                false => from,
                true if index + 1 == count => to,
                true => self.terms.new_var(),
            };
            goals.extend(self.goal(item, from, next));
            from = next;
        }
        if self.terms.deref(from) != self.terms.deref(to) {
            goals.push(self.terms.compound(Atom::EQUALS, &[from, to]));
        }
    }

    fn goal(&mut self, item: Item, from: Cell, to: Cell) -> Option<Cell> {
        Some(match item {
            Item::Words(words) if words.is_empty() => return None,
            Item::Words(words) => {
                let input = self.terms.list_with_tail(&words, to);
                self.terms.compound(Atom::EQUALS, &[from, input])
            }
            Item::PartialWords(list) => self.terms.build("append", &[list, to, from]),
            Item::Nonterminal(module, term) => self.nonterminal(module, term, from, to),
            Item::Variable(module, var) => {
                let body = self.qualified(module, var);
                self.terms.compound(Atom::PHRASE, &[body, from, to])
            }
            Item::Goal(goal) => goal,
            Item::Not(module, body) => {
                let anywhere = self.terms.new_var();
                let goal = self.hole(module, body, from, anywhere, true);
                self.terms.compound(Atom::NOT, &[goal])
            }
            Item::Either(module, branches) => {
                let branches = branches.map(|body| self.hole(module, body, from, to, false));
                self.terms.compound(Atom::SEMICOLON, &branches)
            }
            Item::IfThen(arrow, module, [condition, then]) => {
                let middle = self.terms.new_var();
                // The last hole is filled first, and the condition decides what `middle` is.
                let then = self.hole(module, then, middle, to, false);
                let condition = self.hole(module, condition, from, middle, true);
                self.terms.compound(arrow, &[condition, then])
            }
        })
    }

    /// The callable `term` with two more arguments.
    fn nonterminal(&mut self, module: Module, term: Cell, from: Cell, to: Cell) -> Cell {
        let (functor, args) = self.terms.as_callable(term).expect("checked by `item`");
        let args = [args, &[from, to]].concat();
        let goal = self.terms.compound(functor.name(), &args);
        self.qualified(module, goal)
    }

    fn qualified(&mut self, module: Module, term: Cell) -> Cell {
        module.map_or(term, |module| self.terms.compound(Atom::COLON, &[module, term]))
    }

    fn hole(&mut self, module: Module, body: Cell, from: Cell, to: Cell, owns_end: bool) -> Cell {
        let goal = self.terms.new_var();
        self.holes.push(Hole { goal, module, body, from, to, owns_end });
        goal
    }

    fn is_if_then(&self, term: Cell) -> bool {
        matches!(Control::outermost(self.terms, term), Some(Control::If(_)))
    }

    /// Fills the holes in `goals`, and joins them.
    fn finish(mut self, goals: &[Cell]) -> Result<Cell, DcgError> {
        while let Some(Hole { goal, module, body, from, to, owns_end }) = self.holes.pop() {
            let (items, mut goals) = (self.items(module, body)?, Vec::new());
            if owns_end && !items.iter().any(Item::may_consume) {
                self.terms.heap.bind(to, from);
            }
            self.sequence(items, from, to, &mut goals);
            // `([], (a -> b) ; c)` must not turn into an if-then-else.
            if matches!(goals[..], [only] if self.is_if_then(only)) && !self.is_if_then(body) {
                goals.push(Atom::TRUE.into());
            }
            let translation = self.terms.conjunction(&goals);
            self.terms.heap.bind(goal, translation);
        }
        self.terms.work += self.steps as u64;
        Ok(self.terms.conjunction(goals))
    }
}

impl DcgError {
    /// The first argument of the `error/2` term that reports this.
    pub fn into_term(self, terms: &mut Terms) -> Cell {
        let (name, kinds, culprit): (_, &[_], _) = match self {
            DcgError::Unbound => ("instantiation_error", &[], None),
            DcgError::NotCallable(term) => ("type_error", &["callable"], Some(term)),
            DcgError::NotList(term) => ("type_error", &["list_or_partial_list"], Some(term)),
            DcgError::Reserved(head) => {
                ("permission_error", &["define", "dcg_nonterminal"], Some(head))
            }
            DcgError::TooLarge => ("resource_error", &["rule_size"], None),
            DcgError::Cyclic => ("representation_error", &["acyclic_term"], None),
        };
        let args: Vec<Cell> = kinds.iter().map(|kind| terms.atom(kind)).chain(culprit).collect();
        terms.build(name, &args)
    }
}
