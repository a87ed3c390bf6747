//! The contents of an array, from binary data or from text.

use std::borrow::Cow;

use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::{DataType, memory, text};

/// Numbers in the form in which they are stored, since converting them all costs more than reading.
#[derive(Clone)]
pub(crate) struct Numbers<'a> {
    buffer: Cow<'a, [u8]>,
    /// The bytes of a header that precede them in the buffer.
    start: usize,
    len: usize,
    data_type: DataType,
    /// The type that the file gives them. Text is parsed into a wider one.
    declared_type: DataType,
}

impl Default for Numbers<'_> {
    fn default() -> Self {
        Self::new(Cow::Borrowed(&[]), 0, DataType::I64)
    }
}

impl FromIterator<i64> for Numbers<'_> {
    fn from_iter<I: IntoIterator<Item = i64>>(integers: I) -> Self {
        let words: Vec<_> = integers.into_iter().map(i64::to_le_bytes).collect();
        Self::new(Cow::Owned(words.into_flattened()), 0, DataType::I64)
    }
}

impl<'a> Numbers<'a> {
    pub fn new(buffer: Cow<'a, [u8]>, start: usize, data_type: DataType) -> Self {
        Self {
            len: (buffer.len() - start) / data_type.size(),
            buffer,
            start,
            data_type,
            declared_type: data_type,
        }
    }

    pub fn from_text(cursor: &mut Cursor<'_>, data_type: DataType, count: usize) -> Result<Self> {
        cursor.check_room(count, 1, "numbers")?;
        let mut words = memory::with_capacity(count)?;
        for _ in 0..count {
            words.push(match data_type.is_float() {
                true => cursor.float("a number")?.to_le_bytes(),
                false => cursor.integer("a whole number")?.to_le_bytes(),
            });
        }
        let parsed = if data_type.is_float() { DataType::F64 } else { DataType::I64 };
        Ok(Self {
            declared_type: data_type,
            ..Self::new(Cow::Owned(words.into_flattened()), 0, parsed)
        })
    }

    /// A byte for each of the first `count` bits, of which the highest comes first.
    pub fn from_bits(bytes: &[u8], count: usize) -> Result<Self> {
        let mut bits = memory::with_capacity(count)?;
        bits.extend((0..count).map(|index| bytes[index / 8] >> (7 - index % 8) & 1));
        Ok(Self::new(Cow::Owned(bits), 0, DataType::U8))
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn data_type(&self) -> DataType {
        self.data_type
    }

    pub fn declared_type(&self) -> DataType {
        self.declared_type
    }

    /// The bytes that they would have in a binary file.
    pub fn into_declared_bytes(self) -> Result<Vec<u8>> {
        let declared = self.declared_type;
        if declared == self.data_type {
            let mut bytes = self.buffer.into_owned();
            bytes.drain(..self.start);
            return Ok(bytes);
        }
        let mut bytes = memory::with_capacity(self.len * declared.size())?;
        for &word in self.bytes().as_chunks().0 {
            declared.push_narrowed(word, &mut bytes)?;
        }
        Ok(bytes)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// One of an array of integers.
    #[inline]
    pub fn integer(&self, index: usize) -> i64 {
        self.data_type.integer_at(self.bytes(), index)
    }

    /// All of an array of integers.
    pub fn integers(&self) -> impl Iterator<Item = i64> {
        (0..self.len).map(|index| self.integer(index))
    }

    pub fn floats(&self) -> Result<Vec<f64>> {
        self.data_type.floats(self.bytes())
    }

    /// Floats pass if they are whole, since some programs write nothing else.
    pub fn into_integers(self, name: &str) -> Result<Self> {
        let whole = |float: f64| {
            text::whole_number(float).ok_or_else(|| {
                let cause = format!("the array {name:?} holds {float:?}, which is no whole number");
                IoError::unsupported(cause, "use an array of integers")
            })
        };
        if self.data_type.is_float() {
            self.floats()?.into_iter().map(whole).collect()
        } else {
            Ok(self)
        }
    }
}
