//! The fields as VTK files.

use std::path::Path;

use wirebasket_io::{PendingFile, piece_path, write_pvti, write_pvtu};
use wirebasket_solver::Window;

use super::written::Written;
use crate::error::Result;
use crate::fields::{Arrays, Fields};
use crate::session::Session;

#[derive(Clone, Copy)]
pub enum DataSet {
    Image,
    Unstructured,
}

impl DataSet {
    pub fn index_extension(self) -> &'static str {
        match self {
            Self::Image => "pvti",
            Self::Unstructured => "pvtu",
        }
    }
}

pub fn write_whole(
    session: &Session,
    data_set: DataSet,
    path: &Path,
    fields: &Fields<'_>,
    files: &mut Written,
) -> Result<()> {
    let arrays = Arrays::of(&session.ranks, fields);
    let file = fields.contributes.then(|| write_cells(data_set, path, fields, &arrays));
    files.results.extend(session.agree(file.transpose())?);
    Ok(())
}

/// Pieces are numbered without gaps, although some ranks may have no cells.
pub fn write_in_pieces(
    session: &Session,
    data_set: DataSet,
    index: &Path,
    fields: &Fields<'_>,
    files: &mut Written,
) -> Result<()> {
    let ranks = &session.ranks;
    let (arrays, mut windows) = (Arrays::of(ranks, fields), fields.windows(ranks));
    let number = windows[..ranks.comm.rank()].iter().filter(|cells| !cells.is_empty()).count();
    windows.retain(|cells| !cells.is_empty());

    let path = piece_path(index, number);
    let piece = fields.contributes.then(|| write_cells(data_set, &path, fields, &arrays));
    files.pieces.extend(session.agree(piece.transpose())?);
    let index = ranks.is_first().then(|| write_index(data_set, index, fields, &arrays, &windows));
    files.results.extend(session.agree(index.transpose())?);
    Ok(())
}

fn write_cells(
    data_set: DataSet,
    path: &Path,
    fields: &Fields<'_>,
    arrays: &Arrays<'_>,
) -> Result<PendingFile> {
    let (cells, arrays) = (fields.solution.cells(), arrays.named());
    let mut file = PendingFile::create(path)?;
    fields.geometry.write_vtk(&mut file, data_set, &cells, &arrays)?;
    Ok(file)
}

fn write_index(
    data_set: DataSet,
    path: &Path,
    fields: &Fields<'_>,
    arrays: &Arrays<'_>,
    pieces: &[Window],
) -> Result<PendingFile> {
    let mut file = PendingFile::create(path)?;
    match (fields.geometry.grid(), data_set) {
        (Some(grid), DataSet::Image) => write_pvti(&mut file, &grid, pieces, &arrays.named()),
        _ => write_pvtu(&mut file, pieces.len(), &arrays.named()),
    }?;
    Ok(file)
}
