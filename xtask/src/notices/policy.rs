//! Which licences are allowed, and which of a crate's files must go with it.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use spdx::{Expression, ParseMode};
use walkdir::WalkDir;

use super::linked::Crate;

/// These ask for no more than a notice.
const ALLOWED: [&str; 8] = [
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "MIT",
    "Unicode-3.0",
    "Zlib",
    "bzip2-1.0.6",
];

/// A crate that holds other projects' code, of which its manifest may say nothing.
struct Bundle {
    name: &'static str,
    contents: &'static str,
    /// The text of a licence that is offered, and not taken.
    declined: Option<&'static str>,
}

const BUNDLES: [Bundle; 4] = [
    // The MPL binds only its own files, and asks that their source be at hand. They are used
    // unchanged, from the published crate.
    Bundle {
        name: "faer",
        contents: "with parts after LAPACK and SuiteSparse (BSD-3-Clause), and Eigen (MPL-2.0)",
        declined: None,
    },
    Bundle {
        name: "metis-sys",
        contents: "with METIS and GKlib (Apache-2.0). GKlib's files under the LGPL are not linked",
        declined: None,
    },
    Bundle {
        name: "mpi-sys",
        contents: "with its own C, which calls the system's MPI. That is not shipped",
        declined: None,
    },
    Bundle {
        name: "zstd-sys",
        contents: "with Zstandard (BSD-3-Clause)",
        declined: Some("zstd/COPYING"),
    },
];

/// What the notices say of one crate.
pub struct Terms<'a> {
    pub licence: &'a str,
    pub contents: Option<&'static str>,
    /// Paths in the crate's folder.
    pub files: Vec<String>,
    pub has_own_licence_file: bool,
}

pub fn terms_of(linked: &Crate) -> Result<Terms<'_>> {
    let name = &linked.name;
    let licence = linked.license.as_deref().with_context(|| format!("{name} names no licence"))?;
    let expression = Expression::parse_mode(licence, ParseMode::LAX)?;
    let is_met_by = |names: &[&str]| {
        expression.evaluate(|term| term.license.id().is_some_and(|id| names.contains(&id.name)))
    };
    ensure!(
        is_met_by(&ALLOWED),
        "{name} is under {licence}, which is not allowed in the wheel\n  \
         do without it, or add the licence to ALLOWED in {}",
        file!()
    );
    let bundle = BUNDLES.iter().find(|bundle| bundle.name == name);
    ensure!(
        bundle.is_some() || !linked.may_compile_c(),
        "{name} may compile C, which can have licences of its own\n  \
         read that code's headers, and add the crate to BUNDLES in {}",
        file!()
    );

    let mut files = notice_files(linked.folder())?;
    files.retain(|file| Some(&**file) != bundle.and_then(|bundle| bundle.declined));
    if is_met_by(&["MIT"]) {
        files.retain(|file| !file.to_lowercase().contains("license-apache"));
    }
    let has_own_licence_file = files.iter().any(|file| !file.contains('/'));
    Ok(Terms { licence, contents: bundle.map(|it| it.contents), files, has_own_licence_file })
}

fn notice_files(folder: &Path) -> Result<Vec<String>> {
    const STARTS: [&str; 5] = ["licence", "license", "copying", "copyright", "notice"];
    let mut files = Vec::new();
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|entry| entry.file_name() != "tests") {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_notice =
            STARTS.iter().any(|start| name.starts_with(start)) && !name.ends_with(".rs");
        if is_notice && entry.file_type().is_file() {
            files.push(entry.path().strip_prefix(folder)?.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(files)
}
