//! The nodes, elements and sets of all instances.

use std::collections::BTreeMap;
use std::ops::Range;

use wirebasket_mesh::NodeId;

use super::deck::{Block, Line};
use super::element_type::{ElementType, Role};
use super::instances::Scope;
use super::labels::Labels;
use crate::error::{IoError, Result};
use crate::frame::{difference, dot};
use crate::mesh::builder::MeshBuilder;
use crate::mesh::cell::{self, CellType, Corners, Shape};
use crate::{ErrorKind, Note};

pub(super) struct Model<'a> {
    pub scopes: &'a [Scope<'a>],
    pub mesh: MeshBuilder,
    pub node_labels: Labels<'a>,
    pub element_labels: Labels<'a>,
    pub elements: Vec<Element>,
    blocks: Vec<ElementBlock<'a>>,
}

/// The elements of one `*ELEMENT`.
struct ElementBlock<'a> {
    type_name: &'a str,
    role: Role,
    elements: Range<usize>,
    line: Line<'a>,
}

pub(super) struct Element {
    pub number: i64,
    pub scope: usize,
    pub shape: Shape,
    pub corners: Corners,
    pub tetrahedra: Range<usize>,
}

/// The blocks with this keyword, each with the place of its scope.
pub(super) fn blocks_named<'a>(
    scopes: &'a [Scope<'a>],
    keyword: &'a str,
) -> impl Iterator<Item = (usize, Block<'a>)> {
    let all = scopes.iter().enumerate();
    let all = all.flat_map(|(place, scope)| scope.blocks.iter().map(move |&block| (place, block)));
    all.filter(move |(_, block)| block.name() == keyword)
}

impl<'a> Model<'a> {
    pub fn read(scopes: &'a [Scope<'a>]) -> Result<Self> {
        let mut model = Self {
            scopes,
            mesh: MeshBuilder::default(),
            node_labels: Labels::new("node", scopes),
            element_labels: Labels::new("element", scopes),
            elements: Vec::new(),
            blocks: Vec::new(),
        };
        let each = |keyword| blocks_named(scopes, keyword);
        each("node").try_for_each(|(scope, block)| model.read_nodes(scope, block))?;
        each("element").try_for_each(|(scope, block)| model.read_elements(scope, block))?;
        let is_unknown = |block: &&ElementBlock<'_>| block.role == Role::Unknown;
        if let Some(block) =
            model.blocks.iter().find(is_unknown).filter(|_| model.mesh.tetrahedron_count() == 0)
        {
            return Err(refuse_type(block.type_name, block.line));
        }
        for (scope, block) in each("elset") {
            model.element_labels.read_set(scope, block, Vec::new())?;
        }
        for (scope, block) in each("nset") {
            let nodes = model.nodes_of_element_set(scope, block)?;
            model.node_labels.read_set(scope, block, nodes)?;
        }
        Ok(model)
    }

    /// Warns of the elements that may conduct in Abaqus, but do not here, or do so otherwise.
    pub fn what_is_left_out(&self) -> Vec<Note> {
        let mut has_section = vec![false; self.elements.len()];
        let all = self.scopes.iter().enumerate();
        for (scope, &block) in
            all.flat_map(|(place, it)| it.blocks.iter().map(move |block| (place, block)))
        {
            let set = block.get("elset").filter(|_| block.name().ends_with("section"));
            let members =
                set.and_then(|set| self.element_labels.resolve(scope, set, block.line()).ok());
            members.into_iter().flatten().for_each(|index| has_section[index] = true);
        }
        let mut counts = BTreeMap::<_, usize>::new();
        for ElementBlock { type_name, role, elements, .. } in &self.blocks {
            let effect = match role {
                Role::Solid | Role::Inert => continue,
                Role::Marker if !has_section[elements.clone()].contains(&true) => continue,
                Role::Marker | Role::Conductor => "are shells or lines, which do not conduct here",
                Role::Joint => "are cohesive or gaskets, and conduct here like any solid",
                Role::Unknown => "are ignored, as that type is unknown: nothing flows through them",
            };
            *counts.entry((type_name.to_uppercase(), effect)).or_default() += elements.len();
        }
        let note = |((name, effect), count)| {
            Note::Ignored(format!("elements of type {name:?} {effect} ({count} in all)"))
        };
        let sets = [&self.element_labels, &self.node_labels].map(Labels::note_on_incomplete_sets);
        counts.into_iter().map(note).chain(sets.into_iter().flatten()).collect()
    }

    /// The nodes that an `*NSET` gets by its `ELSET`.
    fn nodes_of_element_set(&self, scope: usize, block: Block<'a>) -> Result<Vec<usize>> {
        let Some(name) = block.get("elset") else { return Ok(Vec::new()) };
        let labels = &self.element_labels;
        let members = labels.resolve(labels.owner_of(scope, block)?, name, block.line())?;
        let corners = members.into_iter().flat_map(|index| self.elements[index].corners);
        Ok(corners.filter_map(|node| Some(node.some()?.index())).collect())
    }

    fn read_nodes(&mut self, scope: usize, block: Block<'a>) -> Result<()> {
        if block.choice("system", &["rectangular"]).is_none() {
            let cause = "the nodes are in cylindrical or spherical coordinates";
            return Err(block.line().locate(IoError::unsupported(cause, "give x, y and z")));
        }
        let first = self.mesh.points.len();
        self.mesh.reserve_points(block.data().len())?;
        for line in block.data() {
            let number = line.integer(line.fields().next().unwrap_or_default())?;
            self.node_labels.define(scope, number, self.mesh.points.len(), line)?;
            let numbers = line.floats(1)?;
            // Three more numbers are a normal. Any other count hints at decimal commas.
            if !matches!(numbers.len(), 0..=3 | 6) {
                return Err(
                    line.malformed(format!("node {number} has {} coordinates", numbers.len()))
                );
            }
            let point = [0, 1, 2].map(|axis| numbers.get(axis).copied().unwrap_or(0.0));
            self.mesh.points.push(self.scopes[scope].place(point));
        }
        if let Some(name) = block.get("nset") {
            self.node_labels.add_to_set(scope, name, first..self.mesh.points.len());
        }
        Ok(())
    }

    fn read_elements(&mut self, scope: usize, block: Block<'a>) -> Result<()> {
        let name = block.required("type")?;
        let ElementType { cell, role } = ElementType::named(name);
        if role == Role::Unknown && ElementType::is_named_like_a_solid(name) {
            return Err(refuse_type(name, block.line()));
        }
        let first = self.elements.len();
        let mut lines = block.data();
        self.mesh.reserve_cells(lines.len())?;
        let mut numbers = Vec::new();
        while let Some(line) = lines.next() {
            numbers.clear();
            // Of a point or a line, whose nodes may be named through instances, only its number counts.
            let field_limit = if cell.shape == Shape::PointOrLine { 1 } else { usize::MAX };
            // Gmsh calls prisms of 18 nodes C3D6, and breaks their lines after 15.
            let is_long_prism =
                cell.shape == Shape::Prism && line.fields().count() > cell.nodes + 1;
            let cell = CellType { nodes: if is_long_prism { 18 } else { cell.nodes }, ..cell };
            let mut next = Some(line);
            while let Some(part) = next {
                for field in part.fields().take(field_limit) {
                    numbers.push(part.integer(field)?);
                }
                next = if numbers.len() <= cell.nodes { lines.next() } else { None };
            }
            if role == Role::Unknown {
                skip_continuation(line, &mut lines);
            }
            let (number, nodes) = (numbers[0], &numbers[1..]);
            if nodes.len() != cell.nodes {
                let cause =
                    format!("element {number} does not have the {} nodes of its type", cell.nodes);
                return Err(line.malformed(cause));
            }
            let mut corners = [NodeId::NONE; 8];
            for (corner, &node) in corners[..cell.shape.kept_nodes()].iter_mut().zip(nodes) {
                *corner = NodeId::new(self.node_labels.index_of(scope, node, line)?);
            }
            if role == Role::Joint {
                self.check_thickness(&corners[..cell.shape.kept_nodes()], number, name)
                    .map_err(|error| line.locate(error))?;
            }
            self.element_labels.define(scope, number, self.elements.len(), line)?;
            let tetrahedra = self.mesh.add_cell(number, cell, corners, &[]);
            self.elements.push(Element { number, scope, shape: cell.shape, corners, tetrahedra });
        }
        if let Some(name) = block.get("elset") {
            self.element_labels.add_to_set(scope, name, first..self.elements.len());
        }
        let elements = first..self.elements.len();
        self.blocks.push(ElementBlock { type_name: name, role, elements, line: block.line() });
        Ok(())
    }

    /// Refuses a joint whose two faces lie on each other.
    fn check_thickness(&self, corners: &[NodeId], number: i64, type_name: &str) -> Result<()> {
        let (bottom, top) = corners.split_at(corners.len() / 2);
        let distance = |a: &NodeId, b: &NodeId| {
            let arm = difference(self.mesh.points[a.index()], self.mesh.points[b.index()]);
            dot(arm, arm).sqrt()
        };
        let width = distance(&bottom[0], &bottom[1]);
        if bottom.iter().zip(top).any(|(a, b)| distance(a, b) > 1e-14 * width) {
            return Ok(());
        }
        Err(IoError::new(
            ErrorKind::InvalidMesh,
            format!(
                "element {number} of type {type_name:?} is cohesive or a gasket, and has no thickness"
            ),
            "export the mesh without those elements, so that the cells on their two sides share \
             nodes; or give them a thickness",
        ))
    }
}

fn refuse_type(name: &str, line: Line<'_>) -> IoError {
    line.locate(cell::refuse(&format!("elements of type {name:?}")))
}

/// Passes the further lines of an element whose number of nodes is unknown. Some programs end
/// every line with a comma, so only one that is nearly full goes on.
fn skip_continuation<'a>(mut line: Line<'a>, rest: &mut impl Iterator<Item = Line<'a>>) {
    const NEARLY_FULL: usize = 8;
    while line.is_open()
        && line.fields().count() >= NEARLY_FULL
        && let Some(next) = rest.next()
    {
        line = next;
    }
}
