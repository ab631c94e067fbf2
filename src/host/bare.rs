//! The host where there is no operating system. It has only the provided methods of `Host`.

use std::io;

use super::Input;

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub struct Bare;

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
impl super::Host for Bare {}

/// An input that has ended before it begins.
pub struct NoInput;

impl Input for NoInput {
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        Ok(Some(Vec::new()))
    }
}

/// WebAssembly knows the size of its own memory, in pages of 64 KB.
pub fn memory_in_use() -> Option<u64> {
    #[cfg(target_arch = "wasm32")]
    return Some((std::arch::wasm32::memory_size::<0>() as u64) << 16);
    #[cfg(not(target_arch = "wasm32"))]
    return None;
}

pub fn lacks(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, format!("this host has no {what}"))
}

pub fn no_such_file() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "this host has no files")
}
