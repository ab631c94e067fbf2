//! What the operating system says about memory. Where it says nothing, the answer is `None`.

use std::path::Path;
use std::sync::LazyLock;

use super::cgroup;

/// The memory of the machine, or of the process's control group if that has less.
pub fn total_memory() -> Option<u64> {
    // It is read once, since a program may later leave no descriptor to read it with.
    static TOTAL: LazyLock<Option<u64>> = LazyLock::new(|| {
        let machine = kilobytes("/proc/meminfo", "MemTotal:");
        machine.into_iter().chain(cgroup::memory_limit(Path::new("/"))).min()
    });
    *TOTAL
}

/// The most memory that this process has held.
pub fn peak_memory() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

fn kilobytes(path: &str, field: &str) -> Option<u64> {
    let text = cgroup::read(Path::new(path));
    let value = text.lines().find_map(|line| line.strip_prefix(field))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
