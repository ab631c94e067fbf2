//! What the engine needs of the world around it: the clock, memory, files and streams.

pub mod clock;
pub mod memory;
pub mod output;
pub mod overrun;
pub mod sandbox;
pub mod streams;

pub use clock::Clock;
pub use output::Output;
pub use sandbox::Sandbox;
