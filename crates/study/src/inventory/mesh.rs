//! What a mesh holds.

use serde::Serialize;
use wirebasket_mesh::Connectivity;
use wirebasket_solver::{ElementId, NodeId, Point, Region, Side, Surface, TetMesh};

use crate::medium::volume_of;
use crate::summary::Summary;
use crate::text::{count, counted, percent, significant};

/// What a mesh holds. `min` and `max` are the corners of its bounding box.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct MeshInfo {
    pub nodes: usize,
    pub tetrahedra: usize,
    pub pieces: usize,
    pub min: Point,
    pub max: Point,
    pub volume: f64,
    pub regions: Vec<RegionInfo>,
    pub sides: Vec<SideInfo>,
}

/// A mesh's region, with its `fraction` of the volume.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct RegionInfo {
    #[serde(skip)]
    heading: String,
    pub tag: i64,
    pub name: Option<String>,
    pub tetrahedra: usize,
    pub volume: f64,
    pub fraction: f64,
}

/// A mesh's surface, or a side of its bounding box.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SideInfo {
    #[serde(skip)]
    heading: String,
    pub tag: Option<i64>,
    pub name: Option<String>,
    pub triangles: usize,
    pub area: f64,
}

impl MeshInfo {
    pub(crate) fn of(mesh: &TetMesh) -> Self {
        let (tetrahedra, bounds) = (mesh.tetrahedra().len(), mesh.bounds());
        let volume = volume_of(mesh, ElementId::range(tetrahedra));
        let surfaces = mesh.surfaces().iter().map(|surface| SideInfo::of_surface(mesh, surface));
        let built_in = Side::OF_A_BOX.into_iter().chain([Side::All]);
        Self {
            nodes: mesh.points().len(),
            tetrahedra,
            pieces: mesh.piece_count(),
            min: bounds.min(),
            max: bounds.max(),
            volume,
            regions: mesh.regions().iter().map(|part| RegionInfo::of(mesh, part, volume)).collect(),
            sides: surfaces.chain(built_in.filter_map(|side| SideInfo::of(mesh, &side))).collect(),
        }
    }

    pub(super) fn describe(&self, summary: &mut Summary) {
        let short = |value| significant(value, 6);
        summary.row("Nodes", count(self.nodes));
        summary.row("Tetrahedra", count(self.tetrahedra));
        summary.row("Pieces", count(self.pieces));
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            summary.row(name, format!("{} to {}", short(self.min[axis]), short(self.max[axis])));
        }
        summary.row("Volume", short(self.volume));
        for RegionInfo { heading, tetrahedra, fraction, .. } in &self.regions {
            let size = format!("{} of the volume", percent(*fraction));
            let elements = counted(*tetrahedra, "element");
            summary.row(format!("Region {heading}"), format!("{size}, {elements}"));
        }
        for SideInfo { heading, triangles, area, .. } in &self.sides {
            let size = format!("area {}, {}", short(*area), counted(*triangles, "triangle"));
            summary.row(format!("Side {heading}"), size);
        }
    }
}

impl RegionInfo {
    fn of(mesh: &TetMesh, region: &Region, whole_volume: f64) -> Self {
        let volume = volume_of(mesh, region.members().iter().copied());
        Self {
            heading: region.to_string(),
            tag: region.tag(),
            name: region.name().map(str::to_owned),
            tetrahedra: region.members().len(),
            volume,
            fraction: volume / whole_volume,
        }
    }
}

impl SideInfo {
    fn of_surface(mesh: &TetMesh, surface: &Surface) -> Self {
        Self {
            heading: surface.to_string(),
            tag: Some(surface.tag()),
            name: surface.name().map(str::to_owned),
            triangles: surface.members().len(),
            area: area_of(mesh, surface.members()),
        }
    }

    /// None if no triangle lies there.
    fn of(mesh: &TetMesh, side: &Side) -> Option<Self> {
        let triangles = mesh.triangles_on(side).ok()?;
        Some(Self {
            heading: side.to_string(),
            tag: None,
            name: Some(side.to_string()),
            triangles: triangles.len(),
            area: area_of(mesh, &triangles),
        })
    }
}

fn area_of(mesh: &TetMesh, triangles: &[[NodeId; 3]]) -> f64 {
    triangles.iter().fold(0.0, |sum, &nodes| sum + mesh.triangle(nodes).area())
}
