//! Saving the view as a PNG, under a name that nothing has yet.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clipless::{Error, ErrorKind, Frame, OutputFormat, Pass, Result};

/// Writes `NAME-001.png` in the current folder, or the first number after it that is free. The file
/// takes its name once it is whole, in a step that only one of two windows can win.
pub fn save(frame: &Frame, pass: Pass, input: &Path) -> Result<PathBuf> {
    let failed = |cause| Error::new(ErrorKind::Io, format!("cannot save the picture: {cause}"));
    // `File::create_new` gives the usual mode, where `tempfile` would give 0600.
    let file =
        tempfile::Builder::new().prefix(".clipless-").make_in(".", |name| File::create_new(name));
    let mut file = file.map_err(failed)?;
    frame.write(pass, OutputFormat::Png, &mut file, |_| {})?;
    let mut number = 0_u64;
    loop {
        number += 1;
        let mut name = input.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:03}.png"));
        match file.persist_noclobber(&name) {
            Ok(_) => return Ok(name.into()),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => file = taken.file,
            Err(other) => return Err(failed(other.error).in_file(name)),
        }
    }
}
