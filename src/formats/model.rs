//! A model file of any format, as it is: neither turned upright nor framed.

use std::path::Path;

use super::detect::Format;
use super::files::opened::Opened;
use super::gltf;
use super::meshes::{obj, ply, stl};
use super::options::{Choices, LoadOptions};
use super::size::Size;
use super::sources::Sources;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Scene;

pub(super) fn read(
    format: Format,
    path: &Path,
    bytes: Vec<u8>,
    sources: &Sources,
    options: &LoadOptions,
) -> Result<(Scene, Choices)> {
    let scene = match format {
        Format::Gltf => return gltf::read(path, &bytes, sources, options),
        Format::Obj => obj::read(path, &bytes, sources),
        Format::Ply => ply::read(path, bytes, sources),
        Format::Stl => stl::read(path, bytes, sources),
        Format::SceneFile => Err(Error::invalid("this is a scene file, not a model")),
    };
    Ok((scene?, Choices::default()))
}

/// Reads a model that a scene file names.
pub(super) fn read_named(path: &Path, sources: &Sources, options: &LoadOptions) -> Result<Scene> {
    let read = |format, bytes| Ok(read(format, path, bytes, sources, options)?.0);
    Format::read(path, sources.read(path)?, read).map_err(|error| error.in_file(path))
}

/// How large a model will be at the least, from its headers and indices. Nothing is decoded.
///
/// It fails only past a limit. Any other fault is left for [`read`] to report in its place.
pub(super) fn estimate(file: &Opened, sources: &Sources, options: &LoadOptions) -> Result<Size> {
    let (path, sources) = (file.path, &sources.rehearsal());
    let size = file.start().and_then(|start| match Format::of(path, &start)? {
        Format::Gltf => gltf::estimate(path, &file.whole()?, sources, options),
        Format::Obj => obj::estimate(path, &file.whole()?, sources),
        Format::Ply => ply::estimate(path, &start, file.length, sources),
        Format::Stl => Ok(stl::estimate(&start, file.length)),
        Format::SceneFile => Ok(Size::default()),
    });
    match size {
        Err(error) if error.kind() != ErrorKind::Limit => Ok(Size::default()),
        size => size.map_err(|error| error.in_file(path)),
    }
}
