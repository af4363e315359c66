//! Saving the view as a PNG, under a name that nothing has yet.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clipless::{Error, ErrorKind, Frame, OutputFormat, Pass, Result};

/// Writes `NAME-001.png` in the current folder, or the first number after it that is free.
pub fn save(frame: &Frame, pass: Pass, input: &Path) -> Result<PathBuf> {
    let mut png = Vec::new();
    frame.write(pass, OutputFormat::Png, &mut png, |_| {})?;
    let mut number = 0_u64;
    loop {
        number += 1;
        let mut name = input.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:03}.png"));
        match write_new(name.as_ref(), &png) {
            Ok(()) => return Ok(name.into()),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
            Err(cause) => {
                let message = format!("cannot save the picture: {cause}");
                return Err(Error::new(ErrorKind::Io, message).in_file(name));
            }
        }
    }
}

/// Creating the file is what claims the name, so two windows cannot both take it.
fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    File::create_new(path)?.write_all(bytes).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(path);
    })
}
