//! Runs the command in a folder of its own.

mod inputs;
mod results;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub use self::inputs::{Element, Mesh, rough};
pub use self::results::VtkFile;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_wirebasket");
pub const UNIT_DROP: &str = "--dirichlet xmin=1 --dirichlet xmax=0";

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One that holds the small files which readers have got wrong, under `traps/`.
    #[cfg(unix)]
    pub fn with_traps() -> Self {
        let (folder, traps) =
            (Self::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/../io/tests/traps"));
        std::os::unix::fs::symlink(traps, folder.path("traps")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of its files in order, hidden ones included.
    pub fn files(&self) -> Vec<String> {
        let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
        let mut names: Vec<_> = fs::read_dir(&self.0).unwrap().flatten().map(name).collect();
        names.sort();
        names
    }

    /// Arguments are separated by spaces, except between single quotes.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        for (place, stretch) in arguments.split('\'').enumerate() {
            match place % 2 {
                0 => command.args(stretch.split_whitespace()),
                _ => command.arg(stretch),
            };
        }
        // `mpirun` lends its ranks a terminal, on which help would be in colour.
        command.current_dir(&self.0).env("NO_COLOR", "1");
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(PROGRAM, arguments))
    }

    /// The JSON of a run that must succeed.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).exits_with(0).json()
    }

    /// Checks that the run ends as bad input, with each of `phrases` in its message.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, phrases: &[&str]) {
        let outcome = self.run(arguments).exits_with(2).says(phrases);
        assert_eq!(outcome.stdout, "");
    }
}

#[derive(Debug)]
pub struct Outcome {
    status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: status.code(), stdout, stderr }
    }

    #[track_caller]
    pub fn exits_with(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Checks standard error.
    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        assert_contains(&self.stderr, phrases);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn assert_contains(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}

/// The tolerance is relative.
#[track_caller]
pub fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    let is_near = |found: f64| (found - expected).abs() <= tolerance * expected.abs();
    assert!(found.as_f64().is_some_and(is_near), "{found} is not {expected:e}");
}

/// The tolerance is absolute, and NaN matches only NaN.
#[track_caller]
pub fn assert_fields_match(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (place, (found, expected)) in found.iter().zip(expected).enumerate() {
        let matches = (found - expected).abs() <= tolerance || found.is_nan() && expected.is_nan();
        assert!(matches, "value {place} is {found}, not {expected}");
    }
}

/// `expected` is xx, yy, zz, xy, yz, xz, and the tolerance is absolute.
#[track_caller]
pub fn assert_tensor(rows: &Value, [xx, yy, zz, xy, yz, xz]: [f64; 6], tolerance: f64) {
    let rows: [[f64; 3]; 3] = serde_json::from_value(rows.clone()).unwrap();
    assert_fields_match(rows.as_flattened(), &[xx, xy, xz, xy, yy, yz, xz, yz, zz], tolerance);
}
