//! One file of a solution's fields.

use std::path::PathBuf;

use wirebasket_io::piece_path;

use super::npy;
use super::vtk::{self, DataSet};
use super::written::Written;
use crate::error::{Error, Result};
use crate::fields::Fields;
use crate::geometry::CellKind;
use crate::ranks::Ranks;
use crate::remedy::Remedy;
use crate::session::Session;

pub struct FieldFile {
    path: PathBuf,
    kind: Kind,
    has_windows: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Npy,
    /// One file, unless the cells are split among the ranks.
    Vtk(DataSet),
    /// An index, and a piece for each rank that has cells.
    VtkIndex(DataSet),
}

impl FieldFile {
    pub fn new(path: PathBuf, cells: &CellKind) -> Result<Self> {
        let &CellKind { name, has_windows, extensions, .. } = cells;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let kind = match extension.to_str() {
            Some("npy") => Kind::Npy,
            Some("vti") if has_windows => Kind::Vtk(DataSet::Image),
            Some("pvti") if has_windows => Kind::VtkIndex(DataSet::Image),
            Some("vtu") => Kind::Vtk(DataSet::Unstructured),
            Some("pvtu") => Kind::VtkIndex(DataSet::Unstructured),
            _ => {
                return Err(Error::new(
                    format!("{}: {name} cannot be written in this format", path.display()),
                    Remedy::UseExtension(extensions),
                ));
            }
        };
        Ok(Self { path, kind, has_windows })
    }

    /// What this rank may come to write. Whether a grid is split shows only in the set-up.
    pub fn own_paths(&self, ranks: &Ranks) -> Vec<PathBuf> {
        let may_split = ranks.are_several() && self.has_windows;
        let index = self.index(may_split);
        let piece = index.as_ref().map(|index| piece_path(index, ranks.comm.rank()));
        let results = [Some(self.path.clone()), index.filter(|index| *index != self.path)];
        results.into_iter().filter(|_| ranks.is_first()).chain([piece]).flatten().collect()
    }

    fn index(&self, is_split: bool) -> Option<PathBuf> {
        match self.kind {
            Kind::VtkIndex(_) => Some(self.path.clone()),
            Kind::Vtk(data_set) if is_split => {
                Some(self.path.with_extension(data_set.index_extension()))
            }
            _ => None,
        }
    }

    pub fn write(&self, session: &Session, fields: &Fields<'_>, files: &mut Written) -> Result<()> {
        let (Kind::Vtk(data_set) | Kind::VtkIndex(data_set)) = self.kind else {
            files.results.extend(npy::write(session, &self.path, fields)?);
            return Ok(());
        };
        let Some(index) = self.index(fields.is_split) else {
            return vtk::write_whole(session, data_set, &self.path, fields, files);
        };
        if index != self.path {
            let (index, asked) = (index.display(), self.path.display());
            session.note(format!("each rank writes a piece, so open {index} in place of {asked}"));
        }
        vtk::write_in_pieces(session, data_set, &index, fields, files)
    }
}
