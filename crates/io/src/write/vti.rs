//! VTK images: `.vti`, and the `.pvti` index of several.

use wirebasket_mesh::{VoxelGrid, Window};

use super::vtk_xml::{Document, source_attribute};
use super::{Array, PendingFile};
use crate::error::Result;

/// Writes a window of a grid's cells as a `.vti` file, alone or as a piece of a `.pvti`.
///
/// Cell arrays cover `cells`, and point arrays cover `cells.corners()`.
pub fn write_vti(
    file: &mut PendingFile,
    grid: &VoxelGrid,
    cells: &Window,
    arrays: &[Array<'_>],
) -> Result<()> {
    let points = cells.corners().len();
    file.blame(arrays.iter().try_for_each(|array| array.check_length(points, cells.len())))?;
    let mut document = Document::new("ImageData", &geometry(grid, cells));
    document.open("Piece", &format!(r#"Extent="{}""#, extent(cells)));
    document.data(arrays);
    file.write_with(|sink| document.write(sink))
}

/// Writes the `.pvti` index of pieces with these windows of cells.
///
/// Piece i is expected at [`piece_path`](crate::piece_path) of i, unless its window is empty.
/// Only the names and types of `arrays` are used, so any piece's arrays will do.
pub fn write_pvti(
    file: &mut PendingFile,
    grid: &VoxelGrid,
    pieces: &[Window],
    arrays: &[Array<'_>],
) -> Result<()> {
    let attributes = geometry(grid, &grid.cells()) + r#" GhostLevel="0""#;
    let mut document = Document::new("PImageData", &attributes);
    document.declare_data(arrays);
    for (piece, cells) in pieces.iter().enumerate().filter(|(_, cells)| !cells.is_empty()) {
        let source = source_attribute(file.path(), piece);
        document.empty("Piece", &format!(r#"Extent="{}" {source}"#, extent(cells)));
    }
    file.write_with(|sink| document.write(sink))
}

fn geometry(grid: &VoxelGrid, cells: &Window) -> String {
    let [dx, dy, dz] = grid.spacing();
    format!(r#"WholeExtent="{}" Origin="0 0 0" Spacing="{dx:?} {dy:?} {dz:?}""#, extent(cells))
}

/// The first and last node along each axis.
fn extent(cells: &Window) -> String {
    if cells.is_empty() {
        return "0 -1 0 -1 0 -1".to_owned();
    }
    [0, 1, 2].map(|axis| format!("{} {}", cells.start()[axis], cells.end()[axis])).join(" ")
}
