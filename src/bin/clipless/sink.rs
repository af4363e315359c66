//! Where the bytes of one output go.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clipless::{Error, ErrorKind, OutputFile, Result};

/// A file that appears when it is finished, or standard output.
pub struct Sink {
    pub path: PathBuf,
    file: Option<OutputFile>,
}

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses `-` while standard output is a terminal.
pub fn check_not_terminal(path: &Path) -> Result<()> {
    if !is_stdout(path) || !io::stdout().is_terminal() {
        return Ok(());
    }
    let error = Error::new(ErrorKind::Invalid, "a PNG would garble the terminal");
    Err(error.with_help("redirect it to a file or a pipe"))
}

impl Sink {
    pub fn open(path: PathBuf, makes_folders: bool) -> Result<Self> {
        if is_stdout(&path) {
            return Ok(Self { path: "standard output".into(), file: None });
        }
        if makes_folders && let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder).map_err(|cause| {
                Error::new(ErrorKind::Io, format!("cannot make the folder: {cause}"))
                    .in_file(folder)
            })?;
        }
        Ok(Self { file: Some(OutputFile::create(&path)?), path })
    }

    /// Returns the path that was written.
    pub fn finish(self) -> Result<PathBuf> {
        self.file.map_or(Ok(()), OutputFile::finish)?;
        Ok(self.path)
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.write(bytes),
            None => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.file {
            Some(file) => file.flush(),
            None => io::stdout().flush(),
        }
    }
}
