//! Named arrays for VTK files.

use std::fmt;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::error::{IoError, Result};

/// A named array with a value for each point or each cell. NaN is allowed.
#[derive(Clone, Copy, Debug)]
pub struct Array<'a> {
    pub(super) name: &'a str,
    pub(super) location: Location,
    pub(super) vtk_type: &'static str,
    pub(super) components: usize,
    source: Source<'a>,
    numbers: usize,
    bytes_per_number: usize,
}

type Producer<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + Sync + 'a;

#[derive(Clone, Copy)]
enum Source<'a> {
    Stored(&'a [u8]),
    Produced(&'a Producer<'a>),
}

// An array only reads through its references.
impl UnwindSafe for Source<'_> {}
impl RefUnwindSafe for Source<'_> {}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if let Self::Stored(_) = self { "Stored" } else { "Produced" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Location {
    Points,
    Cells,
}

/// What an [`Array`] can hold: `f64`, `[f64; 3]`, `[f64; 6]`, `u8`, `i32`, `u32`, `i64` or `u64`.
///
/// Six components are a symmetric tensor's xx, yy, zz, xy, yz and xz.
pub trait ArrayValue: sealed::Stored {}

mod sealed {
    pub trait Stored: bytemuck::Pod {
        const VTK_TYPE: &str;
        const COMPONENTS: usize;
    }
}

macro_rules! array_values {
    ($($value:ty: $components:literal of $vtk_type:literal,)*) => {$(
        impl ArrayValue for $value {}

        impl sealed::Stored for $value {
            const VTK_TYPE: &str = $vtk_type;
            const COMPONENTS: usize = $components;
        }
    )*};
}

array_values! {
    f64: 1 of "Float64",
    [f64; 3]: 3 of "Float64",
    [f64; 6]: 6 of "Float64",
    u8: 1 of "UInt8",
    i32: 1 of "Int32",
    u32: 1 of "UInt32",
    i64: 1 of "Int64",
    u64: 1 of "UInt64",
}

impl<'a> Array<'a> {
    /// A value for each node. On a grid, x is fastest.
    pub fn on_points<T: ArrayValue>(name: &'a str, values: &'a [T]) -> Self {
        Self {
            name,
            location: Location::Points,
            vtk_type: T::VTK_TYPE,
            components: T::COMPONENTS,
            source: Source::Stored(bytemuck::cast_slice(values)),
            bytes_per_number: size_of::<T>() / T::COMPONENTS,
            numbers: values.len() * T::COMPONENTS,
        }
    }

    /// A value for each tetrahedron or voxel. On a grid, x is fastest.
    pub fn on_cells<T: ArrayValue>(name: &'a str, values: &'a [T]) -> Self {
        Self { location: Location::Cells, ..Self::on_points(name, values) }
    }

    /// Takes a flat list as this many components for each point or cell.
    #[must_use]
    pub fn with_components(self, components: usize) -> Self {
        Self { components, ..self }
    }

    /// In place of its values, has `produce` write those of `count` points or cells when their turn
    /// comes, in the machine's byte order. They then never need to be in memory together.
    #[must_use]
    pub fn produced_by(
        self,
        count: usize,
        produce: &'a (dyn Fn(&mut dyn Write) -> io::Result<()> + Sync),
    ) -> Self {
        Self { source: Source::Produced(produce), numbers: count * self.components, ..self }
    }

    pub(super) fn size(&self) -> usize {
        self.numbers * self.bytes_per_number
    }

    pub(super) fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        match self.source {
            Source::Stored(bytes) => sink.write_all(bytes),
            Source::Produced(produce) => produce(sink),
        }
    }

    pub(super) fn check_length(&self, points: usize, cells: usize) -> Result<()> {
        let (count, places) = match self.location {
            Location::Points => (points, "points"),
            Location::Cells => (cells, "cells"),
        };
        let Self { name, numbers, components, .. } = *self;
        if components > 0 && count.checked_mul(components) == Some(numbers) {
            return Ok(());
        }
        Err(IoError::bad_request(
            format!("the array {name:?} has {numbers} numbers for {count} {places}"),
            format!("give {} for each", components.max(1)),
        ))
    }
}
