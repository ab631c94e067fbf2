//! Keeping the young terms that a paused query may still point at.
//!
//! Atoms and stored terms are numbered in order of arrival. So all that a query can know lies below
//! the numbers that were reached when it paused, and what came later can be released without it.

use std::sync::{Arc, Weak};

/// How many atoms and stored cells there were at some moment.
#[derive(Clone, Copy, Default)]
pub struct Level {
    pub symbols: usize,
    pub store: usize,
}

/// For as long as this lives, no term that is older than it is released.
pub struct Pin {
    _level: Arc<Level>,
}

/// The pins that have been handed out, oldest and so lowest first.
#[derive(Clone, Default)]
pub(super) struct Pins(Vec<Weak<Level>>);

impl Pins {
    pub fn add(&mut self, level: Level) -> Pin {
        // Sweeping only when the list is full takes constant time for each pin.
        if self.0.len() == self.0.capacity() {
            self.0.retain(|pin| pin.strong_count() > 0);
            self.0.reserve(self.0.len());
        }
        let level = Arc::new(level);
        self.0.push(Arc::downgrade(&level));
        Pin { _level: level }
    }

    /// The level of the newest pin that is alive, or zero.
    pub fn highest(&mut self) -> Level {
        while self.0.pop_if(|pin| pin.strong_count() == 0).is_some() {}
        self.0.iter().rev().find_map(Weak::upgrade).map_or(Level::default(), |level| *level)
    }
}
