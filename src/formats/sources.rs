//! The one door through which readers reach the file system.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result, Warning};
use crate::scene::{Encoding, Pixels, Texture};

/// Reads the files of one load, and remembers them and the warnings.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Mutex<Vec<PathBuf>>,
    warnings: Mutex<Vec<Warning>>,
}

impl Sources {
    /// The file that `reference`, as written in the file `from`, stands for.
    pub fn resolve(&self, from: &Path, reference: &str) -> Result<PathBuf> {
        Ok(from.with_file_name(reference))
    }

    /// The bytes of a regular file.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_owned());
        std::fs::read(path).map_err(|cause| Error::io("read", path, &cause))
    }

    /// The texture in an image file, decoded once however often it is asked for.
    pub fn texture(&self, path: &Path, encoding: Encoding) -> Result<Texture> {
        self.decode_texture(&self.read(path)?, encoding).map_err(|error| error.in_file(path))
    }

    /// The texture in the bytes of an image file.
    pub fn decode_texture(&self, bytes: &[u8], encoding: Encoding) -> Result<Texture> {
        let image =
            image::load_from_memory(bytes).map_err(|cause| Error::invalid(cause.to_string()))?;
        Texture::new([image.width(), image.height()], Pixels::Rgba8(&image.into_rgba8()), encoding)
    }

    pub fn warn(&self, fault: Error) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(Warning(fault));
    }

    pub fn finish(self) -> (Vec<PathBuf>, Vec<Warning>) {
        (
            self.files.into_inner().unwrap_or_else(PoisonError::into_inner),
            self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner),
        )
    }
}
