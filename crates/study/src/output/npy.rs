//! u as a NumPy array.

use std::path::Path;

use wirebasket_io::{
    PendingFile, create_shared_npy, write_npy_list, write_npy_parts, write_npy_window,
};
use wirebasket_solver::Window;

use crate::error::Result;
use crate::fields::Fields;
use crate::session::Session;

/// The first rank gets the file.
pub fn write(session: &Session, path: &Path, fields: &Fields<'_>) -> Result<Option<PendingFile>> {
    let is_first = session.ranks.is_first();
    let mut file = session.agree(is_first.then(|| PendingFile::create(path)).transpose())?;
    let shape = fields.geometry.grid().map(|grid| fields.scheme.points(&grid.cells()).shape());
    match shape {
        Some(shape) if fields.is_split => write_together(session, file.as_mut(), shape, fields)?,
        _ => session.agree(file.iter_mut().try_for_each(|file| match shape {
            Some(shape) => {
                let parts = Fields::portions(Window::whole(shape));
                write_npy_parts(file, shape, parts.map(|part| fields.solution.u_at(&part)))
            }
            None => write_npy_list(file, fields.solution.u()),
        }))?,
    }
    Ok(file)
}

/// The rank that has the file starts it, and each fills its own window.
fn write_together(
    session: &Session,
    file: Option<&mut PendingFile>,
    shape: [usize; 3],
    fields: &Fields<'_>,
) -> Result<()> {
    let started = session.agree(file.map(|file| create_shared_npy(file, shape)).transpose())?;
    let path = session.ranks.path_from_the_first(&started.unwrap_or_default());
    let write = || {
        Fields::portions(fields.solution.points())
            .try_for_each(|part| write_npy_window(&path, &part, &fields.solution.u_at(&part)))
    };
    session.agree(fields.contributes.then(write).unwrap_or(Ok(())))
}
