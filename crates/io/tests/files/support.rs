//! Samples and shorthands.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wirebasket_io::{ErrorKind, Input, IoError, MeshFile, Note, ReadOptions, Volume, Voxels, open};
use wirebasket_mesh::{ElementId, Group, TetMesh, Window};

pub fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

pub fn trap(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/traps").join(name)
}

pub fn volume_of(mesh: &TetMesh) -> f64 {
    ElementId::range(mesh.tetrahedra().len())
        .map(|element| mesh.tetrahedron(element).volume())
        .sum()
}

pub fn sample_text(name: &str) -> String {
    fs::read_to_string(sample_path(name)).unwrap()
}

pub fn samples_with(extensions: &[&str]) -> Vec<PathBuf> {
    samples_in("", extensions)
}

pub fn samples_in(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let paths = fs::read_dir(sample_path(folder)).unwrap().map(|entry| entry.unwrap().path());
    let wanted =
        |path: &PathBuf| extensions.iter().any(|&end| path.extension() == Some(end.as_ref()));
    let mut paths: Vec<_> = paths.filter(wanted).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

/// A file that lasts as long as this value.
pub struct Scratch {
    pub path: PathBuf,
    pub folder: tempfile::TempDir,
}

impl Scratch {
    pub fn absent(name: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { path: folder.path().join(name), folder }
    }

    pub fn new(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let scratch = Self::absent(name);
        fs::write(&scratch.path, contents).unwrap();
        scratch
    }
}

impl AsRef<Path> for Scratch {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}

pub fn mesh_with(path: impl AsRef<Path>, options: &ReadOptions) -> MeshFile {
    match open(path, options).unwrap() {
        Input::Mesh(file) => file,
        other => panic!("not a mesh: {other:?}"),
    }
}

pub fn mesh(path: impl AsRef<Path>) -> MeshFile {
    mesh_with(path, &ReadOptions::new())
}

pub fn volume_with(path: impl AsRef<Path>, options: &ReadOptions) -> Volume {
    match open(path, options).unwrap() {
        Input::Volume(volume) => volume,
        other => panic!("not a volume: {other:?}"),
    }
}

pub fn volume(path: impl AsRef<Path>) -> Volume {
    volume_with(path, &ReadOptions::new())
}

pub fn numbers(volume: &Volume, window: &Window) -> Vec<f64> {
    match volume.read(window).unwrap() {
        Voxels::Labels(labels) => labels.map(|label| label as f64),
        Voxels::Values(values) => values,
        other => panic!("unknown voxels: {other:?}"),
    }
}

pub fn all_numbers(volume: &Volume) -> Vec<f64> {
    numbers(volume, &Window::whole(volume.shape()))
}

/// Each group's tag and number of members.
pub fn sizes<T>(groups: &[Group<T>]) -> Vec<(i64, usize)> {
    groups.iter().map(|group| (group.tag(), group.members().len())).collect()
}

/// The volume of the region with this name or tag.
pub fn region_volume(mesh: &TetMesh, key: &str) -> f64 {
    let [region] = Group::select(mesh.regions(), key)[..] else { panic!("no region {key}") };
    region.members().iter().map(|&element| mesh.tetrahedron(element).volume()).sum()
}

/// The area of a side, whose triangles must all be faces of tetrahedra.
pub fn side_area(mesh: &TetMesh, side: &str) -> f64 {
    let triangles = mesh.triangles_on(&side.into()).unwrap();
    let owners = mesh.tetrahedra_at(&triangles);
    assert!((0..triangles.len()).all(|place| !owners.span(place).is_empty()), "{side}");
    triangles.iter().map(|&nodes| mesh.triangle(nodes).area()).sum()
}

#[track_caller]
pub fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let is_close = |(a, b): (&f64, f64)| (a - b).abs() <= 1e-12 * b.abs();
    assert!(found.iter().zip(expected).all(is_close), "{found:?} is not {expected:?}");
}

/// The text of the warnings among these notes.
pub fn warnings(notes: &[Note]) -> String {
    notes.iter().filter(|note| note.is_warning()).map(|note| format!("{note}\n")).collect()
}

#[track_caller]
pub fn assert_error(error: &IoError, kind: ErrorKind, words: &str) {
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[track_caller]
pub fn assert_refused(path: impl AsRef<Path>, kind: ErrorKind, words: &str) {
    assert_error(&open(path, &ReadOptions::new()).unwrap_err(), kind, words);
}

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// A window of `shape`, perhaps empty.
pub fn window_of(shape: [usize; 3]) -> impl Strategy<Value = Window> {
    let ends = shape.map(|length| (0..length, 0..=length));
    ends.prop_map(|ends| Window::new(ends.map(|(a, b)| a.min(b)), ends.map(|(a, b)| a.max(b))))
}

/// A small shape and a window of it.
pub fn shape_and_window() -> impl Strategy<Value = ([usize; 3], Window)> {
    [1..6_usize, 1..6, 1..6].prop_flat_map(|shape| (Just(shape), window_of(shape)))
}

pub const IMAGE_EXTENSIONS: [&str; 9] =
    ["mha", "nrrd", "mrc", "gz", "vti", "vtk", "tif", "png", "bmp"];

/// What the sample images hold.
pub fn pattern([x, y, z]: [usize; 3]) -> f64 {
    ((x + 2 * y + 3 * z) % 7) as f64
}

/// An Abaqus deck of the unit cubes `A` and `B` along x, which goes on with `rest`.
pub fn two_cubes(rest: &str) -> String {
    let node = |at: usize| format!("{}, {}, {}, {}\n", at + 1, at / 4, at / 2 % 2, at % 2);
    let nodes: String = (0..12).map(node).collect();
    format!(
        "*NODE\n{nodes}*ELEMENT, TYPE=DC3D8, ELSET=A\n1, 1, 5, 7, 3, 2, 6, 8, 4\n\
         *ELEMENT, TYPE=DC3D8, ELSET=B\n2, 5, 9, 11, 7, 6, 10, 12, 8\n{rest}\n"
    )
}
