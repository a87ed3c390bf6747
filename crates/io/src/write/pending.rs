//! An output file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::sibling::Sibling;
use crate::error::{IoError, Result};

/// An output file on its way to its path.
///
/// Create it before a long computation, to learn at once whether the path can be written. A writer
/// then fills a temporary sibling, which [`Self::commit`] renames. If it is dropped instead, the
/// sibling is removed and a file already at the path stays as it was.
#[derive(Debug)]
pub struct PendingFile {
    path: PathBuf,
    /// The path with its links followed, so that a link is written through and not replaced.
    target: PathBuf,
    /// Absent until written, so that a process killed while it computes leaves nothing behind.
    written: Option<Sibling>,
}

impl PendingFile {
    /// Checks that a file can be written at `path`.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let fail = |error| IoError::writing(error).in_file(path);
        let target = writable_target(path).map_err(fail)?;
        Sibling::create(&target).map_err(fail)?;
        Ok(Self { path: path.to_owned(), target, written: None })
    }

    /// The path that it will have.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Fills it with whatever `write` produces, in place of anything written before.
    pub fn write_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.fill(|sink| write(sink)).map(drop)
    }

    /// Moves it to its path. Fails unless a writer has succeeded.
    pub fn commit(self) -> Result<()> {
        let outcome = match self.written {
            Some(file) => file.rename(&self.target).map_err(IoError::writing),
            None => Err(IoError::bad_request("nothing was written", "write before committing")),
        };
        outcome.map_err(|error| error.in_file(&self.path))
    }

    /// Writes the temporary sibling, and gives its path.
    pub(super) fn fill(
        &mut self,
        write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<&Path> {
        self.written = None;
        let sibling = Sibling::create(&self.target)
            .and_then(|(file, sibling)| write_durably(&file, write).map(|()| sibling))
            .map_err(|error| IoError::writing(error).in_file(&self.path))?;
        Ok(self.written.insert(sibling).path())
    }

    /// Names this file in an error about what was to be written to it.
    pub(super) fn blame(&self, outcome: Result<()>) -> Result<()> {
        outcome.map_err(|error| error.in_file(&self.path))
    }
}

/// Writes and waits for the disk, since a network file system reports a full one only then.
pub(super) fn write_durably(
    file: &File,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 18, file);
    write(&mut sink)?;
    sink.flush()?;
    sync(file)
}

/// A file system that cannot be asked to flush is no reason to lose a result.
fn sync(file: &File) -> io::Result<()> {
    let outcome = file.sync_data();
    // macOS asks the drive itself to flush, which SMB and NFS folders refuse. They do take `fsync`.
    #[cfg(unix)]
    let outcome = match outcome {
        Err(error) if is_not_offered(&error) => rustix::fs::fsync(file).map_err(io::Error::from),
        other => other,
    };
    outcome.or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

fn is_not_offered(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes =
        [rustix::io::Errno::NOTSUP, rustix::io::Errno::NOTTY].map(|code| code.raw_os_error());
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED
    #[cfg(not(unix))]
    let codes = [1, 50];
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

fn writable_target(path: &Path) -> io::Result<PathBuf> {
    let folder = || io::Error::new(io::ErrorKind::IsADirectory, "it is a folder");
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(folder()),
        Ok(found) if !found.is_file() => Err(io::Error::other("it is a pipe or a device")),
        Ok(found) if found.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"))
        }
        Ok(_) => fs::canonicalize(path),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => Err(folder()),
        Err(_) => std::path::absolute(path),
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_cannot_be_flushed_is_written_but_a_full_disk_is_an_error() {
        let write = |path| {
            let file = File::options().write(true).open(path).unwrap();
            assert!(file.sync_data().is_err());
            write_durably(&file, |sink| sink.write_all(b"u")).map_err(|error| error.kind())
        };
        assert_eq!(write("/dev/null"), Ok(()));
        assert_eq!(write("/dev/full"), Err(io::ErrorKind::StorageFull));
    }
}
