//! A rayon pool that lasts for one call, with the caller as its first thread.
//!
//! So MPI is called only from the host's thread, one thread starts no other, and none is left when
//! the host forks or unloads the library. Rayon's `use_current_thread` would keep the host's thread
//! in the pool for ever.

use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};
use std::{mem, thread};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::boundary::quietly;
use crate::failure::{Failure, Status};

/// Runs `work` on the calling thread, which so many threads in all may help.
pub fn on_threads<T: Send>(
    count: NonZeroUsize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Failure> {
    let (work, result) = (Mutex::new(Some(work)), Mutex::new(None));
    let run_once = || {
        let work = work.lock().unwrap_or_else(PoisonError::into_inner).take();
        let outcome = work.map(|work| panic::catch_unwind(AssertUnwindSafe(work)));
        *result.lock().unwrap_or_else(PoisonError::into_inner) = outcome;
    };
    on_first_thread(count, &run_once)?;
    let outcome = result.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok(outcome.expect("the pool has ended").unwrap_or_else(|payload| panic::resume_unwind(payload)))
}

fn on_first_thread(count: NonZeroUsize, job: &(dyn Fn() + Sync)) -> Result<(), Failure> {
    // SAFETY: only the first thread calls it, within `run` below, which ends before this returns.
    let job: &'static (dyn Fn() + Sync) = unsafe { mem::transmute(job) };
    // `thread::scope` would leave a handle in the host's thread, which valgrind reports as lost.
    let (mut first, mut helpers) = (None, Vec::new());
    let start = |worker: ThreadBuilder| {
        if worker.index() == 0 {
            first = Some(worker);
        } else {
            let help = || quietly(|| worker.run());
            helpers.push(with_signals_blocked(|| thread::Builder::new().spawn(help))?);
        }
        Ok(())
    };
    let pool = ThreadPoolBuilder::new().num_threads(count.get()).spawn_handler(start).build();
    // Once the pool is dropped, its threads run until the job is done.
    let started = pool.map(|pool| {
        pool.spawn_broadcast(move |thread| {
            if thread.index() == 0 {
                job();
            }
        })
    });
    first.into_iter().for_each(ThreadBuilder::run);
    // Rayon passes their panics to the job.
    helpers.into_iter().for_each(|helper| drop(helper.join()));
    started.map_err(|error| {
        let cause = format!("{count} threads cannot be started: {error}");
        Failure::new(Status::OutOfMemory, cause, "ask for fewer")
    })
}

/// A thread that `start` starts inherits the mask, and so takes no signal that is meant for the host.
#[cfg(unix)]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: zeros are a valid set, and the calls touch only these two and this thread's mask.
    unsafe {
        let (mut blocked, mut before) = (mem::zeroed(), mem::zeroed());
        libc::sigfillset(&mut blocked);
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE] {
            libc::sigdelset(&mut blocked, fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut before);
        let started = start();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        started
    }
}

#[cfg(not(unix))]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    start()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_work_runs_on_the_callers_thread_which_then_leaves_the_pool() {
        for count in [1, 3, 2] {
            let seen = on_threads(NonZeroUsize::new(count).unwrap(), || {
                (thread::current().id(), rayon::broadcast(|_| ()).len())
            });
            assert_eq!(seen.unwrap(), (thread::current().id(), count));
            assert_eq!(rayon::current_thread_index(), None);
        }
    }
}
