//! Boxes of cells or nodes within a grid.

use std::array::from_fn;
use std::ops::Range;

/// A box of places (cells or nodes) in a grid. Its places are numbered with x fastest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Window {
    start: [usize; 3],
    shape: [usize; 3],
}

impl Window {
    /// The places from `start` up to, but not including, `end`.
    pub fn new(start: [usize; 3], end: [usize; 3]) -> Self {
        Self { start, shape: from_fn(|axis| end[axis].saturating_sub(start[axis])) }
    }

    /// The whole of a grid of this shape.
    pub fn whole(shape: [usize; 3]) -> Self {
        Self { start: [0; 3], shape }
    }

    /// Its first place.
    #[inline]
    pub fn start(&self) -> [usize; 3] {
        self.start
    }

    /// One past its last place, along each axis.
    #[inline]
    pub fn end(&self) -> [usize; 3] {
        from_fn(|axis| self.start[axis] + self.shape[axis])
    }

    /// The number of places along each axis.
    #[inline]
    pub fn shape(&self) -> [usize; 3] {
        self.shape
    }

    /// What it covers along one axis.
    #[inline]
    pub fn range(&self, axis: usize) -> Range<usize> {
        self.start[axis]..self.start[axis] + self.shape[axis]
    }

    /// The number of places.
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// Whether it has no place.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `place` is in it.
    #[inline]
    pub fn contains(&self, place: [usize; 3]) -> bool {
        (0..3).all(|axis| place[axis].wrapping_sub(self.start[axis]) < self.shape[axis])
    }

    /// The number of a place that is in it.
    #[inline]
    pub fn index_of(&self, place: [usize; 3]) -> usize {
        let [x, y, z] = from_fn(|axis| place[axis] - self.start[axis]);
        x + self.shape[0] * (y + self.shape[1] * z)
    }

    /// The place with this number.
    #[inline]
    pub fn place_of(&self, index: usize) -> [usize; 3] {
        let ([nx, ny, _], [x, y, z]) = (self.shape, self.start);
        [x + index % nx, y + index / nx % ny, z + index / nx / ny]
    }

    /// Its places, x fastest.
    pub fn places(&self) -> impl Iterator<Item = [usize; 3]> + Clone + use<> {
        let window = *self;
        window.range(2).flat_map(move |z| {
            window.range(1).flat_map(move |y| window.range(0).map(move |x| [x, y, z]))
        })
    }

    /// The first place of each of its lines along x.
    pub fn first_of_lines(&self) -> impl Iterator<Item = [usize; 3]> + Clone + use<> {
        Self { shape: [self.shape[0].min(1), self.shape[1], self.shape[2]], ..*self }.places()
    }

    /// Its part with this z.
    pub fn layer(&self, z: usize) -> Self {
        Self { start: [self.start[0], self.start[1], z], shape: [self.shape[0], self.shape[1], 1] }
    }

    /// The places that it shares with `other`.
    pub fn intersection(&self, other: &Self) -> Self {
        Self::new(
            from_fn(|axis| self.start[axis].max(other.start[axis])),
            from_fn(|axis| self.end()[axis].min(other.end()[axis])),
        )
    }

    /// It with `margin` more places on every side, as far as they lie in `limits`.
    pub fn grown(&self, margin: usize, limits: &Self) -> Self {
        if self.is_empty() {
            return *self;
        }
        let start = self.start.map(|start| start.saturating_sub(margin));
        Self::new(start, self.end().map(|end| end + margin)).intersection(limits)
    }

    /// The nodes at the corners of a window of cells.
    pub fn corners(&self) -> Self {
        if self.is_empty() {
            *self
        } else {
            Self { start: self.start, shape: self.shape.map(|cells| cells + 1) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_numbered_with_x_fastest() {
        let window = Window::new([1, 2, 3], [3, 5, 7]);
        assert_eq!(window.places().nth(1), Some([2, 2, 3]));
        for (index, place) in window.places().enumerate() {
            assert_eq!((window.index_of(place), window.place_of(index)), (index, place));
        }
    }
}
