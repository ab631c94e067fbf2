//! Which features each structure needs room for.
//!
//! A **place** is a path from the top of a category. Two places are one if a rule's variable
//! stands in both, and so are the places below them. Only structures in one place can ever be
//! unified, so a layout needs just the features that are written there. Where every structure
//! has a named type, each type gets a layout of its own.

use std::collections::hash_map::Entry;

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::{FxHashMap, FxHashSet};

use super::read::{Kind, Structure, Value};
use crate::term::features::IDENTITY;
use crate::term::{Atom, Functor, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(u32);

impl UnifyKey for Place {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Place {
        Place(index)
    }

    fn tag() -> &'static str {
        "place"
    }
}

impl Place {
    /// No variable stands for a whole category, so this joins no other.
    pub const TOP: Place = Place(0);
}

#[derive(Clone)]
pub struct Layout {
    pub functor: Functor,
    /// Each feature, with its argument's number from 0.
    pub arguments: FxHashMap<Atom, usize>,
}

#[derive(Clone, Default)]
pub struct Layouts {
    below: FxHashMap<(Place, Atom), Place>,
    /// The places where some structure's type is a variable, or absent.
    mixed: FxHashSet<Place>,
    layouts: FxHashMap<(Place, Kind), Layout>,
}

impl Layout {
    /// The features go in the order in which they are written out.
    pub fn new(terms: &mut Terms, features: impl IntoIterator<Item = Atom>) -> Layout {
        let mut features: Vec<Atom> = features.into_iter().collect();
        features.sort_unstable_by_key(|&feature| terms.name(feature));
        Layout {
            functor: terms.layout(&features),
            arguments: features.into_iter().zip(1..).collect(),
        }
    }
}

impl Layouts {
    pub fn below(&self, place: Place, feature: Atom) -> Option<Place> {
        self.below.get(&(place, feature)).copied()
    }

    pub fn is_mixed(&self, place: Place) -> bool {
        self.mixed.contains(&place)
    }

    pub fn get(&self, place: Place, kind: Kind) -> Option<&Layout> {
        self.layouts.get(&self.key(place, kind))
    }

    fn key(&self, place: Place, kind: Kind) -> (Place, Kind) {
        (place, if self.is_mixed(place) { Kind::Absent } else { kind })
    }
}

/// The places of the rules seen so far.
#[derive(Default)]
pub struct Survey<'a> {
    places: InPlaceUnificationTable<Place>,
    /// For each place that stands for its class, those below it.
    below: Vec<FxHashMap<Atom, Place>>,
    structures: Vec<(Place, &'a Structure)>,
    /// Where a rule gives its mother one value by two paths.
    reentrant: Vec<Place>,
    /// The place of each variable of the rule at hand.
    variables: FxHashMap<Atom, Place>,
    is_in_mother: bool,
}

impl<'a> Survey<'a> {
    pub fn add_rule(
        &mut self,
        mother: &'a Structure,
        daughters: impl Iterator<Item = &'a Structure>,
    ) {
        if self.below.is_empty() {
            self.new_place();
        }
        self.variables.clear();
        self.is_in_mother = true;
        self.structure(mother, Place::TOP);
        self.is_in_mother = false;
        daughters.for_each(|daughter| self.structure(daughter, Place::TOP));
    }

    fn new_place(&mut self) -> Place {
        self.below.push(FxHashMap::default());
        self.places.new_key(())
    }

    fn structure(&mut self, structure: &'a Structure, place: Place) {
        self.structures.push((place, structure));
        for (feature, value) in &structure.features {
            if matches!(value, Value::Atomic(_) | Value::Large(_) | Value::Boolean(_)) {
                continue;
            }
            let class = self.places.find(place).0 as usize;
            let below = self.below[class].get(feature).copied().unwrap_or_else(|| {
                let below = self.new_place();
                self.below[class].insert(*feature, below);
                below
            });
            self.value(value, below);
        }
    }

    fn value(&mut self, value: &'a Value, place: Place) {
        match value {
            Value::Variable(name) => self.variable(*name, place),
            Value::Tagged(tag, value) => {
                self.variable(*tag, place);
                self.value(value, place);
            }
            Value::Structure(structure) => self.structure(structure, place),
            // Concatenation turns a collection into items, so they share its place.
            Value::List(items) | Value::Collection(_, items) => {
                items.iter().for_each(|item| self.value(item, place))
            }
            Value::Atomic(_)
            | Value::Large(_)
            | Value::Boolean(_)
            | Value::None
            | Value::Formula(_) => {}
        }
    }

    fn variable(&mut self, name: Atom, place: Place) {
        let Some(other) = self.variables.insert(name, place) else { return };
        self.reentrant.extend(self.is_in_mother.then_some(place));
        let mut pairs = vec![(place, other)];
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (self.places.find(a), self.places.find(b));
            if a == b {
                continue;
            }
            self.places.union(a, b);
            let (kept, gone) = if self.places.find(a) == a { (a, b) } else { (b, a) };
            for (feature, below) in std::mem::take(&mut self.below[gone.0 as usize]) {
                match self.below[kept.0 as usize].entry(feature) {
                    Entry::Occupied(known) => pairs.push((*known.get(), below)),
                    Entry::Vacant(free) => drop(free.insert(below)),
                }
            }
        }
    }

    pub fn layouts(mut self, terms: &mut Terms) -> Layouts {
        let mut layouts = Layouts::default();
        for (place, below) in (0..).map(Place).zip(&self.below) {
            for (&feature, &below) in below {
                layouts.below.insert((place, feature), self.places.find(below));
            }
        }
        for (place, structure) in &mut self.structures {
            *place = self.places.find(*place);
            layouts.mixed.extend((!matches!(structure.kind, Kind::Name(_))).then_some(*place));
        }
        let mut features = FxHashMap::<_, FxHashSet<Atom>>::default();
        for (place, structure) in self.structures {
            let known = features.entry(layouts.key(place, structure.kind)).or_default();
            known.extend(structure.features.iter().map(|&(feature, _)| feature));
        }
        let reentrant: FxHashSet<Place> =
            self.reentrant.iter().map(|&place| self.places.find(place)).collect();
        for (key @ (place, _), features) in features {
            let identity = reentrant.contains(&place).then(|| terms.symbols.intern(IDENTITY));
            layouts.layouts.insert(key, Layout::new(terms, features.into_iter().chain(identity)));
        }
        layouts
    }
}
