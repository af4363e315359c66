//! How far compressed data has been unpacked, against the limits on that.

use crate::error::Result;
use crate::limits;

/// The running totals of one file on disk, through all the archives and streams inside it.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct Expansion {
    /// How many archives and streams lie around the data.
    pub depth: u64,
    /// The length of the outermost of them.
    packed: u64,
    unpacked: u64,
    entries: u64,
}

impl Expansion {
    /// Goes into an archive or a stream that is `length` bytes long.
    pub fn enter(&mut self, length: usize) -> Result<()> {
        if self.depth == 0 {
            self.packed = length as u64;
        }
        self.depth += 1;
        limits::ARCHIVE_NESTING.check(self.depth)
    }

    pub fn add_bytes(&mut self, bytes: u64) -> Result<()> {
        self.unpacked = self.unpacked.saturating_add(bytes);
        limits::UNPACKED_BYTES.check(self.unpacked)?;
        limits::expansion(self.packed).check(self.unpacked)
    }

    pub fn add_entries(&mut self, entries: u64) -> Result<()> {
        self.entries = self.entries.saturating_add(entries);
        limits::ARCHIVE_ENTRIES.check(self.entries)
    }
}
