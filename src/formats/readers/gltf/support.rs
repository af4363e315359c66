//! Which versions and extensions of glTF can be drawn.

use super::json::{Asset, Preamble};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::images::lacks_ktx2;

const BASISU: &str = "KHR_texture_basisu";

const SUPPORTED: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    BASISU,
    "KHR_texture_transform",
];

/// Optional extensions that would change the picture. Most others only carry metadata.
const VISIBLE: [&str; 1] = ["EXT_lights_image_based"];

/// Refuses a file that cannot be understood, and tells `warn` of what will be left out.
pub fn check(header: &Preamble, warn: impl Fn(Error)) -> Result<()> {
    let asset = header.asset.as_ref();
    check_version(
        asset.ok_or_else(|| Error::invalid("this JSON is not glTF: it has no `asset`"))?,
    )?;
    let required = header.extensions_required.iter().map(String::as_str);
    let unknown: Vec<_> = required.filter(|name| !SUPPORTED.contains(name)).collect();
    if !unknown.is_empty() {
        let message = format!("the file requires {}, which clipless lacks", unknown.join(" and "));
        return Err(unsupported(message).with_help("export the model again without that"));
    }
    if cfg!(not(feature = "ktx2")) && header.extensions_required.iter().any(|name| name == BASISU) {
        return Err(lacks_ktx2());
    }
    for name in VISIBLE {
        if header.extensions_used.iter().any(|used| used == name) {
            warn(unsupported(format!("{name} is not supported, and is ignored")));
        }
    }
    Ok(())
}

/// Any 2.x will do, since minor versions only add what may be ignored, unless `minVersion` objects.
fn check_version(Asset { version, min_version }: &Asset) -> Result<()> {
    match min_version {
        Some(least) if least != "2.0" => {
            Err(unsupported(format!("the file needs glTF {least}, and clipless reads 2.0")))
        }
        None if version.split('.').next() != Some("2") => {
            Err(unsupported(format!("the file is glTF {version}, and clipless reads 2.0")))
        }
        _ => Ok(()),
    }
}

pub fn unsupported(message: String) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}
