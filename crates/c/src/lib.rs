//! The functions of `wirebasket.h`, which is generated from them. docs/c-and-petsc.md is the manual.
//!
//! # Safety
//!
//! Every pointer is null, or valid for what its function's comment says. A solver is one that
//! [`wirebasket_create`] gave, has not been freed, and is in no other call.
#![allow(unsafe_code, clippy::missing_safety_doc, clippy::undocumented_unsafe_blocks)]

mod arguments;
mod boundary;
mod failure;
mod figures;
mod options;
mod solver;
mod threads;

use std::ffi::{c_char, c_int};

use arguments::{CompressedRows, Vectors, required, text};
use boundary::guarded;
pub use failure::Status;
pub use figures::Figures;
pub use solver::Solver;

/// Makes a solver that has the default options and no matrix yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_create(solver: *mut *mut Solver) -> Status {
    guarded(|| {
        unsafe {
            required("the place for the solver", solver)?.write(Box::into_raw(Box::default()))
        };
        Ok(())
    })
}

/// Frees a solver, unless it is NULL. On ranks, all call it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_free(solver: *mut Solver) {
    if !solver.is_null() {
        guarded(|| {
            drop(unsafe { Box::from_raw(solver) });
            Ok(())
        });
    }
}

/// Frees a solver's matrix, and keeps its options and ranks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_reset(solver: *mut Solver) -> Status {
    guarded(|| unsafe { borrow(solver).map(Solver::reset) })
}

/// Sets one of the command's solver options, such as "tol" to "1e-8" or "threads" to "4".
/// "tol", "stop", "max-iterations" and "threads" hold at once, and the others from the next set-up
/// or update. On ranks, all set the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_set_option(
    solver: *mut Solver,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    guarded(|| unsafe {
        borrow(solver)?.set_option(&text("the option's name", name)?, &text("its value", value)?)
    })
}

/// Spreads the solver over the ranks of an MPI communicator, given by its Fortran handle, and drops
/// its matrix. All ranks call this, and then every set-up, update, solve and apply. Rank 0 has the
/// first rows, rank 1 the next, and so on. Vectors hold a rank's own rows. MPI is called from the
/// calling thread only.
#[cfg(feature = "mpi")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_set_fortran_communicator(
    solver: *mut Solver,
    communicator: c_int,
) -> Status {
    guarded(|| unsafe {
        let solver = borrow(solver)?;
        let comm = wirebasket_comm::Comm::from_fortran_handle(communicator).ok_or_else(|| {
            failure::Failure::bad_argument(
                "the communicator is null or joins two groups, or MPI is not running",
                "call MPI_Init first, and give an intracommunicator",
            )
        })?;
        solver.spread_over(comm);
        Ok(())
    })
}

/// Sets up for a matrix in compressed rows, with both triangles. `starts` has `rows` + 1 items, and
/// says where each row begins in `columns` and `values`. `base` is 0 or 1: the first start, and the
/// number of the first column. A row's columns may be in any order, and repeats are summed. On ranks,
/// each gives its own rows, with global columns. After a failure the solver has no matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_set_up_i32(
    solver: *mut Solver,
    rows: i32,
    starts: *const i32,
    columns: *const i32,
    values: *const f64,
    base: c_int,
) -> Status {
    let matrix = CompressedRows { rows, starts, columns, values, base };
    guarded(|| unsafe { borrow(solver)?.set_up(matrix.borrow()) })
}

/// The same with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_set_up_i64(
    solver: *mut Solver,
    rows: i64,
    starts: *const i64,
    columns: *const i64,
    values: *const f64,
    base: c_int,
) -> Status {
    let matrix = CompressedRows { rows, starts, columns, values, base };
    guarded(|| unsafe { borrow(solver)?.set_up(matrix.borrow()) })
}

/// Takes new values for the same rows, and keeps the part of the set-up that still suits them.
/// After a failure the solver has its old matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_update_i32(
    solver: *mut Solver,
    rows: i32,
    starts: *const i32,
    columns: *const i32,
    values: *const f64,
    base: c_int,
) -> Status {
    let matrix = CompressedRows { rows, starts, columns, values, base };
    guarded(|| unsafe { borrow(solver)?.update(matrix.borrow()) })
}

/// The same with 64-bit indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_update_i64(
    solver: *mut Solver,
    rows: i64,
    starts: *const i64,
    columns: *const i64,
    values: *const f64,
    base: c_int,
) -> Status {
    let matrix = CompressedRows { rows, starts, columns, values, base };
    guarded(|| unsafe { borrow(solver)?.update(matrix.borrow()) })
}

/// Solves A x = b. `guess` is a first guess at x, or NULL. The arrays may be the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_solve(
    solver: *mut Solver,
    b: *const f64,
    guess: *const f64,
    x: *mut f64,
) -> Status {
    guarded(|| unsafe {
        let solver = borrow(solver)?;
        let vectors = Vectors { rows: solver.own_rows()? };
        let load = vectors.output("x", x).and_then(|_| vectors.load(b, guess));
        let solution = solver.solve(load)?;
        let place = vectors.output("x", x)?.as_ptr();
        place.copy_from_nonoverlapping(solution.x().as_ptr(), solution.x().len());
        failure::unless_converged(&solution)
    })
}

/// Applies the preconditioner: z is near to the solution of A z = r. The arrays may be the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_apply(
    solver: *mut Solver,
    r: *const f64,
    z: *mut f64,
) -> Status {
    guarded(|| unsafe {
        let solver = borrow(solver)?;
        let vectors = Vectors { rows: solver.own_rows()? };
        solver.apply(vectors.application(r, z))
    })
}

/// Reads the figures of the set-up and of the last solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_figures(solver: *mut Solver, figures: *mut Figures) -> Status {
    guarded(|| unsafe {
        required("the place for the figures", figures)?.write(borrow(solver)?.figures()?);
        Ok(())
    })
}

/// Gives the options that are set and a table of the levels, as lines of UTF-8. The text lasts until
/// the next call with this solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wirebasket_describe(
    solver: *mut Solver,
    description: *mut *const c_char,
) -> Status {
    guarded(|| unsafe {
        required("the place for the text", description)?.write(borrow(solver)?.describe().as_ptr());
        Ok(())
    })
}

/// Why this thread's last failed call failed, in UTF-8: the cause, and on a second line the remedy.
/// It is never NULL, and lasts until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn wirebasket_last_error() -> *const c_char {
    boundary::last_error()
}

unsafe fn borrow<'a>(solver: *mut Solver) -> Result<&'a mut Solver, failure::Failure> {
    Ok(unsafe { required("the solver", solver)?.as_mut() })
}
