//! Telling conditional solutions apart.
//!
//! Two are the same when they are variants, whatever the order of their residues. A residue is
//! a multiset, and no way of sorting it is canonical, since literals may differ only in which
//! *local* variables (those not in the head) they share. So each literal is reduced to its
//! **shape** and the list of its local variables. Solutions with the same head and shapes are
//! then compared by searching for a renaming.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::delays::dif;
use crate::term::{Cell, Cyclic, Functor, Terms};

/// A head with a residue, ready to be looked up.
pub struct Conditional {
    /// The stored list of the head's parts.
    head: Cell,
    /// Sorted by shape.
    literals: Vec<Literal>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Literal {
    /// The literal stored by itself, after the head's variables.
    shape: Cell,
    /// For each local variable, how many literals it occurs in.
    degrees: SmallVec<[u32; 4]>,
    /// Its local variables in order, numbered across the residue.
    locals: SmallVec<[u32; 4]>,
    /// Its place in the residue as given.
    place: usize,
}

impl Literal {
    fn is_like(&self, other: &Literal) -> bool {
        self.shape == other.shape && self.degrees == other.degrees
    }
}

impl Conditional {
    pub fn new(terms: &mut Terms, head: &[Cell], residue: &[Cell]) -> Result<Conditional, Cyclic> {
        let (mut parts, mut vars) = (head.to_vec(), Vec::new());
        terms.store_all(&mut parts, &mut vars)?;
        let head = parts
            .iter()
            .rfold(Cell::NIL, |rest, &part| terms.store.intern(Functor::CONS, &[part, rest]));
        let shared = vars.clone();

        let (mut numbers, mut degrees) = (FxHashMap::default(), Vec::new());
        let mut literals = Vec::with_capacity(residue.len());
        for (place, &goal) in residue.iter().enumerate() {
            parts.clear();
            parts.extend(shared.iter().copied().chain([goal]));
            terms.store_all(&mut parts, &mut vars)?;
            // `dif/2` is symmetric, so it has the lesser of its two shapes.
            if let Some([left, right]) = dif::sides(terms, goal) {
                let turned = terms.build("dif", &[right, left]);
                let (mut other, mut its_vars) = ([&shared[..], &[turned]].concat(), Vec::new());
                terms.store_all(&mut other, &mut its_vars)?;
                if other < parts {
                    (parts, vars) = (other, its_vars);
                }
            }
            let number = |&var| {
                let number = *numbers.entry(var).or_insert_with(|| {
                    degrees.push(0);
                    degrees.len() as u32 - 1
                });
                degrees[number as usize] += 1;
                number
            };
            let locals = vars[shared.len()..].iter().map(number).collect();
            literals.push(Literal {
                shape: parts[shared.len()],
                degrees: SmallVec::new(),
                locals,
                place,
            });
        }
        for literal in &mut literals {
            literal.degrees = literal.locals.iter().map(|&local| degrees[local as usize]).collect();
        }
        literals.sort_unstable();
        Ok(Conditional { head, literals })
    }

    /// The places of the literals that repeat another, up to variables that they alone have.
    pub fn repeats(&self) -> Vec<usize> {
        let same = |a: &Literal, b: &Literal| {
            a.is_like(b)
                && a.degrees
                    .iter()
                    .zip(a.locals.iter().zip(&b.locals))
                    .all(|(&degree, (x, y))| degree == 1 || x == y)
        };
        let repeats = self.literals.chunk_by(Literal::is_like).flat_map(|alike| {
            alike.iter().enumerate().filter(move |&(index, literal)| {
                alike[..index].iter().any(|earlier| same(earlier, literal))
            })
        });
        repeats.map(|(_, literal)| literal.place).collect()
    }

    fn signature(&self) -> u64 {
        self.literals.iter().fold(0, |hash, literal| Cell::hash_all(hash, &[literal.shape]))
    }

    /// Whether some renaming of local variables turns these literals into `other`.
    fn is_variant(&self, other: &[Literal]) -> bool {
        if self.literals.len() != other.len()
            || !self.literals.iter().zip(other).all(|(a, b)| a.is_like(b))
        {
            return false;
        }
        // A connected group of literals must match a whole group, and any match is as good as
        // another. So the search never has to go back into a group that it has finished.
        let mut search = Renaming {
            mine: &self.literals,
            other,
            taken: vec![false; other.len()],
            to: FxHashMap::default(),
            from: FxHashMap::default(),
        };
        connected_groups(&self.literals).iter().all(|group| search.extend(group))
    }
}

/// The literals grouped by shared local variables. Each after a group's first shares a variable
/// with an earlier one, which leaves it few possible partners.
fn connected_groups(literals: &[Literal]) -> Vec<Vec<usize>> {
    let mut users: FxHashMap<u32, SmallVec<[usize; 2]>> = FxHashMap::default();
    for (index, literal) in literals.iter().enumerate() {
        literal.locals.iter().for_each(|&local| users.entry(local).or_default().push(index));
    }
    let (mut groups, mut placed) = (Vec::new(), vec![false; literals.len()]);
    for first in 0..literals.len() {
        let (mut group, mut todo) = (Vec::new(), vec![first]);
        while let Some(index) = todo.pop() {
            if !std::mem::replace(&mut placed[index], true) {
                group.push(index);
                todo.extend(
                    literals[index].locals.iter().filter_map(|local| users.remove(local)).flatten(),
                );
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

struct Renaming<'a> {
    mine: &'a [Literal],
    other: &'a [Literal],
    taken: Vec<bool>,
    to: FxHashMap<u32, u32>,
    from: FxHashMap<u32, u32>,
}

impl Renaming<'_> {
    /// Finds a partner for each literal of `group`, by backtracking.
    fn extend(&mut self, group: &[usize]) -> bool {
        // For each literal matched so far: its partner, and the variables that the match renamed.
        let mut matched: Vec<(usize, SmallVec<[u32; 4]>)> = Vec::new();
        let mut start = 0;
        while let Some(&index) = group.get(matched.len()) {
            let literal = &self.mine[index];
            if let Some(partner) =
                (start..self.other.len()).find(|&partner| self.fits(literal, partner))
            {
                let pairs = literal.locals.iter().zip(&self.other[partner].locals);
                let renamed = pairs.filter(|&(&x, &y)| {
                    self.from.insert(y, x).is_none() && self.to.insert(x, y).is_none()
                });
                matched.push((partner, renamed.map(|(&x, _)| x).collect()));
                (self.taken[partner], start) = (true, 0);
            } else if let Some((partner, renamed)) = matched.pop() {
                for y in renamed.iter().filter_map(|x| self.to.remove(x)) {
                    self.from.remove(&y);
                }
                (self.taken[partner], start) = (false, partner + 1);
            } else {
                return false;
            }
        }
        true
    }

    fn fits(&self, literal: &Literal, partner: usize) -> bool {
        let agrees = |(x, y): (&u32, &u32)| {
            self.to.get(x).map_or(!self.from.contains_key(y), |image| image == y)
        };
        !self.taken[partner]
            && literal.is_like(&self.other[partner])
            && literal.locals.iter().zip(&self.other[partner].locals).all(agrees)
    }
}

/// A set of conditional solutions, each known by a number.
#[derive(Default)]
pub struct Residues {
    by_signature: FxHashMap<(Cell, u64), Vec<Entry>>,
    by_head: FxHashMap<Cell, Vec<u32>>,
}

type Entry = (u32, Vec<Literal>);

impl Residues {
    pub fn find(&self, solution: &Conditional) -> Option<u32> {
        let alike = self.by_signature.get(&(solution.head, solution.signature()))?;
        alike.iter().find(|(_, literals)| solution.is_variant(literals)).map(|&(number, _)| number)
    }

    pub fn with_same_head(&self, solution: &Conditional) -> &[u32] {
        self.by_head.get(&solution.head).map_or(&[], Vec::as_slice)
    }

    pub fn insert(&mut self, solution: Conditional, number: u32) {
        self.by_head.entry(solution.head).or_default().push(number);
        self.by_signature
            .entry((solution.head, solution.signature()))
            .or_default()
            .push((number, solution.literals));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Syntax, read_goal};

    fn conditional(terms: &mut Terms, text: &str) -> Conditional {
        let syntax = Syntax::new(&mut terms.symbols);
        let list = read_goal(text, terms, &syntax).unwrap().term;
        let parts = terms.list_items(list).0;
        Conditional::new(terms, &parts[..1], &parts[1..]).unwrap()
    }

    fn same(a: &str, b: &str) -> bool {
        let (mut terms, mut set) = (Terms::default(), Residues::default());
        set.insert(conditional(&mut terms, a), 7);
        set.find(&conditional(&mut terms, b)) == Some(7)
    }

    #[test]
    fn order_does_not_matter_but_sharing_does() {
        assert!(same(
            "[p(X), c(X,A), c(A,B), c(B,C), c(C,_)]",
            "[p(Y), c(E,_), c(D,E), c(Y,F), c(F,D)]"
        ));
        assert!(!same("[p(X), c(X), c(X)]", "[p(X), c(X)]"));
        assert!(!same("[p(X), c(X)]", "[p(_), c(_)]"));
        // Two cycles of two against one of four: every literal and variable looks alike.
        assert!(!same(
            "[p, c(A,B), c(B,A), c(C,D), c(D,C)]",
            "[p, c(A,B), c(B,C), c(C,D), c(D,A)]"
        ));
    }

    #[test]
    fn repeats_differ_only_in_private_variables() {
        let mut terms = Terms::default();
        assert_eq!(conditional(&mut terms, "[p(X), c(X,_), c(X,_), c(X,Y), d(Y)]").repeats(), [1]);
    }
}
