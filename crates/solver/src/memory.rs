//! Refuses at once what cannot fit in memory.

use std::fs;
use std::path::{Path, PathBuf};

use crate::discretisation::Stored;
use crate::discretisation::lattice::suits_octets;
use crate::network::check_room_for;
use crate::{Error, Operator};

/// Fails unless there is about as much left as the multigrid's set-up takes on top of the assembled
/// system. A solve asks for its own.
pub(crate) fn check_room_to_set_up(network: &Stored) -> Result<(), Error> {
    let bytes_per_row = if matches!(network, Stored::Octets(_)) { 30 } else { 140 };
    check_memory(bytes_per_row * network.size())
}

/// Fails unless the vectors fit that so many loads need while they are solved together.
pub(crate) fn check_room_to_solve(network: &Stored, loads: usize) -> Result<(), Error> {
    /// CG's four, the load, and what a cycle keeps on its coarser levels.
    const VECTORS: usize = 6;
    match network {
        Stored::General(_) => check_room_for(loads, network.size()),
        Stored::Octets(_) => check_memory(loads * VECTORS * size_of::<f64>() * network.size()),
    }
}

/// About the peak memory of a process that solves on `voxels` labels of a byte each, of which
/// `conducting` become unknowns. `octets` counts the aligned blocks of 2 × 2 × 2 that hold those.
#[doc(hidden)]
pub fn solve_bytes(voxels: usize, conducting: usize, octets: usize) -> usize {
    const PROGRAM: usize = 14_000_000;
    // Fitted to rocks, electrodes and random voxels. An octet has the vectors of CG, and an unknown a
    // share of the coarser levels.
    match suits_octets(conducting, octets) {
        true => PROGRAM + voxels * 3 / 2 + 360 * octets + 21 * conducting,
        false => PROGRAM + 6 * voxels + 220 * conducting,
    }
}

/// Fails if `bytes` more would exceed the machine's free memory and swap, what is left in a control
/// group that the process is in, or its address space. Every MPI rank on the machine is taken to
/// need as much. Outside Linux it never fails.
pub fn check_memory(bytes: usize) -> Result<(), Error> {
    const NOT_WORTH_ASKING: usize = 1 << 20;
    if bytes <= NOT_WORTH_ASKING {
        return Ok(());
    }
    let limits = limits(Path::new("/"), wirebasket_comm::ranks_on_this_machine());
    match limits.into_iter().min_by_key(|limit| limit.room / limit.ranks) {
        Some(Limit { room, ranks }) if bytes.saturating_mul(ranks) > room => {
            Err(Error::OutOfMemory { needed: bytes.saturating_mul(ranks), available: room })
        }
        _ => Ok(()),
    }
}

/// The bytes that are left for so many ranks together.
#[derive(Debug, PartialEq)]
struct Limit {
    room: usize,
    ranks: usize,
}

/// All limits on this process, from the `proc` and `sys` folders under `root`.
fn limits(root: &Path, ranks: usize) -> Vec<Limit> {
    let [machine, status, own_limits] =
        ["meminfo", "self/status", "self/limits"].map(|name| text_of(root.join("proc").join(name)));
    let kilobytes = |text, label| number_after(text, label).unwrap_or(0) * 1024;
    let mut limits = Vec::new();
    if let Some(free) = number_after(&machine, "MemAvailable:") {
        limits.push(Limit { room: free * 1024 + kilobytes(&machine, "SwapFree:"), ranks });
    }
    for (limit, used) in [("Max address space", "VmSize:"), ("Max data size", "VmData:")] {
        let room = |most: usize| most.saturating_sub(kilobytes(&status, used));
        limits.extend(
            number_after(&own_limits, limit).map(|most| Limit { room: room(most), ranks: 1 }),
        );
    }
    for group in control_groups(root) {
        let Some(most) = group.number(["memory.max", "memory.limit_in_bytes"]) else { continue };
        // A scheduler may give each rank a group of its own, below that of the job.
        let members =
            group.is_own.then(|| text_of(group.folder.join("cgroup.procs")).lines().count());
        let ranks = members.filter(|&count| count > 0).map_or(ranks, |count| count.min(ranks));
        let used = group.used().unwrap_or(ranks * kilobytes(&status, "VmRSS:"));
        limits.push(Limit { room: most.saturating_sub(used), ranks });
    }
    limits
}

struct ControlGroup {
    folder: PathBuf,
    /// Whether the process is in this very group, rather than in one below it.
    is_own: bool,
}

impl ControlGroup {
    /// The number in a file that has these names in the two versions of the interface.
    fn number(&self, names: [&str; 2]) -> Option<usize> {
        names.into_iter().find_map(|name| number_after(&text_of(self.folder.join(name)), ""))
    }

    /// What all its processes hold, without the caches that the kernel drops when memory is short.
    fn used(&self) -> Option<usize> {
        let charged = self.number(["memory.current", "memory.usage_in_bytes"])?;
        let statistics = text_of(self.folder.join("memory.stat"));
        // In version 1, only the totals include the groups below.
        let cache = |name| {
            let count = |prefix| number_after(&statistics, &format!("{prefix}{name} "));
            count("total_").or_else(|| count(""))
        };
        let caches = ["active_file", "inactive_file", "slab_reclaimable"].map(cache);
        Some(charged.saturating_sub(caches.into_iter().flatten().sum()))
    }
}

/// The process's groups for memory, in both versions of the interface, and all above them.
fn control_groups(root: &Path) -> Vec<ControlGroup> {
    let [memberships, mounts] =
        ["cgroup", "mountinfo"].map(|name| text_of(root.join("proc/self").join(name)));
    let has_memory = |list: &str| list.split(',').any(|item| item == "memory");
    let mut groups = Vec::new();
    for mount in mounts.lines().map(|line| line.split(' ').collect::<Vec<_>>()) {
        let [_, _, _, top, mount_point, .., kind, _, options] = mount[..] else { continue };
        let own = memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let is_here = match kind {
                "cgroup2" => controllers.is_empty(),
                "cgroup" => has_memory(options) && has_memory(controllers),
                _ => false,
            };
            is_here.then_some(path)
        });
        let Some(own) = own else { continue };
        // A container sees only a branch of the tree, which starts at `top`.
        let below = Path::new(own).strip_prefix(top).unwrap_or(Path::new(""));
        let mount_point = root.join(mount_point.trim_start_matches('/'));
        let group = |path| ControlGroup { folder: mount_point.join(path), is_own: path == below };
        groups.extend(below.ancestors().map(group));
    }
    groups
}

fn text_of(path: PathBuf) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

fn number_after(text: &str, label: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The limits on one of four ranks that hold 1024 bytes each, on a system with these files.
    fn limits_with(files: &[(&str, &str)]) -> Vec<Limit> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [("proc/self/status", "VmSize: 2 kB\nVmRSS: 1 kB")].iter().chain(files)
        {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        limits(root.path(), 4)
    }

    #[test]
    fn a_jobs_limit_is_shared_by_its_ranks_and_a_tasks_is_not() {
        let limits = limits_with(&[
            ("proc/self/cgroup", "0::/job_7/step_0/task_1"),
            ("proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw"),
            ("sys/fs/cgroup/job_7/memory.max", "104096\n"),
            ("sys/fs/cgroup/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/job_7/step_0/task_1/memory.max", "51024\n"),
            ("sys/fs/cgroup/job_7/step_0/task_1/cgroup.procs", "812\n"),
        ]);
        assert_eq!(limits, [Limit { room: 50_000, ranks: 1 }, Limit { room: 100_000, ranks: 4 }]);
    }

    #[test]
    fn a_version_1_limit_is_found_in_a_containers_branch() {
        let limits = limits_with(&[
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/a1/job/step"),
            (
                "proc/self/mountinfo",
                "36 32 0:33 /docker/a1 /cg/memory rw - cgroup cgroup rw,memory",
            ),
            ("cg/memory/job/memory.limit_in_bytes", "104096\n"),
        ]);
        assert_eq!(limits, [Limit { room: 100_000, ranks: 4 }]);
    }

    #[test]
    fn other_processes_in_a_group_count_against_its_limit_but_caches_do_not() {
        let version_2 = limits_with(&[
            ("proc/self/cgroup", "0::/"),
            ("proc/self/mountinfo", "30 23 0:26 / /cg rw - cgroup2 cgroup2 rw"),
            ("cg/memory.max", "100000\n"),
            ("cg/memory.current", "95000\n"),
            (
                "cg/memory.stat",
                "shmem 7\ninactive_file 20000\nactive_file 4000\nslab_reclaimable 1000",
            ),
        ]);
        let version_1 = limits_with(&[
            ("proc/self/cgroup", "4:memory:/"),
            ("proc/self/mountinfo", "36 32 0:33 / /cg rw - cgroup cgroup rw,memory"),
            ("cg/memory.limit_in_bytes", "100000\n"),
            ("cg/memory.usage_in_bytes", "95000\n"),
            ("cg/memory.stat", "active_file 7\ntotal_inactive_file 20000\ntotal_active_file 5000"),
        ]);
        for limits in [version_1, version_2] {
            assert_eq!(limits, [Limit { room: 30_000, ranks: 4 }]);
        }
    }

    #[test]
    fn ranks_share_the_machine_but_not_the_address_space() {
        let limits = limits_with(&[
            ("proc/meminfo", "MemAvailable: 9 kB\nSwapFree: 1 kB"),
            ("proc/self/limits", "Max data size unlimited unlimited\nMax address space 5048 5048"),
        ]);
        assert_eq!(limits, [Limit { room: 10_240, ranks: 4 }, Limit { room: 3000, ranks: 1 }]);
    }
}
