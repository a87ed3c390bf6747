//! From C's pointers to Rust's slices, with all the checks that can be made.

use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_int};
use std::ptr::NonNull;
use std::slice;

use sprs::SpIndex;
use wirebasket_solver::MatrixRows;

use crate::failure::Failure;

pub fn required<T>(what: &str, pointer: *const T) -> Result<NonNull<T>, Failure> {
    let fault = if pointer.is_null() { "NULL" } else { "not aligned for its type" };
    NonNull::new(pointer.cast_mut())
        .filter(|pointer| pointer.is_aligned())
        .ok_or_else(|| Failure::bad_argument(format!("{what} is {fault}"), "give a valid pointer"))
}

pub unsafe fn text<'a>(what: &str, text: *const c_char) -> Result<Cow<'a, str>, Failure> {
    Ok(unsafe { CStr::from_ptr(required(what, text)?.as_ptr()) }.to_string_lossy())
}

fn array<T>(what: &str, first: *const T, count: usize) -> Result<NonNull<T>, Failure> {
    if count > isize::MAX as usize / size_of::<T>() {
        return Err(Failure::bad_argument(
            format!("{what} would have {count} items, which no memory holds"),
            "check the number of rows, the starts and the width of the indices",
        ));
    }
    if count == 0 { Ok(NonNull::dangling()) } else { required(what, first) }
}

unsafe fn items<'a, T>(what: &str, first: *const T, count: usize) -> Result<&'a [T], Failure> {
    Ok(unsafe { slice::from_raw_parts(array(what, first, count)?.as_ptr(), count) })
}

/// A matrix as C gives it.
#[derive(Clone, Copy)]
pub struct CompressedRows<I> {
    pub rows: I,
    pub starts: *const I,
    pub columns: *const I,
    pub values: *const f64,
    pub base: c_int,
}

impl<I: SpIndex + Into<i64>> CompressedRows<I> {
    /// Checks what the arrays' lengths rest on. The solver checks the rest.
    pub unsafe fn borrow<'a>(self) -> Result<MatrixRows<'a, I, I>, Failure> {
        let (rows, base) = (self.rows.into(), i64::from(self.base));
        if !matches!(base, 0 | 1) {
            let remedy = "give 0 if indices count from 0, as in C, or 1, as in Fortran";
            return Err(Failure::bad_argument(format!("the base is {base}"), remedy));
        }
        let rows = usize::try_from(rows).map_err(|_| {
            Failure::bad_argument(format!("the number of rows is {rows}"), "give 0 or more")
        })?;
        let count = if rows == 0 { 0 } else { rows + 1 };
        let starts = unsafe { items("starts", self.starts, count)? };
        let [first, last] =
            [starts.first(), starts.last()].map(|start| start.map_or(base, |&start| start.into()));
        if first != base || last < first {
            return Err(Failure::bad_argument(
                format!("the starts run from {first} to {last}, and the base is {base}"),
                "let them ascend from the base, and check the width of the indices",
            ));
        }
        let entries = usize::try_from(last - first).unwrap_or(usize::MAX);
        let columns = unsafe { items("columns", self.columns, entries)? };
        let values = unsafe { items("values", self.values, entries)? };
        let matrix = MatrixRows::new(starts, columns, values);
        Ok(if base == 1 { matrix.counted_from_one() } else { matrix })
    }
}

/// Arrays with one value for each of this rank's rows.
#[derive(Clone, Copy)]
pub struct Vectors {
    pub rows: usize,
}

/// What a solve starts from.
pub struct Load<'a> {
    pub b: &'a [f64],
    pub guess: Option<&'a [f64]>,
}

/// What the preconditioner reads and writes.
pub struct Application<'a> {
    pub residual: Cow<'a, [f64]>,
    pub correction: &'a mut [f64],
}

impl Vectors {
    pub unsafe fn load<'a>(self, b: *const f64, guess: *const f64) -> Result<Load<'a>, Failure> {
        let guess = (!guess.is_null()).then(|| unsafe { items("the guess", guess, self.rows) });
        Ok(Load { b: unsafe { items("b", b, self.rows)? }, guess: guess.transpose()? })
    }

    /// No slice, as it may share memory with an input.
    pub fn output(self, what: &str, first: *mut f64) -> Result<NonNull<f64>, Failure> {
        array(what, first, self.rows)
    }

    /// `r` is copied if it shares memory with `z`.
    pub unsafe fn application<'a>(
        self,
        r: *const f64,
        z: *mut f64,
    ) -> Result<Application<'a>, Failure> {
        let (r, z) = (unsafe { items("r", r, self.rows)? }, self.output("z", z)?);
        let overlap = r.as_ptr().addr().abs_diff(z.addr().get()) < size_of_val(r);
        let residual = if overlap { r.to_vec().into() } else { r.into() };
        let correction = unsafe { slice::from_raw_parts_mut(z.as_ptr(), self.rows) };
        Ok(Application { residual, correction })
    }
}
