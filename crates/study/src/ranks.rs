//! The processes that share the work.

use std::path::{Path, PathBuf};

use wirebasket_solver::{Comm, Error, Window, check_memory};

#[derive(Clone, Default)]
pub struct Ranks {
    pub comm: Comm,
}

impl Ranks {
    pub fn is_first(&self) -> bool {
        self.comm.rank() == 0
    }

    pub fn are_several(&self) -> bool {
        self.comm.size() > 1
    }

    /// Fails unless there is room for `bytes`, in equal shares.
    pub fn check_memory(&self, bytes: usize) -> Result<(), Error> {
        self.comm.agree(check_memory(bytes / self.comm.size()))
    }

    /// This rank's layers of a grid.
    pub fn slab(&self, [nx, ny, nz]: [usize; 3]) -> Window {
        let first_layer = |rank| nz * rank / self.comm.size();
        let rank = self.comm.rank();
        Window::new([0, 0, first_layer(rank)], [nx, ny, first_layer(rank + 1)])
    }

    /// The rank whose slab has this one of `layers`.
    pub fn owner_of(&self, layer: usize, layers: usize) -> usize {
        ((layer + 1) * self.comm.size() - 1) / layers
    }

    /// Sends `items` to a rank, and gives what all others have sent to this one.
    pub fn pass<T: bytemuck::Pod>(&self, to: usize, items: Vec<T>) -> Vec<T> {
        let mut outgoing = vec![Vec::new(); self.comm.size()];
        outgoing[to] = items;
        self.comm.deliver(outgoing).concat()
    }

    /// The first rank's `path`, byte for byte.
    pub fn path_from_the_first(&self, path: &Path) -> PathBuf {
        let own = if self.is_first() { path.as_os_str().as_encoded_bytes() } else { &[] };
        let bytes = self.comm.gather(own);
        #[cfg(unix)]
        let name: std::ffi::OsString = std::os::unix::ffi::OsStringExt::from_vec(bytes);
        #[cfg(not(unix))]
        let name = String::from_utf8_lossy(&bytes).into_owned();
        name.into()
    }

    /// The largest of one value from each rank.
    pub fn largest<T: bytemuck::Pod + PartialOrd>(&self, value: T) -> T {
        let larger = |most, other| if other > most { other } else { most };
        self.comm.gather(&[value]).into_iter().fold(value, larger)
    }

    /// The most memory that any rank has held, on Linux.
    pub fn peak_memory_bytes(&self) -> Option<u64> {
        let peak = self.largest(own_peak_kilobytes().unwrap_or(0));
        (peak > 0).then_some(1024 * peak)
    }
}

fn own_peak_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    peak.trim().strip_suffix(" kB")?.parse().ok()
}
