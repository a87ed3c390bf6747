//! Which files a solve will write, checked before it starts.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use wirebasket_io::PendingFile;

use super::field_file::FieldFile;
use super::system::SystemFiles;
use crate::error::{Result, refuse_if};
use crate::geometry::CellKind;
use crate::ranks::Ranks;
use crate::remedy::Remedy;

/// As the user gave them.
#[derive(Default)]
pub struct Paths {
    pub fields: Vec<PathBuf>,
    pub report: Option<PathBuf>,
    /// The start of the two files' names.
    pub system: Option<PathBuf>,
}

#[derive(Default)]
pub struct Plan {
    pub fields: Vec<FieldFile>,
    pub report: Option<PathBuf>,
    pub system: Option<SystemFiles>,
}

impl Plan {
    /// `suffix` tells the files of several solves apart.
    pub fn new(
        ranks: &Ranks,
        given: &Paths,
        input: Option<&Path>,
        cells: &CellKind,
        suffix: &str,
    ) -> Result<Self> {
        refuse_if(
            given.system.is_some() && ranks.are_several(),
            "no rank holds the whole system, so it cannot be exported",
            Remedy::ExportAlone,
        )?;
        let fields =
            given.fields.iter().map(|path| FieldFile::new(with_suffix(path, suffix), cells));
        let plan = Self {
            fields: fields.collect::<Result<_>>()?,
            report: given.report.as_ref().map(|path| with_suffix(path, suffix)),
            system: given.system.as_ref().map(|prefix| SystemFiles::new(prefix, suffix)),
        };
        check_paths(&plan.own_paths(ranks), input.as_slice())?;
        Ok(plan)
    }

    pub fn is_empty(&self) -> bool {
        self.fields.is_empty() && self.report.is_none() && self.system.is_none()
    }

    /// Every file that this rank may come to write.
    fn own_paths(&self, ranks: &Ranks) -> Vec<PathBuf> {
        let mut paths: Vec<_> = self.fields.iter().flat_map(|file| file.own_paths(ranks)).collect();
        if ranks.is_first() {
            paths.extend(self.report.clone());
            paths.extend(self.system.iter().flat_map(SystemFiles::paths));
        }
        paths
    }
}

/// Fails unless each of `outputs` can be written, and replaces no input and no other output.
pub fn check_paths(outputs: &[PathBuf], inputs: &[&Path]) -> Result<()> {
    let originals: Vec<_> = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    for (place, path) in outputs.iter().enumerate() {
        let is_input = path.canonicalize().is_ok_and(|path| originals.contains(&path));
        let (name, remedy) = (path.display(), "choose another name for it");
        refuse_if(is_input, format!("{name}: this output would replace the input"), remedy)?;
        let is_taken = outputs[..place].contains(path);
        refuse_if(is_taken, format!("{name}: two outputs would go to this file"), remedy)?;
        PendingFile::create(path)?;
    }
    Ok(())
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
