//! The licences of all that the Python package and the C library link, and their file of notices.

mod linked;
mod policy;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;

use anyhow::{Result, ensure};

use self::linked::Crate;
use crate::workspace::Workspace;

pub const FILE: &str = "THIRD-PARTY-NOTICES.txt";

const PREFACE: &str = "\
Wirebasket's Python package and C library are linked with Rust's standard library (MIT OR Apache-2.0,
by the Rust Project Developers) and, on one system or another, with the components below. Their
notices follow the list. Where one offers a choice of licences, a permissive one is taken. The texts
of the MIT and Apache licences are also in LICENSE-MIT and LICENSE-APACHE. Each crate's source is
published under its name in Rust's package registry.

`cargo xtask notices` writes this file.
";

pub fn write(workspace: &Workspace) -> Result<()> {
    Ok(fs::write(workspace.root.join(FILE), text(&linked::crates(workspace)?)?)?)
}

pub fn check(workspace: &Workspace) -> Result<()> {
    let written = fs::read_to_string(workspace.root.join(FILE)).unwrap_or_default();
    ensure!(
        written.lines().eq(text(&linked::crates(workspace)?)?.lines()),
        "{FILE} does not match the dependencies\n  run `cargo xtask notices`"
    );
    eprintln!(
        "ok: all that the Python package and the C library link is allowed, and is in {FILE}"
    );
    Ok(())
}

/// One text, and the files that hold it.
struct Notice {
    text: String,
    sources: BTreeSet<String>,
}

fn text(crates: &[Crate]) -> Result<String> {
    let (mut list, mut by_words) = (BTreeSet::new(), BTreeMap::new());
    for linked in crates {
        let terms = policy::terms_of(linked)?;
        let mut line = format!("{}: {}", linked.name, terms.licence);
        if !terms.has_own_licence_file && !linked.authors.is_empty() {
            write!(line, ", by {}", linked.authors.join(", "))?;
        }
        if let Some(contents) = terms.contents {
            write!(line, "\n    {contents}")?;
        }
        list.insert(line);
        for file in terms.files {
            let text =
                String::from_utf8_lossy(&fs::read(linked.folder().join(&file))?).into_owned();
            let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
            let notice = by_words.entry(words).or_insert(Notice { text, sources: BTreeSet::new() });
            notice.sources.insert(format!("{}/{file}", linked.name));
        }
    }

    let mut notices = Vec::from_iter(by_words.into_values());
    notices.sort_by(|a, b| a.sources.cmp(&b.sources));
    let mut all = format!("{PREFACE}\n{}\n", Vec::from_iter(list).join("\n"));
    for Notice { text, sources } in notices {
        let (rule, sources) = ("=".repeat(100), Vec::from_iter(sources).join("\n"));
        let lines: Vec<_> = text.trim_end().lines().map(str::trim_end).collect();
        write!(all, "\n{rule}\n{sources}\n{rule}\n\n{}\n", lines.join("\n"))?;
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The notices of a lone crate, each of whose files says "text of" and its own name.
    fn notices_of(licence: &str, builds_with: &str, files: &[&str]) -> Result<String> {
        let folder = tempfile::tempdir()?;
        for file in files {
            let path = folder.path().join(file);
            fs::create_dir_all(path.parent().unwrap())?;
            fs::write(path, format!("text of {file}"))?;
        }
        text(&[serde_json::from_value(serde_json::json!({
            "name": "some-crate",
            "version": "1.0.0",
            "license": licence,
            "authors": ["A. Writer"],
            "manifest_path": folder.path().join("Cargo.toml"),
            "dependencies": [{"name": builds_with}],
        }))?])
    }

    #[test]
    fn licence_and_notice_files_are_shipped_from_any_depth() {
        let files =
            ["LICENSE-MIT", "NOTICE", "src/ported/COPYING.BSD", "tests/LICENSE", "notice.rs"];
        let text = notices_of("MIT", "libc", &files).unwrap();
        assert!(text.contains("\nsome-crate: MIT\n"));
        let is_shipped = files.map(|file| text.contains(&format!("text of {file}")));
        assert_eq!(is_shipped, [true, true, true, false, false]);
    }

    #[test]
    fn a_crate_without_a_licence_file_is_credited_to_its_authors() {
        assert!(notices_of("MIT", "libc", &[]).unwrap().contains("some-crate: MIT, by A. Writer"));
    }

    #[test]
    fn copyleft_is_refused_unless_it_is_one_choice() {
        for licence in ["LGPL-2.1-or-later", "MIT AND GPL-3.0-only"] {
            let error = notices_of(licence, "libc", &[]).unwrap_err();
            assert!(error.to_string().contains("not allowed"), "{error}");
        }
        assert!(notices_of("MIT OR LGPL-2.1-or-later", "libc", &[]).is_ok());
    }

    #[test]
    fn c_code_that_nobody_has_looked_at_is_refused() {
        let error = notices_of("MIT", "cc", &["LICENSE"]).unwrap_err();
        assert!(error.to_string().contains("may compile C"), "{error}");
    }
}
