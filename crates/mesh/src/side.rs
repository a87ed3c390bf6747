//! Names for axes and for parts of the boundary.

use std::fmt;

/// A coordinate axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Axis {
    X,
    Y,
    Z,
}

impl Axis {
    /// x, y and z.
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// 0 for x, 1 for y, 2 for z.
    pub fn index(self) -> usize {
        self as usize
    }

    /// The side where this coordinate is smallest.
    pub fn low_side(self) -> Side {
        Side::OF_A_BOX[2 * self.index()].clone()
    }

    /// The side where this coordinate is largest.
    pub fn high_side(self) -> Side {
        Side::OF_A_BOX[2 * self.index() + 1].clone()
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(["x", "y", "z"][self.index()])
    }
}

/// A part of the boundary. The first six are the ends of the bounding box: on a mesh, the boundary
/// faces that lie at that end and face that way.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Side {
    XMin,
    XMax,
    YMin,
    YMax,
    ZMin,
    ZMax,
    /// A mesh's whole boundary, or a grid's six sides.
    All,
    /// A mesh's surface, by name or by tag.
    Named(String),
}

impl Side {
    /// The six sides of a box, low before high, x first.
    pub const OF_A_BOX: [Self; 6] =
        [Self::XMin, Self::XMax, Self::YMin, Self::YMax, Self::ZMin, Self::ZMax];

    /// Its place in [`Self::OF_A_BOX`].
    pub fn place_on_a_box(&self) -> Option<usize> {
        Self::OF_A_BOX.iter().position(|side| side == self)
    }
}

impl From<&str> for Side {
    /// Reads `xmin` … `zmax` and `all` in any case. Anything else names a surface.
    fn from(name: &str) -> Self {
        let mut fixed = Self::OF_A_BOX.into_iter().chain([Self::All]);
        fixed
            .find(|side| side.to_string().eq_ignore_ascii_case(name))
            .unwrap_or_else(|| Self::Named(name.to_owned()))
    }
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::XMin => "xmin",
            Self::XMax => "xmax",
            Self::YMin => "ymin",
            Self::YMax => "ymax",
            Self::ZMin => "zmin",
            Self::ZMax => "zmax",
            Self::All => "all",
            Self::Named(name) => name,
        })
    }
}
