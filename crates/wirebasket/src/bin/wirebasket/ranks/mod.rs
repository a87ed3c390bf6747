//! The processes that share the work, and their threads.

mod launcher;
#[cfg(feature = "mpi")]
mod with_mpi;
#[cfg(not(feature = "mpi"))]
mod without_mpi;

use std::num::NonZero;
use std::thread;

use wirebasket::{Comm, Error, Window, check_memory};

use self::launcher::Launcher;
#[cfg(feature = "mpi")]
use self::with_mpi::join;
#[cfg(not(feature = "mpi"))]
use self::without_mpi::join;
use crate::Status;
use crate::failure::{Failure, Result};

pub struct Ranks {
    pub comm: Comm,
    /// How many run on this machine, this one included.
    sharing_memory: usize,
    /// How many of those may run on the same cores as this one.
    sharing_cores: usize,
}

/// Runs `work` as one of the ranks that a launcher started, or else alone.
pub fn launch(work: impl FnOnce(Ranks) -> Status) -> Status {
    match Launcher::of_several_ranks() {
        Some(launcher) => join(&launcher, work),
        None => work(Ranks { comm: Comm::default(), sharing_memory: 1, sharing_cores: 1 }),
    }
}

impl Ranks {
    pub fn is_first(&self) -> bool {
        self.comm.rank() == 0
    }

    pub fn are_several(&self) -> bool {
        self.comm.size() > 1
    }

    /// The calling thread becomes one of the workers. That saves a hand-over for every parallel
    /// loop, and keeps MPI on the main thread.
    pub fn start_threads(&self, wanted: Option<usize>) -> Result<()> {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let threads = wanted.unwrap_or((cores / self.sharing_cores).max(1));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        self.comm.agree(pool.build_global().map_err(|error| {
            let cause = format!("{threads} threads cannot be started: {error}");
            Failure::new(cause, "ask for fewer with --threads")
        }))
    }

    /// Fails unless each machine has room for its share of `bytes`.
    pub fn check_memory(&self, bytes: usize) -> Result<(), Error> {
        self.comm.agree(check_memory(bytes / self.comm.size() * self.sharing_memory))
    }

    /// This rank's layers of a grid.
    pub fn slab(&self, [nx, ny, nz]: [usize; 3]) -> Window {
        let first_layer = |rank| nz * rank / self.comm.size();
        let rank = self.comm.rank();
        Window::new([0, 0, first_layer(rank)], [nx, ny, first_layer(rank + 1)])
    }

    /// The largest of one value from each rank.
    pub fn largest<T: bytemuck::Pod + PartialOrd>(&self, value: T) -> T {
        let larger = |most, other| if other > most { other } else { most };
        self.comm.gather(&[value]).into_iter().fold(value, larger)
    }
}

/// A field of this process's status, on Linux.
pub fn process_status(field: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'))?;
    Some(value.trim().to_owned())
}
