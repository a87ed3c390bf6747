//! Arrays and meshes for the command to read.

use std::fmt::Write;

use wirebasket::{ElementId, Point, Side, VoxelGrid, Window};

use super::Folder;

/// A number between 0 and 1 that looks random, and is fixed for each place.
pub fn rough(place: [usize; 3]) -> f64 {
    xxhash_rust::xxh3::xxh3_64(bytemuck::bytes_of(&place.map(|at| at as u64))) as f64
        / 2_f64.powi(64)
}

impl Folder {
    pub fn values(&self, name: &str, shape: [usize; 3], value: impl Fn([usize; 3]) -> f64) {
        self.tensors(name, shape, |cell| [value(cell)]);
    }

    pub fn tensors<const N: usize>(
        &self,
        name: &str,
        shape @ [nx, ny, nz]: [usize; 3],
        value: impl Fn([usize; 3]) -> [f64; N],
    ) {
        let bytes = Window::whole(shape).places().flat_map(value).flat_map(f64::to_le_bytes);
        self.npy(name, "<f8", &format!("{nz}, {ny}, {nx}, {N}"), bytes);
    }

    pub fn labels(&self, name: &str, shape: [usize; 3], label: impl Fn([usize; 3]) -> u8) {
        let [nx, ny, nz] = shape;
        self.npy(
            name,
            "|u1",
            &format!("{nz}, {ny}, {nx}"),
            Window::whole(shape).places().map(label),
        );
    }

    fn npy(&self, name: &str, data_type: &str, axes: &str, data: impl Iterator<Item = u8>) {
        let fields =
            format!("{{'descr': '{data_type}', 'fortran_order': False, 'shape': ({axes})}}");
        let mut bytes = b"\x93NUMPY\x01\x00\x76\x00".to_vec();
        bytes.extend(format!("{fields:117}\n").bytes().chain(data));
        self.write(name, bytes);
    }
}

/// A Gmsh 2.2 file in the making. Nodes are counted from zero here.
#[derive(Default)]
pub struct Mesh {
    pub points: Vec<Point>,
    pub elements: Vec<Element>,
    names: Vec<String>,
}

#[derive(Clone)]
pub struct Element {
    pub group: usize,
    pub nodes: Vec<usize>,
}

impl Mesh {
    /// The unit cube: region 1 ("steel") for x < 1/2 and 2 ("foam") beyond, with surface 7 at x = 0.
    pub fn two_layers(cells: usize, surface_name: &str) -> Self {
        let names = ["3 1 \"steel\"", "3 2 \"foam\"", &format!("2 7 \"{surface_name}\"")];
        let mut mesh = Self { names: names.map(str::to_owned).into(), ..Self::default() };
        mesh.add_cube(cells, 0.0);
        let cube = VoxelGrid::unit_cube(cells).tetrahedra().unwrap();
        for nodes in cube.triangles_on(&Side::XMin).unwrap() {
            mesh.elements.push(Element { group: 7, nodes: nodes.map(|node| node.index()).into() });
        }
        mesh
    }

    /// Adds a unit cube with its own nodes, from x = `start` on.
    pub fn add_cube(&mut self, cells: usize, start: f64) {
        let (cube, first) = (VoxelGrid::unit_cube(cells).tetrahedra().unwrap(), self.points.len());
        self.points.extend(cube.points().iter().map(|&[x, y, z]| [start + x, y, z]));
        for (element, nodes) in ElementId::range(cube.tetrahedra().len()).zip(cube.tetrahedra()) {
            let group = if cube.tetrahedron(element).centroid()[0] < 0.5 { 1 } else { 2 };
            let nodes = nodes.map(|node| first + node.index()).into();
            self.elements.push(Element { group, nodes });
        }
    }

    pub fn text(&self) -> String {
        self.text_with_tags(|node| node + 1)
    }

    pub fn text_with_tags(&self, tag: impl Fn(usize) -> usize) -> String {
        let nodes = self.points.iter().enumerate();
        let nodes = nodes.map(|(node, [x, y, z])| format!("{} {x} {y} {z}", tag(node)));
        let elements = (1..).zip(&self.elements).map(|(number, Element { group, nodes })| {
            let kind = if nodes.len() == 4 { 4 } else { 2 };
            let tags: Vec<_> = nodes.iter().map(|&node| tag(node).to_string()).collect();
            format!("{number} {kind} 2 {group} {group} {}", tags.join(" "))
        });
        let mut text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned();
        for (section, lines) in [
            ("PhysicalNames", self.names.clone()),
            ("Nodes", nodes.collect()),
            ("Elements", elements.collect()),
        ] {
            let (count, body) = (lines.len(), lines.join("\n"));
            writeln!(text, "${section}\n{count}\n{body}\n$End{section}").unwrap();
        }
        text
    }
}
