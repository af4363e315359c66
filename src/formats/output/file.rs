//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// A file that takes its name only once it is complete.
///
/// Until [`finish`](Self::finish) the bytes go to a file with no name, so an error, a full disk
/// or a kill leaves nothing behind, and leaves any older file as it was. A symbolic link is
/// followed, and a replaced file keeps its permissions. A device or a pipe, such as
/// `/dev/stdout`, cannot be replaced and is written directly.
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
    /// If its folder is missing, or it or its folder may not be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::open(path).map_err(|cause| Error::io("write", path, &cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        // Renaming asks only for the folder's permission. Opening respects the file's own.
        let existing = match File::options().append(true).open(path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
            opened => opened.ok(),
        };
        let destination = follow_links(path)?;
        if let Some(file) = existing
            && (!file.metadata()?.is_file() || is_descriptor(&destination))
        {
            return Ok(Self { file, path: path.to_owned(), destination: None });
        }
        let file =
            tempfile::tempfile_in(folder_of(&destination)).map_err(|cause| match cause.kind() {
                io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
                _ => cause,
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
        publish(&mut self.file, destination).map_err(|cause| Error::io("write", &self.path, &cause))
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

/// Only a rename replaces a file in one step, so the nameless file first needs a passing name.
fn publish(file: &mut File, destination: &Path) -> io::Result<()> {
    let folder = folder_of(destination);
    let named = link_into(folder, file).or_else(|_| copy_into(folder, file))?;
    if let Ok(older) = fs::metadata(destination) {
        // Some file systems have no permissions to set, which is no reason to lose the picture.
        let _ = fs::set_permissions(&named, older.permissions());
    }
    Ok(named.persist(destination)?)
}

fn passing_name() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".clipless-").suffix(".tmp");
    builder
}

#[cfg(target_os = "linux")]
fn link_into(folder: &Path, file: &File) -> io::Result<TempPath> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;

    let source = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |name: &Path| Ok(linkat(CWD, &source, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    Ok(passing_name().make_in(folder, link)?.into_temp_path())
}

#[cfg(not(target_os = "linux"))]
fn link_into(_: &Path, _: &File) -> io::Result<TempPath> {
    Err(io::ErrorKind::Unsupported.into())
}

fn copy_into(folder: &Path, file: &mut File) -> io::Result<TempPath> {
    // `File::create_new` gives the usual mode, where `tempfile` would give 0600.
    let mut copy = passing_name().make_in(folder, |name| File::create_new(name))?;
    file.rewind()?;
    io::copy(file, copy.as_file_mut())?;
    // A network file system may report a full disk no sooner than this.
    copy.as_file().sync_all()?;
    Ok(copy.into_temp_path())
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

    #[test]
    fn a_file_that_cannot_be_linked_is_copied_whole_with_the_usual_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = tempfile::tempfile_in(&folder).unwrap();
        file.write_all(b"new").unwrap();
        let copy = copy_into(folder.path(), &mut file).unwrap();
        assert_eq!(fs::read(&copy).unwrap(), b"new");
        let usual = File::create(folder.path().join("usual")).unwrap().metadata().unwrap();
        assert_eq!(fs::metadata(&copy).unwrap().permissions(), usual.permissions());
    }
}
