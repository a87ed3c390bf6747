//! u as a NumPy array.

use std::path::Path;

use wirebasket_io::{
    PendingFile, create_shared_npy, write_npy_grid, write_npy_list, write_npy_window,
};

use super::draft::Written;
use super::fields::{Fields, Geometry};
use crate::failure::Result;
use crate::session::Session;

pub fn write(
    session: &Session,
    path: &Path,
    fields: &Fields<'_>,
    files: &mut Written,
) -> Result<()> {
    let mut shared_path = String::new();
    let start = || -> Result<PendingFile> {
        let mut file = PendingFile::create(path)?;
        match fields.geometry {
            Geometry::Mesh(_) => write_npy_list(&mut file, fields.solution.u())?,
            Geometry::Grid(grid) => {
                let shape = fields.scheme.points(&grid.cells()).shape();
                if fields.is_split {
                    shared_path = create_shared_npy(&mut file, shape)?.display().to_string();
                } else {
                    write_npy_grid(&mut file, shape, fields.solution.u())?;
                }
            }
        }
        Ok(file)
    };
    files.results.extend(session.agree(session.ranks.is_first().then(start).transpose())?);
    if fields.is_split {
        let shared_path = session.ranks.comm.gather(shared_path.as_bytes());
        session.agree(fill_own_window(&String::from_utf8_lossy(&shared_path), fields))?;
    }
    Ok(())
}

fn fill_own_window(shared_path: &str, fields: &Fields<'_>) -> Result<()> {
    if fields.contributes {
        let points = fields.scheme.points(&fields.solution.cells());
        write_npy_window(shared_path, &points, fields.solution.u())?;
    }
    Ok(())
}
