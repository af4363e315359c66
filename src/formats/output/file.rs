//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::publish::{forbids_replacing, publish};
use super::spool;
use crate::error::{Error, Result};

/// A file that takes its name only once it is complete.
///
/// Until [`finish`](Self::finish) the bytes go to a file with no name, so an error, a full disk
/// or a kill leaves nothing behind, and leaves any older file as it was. A symbolic link is
/// followed, and a replaced file keeps its permissions. A device or a pipe, such as
/// `/dev/stdout`, cannot be replaced and is written directly.
///
/// A file that may be written but not replaced, such as one that is bound into a container, is
/// overwritten by `finish`. An error then puts the older bytes back, but a kill at that moment cannot.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("notes.txt");
/// let mut file = clipless::OutputFile::create(&path)?;
/// file.write_all(b"all or nothing")?;
/// assert!(!path.exists());
/// file.finish()?;
/// assert!(path.exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    file: File,
    /// As the caller spelt it, for messages.
    path: PathBuf,
    /// The name that `file` is to take. A stream has its name already.
    destination: Option<PathBuf>,
}

impl OutputFile {
    /// Starts a file that will be called `path`.
    ///
    /// # Errors
    ///
    /// If its folder is missing, or the file may not be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::open(path).map_err(|cause| Error::io("write", path, &cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        // A rename would replace even a read-only file, so the file is opened to check its permissions.
        let existing = match File::options().append(true).open(path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
            opened => opened.ok(),
        };
        let destination = follow_links(path)?;
        let exists = existing.is_some();
        if let Some(file) = existing
            && (!file.metadata()?.is_file() || is_descriptor(&destination))
        {
            return Ok(Self { file, path: path.to_owned(), destination: None });
        }
        let file = spool::near(folder_of(&destination)).or_else(|cause| match cause.kind() {
            io::ErrorKind::NotFound => Err(io::Error::other("its folder does not exist")),
            _ if exists && forbids_replacing(&cause) => spool::anywhere(),
            _ => Err(cause),
        })?;
        Ok(Self { file, path: path.to_owned(), destination: Some(destination) })
    }

    /// Gives the file its name. Dropping it instead discards what was written.
    ///
    /// # Errors
    ///
    /// If the system refuses, in which case any older file is as it was.
    pub fn finish(mut self) -> Result<()> {
        let Some(destination) = &self.destination else { return Ok(()) };
        publish(&mut self.file, folder_of(destination), destination)
            .map_err(|cause| Error::io("write", &self.path, &cause))
    }

    /// Makes a whole file from what `write` writes, and names it in any error.
    pub(crate) fn fill(path: &Path, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut file = Self::create(path)?;
        write(&mut file).map_err(|error| error.in_file(path))?;
        file.finish()
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Where a chain of symbolic links ends, whether or not a file is there.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder_of(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether `path` stands for a file that a process holds open, as `/dev/stdout` does after
/// `> picture.png`. That process would never see a replacement.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path))
        .is_ok_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_file_leaves_the_older_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.png");
        fs::write(&path, "old").unwrap();
        OutputFile::create(&path).unwrap().write_all(b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
