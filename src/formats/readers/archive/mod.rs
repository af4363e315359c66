//! Models in ZIP archives and gzip streams.
//!
//! An archive becomes a store whose files lie under the archive's own path, as `chair.zip/chair.obj`
//! does. The model inside is given that store alone, so no name in it can lead to the disk.

mod choice;
mod gzip;
mod unpack;

use std::path::Path;

pub(super) use self::gzip::is_gzip;
use super::threemf;
use crate::error::Result;
use crate::formats::files::Memory;
use crate::formats::format::ReaderOutput;
use crate::formats::model;
use crate::formats::options::LoadOptions;
use crate::formats::sources::Sources;

/// Reads a 3MF package, or the model in any other ZIP archive.
pub(super) fn read_zip(
    path: &Path,
    bytes: Vec<u8>,
    sources: &Sources,
    options: &LoadOptions,
) -> Result<ReaderOutput> {
    let (files, expansion) = unpack::list(path, bytes, sources)?;
    let candidates = choice::candidates(path, &files);
    let manifests = choice::manifests(&files);
    let others = Vec::from_iter(files.keys().cloned());
    let sources = sources.unpacked(expansion).with_store(Memory::of_archive(files));
    if let Some(root) = threemf::root_part(path, &sources)? {
        let scene = threemf::read(path, &root, &sources, options)?;
        return Ok(ReaderOutput { inner: threemf::format(), ..scene.into() });
    }
    if candidates.is_empty() {
        return Err(choice::no_model(path, &others));
    }
    let (had_scene, mut options) = (options.scene.is_some(), options.clone());
    let chosen = choice::choose(path, &candidates, &manifests, &sources, &mut options.scene);
    let output = model::read_bytes(&chosen, sources.read(&chosen)?, &sources, &options)?;
    Ok(ReaderOutput {
        is_chosen: output.is_chosen || had_scene && options.scene.is_none(),
        ..output
    })
}

/// Reads a gzipped model. The files that it refers to are looked for beside it.
pub(super) fn read_gzip(
    path: &Path,
    bytes: Vec<u8>,
    sources: &Sources,
    options: &LoadOptions,
) -> Result<ReaderOutput> {
    let mut expansion = sources.expansion;
    let unpacked = gzip::unpack(&bytes, &mut expansion, |fault| sources.warn(fault.in_file(path)))?;
    drop(bytes);
    model::read_bytes(path, unpacked, &sources.unpacked(expansion), options)
}
