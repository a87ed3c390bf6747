//! Abaqus's names for element types.

use crate::mesh::cell::{CellType, Shape};

const SOLIDS: [&str; 9] = ["C3D", "DC3D", "DCC3D", "AC3D", "EMC3D", "Q3D", "QEC3D", "SC", "CSS"];
/// Solids that stand for the joint between two others, and may have no thickness.
const JOINTS: [&str; 2] = ["COH3D", "GK3D"];
const FACES: [&str; 14] = [
    "CPS", "CPE", "CPEG", "CAX", "DCAX", "DC2D", "S", "DS", "STRI", "M3D", "R3D", "SFM3D", "F3D",
    "AC2D",
];
const LINES: [&str; 9] = ["T2D", "T3D", "B", "DC1D", "R2D", "RB2D", "RB3D", "PIPE", "CONN3D"];
/// Points and lines that take no part in steady conduction.
const INERT: [&str; 7] = ["CONN2D", "SPRING", "DASHPOT", "MASS", "ROTARYI", "HEATCAP", "DCOUP"];

#[derive(Clone, Copy)]
pub(super) struct ElementType {
    pub cell: CellType,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Solid,
    Joint,
    /// A face or a line of a type that mesh generators use to mark a part of the boundary.
    Marker,
    /// A face or a line that conducts heat.
    Conductor,
    Inert,
    Unknown,
}

impl ElementType {
    /// The type with a name such as `C3D10MH`: a family, a number of nodes, and letters for variants.
    pub fn named(name: &str) -> Self {
        let name = name.to_ascii_uppercase();
        let nodes_in = |families: &[&str]| {
            families.iter().find_map(|family| {
                let rest = name.strip_prefix(family)?;
                rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<usize>().ok()
            })
        };
        let solid = if nodes_in(&JOINTS).is_some() { Role::Joint } else { Role::Solid };
        let thin = if name.starts_with('D') || name.ends_with('T') {
            Role::Conductor
        } else {
            Role::Marker
        };
        let (shape, nodes, role) = match (nodes_in(&SOLIDS).or(nodes_in(&JOINTS)), nodes_in(&FACES))
        {
            (Some(nodes @ (4 | 10)), _) => (Shape::Tetrahedron, nodes, solid),
            (Some(nodes @ (5 | 13 | 14)), _) => (Shape::Pyramid, nodes, solid),
            (Some(nodes @ (6 | 15 | 18)), _) if !name.ends_with('V') => {
                (Shape::Prism, nodes, solid)
            }
            (Some(nodes @ (8 | 20 | 27)), _) => (Shape::Hexahedron, nodes, solid),
            (_, Some(nodes @ (3 | 6))) => (Shape::Triangle, nodes, thin),
            // STRI65 has six nodes with five degrees of freedom.
            (_, Some(65)) => (Shape::Triangle, 6, thin),
            (_, Some(nodes @ (4 | 8 | 9))) => (Shape::Quadrilateral, nodes, thin),
            _ if INERT.iter().any(|start| name.starts_with(start)) => {
                (Shape::PointOrLine, 0, Role::Inert)
            }
            _ if nodes_in(&LINES).is_some() => (Shape::PointOrLine, 0, thin),
            _ => (Shape::PointOrLine, 0, Role::Unknown),
        };
        Self { cell: CellType { shape, nodes }, role }
    }

    /// Whether its name is that of a solid, so that leaving it out would leave a hole.
    pub fn is_named_like_a_solid(name: &str) -> bool {
        SOLIDS.iter().any(|family| name.to_ascii_uppercase().starts_with(family))
    }
}
