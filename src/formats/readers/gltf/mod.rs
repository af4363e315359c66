//! glTF 2.0, as JSON or in a GLB container.
//!
//! The `gltf` crate refuses Draco, meshopt and quantized files, and can panic on a bad index, so
//! this reads the JSON with serde and does its own checking. It works out what the chosen scene
//! needs, checks that against the limits, and only then decodes it.

mod accessor;
mod animation;
mod attachments;
mod budget;
mod choice;
mod container;
mod draco;
mod file;
mod hierarchy;
mod images;
mod json;
mod material;
mod meshes;
mod meshopt;
mod objects;
mod primitive;
mod support;
mod texture;
pub(super) mod uri;

use std::path::Path;

use self::choice::Chosen;
use self::container::Container;
use self::file::File;
use self::hierarchy::Hierarchy;
use self::json::{Node, Root, Whole};
use self::meshes::Meshes;
use crate::error::Result;
use crate::formats::checks::size::Size;
use crate::formats::files::text;
use crate::formats::sources::Sources;
use crate::formats::{Choices, LoadOptions};
use crate::scene::Scene;

/// The objects, lights and cameras of one scene of a glTF file, with one animation; and what else
/// could have been chosen.
pub(in crate::formats) fn read(
    path: &Path,
    bytes: &[u8],
    sources: &Sources,
    options: &LoadOptions,
) -> Result<(Scene, Choices)> {
    let Survey { json, binary, chosen, hierarchy, .. } =
        Survey::new(path, bytes, sources, options)?;
    let file = File::new(path, sources, &json, binary);
    let tracks = animation::read(&file, &hierarchy, &chosen.animations)?;
    let meshes = Meshes::new(&file, &hierarchy, chosen.variant)?.decode(&tracks)?;
    let mut scene = objects::read(&file, &hierarchy, &meshes, &tracks)?;
    scene.lights = attachments::lights(&json, &hierarchy, &tracks)?;
    scene.cameras = attachments::cameras(&json, &hierarchy, &tracks)?;
    scene.time = options.animation.is_some().then_some(0.0);
    Ok((scene, chosen.among))
}

/// The size of what [`read`] would load, from the JSON and the images' headers.
pub(in crate::formats) fn estimate(
    path: &Path,
    bytes: &[u8],
    sources: &Sources,
    options: &LoadOptions,
) -> Result<Size> {
    let Survey { json, binary, chosen, hierarchy, size } =
        Survey::new(path, bytes, sources, options)?;
    let file = File::new(path, sources, &json, binary);
    let meshes = Meshes::new(&file, &hierarchy, chosen.variant);
    Ok(size + Size::of_texels(meshes.map_or(Ok(0), |meshes| meshes.texels())?))
}

/// What is to be loaded from a file, which is known to be within the limits on geometry.
struct Survey<'a> {
    json: Root,
    binary: Option<&'a [u8]>,
    chosen: Chosen,
    hierarchy: Hierarchy,
    size: Size,
}

impl<'a> Survey<'a> {
    fn new(path: &Path, bytes: &'a [u8], sources: &Sources, options: &LoadOptions) -> Result<Self> {
        let Container { json, binary } = Container::open(bytes)?;
        let json = container::trim_padding(json, |fault| sources.warn(fault.in_file(path)));
        let mut json = container::parse(text::decode(json).as_bytes(), |header| {
            support::check(header, |fault| sources.warn(fault.in_file(path)))
        })?;
        show_library(&mut json);
        let chosen = Chosen::new(&json, options)?;
        animation::mark_materials(&mut json, &chosen.animations);
        let hierarchy = Hierarchy::new(&json, chosen.scene)?;
        let size = budget::size(&json, &hierarchy, &chosen.animations)?;
        size.check()?;
        Ok(Self { json, binary, chosen, hierarchy, size })
    }
}

/// Gives each mesh a node, if the file is only a library of meshes.
fn show_library(json: &mut Root) {
    if json.nodes.0.is_empty() && json.scenes.0.is_empty() {
        let node = |mesh| Node { mesh: Some(Whole(mesh)), ..Node::default() };
        json.nodes.0 = (0..json.meshes.0.len()).map(node).collect();
    }
}
