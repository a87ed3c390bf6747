//! The shape and type of a volume.

use std::fmt;

use wirebasket_mesh::{VoxelGrid, Window};

use crate::error::{IoError, Result};
use crate::{DataType, Place};

/// What a header says about the voxels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    pub shape: [usize; 3],
    pub components: usize,
    pub data_type: DataType,
}

impl Layout {
    pub fn new(shape: [usize; 3], components: usize, data_type: DataType) -> Result<Self> {
        let [nx, ny, nz] = shape;
        if shape.contains(&0) {
            let cause = format!("a volume of {nx} × {ny} × {nz} voxels is empty");
            return Err(IoError::unsupported(cause, "give at least one voxel along each axis"));
        }
        let limit = VoxelGrid::NODE_LIMIT;
        if nx.saturating_mul(ny).saturating_mul(nz) > limit {
            let cause = format!("{nx} × {ny} × {nz} voxels are more than the limit of {limit}");
            return Err(IoError::too_large(cause));
        }
        if !(1..=9).contains(&components) {
            let cause = format!("each voxel holds {components} numbers");
            return Err(IoError::unsupported(
                cause,
                "save one label, or 1, 3, 6 or 9 values, for each voxel",
            ));
        }
        Ok(Self { shape, components, data_type })
    }

    pub fn voxel_bytes(&self) -> usize {
        self.components * self.data_type.size()
    }

    pub fn total_bytes(&self) -> u64 {
        (Window::whole(self.shape).len() * self.voxel_bytes()) as u64
    }

    /// Whole layers of a few million voxels each, which together are the volume.
    pub fn slabs(&self) -> impl Iterator<Item = Window> + use<> {
        let [nx, ny, nz] = self.shape;
        let depth = (1_usize << 22).div_ceil(nx * ny);
        (0..nz).step_by(depth).map(move |z| Window::new([0, 0, z], [nx, ny, nz.min(z + depth)]))
    }

    /// Checks that a file of `file_size` bytes has room for the voxels from `offset` on.
    pub fn check_room(&self, offset: u64, file_size: u64) -> Result<()> {
        let (needed, held) = (self.total_bytes(), file_size.saturating_sub(offset));
        if held < needed {
            let cause = format!("{self} take {needed} bytes, but the file holds {held}");
            return Err(IoError::truncated(cause).at(Place::Byte(file_size)));
        }
        Ok(())
    }

    /// Checks that `slice` can be one of its slices.
    pub fn check_slice(&self, slice: &Self) -> Result<()> {
        if (Self { shape: [slice.shape[0], slice.shape[1], self.shape[2]], ..*slice }) == *self {
            return Ok(());
        }
        let [own, first] =
            [slice, self].map(|Self { shape: [nx, ny, _], components, data_type }| {
                let channels =
                    if *components > 1 { format!(" × {components}") } else { String::new() };
                format!("{nx} × {ny} pixels of {data_type}{channels}")
            });
        let cause = format!("this slice has {own}, but the first has {first}");
        Err(IoError::unsupported(cause, "keep only slices of one size and type"))
    }

    pub fn check_window(&self, window: &Window) -> Result<()> {
        if window.is_empty() || (0..3).all(|axis| window.end()[axis] <= self.shape[axis]) {
            return Ok(());
        }
        let cause = format!("the window that ends at {:?} reaches beyond {self}", window.end());
        Err(IoError::bad_request(cause, "ask for a window inside the volume"))
    }
}

/// The shape of an image with these axes, x first. Two are one slice.
pub(super) fn spatial_shape(lengths: &[usize]) -> Result<[usize; 3]> {
    match *lengths {
        [nx, ny] => Ok([nx, ny, 1]),
        [nx, ny, nz, ref others @ ..] if others.iter().all(|&length| length == 1) => {
            Ok([nx, ny, nz])
        }
        _ => Err(IoError::unsupported(
            format!("the image has the shape {lengths:?}"),
            "save one image of two or three dimensions",
        )),
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [nx, ny, nz] = self.shape;
        write!(formatter, "{nx} × {ny} × {nz} voxels of {}", self.data_type)?;
        match self.components {
            1 => Ok(()),
            components => write!(formatter, " × {components}"),
        }
    }
}
