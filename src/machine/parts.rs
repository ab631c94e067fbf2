//! The state of the parts that are built on the machine.
//!
//! A built-in may need the open streams, or the loader. The machine calls that built-in, and yet
//! must know nothing of them. So it carries each such owner as a value that only its type unlocks.

use std::any::{Any, TypeId};

#[derive(Default)]
pub struct Parts(Vec<(TypeId, Box<dyn Any + Send>)>);

impl Parts {
    /// The one value of type `T`, which starts as its default.
    #[inline]
    pub fn get_mut<T: Any + Send + Default>(&mut self) -> &mut T {
        let place = self.0.iter().position(|(kind, _)| *kind == TypeId::of::<T>());
        let place = place.unwrap_or_else(|| {
            self.0.push((TypeId::of::<T>(), Box::new(T::default())));
            self.0.len() - 1
        });
        self.0[place].1.downcast_mut().expect("a part is filed under its type")
    }

    /// The value of type `T`, if there is one yet.
    #[inline]
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.iter().find(|(kind, _)| *kind == TypeId::of::<T>())?.1.downcast_ref()
    }
}
