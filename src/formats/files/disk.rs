//! The file system, which may be confined to a root folder.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::{FileKind, Opened, Store};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Default)]
pub(in crate::formats) struct Disk {
    /// The canonical path of the folder that no reference may leave.
    root: Option<PathBuf>,
}

impl Disk {
    pub fn new(root: Option<&Path>) -> Result<Self> {
        let canonical = |root: &Path| match root.canonicalize() {
            Ok(folder) if folder.is_dir() => Ok(folder),
            Ok(_) => Err(Error::invalid("the root is not a folder").in_file(root)),
            Err(cause) => {
                Err(Error::new(ErrorKind::Io, format!("cannot open the root: {cause}"))
                    .in_file(root))
            }
        };
        Ok(Self { root: root.map(canonical).transpose()? })
    }
}

impl Store for Disk {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        Some(if path.metadata().ok()?.is_file() { FileKind::Regular } else { FileKind::Other })
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries.map(|entry| entry.file_name()).collect()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn is_plain_folder(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok_and(|folder| folder.is_dir())
    }

    /// Whether `path`, or as much of it as exists, leads to a place under the root.
    fn permits(&self, path: &Path) -> bool {
        self.root.as_ref().is_none_or(|root| {
            let path = Path::new(".").join(path);
            let real = path.ancestors().find_map(|part| part.canonicalize().ok());
            real.is_some_and(|real| real.starts_with(root))
        })
    }

    fn open<'a>(&self, path: &'a Path) -> Result<Opened<'a>> {
        let failed = |cause| Error::io("read", path, &cause);
        // The kind is checked first, because opening a pipe would wait for ever.
        let metadata = path.metadata().map_err(failed)?;
        if !metadata.is_file() {
            let what = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
            return Err(Error::invalid(format!("this is {what}, not a regular file")).in_file(path));
        }
        let file = File::open(path).map_err(failed)?;
        Opened::new(path, metadata.len(), Box::new(move |bytes| fill(&file, bytes)))
    }
}

/// Reads on all cores: most of the time goes to faulting in fresh pages, which they can share.
#[cfg(unix)]
fn fill(file: &File, bytes: &mut [u8]) -> io::Result<()> {
    use std::os::unix::fs::FileExt;

    const PIECE: usize = 1 << 22;
    let pieces = bytes.chunks_mut(PIECE).enumerate();
    let read = |(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64);
    crate::parallel::try_map(pieces, read).map(drop)
}

#[cfg(not(unix))]
fn fill(mut file: &File, bytes: &mut [u8]) -> io::Result<()> {
    use std::io::{Read, Seek};

    file.rewind()?;
    file.read_exact(bytes)
}
