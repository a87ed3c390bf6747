//! What every fuzz target does: no input may panic, hang or exhaust the memory.

use std::fs;

use wirebasket_io::{Format, Input, IoError, ReadOptions, open, read_matrix, read_vectors};
use wirebasket_mesh::{Side, Window};

/// Reads `bytes` as a file called `name`, unless they announce another format than the name does.
pub fn read_as(name: &str, bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join(name);
    let format_with = |contents: &[u8]| {
        fs::write(&path, contents).expect("a temporary file");
        // Legacy VTK has meshes and images under one name.
        Format::of(&path, &ReadOptions::new()).ok().map(|format| match format {
            Format::LegacyVtkImage => Format::LegacyVtk,
            other => other,
        })
    };
    if format_with(b"?") != format_with(bytes) {
        return;
    }
    for options in [ReadOptions::new(), ReadOptions::new().array("k")] {
        if let Err(error) = open(&path, &options).and_then(look_into) {
            // A header may name another file, which is then the one at fault.
            assert!(!error.path().as_os_str().is_empty(), "an error names a file");
        }
    }
}

/// Reads `bytes` as a matrix and as vectors, in Matrix Market's format.
pub fn read_as_matrix(bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join("input.mtx");
    fs::write(&path, bytes).expect("a temporary file");
    for error in [read_matrix(&path).err(), read_vectors(&path).err()].into_iter().flatten() {
        assert_eq!(error.path(), path, "an error names its file");
    }
}

fn look_into(input: Input) -> Result<(), IoError> {
    match input {
        // A compressed image may rightly be huge, so only a corner is read.
        Input::Volume(volume) => {
            volume.read(&Window::whole(volume.shape().map(|length| length.min(64))))?;
        }
        Input::Mesh(file) => {
            file.mesh().share_of_end(&Side::XMin);
        }
        _ => {}
    }
    Ok(())
}
