//! A regular file that is within the limit on size, and its bytes.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::error::{Error, Result};
use crate::limits;

/// Room for any real header.
const START: usize = 1 << 16;

pub(in crate::formats) struct Opened<'a> {
    pub path: &'a Path,
    pub length: usize,
    file: File,
}

impl<'a> Opened<'a> {
    /// Readers go through `Sources`, which knows where they may look.
    pub fn new(path: &'a Path) -> Result<Self> {
        let failed = |cause| Error::io("read", path, &cause);
        // Asked before opening, which on a pipe would wait for ever.
        let metadata = path.metadata().map_err(failed)?;
        if !metadata.is_file() {
            let what = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
            return Err(Error::invalid(format!("this is {what}, not a regular file")).in_file(path));
        }
        limits::FILE_BYTES.check(metadata.len()).map_err(|error| error.in_file(path))?;
        let length = usize::try_from(metadata.len()).map_err(io::Error::other).map_err(failed)?;
        Ok(Self { path, length, file: File::open(path).map_err(failed)? })
    }

    pub fn start(&self) -> Result<Vec<u8>> {
        self.first(self.length.min(START))
    }

    pub fn whole(&self) -> Result<Vec<u8>> {
        self.first(self.length)
    }

    fn first(&self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        fill(&self.file, &mut bytes).map_err(|cause| Error::io("read", self.path, &cause))?;
        Ok(bytes)
    }
}

/// Reads on all cores: most of the time goes to faulting in fresh pages, which they can share.
#[cfg(unix)]
fn fill(file: &File, bytes: &mut [u8]) -> io::Result<()> {
    use rayon::prelude::*;
    use std::os::unix::fs::FileExt;

    const PIECE: usize = 1 << 22;
    let pieces = bytes.par_chunks_mut(PIECE).enumerate();
    pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64))
}

#[cfg(not(unix))]
fn fill(mut file: &File, bytes: &mut [u8]) -> io::Result<()> {
    use std::io::{Read, Seek};

    file.rewind()?;
    file.read_exact(bytes)
}
