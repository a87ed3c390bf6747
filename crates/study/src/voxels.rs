//! An image's numbers, in a file or in memory, read one window at a time.

use std::array::from_fn;
use std::sync::Arc;

use wirebasket_io::{DataType, Labels, Volume, Voxels};
use wirebasket_solver::Window;

use crate::crop::Crop;
use crate::error::{Error, Result, refuse_if};
use crate::labels::{Block, Notation};
use crate::text;

/// An image in memory, with x fastest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum VoxelData {
    /// One label for each voxel.
    Bytes(Vec<u8>),
    /// The same, for labels beyond a byte.
    Integers(Vec<i64>),
    /// 1, 3 (x, y, z) or 6 (xx, yy, zz, xy, yz, xz) numbers for each voxel, side by side.
    Floats(Vec<f64>),
    /// The same in single precision, to which labels and the ends of ranges are then rounded.
    Singles(Vec<f32>),
    /// Labels of any width, which they keep.
    Labels(Labels),
}

#[derive(Clone)]
pub struct Store {
    source: Source,
    /// The voxels that the source has along x, y and z.
    whole_shape: [usize; 3],
    /// The part of them that is the image.
    window: Window,
    components: usize,
}

/// An image before any crop.
#[derive(Clone, Copy)]
pub struct Uncropped {
    pub shape: [usize; 3],
    pub kept: Window,
}

#[derive(Clone)]
enum Source {
    File(Arc<Volume>),
    /// Apart from the others, since a block can share them.
    Bytes(Arc<Vec<u8>>),
    Memory(Arc<VoxelData>),
}

impl Store {
    pub fn of_file(volume: Volume) -> Self {
        let (shape, components) = (volume.shape(), volume.components());
        Self::new(Source::File(Arc::new(volume)), shape, components)
    }

    pub fn in_memory(shape: [usize; 3], data: VoxelData) -> Result<Self> {
        let (count, choices): (_, &[usize]) = match &data {
            VoxelData::Bytes(labels) => (labels.len(), &[1]),
            VoxelData::Integers(labels) => (labels.len(), &[1]),
            VoxelData::Labels(labels) => (labels.len(), &[1]),
            VoxelData::Floats(values) => (values.len(), &[1, 3, 6]),
            VoxelData::Singles(values) => (values.len(), &[1, 3, 6]),
        };
        let voxels = shape.into_iter().fold(1, usize::saturating_mul);
        let components = count.checked_div(voxels).unwrap_or(1);
        refuse_if(
            !choices.contains(&components) || components * voxels != count,
            format!(
                "{} do not fit {} voxels",
                text::counted(count, "number"),
                text::product(shape)
            ),
            "give one label, or 1, 3 or 6 floating-point numbers, for each voxel",
        )?;
        let source = match data {
            VoxelData::Bytes(labels) => Source::Bytes(Arc::new(labels)),
            other => Source::Memory(Arc::new(other)),
        };
        Ok(Self::new(source, shape, components))
    }

    fn new(source: Source, whole_shape: [usize; 3], components: usize) -> Self {
        Self { source, whole_shape, window: Window::whole(whole_shape), components }
    }

    pub fn cropped(self, crop: &Crop) -> Result<Self> {
        Ok(Self { window: crop.window(self.whole_shape)?, ..self })
    }

    pub fn shape(&self) -> [usize; 3] {
        self.window.shape()
    }

    pub fn uncropped(&self) -> Uncropped {
        Uncropped { shape: self.whole_shape, kept: self.window }
    }

    pub fn components(&self) -> usize {
        self.components
    }

    pub fn file(&self) -> Option<&Volume> {
        if let Source::File(volume) = &self.source { Some(volume) } else { None }
    }

    pub fn notation(&self) -> Notation {
        let is_float = self.file().map_or(self.data_type().is_float(), |it| !it.holds_labels());
        match (is_float, self.bytes_per_number()) {
            (false, _) => Notation::Integer,
            (true, 4) => Notation::Single,
            (true, _) => Notation::Double,
        }
    }

    pub fn data_type(&self) -> DataType {
        let name = match &self.source {
            Source::File(volume) => return volume.data_type(),
            Source::Bytes(_) => "u8",
            Source::Memory(data) => match &**data {
                VoxelData::Labels(labels) => return labels.data_type(),
                VoxelData::Bytes(_) => "u8",
                VoxelData::Integers(_) => "i64",
                VoxelData::Singles(_) => "f32",
                VoxelData::Floats(_) => "f64",
            },
        };
        name.parse().expect("these are names of types")
    }

    pub fn bytes_per_number(&self) -> usize {
        self.data_type().size()
    }

    /// What a block of labels takes, with their classes unless they are bytes themselves.
    pub fn bytes_per_voxel_read(&self) -> usize {
        match (self.notation(), self.bytes_per_number()) {
            (Notation::Integer, 1) => 1,
            (Notation::Integer, size) => size + 1,
            (_, size) => size + size_of::<f64>(),
        }
    }

    /// A window of the image, whose first voxel is at the origin.
    pub fn read(&self, window: &Window) -> Result<Block> {
        let moved = |place: [usize; 3]| from_fn(|axis| place[axis] + self.window.start()[axis]);
        let window = &Window::new(moved(window.start()), moved(window.end()));
        let (shape, each) = (self.whole_shape, self.components);
        let of_labels =
            |labels: Labels| labels.into_bytes().map_or_else(Block::Stored, Block::from);
        Ok(match &self.source {
            Source::File(volume) => match volume.read(window)? {
                Voxels::Labels(labels) => of_labels(labels),
                Voxels::Values(values) => Block::Floats(values),
                _ => return Err(no_coefficients()),
            },
            Source::Bytes(all) if window.shape() == shape => Block::Bytes(Arc::clone(all)),
            Source::Bytes(all) => cut(all, shape, window, 1).into(),
            Source::Memory(data) => match &**data {
                VoxelData::Bytes(all) => cut(all, shape, window, 1).into(),
                VoxelData::Integers(all) => Block::Integers(cut(all, shape, window, 1)),
                VoxelData::Labels(all) => {
                    let bytes = cut(all.as_bytes(), shape, window, self.bytes_per_number());
                    of_labels(Labels::from_bytes(bytes, all.data_type())?)
                }
                VoxelData::Singles(all) => Block::Floats(
                    cut(all, shape, window, each).into_iter().map(f64::from).collect(),
                ),
                VoxelData::Floats(all) => Block::Floats(cut(all, shape, window, each)),
            },
        })
    }
}

/// A window of an array that has `each` items for a voxel.
fn cut<T: Copy>(all: &[T], shape: [usize; 3], window: &Window, each: usize) -> Vec<T> {
    let ([x, _, _], [_, y_end, z_end]) = (window.start(), window.end());
    let mut items = Vec::with_capacity(window.len() * each);
    let rows = Window::new(window.start(), [x + 1, y_end, z_end]).intersection(window);
    for row in rows.places() {
        let rest = &all[Window::whole(shape).index_of(row) * each..];
        items.extend_from_slice(&rest[..window.shape()[0] * each]);
    }
    items
}

pub fn no_coefficients() -> Error {
    Error::new("the voxels are no coefficients", "give labels, or 1, 3 or 6 values each")
}
