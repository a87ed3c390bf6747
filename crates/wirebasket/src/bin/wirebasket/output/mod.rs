//! The files that a solve writes: named and checked before it, and filled after it.

mod draft;
mod field_file;
mod fields;
mod npy;
mod report;
mod system;
mod vtk;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use wirebasket::Axis;
use wirebasket_io::{Format, PendingFile};

pub use self::draft::Draft;
use self::field_file::FieldFile;
use self::system::SystemFiles;
use crate::arguments::{FileArgs, OutputArgs};
use crate::failure::{Result, refuse_if};
use crate::session::Session;

pub struct Outputs {
    fields: Vec<FieldFile>,
    report: Option<PathBuf>,
    system: Option<SystemFiles>,
}

impl Outputs {
    pub fn new(session: &Session, args: &OutputArgs, input: Option<&FileArgs>) -> Result<Self> {
        session.agree(Self::checked(session, args, input, ""))
    }

    /// One set for each axis. If there are several, `u.vti` becomes `u_x.vti` and so on.
    pub fn for_axes(
        session: &Session,
        args: &OutputArgs,
        input: &FileArgs,
        axes: &[Axis],
    ) -> Result<Vec<Self>> {
        let suffix = |axis| if axes.len() > 1 { format!("_{axis}") } else { String::new() };
        let outputs = |axis| Self::checked(session, args, Some(input), &suffix(axis));
        session.agree(axes.iter().map(outputs).collect::<Result<_>>())
    }

    fn checked(
        session: &Session,
        args: &OutputArgs,
        input: Option<&FileArgs>,
        suffix: &str,
    ) -> Result<Self> {
        refuse_if(
            args.export_system.is_some() && session.ranks.are_several(),
            "no rank holds the whole system, so it cannot be exported",
            "use --export-system without mpirun",
        )?;
        let format = input.map(|file| Format::of(&file.path, &file.read_options())).transpose()?;
        let is_mesh = format.is_some_and(Format::is_mesh);
        let fields = args.out.iter().map(|path| FieldFile::new(with_suffix(path, suffix), is_mesh));
        let outputs = Self {
            fields: fields.collect::<Result<_>>()?,
            report: args.report.as_ref().map(|path| with_suffix(path, suffix)),
            system: args.export_system.as_ref().map(|prefix| SystemFiles::new(prefix, suffix)),
        };
        let original = input.and_then(|file| file.path.canonicalize().ok());
        let paths = outputs.own_paths(session);
        for (place, path) in paths.iter().enumerate() {
            let is_input = original.is_some() && path.canonicalize().ok() == original;
            let (name, remedy) = (path.display(), "choose another name for it");
            refuse_if(is_input, format!("{name}: this output would replace the input"), remedy)?;
            let is_taken = paths[..place].contains(path);
            refuse_if(is_taken, format!("{name}: two outputs would go to this file"), remedy)?;
            PendingFile::create(path)?;
        }
        Ok(outputs)
    }

    /// Every file that this rank may come to write.
    fn own_paths(&self, session: &Session) -> Vec<PathBuf> {
        let ranks = &session.ranks;
        let mut paths: Vec<_> = self.fields.iter().flat_map(|file| file.own_paths(ranks)).collect();
        if ranks.is_first() {
            paths.extend(self.report.clone());
            paths.extend(self.system.iter().flat_map(SystemFiles::paths));
        }
        paths
    }

    pub fn has_report(&self) -> bool {
        self.report.is_some()
    }
}

/// Puts `suffix` before the extension.
fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let Some(stem) = path.file_stem().filter(|_| !suffix.is_empty()) else { return path.into() };
    let mut name = OsString::from(stem);
    name.push(suffix);
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}
