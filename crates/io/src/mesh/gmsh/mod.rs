//! Gmsh's formats 2.2 and 4.1, as text or binary.

mod element_data;
mod element_type;
mod entities;
mod node_tags;
mod source;
mod version2;
mod version4;

use std::collections::BTreeSet;
use std::mem;

use wirebasket_mesh::NodeId;

use self::element_data::ElementData;
use self::entities::Entities;
use self::node_tags::NodeTags;
use self::source::{Source, Version};
use super::builder::MeshBuilder;
use super::cell::{CellType, Corners, Shape};
use crate::Note;
use crate::cell_values::unused_alpha;
use crate::cursor::Cursor;
use crate::error::Result;
use crate::text;

struct Reader<'a> {
    source: Source<'a>,
    mesh: MeshBuilder,
    node_tags: NodeTags,
    entities: Entities,
    element_data: ElementData<'a>,
    /// The parts of a split mesh whose solids the file holds.
    parts: BTreeSet<i64>,
    has_elements: bool,
    /// Until a physical group shows up, elements are grouped by their entities.
    has_physical_groups: bool,
}

/// The groups that the file puts an element in.
#[derive(Clone, Copy)]
struct Membership<'a> {
    physical: &'a [i64],
    entity: i64,
}

pub(super) fn parse(bytes: &[u8], array: Option<&str>) -> Result<MeshBuilder> {
    let mut cursor = Cursor::new(bytes);
    while cursor.accept("$Comments") {
        skip_section(&mut cursor, "Comments")?;
    }
    let mut reader = Reader {
        source: Source::from_header(cursor)?,
        mesh: MeshBuilder::default(),
        node_tags: NodeTags::default(),
        entities: Entities::default(),
        element_data: ElementData::new(array),
        parts: BTreeSet::new(),
        has_elements: false,
        has_physical_groups: false,
    };
    while let Some(word) = reader.source.cursor.word() {
        match word.strip_prefix(b"$") {
            Some(name) => reader.read_section(&text::decode(name))?,
            None => return Err(reader.source.cursor.unexpected("a section such as $Nodes")),
        }
    }
    if !reader.has_elements {
        return Err(reader.source.cursor.ends_before("$Elements"));
    }
    if !reader.has_physical_groups && !reader.mesh.regions.members.is_empty() {
        // Names belong to physical tags, which have nothing to do with the entities' tags.
        let names = [&mut reader.mesh.regions.names, &mut reader.mesh.surfaces.names];
        let unused: Vec<_> =
            names.into_iter().flat_map(|names| mem::take(names).into_values()).collect();
        reader.mesh.notes.extend((!unused.is_empty()).then_some(Note::UnusedNames(unused)));
        reader.mesh.notes.push(Note::EntitiesAsGroups);
    }
    reader.mesh.notes.extend((reader.parts.len() == 1).then_some(Note::PartOfASplitMesh));
    reader.element_data.finish(&mut reader.mesh)?;
    Ok(reader.mesh)
}

fn skip_section(cursor: &mut Cursor<'_>, name: &str) -> Result<()> {
    let end = format!("$End{name}");
    let mut windows = cursor.rest().windows(end.len());
    match windows.position(|window| window.eq_ignore_ascii_case(end.as_bytes())) {
        Some(length) => cursor.take(length + end.len(), &end).map(drop),
        None => Err(cursor.ends_before(&text::excerpt(end.as_bytes()))),
    }
}

impl Reader<'_> {
    fn read_section(&mut self, name: &str) -> Result<()> {
        let keyword = name.to_ascii_lowercase();
        self.source.cursor.skip_line_end();
        match (keyword.as_str(), self.source.version) {
            ("physicalnames", _) => self.read_names()?,
            ("nodes", Version::Two) => version2::read_nodes(self, false)?,
            ("parametricnodes", Version::Two) => version2::read_nodes(self, true)?,
            ("elements", Version::Two) => version2::read_elements(self)?,
            ("entities" | "partitionedentities", Version::Four) if self.has_elements => {
                return Err(self.source.cursor.malformed("the entities follow their elements"));
            }
            ("entities", Version::Four) => self.entities.read(&mut self.source)?,
            ("partitionedentities", Version::Four) => {
                self.entities.read_partitioned(&mut self.source)?;
            }
            ("nodes", Version::Four) => version4::read_nodes(self)?,
            ("elements", Version::Four) => version4::read_elements(self)?,
            ("meshformat", _) => {
                return Err(self.source.cursor.malformed("a second mesh starts in the same file"));
            }
            _ => {
                self.look_into(name, &keyword)?;
                return skip_section(&mut self.source.cursor, name);
            }
        }
        self.has_elements |= keyword == "elements";
        self.source.cursor.expect(&format!("$End{name}"))
    }

    /// Reads what is needed of a section that does not describe the mesh itself.
    fn look_into(&mut self, name: &str, keyword: &str) -> Result<()> {
        let note = match keyword {
            "elementdata" => return self.element_data.read(&mut self.source),
            "nodedata" | "elementnodedata" => {
                let name = element_data::read_name(&mut self.source.cursor.clone());
                let is_like_alpha = |name: &String| unused_alpha([name.as_str()]).is_some();
                let effect = "α must have one value for each cell, in $ElementData";
                name.ok()
                    .filter(is_like_alpha)
                    .map(|it| Note::ignored(format!("the array {it:?} on the nodes"), effect))
            }
            "periodic" => {
                let mut links = self.source.cursor.rest().iter().take(4).filter(|&&byte| byte != 0);
                let is_empty = links.next().is_none_or(|&first| first == b'0');
                (!is_empty).then_some(Note::PeriodicNodes)
            }
            // Ghost elements are also listed in their own parts.
            "comments"
            | "comment"
            | "ghostelements"
            | "parametrizations"
            | "interpolationscheme" => None,
            _ => Some(Note::SkippedSection(name.to_owned())),
        };
        self.mesh.notes.extend(note.filter(|note| !self.mesh.notes.contains(note)));
        Ok(())
    }

    /// Names are text even in binary files.
    fn read_names(&mut self) -> Result<()> {
        let cursor = &mut self.source.cursor;
        for _ in 0..cursor.count("the number of names")? {
            let dimension = cursor.integer("a group's dimension")?;
            let tag = cursor.integer("a group's tag")?;
            let name = text::unquoted(cursor.line());
            match dimension {
                _ if name.is_empty() => None,
                2 => self.mesh.surfaces.names.insert(tag, name),
                3 => self.mesh.regions.names.insert(tag, name),
                _ => None,
            };
        }
        Ok(())
    }

    /// Makes room for `count` nodes of at least a tag and three coordinates each.
    fn reserve_nodes(&mut self, count: usize) -> Result<()> {
        self.source.check_room(count, 4, "nodes")?;
        self.mesh.reserve_points(count)?;
        self.node_tags.reserve(self.mesh.points.len() + count);
        Ok(())
    }

    fn add_node_tag(&mut self, tag: i64, index: usize) -> Result<()> {
        if self.node_tags.insert(tag, NodeId::new(index)) {
            return Ok(());
        }
        Err(self.source.cursor.malformed(format!("node {tag} is defined twice")))
    }

    /// Reads the nodes of one element, and adds it to the mesh.
    #[inline]
    fn read_element(&mut self, number: i64, cell: CellType, groups: Membership<'_>) -> Result<()> {
        let corners = self.read_corners(number, cell)?;
        let tags = self.tags_of(cell.shape, &groups);
        self.mesh.add_cell(number, cell, corners, tags);
        Ok(())
    }

    #[inline]
    fn read_corners(&mut self, number: i64, cell: CellType) -> Result<Corners> {
        let mut corners = [NodeId::NONE; 8];
        let kept = cell.shape.kept_nodes();
        for corner in &mut corners[..kept] {
            let tag = self.source.tag("a node's tag")?;
            *corner = self.node_tags.get(tag).ok_or_else(|| {
                let cause = format!("element {number} uses node {tag}, which is not defined");
                self.source.cursor.malformed(cause)
            })?;
        }
        for _ in kept..cell.nodes {
            self.source.tag("a node's tag")?;
        }
        Ok(corners)
    }

    #[inline]
    fn tags_of<'b>(&mut self, shape: Shape, groups: &'b Membership<'_>) -> &'b [i64] {
        if !self.has_physical_groups && !groups.physical.is_empty() && shape != Shape::PointOrLine {
            self.has_physical_groups = true;
            self.mesh.forget_groups();
        }
        let by_entity = !self.has_physical_groups && groups.entity != 0;
        if by_entity { std::slice::from_ref(&groups.entity) } else { groups.physical }
    }
}
