//! The structured points of VTK's legacy format.

use std::path::Path;

use super::choice::{Candidate, choose};
use super::marks;
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::npy::MemoryOrder;
use crate::volume::array::ArrayFile;
use crate::volume::geometry::Geometry;
use crate::volume::layout::Layout;
use crate::volume::opened::Volume;
use crate::volume::storage::{InMemory, Storage};
use crate::vtk::legacy::{attributes, read_header};
use crate::{Note, ReadOptions, disk};

/// Enough for the lines before the first array.
const START: u64 = 1 << 14;

struct Grid {
    points: [usize; 3],
    geometry: Geometry,
}

pub(in crate::volume) fn open(path: &Path, options: &ReadOptions) -> Result<Volume> {
    open_in_place(path, options).map_or_else(|| read_whole(path, options), Ok)
}

/// Leaves the voxels in the file, if it is binary and ends with its first array, as most do.
fn open_in_place(path: &Path, options: &ReadOptions) -> Option<Volume> {
    let start = disk::read_start(path, START).ok()?;
    let cursor = &mut Cursor::new(&start);
    let grid = Grid::read(cursor).ok()?;
    let is_on_cells = read_section(cursor).ok()?;
    let (name, size, data_type) = attributes::first_binary_heading(cursor)?;
    let array = Candidate { name, is_on_cells, is_scalars: true, doubts: Vec::new() };
    choose(std::slice::from_ref(&array), options).ok()?;
    let layout = Layout::new(grid.shape_of(&array), size.components, data_type).ok()?;
    let offset = cursor.position() as u64;
    let left_over = disk::size_of(path).ok()?.checked_sub(offset + layout.total_bytes())?;
    if size.tuples != layout.shape.iter().product() || left_over > 2 {
        return None;
    }
    let storage = ArrayFile { path: path.to_owned(), offset, order: MemoryOrder::C };
    let volume = array.volume(path, layout, Box::new(storage), options).ok()?;
    Some(volume.with_geometry(&grid.geometry))
}

fn read_whole(path: &Path, options: &ReadOptions) -> Result<Volume> {
    let bytes = disk::read_text(path)?;
    let cursor = &mut Cursor::new(&bytes);
    let grid = Grid::read(cursor)?;
    let (mut candidates, mut arrays) = (Vec::new(), Vec::new());
    while !cursor.is_at_end() {
        let is_on_cells = read_section(cursor)?;
        for array in attributes::read_all(cursor)? {
            candidates.push(Candidate {
                name: array.name.clone(),
                is_on_cells,
                is_scalars: array.is_scalars,
                doubts: array.doubts.clone(),
            });
            arrays.push(array);
        }
    }
    let mut open = |place: usize| -> Result<(Layout, Box<dyn Storage>)> {
        let array = &mut arrays[place];
        let shape = grid.shape_of(&candidates[place]);
        let layout = Layout::new(shape, array.components, array.numbers.declared_type())?;
        let count = array.numbers.len();
        let voxels = std::mem::take(&mut array.numbers).into_declared_bytes()?;
        if voxels.len() as u64 != layout.total_bytes() {
            let cause = format!("the array {:?} has {count} numbers for {layout}", array.name);
            return Err(IoError::malformed(cause));
        }
        Ok((layout, Box::new(InMemory(voxels))))
    };
    let place = choose(&candidates, options)?;
    let (layout, storage) = open(place)?;
    let volume = candidates[place].volume(path, layout, storage, options)?;
    let volume = marks::blank(volume, &candidates[place], &candidates, open)?;
    let may_be_cut = cursor.ends_in_a_number().then_some(Note::EndsInANumber);
    Ok(volume.with_notes(may_be_cut).with_geometry(&grid.geometry))
}

/// Whether the section that starts here has arrays on the cells.
fn read_section(cursor: &mut Cursor<'_>) -> Result<bool> {
    cursor.choose("POINT_DATA or CELL_DATA", &[("point_data", false), ("cell_data", true)])
}

fn floats<const COUNT: usize>(cursor: &mut Cursor<'_>) -> Result<[f64; COUNT]> {
    let mut numbers = [0.0; COUNT];
    for number in &mut numbers {
        *number = cursor.float("a number")?;
    }
    Ok(numbers)
}

impl Grid {
    /// Reads up to the first section of arrays.
    fn read(cursor: &mut Cursor<'_>) -> Result<Self> {
        read_header(cursor)?;
        let (mut points, mut geometry) = (None, Geometry::default());
        while read_section(&mut cursor.clone()).is_err() {
            match cursor.keyword().ok_or_else(|| cursor.ends_before("an array"))?.as_str() {
                "dimensions" => {
                    let mut count = || cursor.count("a number of points");
                    points = Some([count()?, count()?, count()?]);
                }
                "extent" => {
                    let [x0, x1, y0, y1, z0, z1] = floats(cursor)?;
                    points = Some([x1 - x0, y1 - y0, z1 - z0].map(|span| (span + 1.0) as usize));
                    geometry.is_shifted |= [x0, y0, z0] != [0.0; 3];
                }
                "spacing" | "aspect_ratio" => geometry.lengths = floats(cursor)?,
                "origin" => geometry.is_shifted |= floats(cursor)? != [0.0; 3],
                "direction" => {
                    let rows = floats::<9>(cursor)?;
                    geometry.set_directions(&rows.chunks(3).collect::<Vec<_>>())?;
                }
                "field" => drop(attributes::read_field(cursor)?),
                _ => return Err(cursor.unexpected("a keyword such as SPACING")),
            }
        }
        let points = points.ok_or_else(|| cursor.malformed("the image has no DIMENSIONS"))?;
        Ok(Self { points, geometry })
    }

    fn shape_of(&self, array: &Candidate) -> [usize; 3] {
        self.points.map(|points| array.length(points))
    }
}
