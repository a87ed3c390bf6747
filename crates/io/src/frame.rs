//! Local axes, in which a file may give its tensors.

use std::array::from_fn;

use wirebasket_mesh::Point;

/// xx, yy, zz, xy, yz, xz.
pub(crate) type Tensor = [f64; 6];

/// The row and the column of each component of a [`Tensor`].
const PLACES: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [0, 2]];

/// The direction of each local axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame(pub [Point; 3]);

impl Frame {
    pub const GLOBAL: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    /// The right-handed frame whose first axis is along `first`, and whose second leans to
    /// `second`. There is none if they are parallel.
    pub fn spanned_by(first: Point, second: Point) -> Option<Self> {
        let (first, third) = (unit(first)?, unit(cross(first, second))?);
        Some(Self([first, cross(third, first), third]))
    }

    /// Turned about one of its own axes.
    pub fn turned(mut self, axis: usize, degrees: f64) -> Self {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
        let (a, b) = (self.0[next], self.0[last]);
        self.0[next] = from_fn(|i| cosine * a[i] + sine * b[i]);
        self.0[last] = from_fn(|i| cosine * b[i] - sine * a[i]);
        self
    }

    /// As it is seen from `other`, whose axes must be of length 1 and at right angles.
    pub fn within(self, other: Self) -> Self {
        Self(self.0.map(|axis| other.0.map(|direction| dot(axis, direction))))
    }

    /// Without what rounding in a file's numbers has turned it off x, y and z.
    pub fn snapped(self) -> Self {
        let is_whole = self.0.as_flattened().iter().all(|x| (x - x.round()).abs() < 1e-6);
        if is_whole { Self(self.0.map(|axis| axis.map(f64::round))) } else { self }
    }

    /// The tensor that has the components `local` in this frame.
    pub fn apply(&self, local: Tensor) -> Tensor {
        let [xx, yy, zz, xy, yz, xz] = local;
        let rows = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
        let along = |axis: usize| self.0.map(|direction| direction[axis]);
        PLACES.map(|[i, j]| dot(along(i), rows.map(|row| dot(row, along(j)))))
    }
}

/// From 1, 3 or 6 numbers.
pub(crate) fn tensor_of(numbers: &[f64]) -> Tensor {
    match *numbers {
        [alpha] => [alpha, alpha, alpha, 0.0, 0.0, 0.0],
        _ => from_fn(|place| numbers.get(place).copied().unwrap_or(0.0)),
    }
}

pub(crate) fn difference(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] - b[axis])
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

pub(crate) fn cross(a: Point, b: Point) -> Point {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub(crate) fn unit(vector: Point) -> Option<Point> {
    let length = dot(vector, vector).sqrt();
    length.is_normal().then(|| vector.map(|x| x / length))
}
