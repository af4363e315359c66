//! Where a reader's bytes come from, and how a name in one file leads to another.
//!
//! A [`Store`] holds files: [`Disk`] is the file system, and [`Memory`] is what a caller passed in
//! or what an archive holds. Readers never see which it is, since they ask `Sources`.

mod code_pages;
mod disk;
mod expansion;
mod listing;
mod lookup;
mod memory;
mod namesakes;
pub(super) mod text;
pub(super) mod zip;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

pub(super) use self::disk::Disk;
pub(super) use self::expansion::Expansion;
pub(super) use self::lookup::{Finder, local_path};
pub(super) use self::memory::Memory;
use crate::error::{Error, Result};
use crate::limits;

/// The length of a file's start, which is room for any real header.
pub(super) const START: usize = 1 << 16;

/// A tree of files. Paths are as the caller and the files spell them, with `..` and links left in.
pub(super) trait Store: Send + Sync {
    /// What is at `path`, if anything, with links followed.
    fn kind(&self, path: &Path) -> Option<FileKind>;

    /// The names in a folder, in any order. There are none if it cannot be listed.
    fn list(&self, folder: &Path) -> Vec<OsString>;

    /// A path that is the same for every spelling of `path`.
    fn identity(&self, path: &Path) -> PathBuf;

    /// Whether `path/..` is the same as `path` without its last name. It is not so for a link.
    fn is_plain_folder(&self, path: &Path) -> bool;

    /// Whether a file may refer to `path`. The answer must not depend on whether a forbidden file
    /// exists, or it would tell an upload what lies outside the root.
    fn permits(&self, path: &Path) -> bool;

    /// A file anywhere in the store that has the last name in `reference`, if the store is one in
    /// which files are known to be moved about.
    fn namesake(&self, _folder: &Path, _reference: &str) -> Option<PathBuf> {
        None
    }

    /// Opens a regular file, whether or not it is permitted.
    fn open<'a>(&self, path: &'a Path) -> Result<Opened<'a>>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FileKind {
    Regular,
    /// A folder, a pipe or a device.
    Other,
}

/// Fills a buffer with as many of a file's first bytes as it has room for.
type Fill = Box<dyn Fn(&mut [u8]) -> io::Result<()> + Send + Sync>;

/// A regular file that is within the limit on size. No byte is read until it is asked for.
pub(super) struct Opened<'a> {
    pub path: &'a Path,
    pub length: usize,
    fill: Fill,
}

impl<'a> Opened<'a> {
    fn new(path: &'a Path, length: u64, fill: Fill) -> Result<Self> {
        limits::FILE_BYTES.check(length).map_err(|error| error.in_file(path))?;
        let too_long = |cause| Error::io("read", path, &io::Error::other(cause));
        Ok(Self { path, length: usize::try_from(length).map_err(too_long)?, fill })
    }

    /// The first [`START`] bytes, or all if there are fewer.
    pub fn start(&self) -> Result<Vec<u8>> {
        self.first(self.length.min(START))
    }

    pub fn whole(&self) -> Result<Vec<u8>> {
        self.first(self.length)
    }

    fn first(&self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        (self.fill)(&mut bytes).map_err(|cause| match cause.downcast::<Error>() {
            Ok(own) => own.in_file(self.path),
            Err(cause) => Error::io("read", self.path, &cause),
        })?;
        Ok(bytes)
    }
}

/// The number in up to eight bytes, the lowest first.
#[inline]
pub(super) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |high, &low| high << 8 | u64::from(low))
}
