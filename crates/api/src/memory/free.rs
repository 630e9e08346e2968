//! What Linux says of the memory that is left. Elsewhere nothing is known.

use std::fs;
use std::path::Path;

const KIB: u64 = 1024;

/// The bytes that this process can still take: the least that the machine, its control groups
/// (a container or a Slurm job) and its own limits leave.
pub(super) fn free_memory() -> Option<u64> {
    free_below(Path::new("/"))
}

/// The bytes that this process holds.
pub(super) fn resident() -> u64 {
    let status = text(Path::new("/proc/self/status"));
    number_after(&status, "VmRSS:").map_or(0, |size| size * KIB)
}

fn free_below(root: &Path) -> Option<u64> {
    let machine = text(&root.join("proc/meminfo"));
    let swap = number_after(&machine, "SwapFree:").unwrap_or(0);
    let on_machine = number_after(&machine, "MemAvailable:").map(|free| (free + swap) * KIB);

    let limits = text(&root.join("proc/self/limits"));
    let status = text(&root.join("proc/self/status"));
    let below_limit = |(limit, used): (&str, &str)| {
        Some(number_after(&limits, limit)?.saturating_sub(number_after(&status, used)? * KIB))
    };
    let of_process = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];

    let in_groups = in_control_groups(root);
    of_process.into_iter().filter_map(below_limit).chain(on_machine).chain(in_groups).min()
}

/// Every group above the process's own has a limit too. Cached files do not count as used, since
/// the kernel drops them first.
fn in_control_groups(root: &Path) -> Option<u64> {
    let mut left = Vec::new();
    for line in text(&root.join("proc/self/cgroup")).lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (mount, limit_file, used_key) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max", "anon "),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ")
            }
            _ => continue,
        };
        // A container may see its own group as the top one, which is the last of these.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let folder = root.join(mount).join(group);
            let Some(limit) = number_after(&text(&folder.join(limit_file)), "") else { continue };
            let used = number_after(&text(&folder.join("memory.stat")), used_key);
            left.push(limit.saturating_sub(used.unwrap_or(0)));
        }
    }
    left.into_iter().min()
}

fn text(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number on the line that starts with `key`; none where it says `max` or `unlimited`.
fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let machine = ("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 800 kB\nSwapFree: 200 kB");
        for (name, content) in [machine].iter().chain(files) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        free_below(root.path())
    }

    #[test]
    fn the_machine_counts_its_swap() {
        assert_eq!(free_with(&[]), Some(1_024_000));
        assert_eq!(free_below(Path::new("/no/such/system")), None);
    }

    #[test]
    fn the_limits_of_the_process_count_what_it_has_mapped() {
        let status = ("proc/self/status", "VmSize: 100 kB\nVmData: 10 kB");
        let limits =
            "Max data size unlimited unlimited bytes\nMax address space 500000 900000 bytes";
        assert_eq!(free_with(&[status, ("proc/self/limits", limits)]), Some(397_600));
        let limits = "Max data size 20000 unlimited bytes";
        assert_eq!(free_with(&[status, ("proc/self/limits", limits)]), Some(9_760));
    }

    #[test]
    fn the_tightest_control_group_counts() {
        let version_2 = [
            ("proc/self/cgroup", "0::/slurm/job/step"),
            ("sys/fs/cgroup/slurm/job/step/memory.max", "max"),
            ("sys/fs/cgroup/slurm/job/memory.max", "7000"),
            ("sys/fs/cgroup/slurm/job/memory.stat", "anon 1000\nfile 5000\nanon_thp 3"),
            ("sys/fs/cgroup/slurm/memory.max", "90000"),
        ];
        assert_eq!(free_with(&version_2), Some(6000));
        let version_1_in_a_container = [
            ("proc/self/cgroup", "5:cpu:/docker/a\n4:memory:/docker/a"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000"),
            ("sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 2000"),
        ];
        assert_eq!(free_with(&version_1_in_a_container), Some(3000));
    }
}
