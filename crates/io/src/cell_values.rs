//! Numbers for each cell of a mesh, such as α.

use rustc_hash::FxHashMap;

use crate::error::{IoError, Result};
use crate::{Note, memory};

/// Rounding in single precision leaves this much asymmetry, as a share of the largest component.
const ASYMMETRY: f64 = 1e-6;

/// A number, a diagonal or a symmetric tensor for each tetrahedron. They are as stored, so they may
/// be negative or NaN.
#[derive(Clone, Debug, PartialEq)]
pub struct CellValues {
    components: usize,
    values: Vec<f64>,
}

impl CellValues {
    /// The numbers for each tetrahedron: 1, 3 (x, y, z) or 6 (xx, yy, zz, xy, yz, xz).
    pub fn components(&self) -> usize {
        self.components
    }

    /// The numbers, with a tetrahedron's components side by side.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The numbers alone.
    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    pub(crate) fn new(components: usize, values: Vec<f64>) -> Self {
        Self { components, values }
    }

    pub(crate) fn keep_only(&mut self, tetrahedra: &[usize]) {
        let row = |&index: &usize| &self.values[index * self.components..][..self.components];
        self.values = tetrahedra.iter().flat_map(row).copied().collect();
    }
}

/// An array as a file has it, with a row for each cell.
pub(crate) struct ValueTable {
    pub components: usize,
    pub values: Vec<f64>,
    /// The row of each cell's number. Without this, the number is the row.
    pub rows: Option<FxHashMap<i64, usize>>,
}

impl ValueTable {
    pub fn new(name: &str, components: usize) -> Result<Self> {
        if !matches!(components, 1 | 3 | 6 | 9) {
            let cause = format!("the array {name:?} has {components} components");
            return Err(IoError::unsupported(cause, "give 1, 3, 6 or 9 numbers for each cell"));
        }
        Ok(Self { components, values: Vec::new(), rows: None })
    }

    /// The values of the tetrahedra that come from the cells with these numbers.
    pub fn gather(&self, numbers: impl ExactSizeIterator<Item = i64>) -> Result<CellValues> {
        let components = self.components.min(6);
        let mut values = memory::with_capacity(numbers.len() * components)?;
        for number in numbers {
            let row = self.row(number).ok_or_else(|| {
                let cause = format!("the array has no value for element {number}");
                IoError::unsupported(cause, "give a value for each cell of the volume")
            })?;
            match row.try_into() {
                Ok(tensor) => values.extend(symmetric(tensor, || format!("element {number}"))?),
                Err(_) => values.extend(row),
            }
        }
        Ok(CellValues { components, values })
    }

    fn row(&self, number: i64) -> Option<&[f64]> {
        let row = match &self.rows {
            Some(rows) => *rows.get(&number)?,
            None => number.try_into().ok()?,
        };
        self.values.chunks_exact(self.components).nth(row)
    }
}

/// The six components of a full tensor, which must be symmetric.
pub(crate) fn symmetric(tensor: [f64; 9], owner: impl Fn() -> String) -> Result<[f64; 6]> {
    let [xx, xy, xz, yx, yy, yz, zx, zy, zz] = tensor;
    let largest = tensor.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let pairs = [(xy, yx), (yz, zy), (xz, zx)];
    if let Some((a, b)) = pairs.iter().find(|(a, b)| (a - b).abs() > ASYMMETRY * largest) {
        let cause = format!("the tensor of {} is not symmetric: {a:?} faces {b:?}", owner());
        return Err(IoError::unsupported(cause, "give a symmetric tensor"));
    }
    let [xy, yz, xz] = pairs.map(|(a, b)| a.midpoint(b));
    Ok([xx, yy, zz, xy, yz, xz])
}

/// A warning if some of these arrays, of which none was asked for, are named like α.
pub(crate) fn unused_alpha<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<Note> {
    const PARTS: [&str; 6] = ["alpha", "conduct", "diffusiv", "permeab", "kappa", "lambda"];
    let is_like_alpha = |name: &&str| {
        let name = name.to_lowercase();
        PARTS.iter().any(|part| name.contains(part)) || matches!(&*name, "k" | "perm" | "sigma")
    };
    let mut names: Vec<_> = names.into_iter().filter(is_like_alpha).map(str::to_owned).collect();
    names.dedup();
    (!names.is_empty()).then_some(Note::UnusedAlpha(names))
}

/// The error for an array that is not among `known`.
pub(crate) fn unknown_array(wanted: &str, known: &[String]) -> IoError {
    let remedy = match known {
        [] => "leave out --alpha-array: the file has no array with a value for each cell".into(),
        _ => format!("give --alpha-array one of {known:?}"),
    };
    IoError::bad_request(format!("no cell array is called {wanted:?}"), remedy)
}
