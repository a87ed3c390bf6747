//! Gmsh's numbers for element types.

use crate::error::Result;
use crate::mesh::cell::{self, CellType, Shape};

/// The supported types: each one's number, and how many nodes it has.
const SUPPORTED: [(Shape, &[(i64, usize)]); 4] = [
    (
        Shape::Tetrahedron,
        &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (71, 84), (32, 22), (33, 28), (137, 16)],
    ),
    (
        Shape::Triangle,
        &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21), (42, 28)],
    ),
    (Shape::PointOrLine, &[(15, 1), (1, 2), (8, 3), (26, 4), (27, 5), (28, 6), (62, 7)]),
    (Shape::Polygon, &[(3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12)]),
];

pub(super) fn cell_type(code: i64) -> Result<CellType> {
    let supported = SUPPORTED.iter().find_map(|&(shape, types)| {
        let &(_, nodes) = types.iter().find(|&&(known, _)| known == code)?;
        Some(CellType { shape, nodes })
    });
    supported.ok_or_else(|| {
        let name = match code {
            5 | 12 | 17 | 92..=105 => "hexahedra",
            6 | 13 | 18 | 90 | 91 | 106..=117 => "prisms (wedges)",
            7 | 14 | 19 | 118..=131 => "pyramids",
            _ => "elements",
        };
        cell::refuse(&format!("{name} of Gmsh type {code}"))
    })
}
