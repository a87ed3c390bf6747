//! What every fuzz target does: no input may panic, hang or exhaust the memory.

use std::fs;

use wirebasket_io::{Format, Input, IoError, ReadOptions, open};
use wirebasket_mesh::Window;

/// Reads `bytes` as a file called `name`, unless they announce another format than the name does.
pub fn read_as(name: &str, bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join(name);
    let format_with = |contents: &[u8]| {
        fs::write(&path, contents).expect("a temporary file");
        Format::of(&path, &ReadOptions::new()).ok()
    };
    if format_with(b"?") != format_with(bytes) {
        return;
    }
    if let Err(error) = open(&path, &ReadOptions::new()).and_then(read_voxels) {
        assert_eq!(error.path(), path, "an error names its file");
    }
}

fn read_voxels(input: Input) -> Result<(), IoError> {
    if let Input::Volume(volume) = input {
        // A compressed image may rightly be huge, so only a corner is read.
        volume.read(&Window::whole(volume.shape().map(|length| length.min(64))))?;
    }
    Ok(())
}
