//! Autodesk's FBX, binary and text, in every version from the 1990s on.
//!
//! ```text
//! syntax       bytes to a tree of records, whose large arrays are left packed
//! document     records to elements with properties and links, alike for all versions
//! geometry     an element's polygons to meshes, with `layers` and `deformers`
//! material     with `textures`
//! animation    the curves of a take, and the moments at which they are sampled
//! hierarchy    nodes to objects, with `placement`
//! objects      meshes, materials and deformers put on those
//! ```
//!
//! The reader is our own. The ufbx library works out transforms and curves with the system's `sin`
//! and with whatever fused multiply-adds the C compiler chooses, so pixels would differ between
//! machines; and from safe Rust it uses one core.

mod animation;
mod deformers;
mod document;
mod geometry;
mod hierarchy;
mod layers;
mod material;
mod objects;
mod placement;
mod properties;
mod syntax;
mod textures;

use std::collections::BTreeMap;
use std::path::Path;

use self::animation::Take;
use self::document::FbxDocument;
use self::syntax::{FbxFile, MAGIC};
use super::meshes::counted;
use crate::error::{Error, Result};
use crate::formats::files::text;
use crate::formats::format::ReaderOutput;
use crate::formats::sources::Sources;
use crate::formats::{Choices, LoadOptions};

/// Whether a file starts with the whole of binary FBX's signature.
pub(super) fn is_binary(start: &[u8]) -> bool {
    start.starts_with(MAGIC)
}

pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    sources: &Sources,
    options: &LoadOptions,
) -> Result<ReaderOutput> {
    let is_text = !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]);
    if is_text && bytes.starts_with(b"Kaydara FBX Binary") {
        let error = Error::invalid("this is binary FBX that was damaged by being treated as text");
        return Err(error.at("byte 20").with_help("get a new copy, transferred as binary"));
    }
    let text = is_text.then(|| text::decode(bytes));
    let file = text.as_deref().map_or_else(|| FbxFile::binary(bytes), FbxFile::text)?;
    let document = FbxDocument::new(&file, path, sources);
    if options.scene.is_some() || options.variant.is_some() {
        document.warn(Error::invalid("FBX has no scenes or variants to choose from"));
    }
    let (take, animations) = Take::choose(&document, options.animation.as_deref())?;
    let mut scene = objects::read(&document, &take)?;
    scene.objects[0].transform = placement::world_from_file(&document, options.model_up.is_none());
    warn_of_omissions(&document);
    scene.time = options.animation.is_some().then_some(0.0);
    Ok(ReaderOutput { choices: Choices { animations, ..Choices::default() }, ..scene.into() })
}

/// Counts the things that bear on a picture and are not read.
fn warn_of_omissions(document: &FbxDocument) {
    let mut counts = BTreeMap::new();
    for element in &document.elements {
        let words = match (element.class(), element.subclass) {
            ("Model", b"Light") => ("light", "lights"),
            // Old files all hold the cameras of the editor's own windows.
            ("Model", b"Camera") if !element.name.starts_with("Producer ") => ("camera", "cameras"),
            ("Model", b"Nurb" | b"Nurbs" | b"NurbsSurface" | b"TrimNurbsSurface" | b"Patch") => {
                ("curved surface", "curved surfaces")
            }
            ("Model", b"NurbsCurve" | b"Line") => ("curve", "curves"),
            ("Deformer", b"VertexCacheDeformer") => ("vertex cache", "vertex caches"),
            _ => continue,
        };
        *counts.entry(words).or_insert(0) += 1;
    }
    let omissions =
        Vec::from_iter(counts.into_iter().map(|((one, many), n)| counted(n, one, many)));
    if !omissions.is_empty() {
        document.warn(Error::invalid(format!("these are left out: {}", omissions.join(", "))));
    }
}
