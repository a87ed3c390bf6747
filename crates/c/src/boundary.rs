//! What stands between the host and our code: no panic, print or floating-point trap gets through.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char, c_int};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::failure::{Failure, Status};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of an exported function.
pub fn guarded(body: impl FnOnce() -> Result<(), Failure>) -> Status {
    let _traps = HeldTraps::hold();
    let outcome = quietly(|| panic::catch_unwind(AssertUnwindSafe(body)));
    let Err(failure) = outcome.unwrap_or_else(|payload| Err(internal(&*payload))) else {
        return Status::Ok;
    };
    // A thread that is ending may have lost its variables already.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&failure.message)));
    failure.status
}

pub fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Panics within `work` print nothing. Those of other Rust code in the host print as before.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                print(panic);
            }
        }));
    });
    let was_quiet = IS_QUIET.replace(true);
    let result = work();
    IS_QUIET.set(was_quiet);
    result
}

fn internal(payload: &(dyn Any + Send)) -> Failure {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let cause = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    Failure::new(
        Status::InternalError,
        format!("internal error: {cause}"),
        "please report it, with the matrix",
    )
}

/// The host's `fenv_t`, with room for that of any system. The solver computes with infinities and
/// NaN on purpose, which under `-ffpe-trap` or PETSc's `-fp_trap` would raise a signal.
#[repr(C, align(16))]
struct HeldTraps([u8; 128]);

#[cfg_attr(unix, link(name = "m"))]
unsafe extern "C" {
    fn feholdexcept(saved: *mut HeldTraps) -> c_int;
    fn fesetenv(saved: *const HeldTraps) -> c_int;
}

impl HeldTraps {
    fn hold() -> Self {
        let mut saved = Self([0; 128]);
        // SAFETY: there is room for what it writes, and Rust expects traps to be off.
        unsafe { feholdexcept(&mut saved) };
        saved
    }
}

impl Drop for HeldTraps {
    fn drop(&mut self) {
        // SAFETY: `hold` filled it.
        unsafe { fesetenv(self) };
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::num::NonZeroUsize;

    use super::*;
    use crate::threads::on_threads;

    #[test]
    fn a_panic_on_any_thread_becomes_a_status_and_a_message() {
        for (threads, culprit) in [(1, 0), (3, 0), (3, 2)] {
            let status = guarded(|| {
                on_threads(NonZeroUsize::new(threads).unwrap(), || {
                    rayon::broadcast(|thread| assert!(thread.index() != culprit, "at {culprit}"));
                })
            });
            let message = unsafe { CStr::from_ptr(last_error()) }.to_str().unwrap();
            assert_eq!(status, Status::InternalError);
            assert!(message.starts_with(&format!("internal error: at {culprit}\n")), "{message}");
        }
    }
}
