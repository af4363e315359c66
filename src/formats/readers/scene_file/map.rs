//! A material's maps: the name of a file, or a table that also says how it is mapped and sampled.

use super::camera;
use super::table::TomlTable;
use super::value::{FromValue, Value};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::scene::{Coordinates, Filter, Map, Transform};
use crate::texture::{Encoding, Texture, Wrap};

const KEYS: &[&str] =
    &["file", "checker", "encoding", "coordinates", "projector", "transform", "wrap", "filter"];

/// Reads a map whose file has the `usual` encoding unless it says otherwise.
pub(super) fn read(value: Value<'_>, usual: Encoding) -> Result<Map> {
    if !value.raw().is_table() {
        return load(value, usual).map(Map::from);
    }
    let table = value.table(KEYS)?;
    let mut map = Map::from(match table.one_of(&["file", "checker"])? {
        Some(colors) if colors.key == "checker" => {
            table.forbid(&["encoding"], "a `file`")?;
            let [first, second] = colors.padded(2, [Color::BLACK; 2], Value::read)?;
            Texture::checker(first, second)?
        }
        _ => load(table.need("file")?, table.read("encoding")?.unwrap_or(usual))?,
    });
    table.one_of(&["coordinates", "projector"])?;
    table.set("coordinates", &mut map.coordinates)?;
    if let Some(projector) = table.get("projector") {
        map.transform = projected(projector.table(camera::KEYS)?, map.texture.size())?;
        (map.coordinates, map.wrap) = (Coordinates::World, [Wrap::Clamp; 2]);
    }
    map.transform = map.transform.then(table.read("transform")?.unwrap_or_default());
    if let Some(wrap) = table.get("wrap") {
        let is_pair = wrap.raw().is_array();
        map.wrap = if is_pair { wrap.padded(2, map.wrap, Value::read)? } else { [wrap.read()?; 2] };
    }
    table.set("filter", &mut map.filter)?;
    Ok(map)
}

/// The value that names a map's file, and the file's encoding. [`read`] reports any fault.
pub(super) fn file(value: Value<'_>, usual: Encoding) -> Option<(Value<'_>, Encoding)> {
    let Some(table) = value.raw().is_table().then(|| value.any_table().ok()).flatten() else {
        return Some((value, usual));
    };
    Some((table.get("file")?, table.read("encoding").ok()?.unwrap_or(usual)))
}

fn load(file: Value<'_>, encoding: Encoding) -> Result<Texture> {
    file.document.sources.texture(&file.path()?, encoding).map_err(|error| file.blame(error))
}

/// The matrix that projects a texture of that size onto the world, from the camera that the table
/// gives.
fn projected(table: TomlTable<'_>, size: [u32; 2]) -> Result<Transform> {
    table.forbid(&["name", "parent", "near", "far", "view", "fit"], "a [camera]")?;
    if !table.has("eye") && !table.has("matrix") {
        return Err(table.value.blame(Error::invalid("a `projector` needs an `eye`")));
    }
    let view = camera::read(table, size)?.view(size)?;
    let texture_from_clip = Transform::scale([0.5; 3]).then(Transform::translate([0.5, 0.5, 0.0]));
    Ok(Transform::translate(-view.origin)
        .then(Transform(view.clip_from_local))
        .then(texture_from_clip))
}

impl FromValue<'_> for Encoding {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[("srgb", Self::Srgb), ("linear", Self::Linear)])
    }
}

impl FromValue<'_> for Coordinates {
    fn from_value(value: Value<'_>) -> Result<Self> {
        if value.raw().is_integer() {
            return Ok(Self::Uv(value.read::<u32>()? as usize));
        }
        value.choice(&[("uv", Self::Uv(0)), ("model", Self::Model), ("world", Self::World)])
    }
}

impl FromValue<'_> for Wrap {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[("repeat", Self::Repeat), ("mirror", Self::Mirror), ("clamp", Self::Clamp)])
    }
}

impl FromValue<'_> for Filter {
    fn from_value(value: Value<'_>) -> Result<Self> {
        value.choice(&[
            ("nearest", Self::Nearest),
            ("pixelated", Self::Pixelated),
            ("bilinear", Self::Bilinear),
            ("trilinear", Self::Trilinear),
            ("anisotropic", Self::Anisotropic),
        ])
    }
}
