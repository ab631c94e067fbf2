//! How much memory the process holds.

/// In bytes, if the system says.
pub fn in_use() -> Option<u64> {
    #[cfg(target_os = "linux")]
    if let Some(bytes) = linux::GAUGE.as_ref().and_then(linux::Gauge::read) {
        return Some(bytes);
    }
    memory_stats::memory_stats().map(|stats| stats.physical_mem as u64)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::File;
    use std::os::unix::fs::FileExt;
    use std::process;
    use std::sync::LazyLock;

    pub static GAUGE: LazyLock<Option<Gauge>> = LazyLock::new(Gauge::open);

    /// Linux gives the figure in a file. It is kept open, so that reading needs no free descriptor.
    pub struct Gauge {
        status: File,
        /// After a fork, the file still describes the parent.
        process: u32,
    }

    impl Gauge {
        fn open() -> Option<Gauge> {
            Some(Gauge { status: File::open("/proc/self/status").ok()?, process: process::id() })
        }

        pub fn read(&self) -> Option<u64> {
            if self.process != process::id() {
                return None;
            }
            let mut text = [0; 4096];
            let length = self.status.read_at(&mut text, 0).ok()?;
            let mut lines = text[..length].split(|&byte| byte == b'\n');
            let size = lines.find_map(|line| line.strip_prefix(b"VmRSS:")?.strip_suffix(b"kB"))?;
            Some(str::from_utf8(size).ok()?.trim().parse::<u64>().ok()? * 1024)
        }
    }
}
