//! Where the bytes of an output file wait until it is complete.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use tempfile::SpooledTempFile;

/// A file with no name for bytes that are bound for `folder`. If it can be, it is in that folder,
/// where giving it a name later copies nothing.
pub(super) fn near(folder: &Path) -> io::Result<File> {
    if !is_fuse(folder) {
        return tempfile::tempfile_in(folder);
    }
    // A nameless file is made on FUSE by deleting an open one, which under the mount option
    // `hard_remove` can no longer be written. This only finds out whether the folder takes files.
    super::publish::temporary_name().tempfile_in(folder)?.into_temp_path().close()?;
    anywhere()
}

/// A file with no name in the system's temporary folder, or in memory where there is no such folder.
pub(super) fn anywhere() -> io::Result<File> {
    let file = tempfile::tempfile();
    #[cfg(target_os = "linux")]
    if file.is_err() {
        return Ok(rustix::fs::memfd_create("clipless", rustix::fs::MemfdFlags::CLOEXEC)?.into());
    }
    file
}

#[cfg(target_os = "linux")]
fn is_fuse(folder: &Path) -> bool {
    const FUSE_SUPER_MAGIC: rustix::fs::FsWord = 0x6573_5546;
    rustix::fs::statfs(folder).is_ok_and(|system| system.f_type == FUSE_SUPER_MAGIC)
}

#[cfg(not(target_os = "linux"))]
fn is_fuse(_: &Path) -> bool {
    false
}

/// Bytes that wait to be read back: in memory, or past 32 MiB in the system's temporary folder.
#[derive(Debug)]
pub(super) struct Spool {
    pub file: SpooledTempFile,
}

impl Default for Spool {
    fn default() -> Self {
        Self { file: tempfile::spooled_tempfile(32 << 20) }
    }
}

impl Spool {
    pub fn into_reader(mut self) -> io::Result<impl Read> {
        self.file.rewind()?;
        Ok(BufReader::new(self.file))
    }
}
