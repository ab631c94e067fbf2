//! Sets of integers, as values to compute with. A variable keeps its own in a quicker form.

use smallvec::{SmallVec, smallvec};

use super::int::Int::{self, Inf, Sup};
use super::int::ZERO;
use super::postorder::Postorder;
use crate::term::{Cell, Formal, Terms};

/// Intervals in rising order. None is empty, and there is a gap between each and the next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain(SmallVec<[(Int, Int); 2]>);

/// The union of any intervals.
impl FromIterator<(Int, Int)> for Domain {
    fn from_iter<I: IntoIterator<Item = (Int, Int)>>(intervals: I) -> Domain {
        let is_inhabited = |(from, to): &(Int, Int)| from <= to && *from != Sup && *to != Inf;
        let mut all: SmallVec<[(Int, Int); 2]> =
            intervals.into_iter().filter(is_inhabited).collect();
        all.sort_unstable();
        all.dedup_by(|later, earlier| {
            let touches = later.0.previous() <= earlier.1;
            if touches && later.1 > earlier.1 {
                earlier.1 = later.1.clone();
            }
            touches
        });
        Domain(all)
    }
}

impl Domain {
    pub fn all() -> Domain {
        Domain(smallvec![(Inf, Sup)])
    }

    pub fn between(from: Int, to: Int) -> Domain {
        std::iter::once((from, to)).collect()
    }

    pub fn only(value: Int) -> Domain {
        Domain(smallvec![(value.clone(), value)])
    }

    pub fn of_values(values: impl IntoIterator<Item = Int>) -> Domain {
        values.into_iter().map(|value| (value.clone(), value)).collect()
    }

    pub fn intervals(&self) -> &[(Int, Int)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The least and the greatest member. For the empty set they are `sup` and `inf`.
    pub fn bounds(&self) -> (Int, Int) {
        let least = self.0.first().map_or(Sup, |first| first.0.clone());
        (least, self.0.last().map_or(Inf, |last| last.1.clone()))
    }

    /// Its member, if it has just one.
    pub fn value(&self) -> Option<&Int> {
        if let [(from, to)] = self.intervals() { (from == to).then_some(from) } else { None }
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(ZERO, |size, (from, to)| &size + &(to - from).next())
    }

    /// The members of those intervals that have a least one, in rising order.
    pub fn values(&self) -> impl Iterator<Item = Int> {
        self.0.iter().filter(|(from, _)| from.is_finite()).flat_map(|(from, to)| {
            std::iter::successors(Some(from.clone()), move |it| (it < to).then(|| it.next()))
        })
    }

    pub fn contains(&self, value: &Int) -> bool {
        self.covers(value, value)
    }

    /// Whether it has every integer from `from` to `to`.
    pub fn covers(&self, from: &Int, to: &Int) -> bool {
        let place = self.0.partition_point(|interval| interval.1 < *from);
        self.0.get(place).is_some_and(|interval| interval.0 <= *from && *to <= interval.1)
    }

    pub fn is_subset(&self, other: &Domain) -> bool {
        self.0.iter().all(|(from, to)| other.covers(from, to))
    }

    pub fn meets(&self, other: &Domain) -> bool {
        self.0.iter().any(|(from, to)| {
            let place = other.0.partition_point(|interval| interval.1 < *from);
            other.0.get(place).is_some_and(|interval| interval.0 <= *to)
        })
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut common, mut mine, mut theirs) = (Domain::default(), 0, 0);
        while let (Some(a), Some(b)) = (self.0.get(mine), other.0.get(theirs)) {
            let (from, to) = ((&a.0).max(&b.0), (&a.1).min(&b.1));
            if from <= to {
                common.0.push((from.clone(), to.clone()));
            }
            if a.1 < b.1 { mine += 1 } else { theirs += 1 }
        }
        common
    }

    pub fn union(&self, other: &Domain) -> Domain {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub fn complement(&self) -> Domain {
        let starts = [Inf].into_iter().chain(self.0.iter().map(|(_, to)| to.next()));
        starts.zip(self.0.iter().map(|(from, _)| from.previous()).chain([Sup])).collect()
    }

    /// Each interval stretched by `factor` and then moved by `offset`. This has `factor * X +
    /// offset` for each member `X`, and nothing else if the factor is 1 or -1.
    pub fn image(&self, factor: &Int, offset: &Int) -> Domain {
        let moved = |end: &Int| &(end * factor) + offset;
        let turn = |from, to| if factor.is_negative() { (to, from) } else { (from, to) };
        self.0.iter().map(|(from, to)| turn(moved(from), moved(to))).collect()
    }

    /// Just those `X` for which `factor * X + offset` is a member. The factor is not 0.
    pub fn preimage(&self, factor: &Int, offset: &Int) -> Domain {
        let back = |(from, to): &(Int, Int)| {
            let (from, to) = if factor.is_negative() { (to, from) } else { (from, to) };
            ((from - offset).div_ceil(factor), (to - offset).div_floor(factor))
        };
        self.0.iter().map(back).collect()
    }

    pub fn negated(&self) -> Domain {
        self.image(&Int::Small(-1), &ZERO)
    }

    /// The absolute values of its members.
    pub fn magnitudes(&self) -> Domain {
        self.union(&self.negated()).intersection(&Domain::between(ZERO, Sup))
    }

    /// Reads a term such as `1..3 \/ 7 \/ 9..sup`, in which `\` takes a complement.
    pub fn read(terms: &mut Terms, whole: Cell) -> Result<Domain, Formal> {
        // A long union is only put in order at the end.
        type Intervals = Vec<(Int, Int)>;
        let set = |intervals: Intervals| intervals.into_iter().collect::<Domain>();
        let is_operator = |name: &str, arity| matches!((name, arity), ("\\/", 2) | ("\\", 1));
        let mut walk = Postorder::<Intervals>::new(whole, is_operator);
        while let Some((term, is_operator)) = walk.next(terms)? {
            let intervals = if !is_operator {
                vec![read_interval(terms, term, whole)?]
            } else if terms.header(term).arity() == 1 {
                set(walk.operand()).complement().0.into_vec()
            } else {
                let (a, b) = (walk.operand(), walk.operand());
                let (mut more, fewer) = if a.len() > b.len() { (a, b) } else { (b, a) };
                more.extend(fewer);
                more
            };
            walk.give(term, intervals, |it| *it = set(std::mem::take(it)).0.into_vec());
        }
        Ok(set(walk.operand()))
    }

    /// As `fd_dom/2` gives it. The empty set is `1..0`.
    pub fn to_term(&self, terms: &mut Terms) -> Cell {
        let mut union = None;
        for (from, to) in &self.0 {
            let ends = [from.to_term(terms), to.to_term(terms)];
            let is_bare = from == to && self.0.len() > 1;
            let part = if is_bare { ends[0] } else { terms.build("..", &ends) };
            union = Some(union.map_or(part, |earlier| terms.build("\\/", &[earlier, part])));
        }
        union.unwrap_or_else(|| terms.build("..", &[Cell::count(1), Cell::count(0)]))
    }
}

fn read_interval(terms: &mut Terms, term: Cell, whole: Cell) -> Result<(Int, Int), Formal> {
    interval(terms, term).ok_or_else(|| {
        if named(terms, term, "..").unwrap_or([term; 2]).iter().any(|&end| terms.is_var(end)) {
            terms.instantiation_error()
        } else {
            terms.domain_error("clpfd_domain", whole)
        }
    })
}

/// The ends of `From..To`, or of an integer.
fn interval(terms: &Terms, term: Cell) -> Option<(Int, Int)> {
    let [from, to] = named(terms, term, "..").unwrap_or([term; 2]);
    let end = |end: Cell, name: &str, infinite: Int| {
        let is_named = terms.as_atom(end).is_some_and(|atom| terms.name(atom) == name);
        if is_named { Some(infinite) } else { Int::of(terms, end) }
    };
    end(from, "inf", Inf).zip(end(to, "sup", Sup))
}

/// The bounds of a term that [`Domain::to_term`] has written.
pub fn written_bounds(terms: &Terms, set: Cell) -> Option<(Int, Int)> {
    let first = std::iter::successors(Some(set), |&it| Some(named(terms, it, "\\/")?[0])).last()?;
    let last = named(terms, set, "\\/").map_or(set, |[_, last]| last);
    Some((interval(terms, first)?.0, interval(terms, last)?.1))
}

/// The two arguments of a term with this name.
pub fn named(terms: &Terms, term: Cell, name: &str) -> Option<[Cell; 2]> {
    let (functor, args) = terms.as_compound(term)?;
    args.try_into().ok().filter(|_| terms.name(functor.name()) == name)
}
