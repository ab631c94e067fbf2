//! The state of the parts that are built on the machine.
//!
//! A built-in may need the open streams, or the loader. The machine calls that built-in, and yet
//! must know nothing of them. So it carries each such owner as a value that only its type unlocks.
//!
//! Most parts last as long as the engine. A *transient* one holds stored terms that a query made,
//! and so is dropped when those are reclaimed.

use std::any::{Any, TypeId};

#[derive(Default)]
pub struct Parts {
    lasting: Shelf,
    transient: Shelf,
}

impl Parts {
    /// The one value of type `T`, which starts as its default.
    #[inline]
    pub fn get_mut<T: Any + Send + Default>(&mut self) -> &mut T {
        self.lasting.get_mut()
    }

    /// The value of type `T`, if there is one yet.
    #[inline]
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.lasting.get()
    }

    /// As [`Parts::get_mut`], for a transient part.
    #[inline]
    pub fn transient_mut<T: Any + Send + Default>(&mut self) -> &mut T {
        self.transient.get_mut()
    }

    /// Exchanges the transient parts for those of a query that is parked.
    pub(super) fn swap_transient(&mut self, other: &mut Shelf) {
        std::mem::swap(&mut self.transient, other);
    }

    pub(super) fn reclaim(&mut self) {
        self.transient.0.clear();
    }
}

/// At most one value of each type.
#[derive(Default)]
pub(super) struct Shelf(Vec<(TypeId, Box<dyn Any + Send>)>);

impl Shelf {
    #[inline]
    fn get_mut<T: Any + Send + Default>(&mut self) -> &mut T {
        let place = self.0.iter().position(|(kind, _)| *kind == TypeId::of::<T>());
        let place = place.unwrap_or_else(|| {
            self.0.push((TypeId::of::<T>(), Box::new(T::default())));
            self.0.len() - 1
        });
        self.0[place].1.downcast_mut().expect("a part is filed under its type")
    }

    #[inline]
    fn get<T: Any>(&self) -> Option<&T> {
        self.0.iter().find(|(kind, _)| *kind == TypeId::of::<T>())?.1.downcast_ref()
    }
}
