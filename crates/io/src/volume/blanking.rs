//! Voxels that a file marks as no part of its image.

use std::sync::Arc;

use wirebasket_mesh::Window;

use super::layout::Layout;
use super::storage::Storage;
use crate::DataType;
use crate::data_type::{ByteOrder, Class};
use crate::error::{IoError, Result};
use crate::memory;

/// An array that tells which voxels are blanked.
#[derive(Clone, Debug)]
pub(super) struct Marks {
    pub storage: Arc<dyn Storage>,
    pub layout: Layout,
    pub is_blank: fn(i64) -> bool,
    /// Along each axis, 1 if the marks are on the voxels' corners, and else 0.
    pub reach: [usize; 3],
}

#[derive(Clone, Debug)]
pub(super) struct Blanking {
    pub marks: Vec<Marks>,
    /// What the blanked voxels of an image of labels are given.
    pub label: Option<SpareLabel>,
}

/// A label that no other voxel has.
#[derive(Clone, Copy, Debug)]
pub(super) struct SpareLabel {
    pub value: i64,
    /// One that has room for it and for all the others.
    pub data_type: DataType,
}

impl Blanking {
    /// Whether each voxel of `window` is blanked.
    pub fn read(&self, window: &Window) -> Result<Vec<bool>> {
        let mut blanks = memory::zeroed::<bool>(window.len())?;
        for Marks { storage, layout, is_blank, reach } in
            self.marks.iter().filter(|_| !window.is_empty())
        {
            let moved = |place: [usize; 3], by: [usize; 3]| [0, 1, 2].map(|i| place[i] + by[i]);
            let marked = Window::new(window.start(), moved(window.end(), *reach));
            let marks = layout.data_type.floats(&storage.read(layout, &marked)?)?;
            for corner in Window::whole(moved(*reach, [1; 3])).places() {
                for (blank, place) in blanks.iter_mut().zip(window.places()) {
                    *blank |= is_blank(marks[marked.index_of(moved(place, corner))] as i64);
                }
            }
        }
        Ok(blanks)
    }
}

impl SpareLabel {
    /// The one after the highest of some labels of this type.
    pub fn above(highest: i64, stored: DataType) -> Result<Self> {
        let no_room = || IoError::unsupported("the labels reach 2⁶³ − 1", "number them from 0");
        let value = highest.checked_add(1).ok_or_else(no_room)?;
        let class = if stored.class() == Class::Signed { Class::Signed } else { Class::Unsigned };
        let has_room = |data_type: &DataType| {
            data_type.size() >= stored.size()
                && data_type.push_narrowed(value.to_le_bytes(), &mut Vec::new()).is_ok()
        };
        let types = [1, 2, 4, 8].map(|size| DataType::new(class, size, ByteOrder::NATIVE));
        Ok(Self {
            value,
            data_type: types.into_iter().flatten().find(has_room).ok_or_else(no_room)?,
        })
    }

    /// The bytes of these labels, with this one in place of those that are blanked.
    pub fn fill(self, labels: &[i64], blanks: &[bool]) -> Result<Vec<u8>> {
        let mut bytes = memory::with_capacity(labels.len() * self.data_type.size())?;
        for (&label, &is_blank) in labels.iter().zip(blanks) {
            let label = if is_blank { self.value } else { label };
            self.data_type.push_narrowed(label.to_le_bytes(), &mut bytes)?;
        }
        Ok(bytes)
    }
}

impl Marks {
    pub fn is_in_use(&self) -> Result<bool> {
        for slab in self.layout.slabs() {
            let marks = self.layout.data_type.floats(&self.storage.read(&self.layout, &slab)?)?;
            if marks.into_iter().any(|mark| (self.is_blank)(mark as i64)) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
