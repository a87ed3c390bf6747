//! A mesh from arrays in memory, as meshio holds them.

use std::ops::Range;

use wirebasket_mesh::{NodeId, Point};

use super::builder::MeshBuilder;
use super::cell::{self, CellType, Corners, Shape};
use super::file::MeshFile;
use super::sides::{BoundaryPart, NamedPart};
use crate::cell_values::ValueTable;
use crate::error::{IoError, Result};

/// Builds a mesh from blocks of cells, with the splitting, the checks and the notes of a file.
///
/// Errors number the cells from zero through all blocks.
///
/// ```
/// use wirebasket_io::{CellBlock, MeshArrays};
///
/// let base = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// let mut arrays = MeshArrays::new([&base[..], &[[0.5, 0.5, 1.0]]].concat())?;
/// arrays.add(CellBlock::new("pyramid", 5, &[0, 1, 2, 3, 4]).tags(&[7]))?;
/// arrays.name_region(7, "stone");
/// assert_eq!(arrays.finish()?.mesh().regions()[0].members().len(), 2);
/// # Ok::<(), wirebasket_io::IoError>(())
/// ```
pub struct MeshArrays {
    mesh: MeshBuilder,
    point_count: usize,
    cell_count: usize,
    blocks: Vec<Added>,
}

/// Cells of one kind.
#[derive(Clone, Copy, Debug)]
pub struct CellBlock<'a> {
    kind: &'a str,
    nodes_per_cell: usize,
    nodes: &'a [i64],
    tags: Option<&'a [i64]>,
    values: Option<(usize, &'a [f64])>,
}

/// What a set needs to know of a block.
struct Added {
    shape: Shape,
    first_number: usize,
    /// Where each cell's tetrahedra start, and then where the last one's end.
    starts: Vec<u32>,
    /// The corners of each cell, unless they are solids.
    faces: Vec<Corners>,
}

impl<'a> CellBlock<'a> {
    /// Cells of the type that meshio calls `kind`, such as `tetra10`, `hexahedron`, `wedge`,
    /// `pyramid`, `triangle` or `quad`. `nodes` lists each cell's points, counted from zero.
    pub fn new(kind: &'a str, nodes_per_cell: usize, nodes: &'a [i64]) -> Self {
        Self { kind, nodes_per_cell, nodes, tags: None, values: None }
    }

    /// Gives each cell's region, or each face's surface.
    #[must_use]
    pub fn tags(self, tags: &'a [i64]) -> Self {
        Self { tags: Some(tags), ..self }
    }

    /// Gives 1, 3, 6 or 9 numbers for each cell. If one block of solids has them, all must.
    #[must_use]
    pub fn values(self, components: usize, values: &'a [f64]) -> Self {
        Self { values: Some((components, values)), ..self }
    }

    fn cell_type(&self) -> Result<CellType> {
        let (kind, nodes) = (self.kind.to_ascii_lowercase(), self.nodes_per_cell);
        let shapes = [
            ("tetra", Shape::Tetrahedron),
            ("hexahedron", Shape::Hexahedron),
            ("wedge", Shape::Prism),
            ("pyramid", Shape::Pyramid),
            ("triangle", Shape::Triangle),
            ("quad", Shape::Quadrilateral),
            ("polygon", Shape::Polygon),
            ("vertex", Shape::PointOrLine),
            ("line", Shape::PointOrLine),
            ("curve", Shape::PointOrLine),
        ];
        let found = shapes.into_iter().find(|(name, _)| kind.contains(name));
        let (_, shape) = found.ok_or_else(|| cell::refuse(&format!("cells of type {kind:?}")))?;
        if nodes < shape.kept_nodes().max(1) || !self.nodes.len().is_multiple_of(nodes) {
            let cause =
                format!("{} numbers in rows of {nodes} are no {kind} cells", self.nodes.len());
            return Err(IoError::bad_request(cause, "give one row of points for each cell"));
        }
        Ok(CellType { shape, nodes })
    }
}

fn check_length(found: usize, needed: usize, items: &str) -> Result<()> {
    if found == needed {
        return Ok(());
    }
    Err(IoError::bad_request(format!("a block has {found} {items}"), format!("give {needed}")))
}

impl MeshArrays {
    /// Starts a mesh with these points.
    pub fn new(points: Vec<Point>) -> Result<Self> {
        let mut mesh = MeshBuilder::default();
        let point_count = points.len();
        mesh.points = points;
        mesh.reserve_points(0)?;
        Ok(Self { mesh, point_count, cell_count: 0, blocks: Vec::new() })
    }

    /// Adds a block of cells.
    pub fn add(&mut self, block: CellBlock<'_>) -> Result<()> {
        let cell = block.cell_type()?;
        let count = block.nodes.len() / cell.nodes;
        check_length(block.tags.map_or(count, <[i64]>::len), count, "tags")?;
        if let Some((components, values)) = block.values.filter(|_| cell.shape.is_solid()) {
            self.add_values(components, values, count)?;
        }
        self.mesh.reserve_cells(count)?;
        let first_number = self.cell_count;
        let mut added = Added { shape: cell.shape, first_number, starts: vec![], faces: vec![] };
        let mut end = 0;
        for (index, nodes) in block.nodes.chunks_exact(cell.nodes).enumerate() {
            let number = (first_number + index) as i64;
            let corners = self.corners(number, &nodes[..cell.shape.kept_nodes()])?;
            let tags = block.tags.map_or(&[][..], |tags| &tags[index..=index]);
            let tetrahedra = self.mesh.add_cell(number, cell, corners, tags);
            added.starts.push(tetrahedra.start as u32);
            added.faces.extend(tetrahedra.is_empty().then_some(corners));
            end = tetrahedra.end;
        }
        added.starts.push(end as u32);
        self.cell_count += count;
        self.blocks.push(added);
        Ok(())
    }

    fn corners(&self, number: i64, nodes: &[i64]) -> Result<Corners> {
        let mut corners = [NodeId::NONE; 8];
        for (corner, &node) in corners.iter_mut().zip(nodes) {
            if !(0..self.point_count as i64).contains(&node) {
                let count = self.point_count;
                let cause = format!("element {number} uses point {node}, but there are {count}");
                return Err(IoError::bad_request(cause, "count the points from 0"));
            }
            *corner = NodeId::new(node as usize);
        }
        Ok(corners)
    }

    fn add_values(&mut self, components: usize, values: &[f64], count: usize) -> Result<()> {
        let empty = ValueTable::new("values", components)?;
        let table = self.mesh.values.get_or_insert(empty);
        check_length(values.len(), count * table.components, "values")?;
        let first_row = table.values.len() / table.components;
        let numbers = self.cell_count as i64..;
        table.rows.get_or_insert_default().extend(numbers.zip(first_row..first_row + count));
        table.values.extend(values);
        Ok(())
    }

    /// Names the region with this tag.
    pub fn name_region(&mut self, tag: i64, name: impl Into<String>) {
        self.mesh.regions.names.insert(tag, name.into());
    }

    /// Names the surface with this tag.
    pub fn name_surface(&mut self, tag: i64, name: impl Into<String>) {
        self.mesh.surfaces.names.insert(tag, name.into());
    }

    /// Puts these cells of one block in the region or surface called `name`. Blocks count from zero
    /// as they were added. A new name takes a new tag, so add all blocks and names first.
    pub fn add_set(&mut self, name: &str, block: usize, cells: &[i64]) -> Result<()> {
        let missing = |item: String| {
            let cause = format!("the set {name:?} holds {item}, which does not exist");
            IoError::bad_request(cause, "count the blocks, and the cells in each, from 0")
        };
        let added = self.blocks.get(block).ok_or_else(|| missing(format!("block {block}")))?;
        let tag = match added.shape {
            shape if shape == Shape::PointOrLine || cells.is_empty() => return Ok(()),
            shape if shape.is_solid() => self.mesh.regions.tag_of(name),
            _ => self.mesh.surfaces.tag_of(name),
        };
        for &cell in cells {
            let tetrahedra = added.tetrahedra_of(cell);
            let tetrahedra = tetrahedra.ok_or_else(|| missing(format!("cell {cell}")))?;
            let corners = added.faces.get(cell as usize).copied().unwrap_or([NodeId::NONE; 8]);
            let number = added.first_number as i64 + cell;
            self.mesh.add_to_group(tag, number, added.shape, corners, &tetrahedra);
        }
        Ok(())
    }

    /// Makes a surface called `name` of the boundary faces between these points, if there are any.
    pub fn add_point_set(&mut self, name: &str, points: &[i64]) -> Result<()> {
        let node = |&point: &i64| match usize::try_from(point) {
            Ok(point) if point < self.point_count => Ok(NodeId::new(point)),
            _ => {
                let cause = format!("the set {name:?} holds point {point}, which does not exist");
                Err(IoError::bad_request(cause, "count the points from 0"))
            }
        };
        let mut nodes = points.iter().map(node).collect::<Result<Vec<_>>>()?;
        nodes.sort_unstable();
        let part = BoundaryPart::Between(nodes);
        self.mesh.boundary_parts.push(NamedPart { name: name.into(), part, is_expected: false });
        Ok(())
    }

    /// Checks the mesh.
    pub fn finish(mut self) -> Result<MeshFile> {
        // A set may repeat what the tags have said.
        for members in self.mesh.regions.members.values_mut() {
            members.sort();
            members.dedup();
        }
        self.mesh.finish()
    }
}

impl Added {
    fn tetrahedra_of(&self, cell: i64) -> Option<Range<usize>> {
        let &[start, end] = self.starts.get(usize::try_from(cell).ok()?..)?.first_chunk()?;
        Some(start as usize..end as usize)
    }
}
