//! The memory that Linux's control groups allow this process, as in a container or a batch job.
//!
//! The groups form a tree of folders, and each group's limit binds all the groups below it.
//! There are two versions of the tree, and a system may have both.

use std::fs::File;
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

/// A folder that shows the tree from the group `top` downwards.
#[derive(PartialEq)]
struct Mount {
    top: String,
    folder: String,
}

/// The least limit from the process's own group up. `/proc` and `/sys` are looked for in `root`.
pub fn memory_limit(root: &Path) -> Option<u64> {
    let groups = read(&root.join("proc/self/cgroup"));
    let mounts = read(&root.join("proc/self/mountinfo"));
    let mut limits = Vec::new();
    for version in [Version::One, Version::Two] {
        let own = Path::new(groups.lines().find_map(|line| version.group(line)).unwrap_or("/"));
        let mut listed: Vec<Mount> =
            mounts.lines().filter_map(|line| version.mount(line)).collect();
        listed.extend(Some(version.usual_mount()).filter(|usual| !listed.contains(usual)));
        for Mount { top, folder } in listed {
            let Ok(below_top) = own.strip_prefix(top) else { continue };
            let folder = root.join(folder.trim_start_matches('/'));
            let path_to_top = below_top.ancestors().map(|group| folder.join(group));
            limits.extend(path_to_top.filter_map(|group| version.limit(&group)));
            limits.extend(version.inherited_limit(&folder));
        }
    }
    limits.into_iter().min()
}

impl Version {
    /// The group in a line such as `4:memory:/batch/job` or, in version 2, `0::/batch/job`.
    fn group(self, line: &str) -> Option<&str> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        match self {
            Version::One => has_memory(controllers).then_some(group),
            Version::Two => controllers.is_empty().then_some(group),
        }
    }

    /// The mount in a line such as `40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup none rw,memory`.
    fn mount(self, line: &str) -> Option<Mount> {
        let (place, kind) = line.split_once(" - ")?;
        let is_wanted = match (self, &kind.split(' ').collect::<Vec<_>>()[..]) {
            (Version::One, ["cgroup", _, options]) => has_memory(options),
            (Version::Two, ["cgroup2", ..]) => true,
            _ => false,
        };
        let unescape = |path: &str| path.replace("\\040", " ").replace("\\134", "\\");
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Mount { top: paths.next()?, folder: paths.next()? }).filter(|_| is_wanted)
    }

    fn usual_mount(self) -> Mount {
        let folder = match self {
            Version::One => "/sys/fs/cgroup/memory",
            Version::Two => "/sys/fs/cgroup",
        };
        Mount { top: "/".to_owned(), folder: folder.to_owned() }
    }

    fn limit(self, group: &Path) -> Option<u64> {
        let name = match self {
            Version::One => "memory.limit_in_bytes",
            Version::Two => "memory.max",
        };
        read(&group.join(name)).trim().parse().ok()
    }

    /// That of the groups above a mount's top, which are out of a container's sight.
    fn inherited_limit(self, top: &Path) -> Option<u64> {
        let Version::One = self else { return None };
        let statistics = read(&top.join("memory.stat"));
        let limit =
            statistics.lines().find_map(|line| line.strip_prefix("hierarchical_memory_limit"));
        limit?.trim().parse().ok()
    }
}

fn has_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// A file that is missing reads as empty.
pub fn read(path: &Path) -> String {
    // These files do not tell their size. With no room, they would be read a few bytes at a time.
    let mut bytes = Vec::with_capacity(1 << 12);
    File::open(path).and_then(|file| file.take(u64::MAX).read_to_end(&mut bytes)).ok();
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// The limit on a system that has just these files.
    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let about_self = [("proc/self/cgroup", groups), ("proc/self/mountinfo", mounts)];
        for (name, text) in about_self.iter().chain(files) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        memory_limit(root.path())
    }

    #[test]
    fn the_least_limit_on_the_way_to_the_root_counts() {
        let files = [
            ("sys/fs/cgroup/a/memory.max", "500"),
            ("sys/fs/cgroup/a/b/memory.max", "max"),
            ("sys/fs/cgroup/a/b/c:d/memory.max", "700"),
            ("sys/fs/cgroup/a/other/memory.max", "100"),
        ];
        assert_eq!(limit("0::/a/b/c:d", "", &files), Some(500));
        assert_eq!(limit("0::/a/other", "", &files), Some(100));
        assert_eq!(limit("0::/", "", &files), None);
    }

    #[test]
    fn version_one_has_a_tree_for_each_controller() {
        let groups = "5:cpu:/other\n4:blkio,memory:/a/b\n0::/";
        let mounts = "1 0 0:1 / /cg/cpu rw - cgroup none rw,cpu\n\
                      2 0 0:2 / /cg/the\\040rest rw shared:9 - cgroup none rw,blkio,memory";
        let files = [
            ("cg/the rest/memory.limit_in_bytes", "9223372036854771712"),
            ("cg/the rest/a/memory.limit_in_bytes", "300"),
            ("cg/the rest/a/b/memory.limit_in_bytes", "400"),
            ("cg/the rest/other/memory.limit_in_bytes", "100"),
            ("cg/cpu/a/memory.limit_in_bytes", "100"),
        ];
        assert_eq!(limit(groups, mounts, &files), Some(300));
    }

    #[test]
    fn a_container_sees_only_its_own_part_of_the_tree() {
        let mounts = "2 0 0:2 /box/1 /sys/fs/cgroup/memory ro - cgroup none rw,memory";
        let files = [
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "900"),
            ("sys/fs/cgroup/memory/memory.stat", "cache 1\nhierarchical_memory_limit 800"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "200"),
        ];
        assert_eq!(limit("4:memory:/box/1/job", mounts, &files), Some(200));
        assert_eq!(limit("4:memory:/box/1", mounts, &files), Some(800));
        assert_eq!(limit("", "", &[("sys/fs/cgroup/memory.max", "600")]), Some(600));
    }
}
