//! The labels of a segmented image.

use std::collections::BTreeMap;

use crate::DataType;
use crate::data_type::Class;
use crate::error::{IoError, Result};

/// One integer for each voxel, in as few bytes as the file uses. Booleans are 0 and 1.
#[derive(Clone, Debug)]
pub struct Labels {
    bytes: Vec<u8>,
    data_type: DataType,
}

impl Labels {
    pub(super) fn new(bytes: Vec<u8>, data_type: DataType) -> Result<Self> {
        let labels = Self { bytes, data_type };
        if data_type.exceeds_i64() {
            let mut lowest = 0;
            labels.for_each(|label| lowest = lowest.min(label));
            if lowest < 0 {
                let cause = format!("the label {} is above 2⁶³ − 1", lowest.cast_unsigned());
                return Err(IoError::unsupported(cause, "number the labels from 0"));
            }
        }
        Ok(labels)
    }

    /// From the bytes of integers or booleans of this type.
    pub fn from_bytes(bytes: Vec<u8>, data_type: DataType) -> Result<Self> {
        if data_type.is_float() || !bytes.len().is_multiple_of(data_type.size()) {
            let cause = format!("{} bytes are no labels of the type {data_type}", bytes.len());
            return Err(IoError::bad_request(cause, "give whole integers"));
        }
        Self::new(bytes, data_type)
    }

    /// The type that they are stored as.
    pub fn data_type(&self) -> DataType {
        self.data_type
    }

    /// Their bytes, as they are stored.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of voxels.
    pub fn len(&self) -> usize {
        self.bytes.len() / self.data_type.size()
    }

    /// Whether there is no voxel.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The label of the voxel with this number. For many voxels, [`Self::map`] is faster.
    pub fn get(&self, index: usize) -> Option<i64> {
        let bytes = self.bytes.chunks_exact(self.data_type.size()).nth(index)?;
        let mut found = None;
        self.data_type.extend_integers(bytes, &mut Discard, |label| found = Some(label));
        found
    }

    /// The value of each voxel's label.
    ///
    /// Recent answers are remembered, so `value_of` may be slow. It sees only labels that occur.
    pub fn map<T: Copy>(&self, mut value_of: impl FnMut(i64) -> T) -> Vec<T> {
        let mut recent: [Option<(i64, T)>; 256] = [None; 256];
        let mut values = Vec::with_capacity(self.len());
        self.data_type.extend_integers(&self.bytes, &mut values, |label| {
            match &mut recent[usize::from(label as u8)] {
                Some((known, value)) if *known == label => *value,
                slot => slot.insert((label, value_of(label))).1,
            }
        });
        values
    }

    /// How many voxels have each label that occurs.
    pub fn counts(&self) -> BTreeMap<i64, u64> {
        let mut counts = BTreeMap::new();
        let (lowest, table_size) = match self.data_type.size() {
            1 => (i64::from(i8::MIN), 3 << 7),
            _ => (i64::from(i16::MIN), 3 << 15),
        };
        let mut small_counts = vec![0; table_size];
        self.for_each(|label| match small_counts.get_mut(label.wrapping_sub(lowest) as usize) {
            Some(count) => *count += 1,
            None => *counts.entry(label).or_default() += 1,
        });
        counts.extend((lowest..).zip(small_counts).filter(|&(_, count)| count > 0));
        counts
    }

    /// The labels themselves, if they are stored as unsigned bytes or booleans.
    pub fn into_bytes(mut self) -> Result<Vec<u8>, Self> {
        match self.data_type.class() {
            Class::Boolean => self.bytes.iter_mut().for_each(|byte| *byte = (*byte).min(1)),
            Class::Unsigned if self.data_type.size() == 1 => {}
            _ => return Err(self),
        }
        Ok(self.bytes)
    }

    fn for_each(&self, visit: impl FnMut(i64)) {
        self.data_type.extend_integers(&self.bytes, &mut Discard, visit);
    }
}

/// A sink for conversions that are run for their effect.
struct Discard;

impl Extend<()> for Discard {
    fn extend<I: IntoIterator<Item = ()>>(&mut self, items: I) {
        items.into_iter().for_each(drop);
    }
}
