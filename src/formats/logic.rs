//! Reading formulas of NLTK's logic, such as `\P Q.all x.(P(x) -> Q(x))`.
//!
//! As in NLTK, a lambda or a negation takes the least that it can, so `\x.p(x) & q` is a
//! conjunction.

use super::scanner::{Fault, Scanner, is_space};
use crate::term::features::Range;
use crate::term::{Atom, Cell, Symbols, Terms};

/// A formula in postfix order, so that nothing recurses on a long conjunction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Postfix(Vec<Node>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Node {
    Name(Name),
    Bound(usize),
    Application,
    Negation,
    Connective(Atom),
    Binder { kind: Atom, name: Atom },
}

/// A name that no binder binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Constant(Atom),
    /// `x` or `@x`.
    Free(Atom),
    /// `?x`, a variable of the rule.
    Slot(Atom),
}

/// Whether a formula is a value, or is to be matched with one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Value,
    /// The names of its bound variables are no matter.
    Pattern,
}

/// How loosely each construct binds.
const LAMBDA: u8 = 1;
const NEGATION: u8 = 2;
const APPLICATION: u8 = 3;
const EQUALITY: u8 = 4;
const QUANTIFIER: u8 = 5;
const WHOLE: u8 = 10;

/// Each comes before any that it begins with.
const SIGNS: [&str; 17] =
    ["<->", "<=>", "->", "=>", "==", "!=", "\\", ".", "(", ")", ",", "-", "!", "&", "^", "|", "="];

fn connective(token: &str) -> Option<(&'static str, u8)> {
    Some(match token {
        "=" | "==" | "!=" => ("=", EQUALITY),
        "&" | "^" | "and" => ("&", 6),
        "|" | "or" => ("|", 7),
        "->" | "=>" | "implies" => ("->", 8),
        "<->" | "<=>" | "iff" => ("<->", 9),
        _ => return None,
    })
}

fn binder(token: &str) -> Option<(&'static str, u8)> {
    Some(match token {
        "\\" => ("\\", LAMBDA),
        "exists" | "exist" | "some" => ("exists", QUANTIFIER),
        "all" | "forall" => ("all", QUANTIFIER),
        "iota" => ("iota", QUANTIFIER),
        _ => return None,
    })
}

fn is_name(token: &str) -> bool {
    let is_keyword = token == "not" || connective(token).or(binder(token)).is_some();
    !(token.is_empty() || is_keyword || SIGNS.contains(&token))
}

fn next_token<'a>(scanner: &Scanner<'a>) -> &'a str {
    let sign_at =
        |offset: usize| SIGNS.into_iter().find(|sign| scanner.rest[offset..].starts_with(sign));
    let end =
        scanner.rest.char_indices().find(|&(offset, c)| is_space(c) || sign_at(offset).is_some());
    sign_at(0).unwrap_or(&scanner.rest[..end.map_or(scanner.rest.len(), |(offset, _)| offset)])
}

/// Reads all that `scanner` has left.
pub fn read(mut scanner: Scanner, symbols: &mut Symbols) -> Result<Postfix, Fault> {
    let mut reader = Reader { symbols, nodes: Vec::new(), bound: Vec::new() };
    reader.formula(&mut scanner, WHOLE)?;
    if !scanner.rest.is_empty() {
        return Err(scanner.fault("expected the end of the formula", None));
    }
    // `app(?f, ?x)` is an old spelling of `?f(?x)`.
    if let [
        Node::Name(Name::Constant(name)),
        function @ Node::Name(Name::Slot(_)),
        Node::Application,
        argument @ Node::Name(Name::Slot(_)),
        Node::Application,
    ] = reader.nodes[..]
        && reader.symbols.name(name) == "app"
    {
        reader.nodes = vec![function, argument, Node::Application];
    }
    Ok(Postfix(reader.nodes))
}

struct Reader<'s> {
    symbols: &'s mut Symbols,
    nodes: Vec<Node>,
    /// The variables of the open binders, outermost first.
    bound: Vec<Atom>,
}

impl Reader<'_> {
    /// A formula whose constructs all bind more tightly than `context`.
    fn formula(&mut self, scanner: &mut Scanner, context: u8) -> Result<(), Fault> {
        scanner.nested(|scanner| self.operand(scanner))?;
        loop {
            let token = next_token(scanner);
            match connective(token) {
                Some((sign, looseness)) if looseness < context => {
                    scanner.advance(token.len());
                    self.formula(scanner, looseness)?;
                    self.nodes.push(Node::Connective(self.symbols.intern(sign)));
                    self.nodes.extend((token == "!=").then_some(Node::Negation));
                }
                _ if APPLICATION < context && scanner.eat("(") => self.arguments(scanner)?,
                _ => return Ok(()),
            }
        }
    }

    fn operand(&mut self, scanner: &mut Scanner) -> Result<(), Fault> {
        let (token, start) = (next_token(scanner), scanner.clone());
        scanner.advance(token.len());
        if let Some((kind, looseness)) = binder(token) {
            return self.binders(scanner, kind, looseness);
        }
        match token {
            "-" | "!" | "not" => {
                self.formula(scanner, NEGATION)?;
                self.nodes.push(Node::Negation);
                Ok(())
            }
            "(" => self.formula(scanner, WHOLE).and_then(|()| scanner.expect(")")),
            _ if is_name(token) => {
                self.name(token);
                if scanner.eat("(") { self.arguments(scanner) } else { Ok(()) }
            }
            _ => Err(start.fault("expected a formula", None)),
        }
    }

    fn name(&mut self, text: &str) {
        let name = self.symbols.intern(text);
        self.nodes.push(match self.bound.iter().rev().position(|&bound| bound == name) {
            Some(index) => Node::Bound(index),
            None if text.starts_with('?') => Node::Name(Name::Slot(name)),
            None if text.starts_with('@') || Range::of(text).is_some() => {
                Node::Name(Name::Free(name))
            }
            None => Node::Name(Name::Constant(name)),
        });
    }

    /// What follows an opening bracket.
    fn arguments(&mut self, scanner: &mut Scanner) -> Result<(), Fault> {
        loop {
            scanner.nested(|scanner| self.formula(scanner, WHOLE))?;
            self.nodes.push(Node::Application);
            if !scanner.eat(",") {
                return scanner.expect(")");
            }
        }
    }

    fn binders(&mut self, scanner: &mut Scanner, kind: &str, looseness: u8) -> Result<(), Fault> {
        let (kind, outer) = (self.symbols.intern(kind), self.bound.len());
        while self.bound.len() == outer || is_name(next_token(scanner)) {
            let token = next_token(scanner);
            if Range::of(token).is_none() {
                let help = "a variable is one letter and any digits, as in `\\x P1.P1(x)`";
                return Err(scanner.fault("expected a variable to bind", Some(help)));
            }
            self.bound.push(self.symbols.intern(token));
            scanner.advance(token.len());
        }
        scanner.eat(".");
        self.formula(scanner, looseness)?;
        self.nodes.extend(self.bound.drain(outer..).rev().map(|name| Node::Binder { kind, name }));
        Ok(())
    }
}

impl Postfix {
    /// The variables of the rule that it uses.
    pub fn slots(&self) -> impl Iterator<Item = Atom> {
        self.0.iter().filter_map(|node| match node {
            Node::Name(Name::Slot(name)) => Some(*name),
            _ => None,
        })
    }

    /// The working term, not yet reduced. `named` gives the term for each name.
    pub fn build(
        &self,
        terms: &mut Terms,
        role: Role,
        mut named: impl FnMut(&mut Terms, Name) -> Cell,
    ) -> Cell {
        let mut built = Vec::new();
        for &node in &self.0 {
            let (functor, leading, operands): (_, &[Cell], _) = match node {
                Node::Name(name) => {
                    built.push(named(terms, name));
                    continue;
                }
                Node::Bound(index) => (Atom::BOUND, &[Cell::count(index)], 0),
                Node::Application => (Atom::APPLICATION, &[], 2),
                Node::Negation => (Atom::NEGATION, &[], 1),
                Node::Connective(sign) => (Atom::CONNECTIVE, &[sign.into()], 2),
                Node::Binder { kind, name } => {
                    let name = if role == Role::Value { name.into() } else { terms.new_var() };
                    (Atom::BINDER, &[kind.into(), name], 1)
                }
            };
            let args = [leading, &built.split_off(built.len() - operands)].concat();
            built.push(terms.compound(functor, &args));
        }
        built[0]
    }
}
