//! What the operating system says about memory. Where it says nothing, the answer is `None`.

use std::fs::read_to_string;

/// The memory of the machine, or of its container if that has less.
pub fn total_memory() -> Option<u64> {
    let limits = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let container = limits.iter().filter_map(|path| read_to_string(path).ok()?.trim().parse().ok());
    container.chain(kilobytes("/proc/meminfo", "MemTotal:")).min()
}

/// The most memory that this process has held.
pub fn peak_memory() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

fn kilobytes(path: &str, field: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(field))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
