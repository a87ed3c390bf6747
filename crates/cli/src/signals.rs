//! Ends the process cleanly on a signal.
//!
//! Removing unfinished files takes a lock, which a handler may not do. So all threads block the
//! signals, and one waits for them.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ptr::{null, null_mut};
use std::{mem, thread};

use libc::{SIG_BLOCK, SIG_DFL, SIG_IGN, SIG_UNBLOCK, SIGHUP, SIGINT, SIGTERM, sigset_t};

const SIGNALS: [c_int; 3] = [SIGTERM, SIGINT, SIGHUP];

/// Threads that start later inherit the block.
pub fn watch() {
    // Under `nohup`, a signal that is ignored must stay so.
    let awaited = set_of(SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)));
    change_mask(SIG_BLOCK, &set_of(SIGNALS));
    let watcher = thread::Builder::new().stack_size(1 << 18).spawn(move || {
        let mut signal = 0;
        // SAFETY: both pointers are valid for the call.
        if unsafe { libc::sigwait(&awaited, &mut signal) } == 0 {
            die_by(signal);
        }
    });
    if watcher.is_err() {
        change_mask(SIG_UNBLOCK, &set_of(SIGNALS));
    }
}

fn die_by(signal: c_int) {
    wirebasket_study::discard_pending_files();
    // SAFETY: the signal stays pending on this thread, and the default action needs no handler.
    unsafe {
        libc::raise(signal);
        libc::signal(signal, SIG_DFL);
    }
    change_mask(SIG_UNBLOCK, &set_of([signal]));
    // The first process of a container outlives its own signals.
    std::process::exit(128 + signal);
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid action, and without a new one the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, null(), &mut action) == 0 && action.sa_sigaction == SIG_IGN
    }
}

fn set_of(signals: impl IntoIterator<Item = c_int>) -> sigset_t {
    // SAFETY: a set is plain numbers, which `sigemptyset` initialises.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigemptyset(&mut set);
        signals.into_iter().for_each(|signal| _ = libc::sigaddset(&mut set, signal));
        set
    }
}

fn change_mask(how: c_int, signals: &sigset_t) {
    // SAFETY: the set is valid, and the old mask is not asked for.
    unsafe { libc::pthread_sigmask(how, signals, null_mut()) };
}
