//! A model file of any format, as it is: neither turned upright nor framed.

use std::path::Path;

use super::checks::size::Size;
use super::detect::{self, Sniffed};
use super::files::Opened;
use super::format::{InputFormat, ReaderOutput};
use super::options::LoadOptions;
use super::sources::Sources;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Scene;

/// Reads a model that a scene file names.
pub(super) fn read_named(path: &Path, sources: &Sources, options: &LoadOptions) -> Result<Scene> {
    Ok(read_bytes(path, sources.read(path)?, sources, options)?.scene)
}

/// Reads a model that some other file names or holds.
pub(super) fn read_bytes(
    path: &Path,
    bytes: Vec<u8>,
    sources: &Sources,
    options: &LoadOptions,
) -> Result<ReaderOutput> {
    let read = |format: &'static InputFormat, bytes| {
        if !format.is_model() {
            return Err(Error::invalid("this is a scene file, not a model"));
        }
        let output = format.reader()?(path, bytes, sources, options)?;
        Ok(ReaderOutput { inner: output.inner.or(Some(format)), ..output })
    };
    detect::read_as_detected(path, bytes, read).map_err(|error| error.in_file(path))
}

/// The format of a file, from its start alone.
pub(super) fn format_of(file: &Opened) -> Result<&'static InputFormat> {
    Sniffed::new(file.path, &file.start()?, file.length).format()
}

/// A lower bound on a model's size, from its headers and indices. Nothing is decoded.
///
/// It fails only past a limit. Any other fault is left for the reader, which can say where it is.
pub(super) fn estimate(file: &Opened, sources: &Sources, options: &LoadOptions) -> Result<Size> {
    match format_of(file).and_then(|format| (format.estimate)(file, &sources.dry_run(), options)) {
        Err(error) if error.kind() != ErrorKind::Limit => Ok(Size::default()),
        size => size.map_err(|error| error.in_file(file.path)),
    }
}
