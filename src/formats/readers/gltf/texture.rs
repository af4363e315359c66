//! Which image a texture shows, and how it lies on a surface.

use super::file::File;
use super::json::{self, Listed, Root, Sampler, TextureInfo, TextureTransform, Whole};
use super::support::unsupported;
use crate::error::{Error, Result};
use crate::scene::{Coordinates, Filter, Map, Transform};
use crate::texture::{Texture, Wrap};

const NEAREST: usize = 9728;
const LINEAR: usize = 9729;
const REPEAT: usize = 10497;
const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;

/// The index of the image, unless only an extension that clipless lacks provides one.
pub fn image(file: &File, info: &TextureInfo) -> Result<Option<Whole>> {
    file.json.textures.read(info.index, |texture| {
        // KTX2 is made from the ordinary image, so where a file has both, that one is the better.
        let extensions = &texture.extensions;
        let image = extensions.webp.source.or(texture.source).or(extensions.basisu.source);
        match image {
            Some(image) => _ = file.json.images.get(image)?,
            None => {
                let message =
                    "a texture with no PNG, JPEG, WebP or KTX2 image is left out".to_owned();
                file.warn(unsupported(message).at(json::Texture::place(info.index)));
            }
        }
        Ok(image)
    })
}

pub fn map(json: &Root, info: &TextureInfo, texture: Texture) -> Result<Map> {
    let map = Map {
        coordinates: Coordinates::Uv(info.uv_set()),
        transform: map_from_uv(&info.extensions.transform),
        ..texture.into()
    };
    json.textures.read(info.index, |texture| {
        let Some(sampler) = texture.sampler else { return Ok(map) };
        json.samplers.read(sampler, |sampler| {
            let wrap = [wrap(sampler.wrap_s)?, wrap(sampler.wrap_t)?];
            Ok(Map { wrap, filter: filter(sampler), ..map })
        })
    })
}

/// Scales, rotates and offsets as KHR_texture_transform says, in glTF's space, where v runs down
/// from the image's top; and then turns v over, since a map's runs up from the bottom.
pub fn map_from_uv(
    &TextureTransform { offset, rotation, scale, .. }: &TextureTransform,
) -> Transform {
    let ([u, v], [across, down]) = (offset, scale.unwrap_or([1.0; 2]));
    // Counter-clockwise on the image, which with v down is from +u towards -v.
    let (sin, cos) = libm::sincos(rotation);
    Transform::from_rows([
        [across * cos, down * sin, 0.0, u],
        [across * sin, -down * cos, 0.0, 1.0 - v],
        [0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.0, 1.0],
    ])
}

fn wrap(code: Whole) -> Result<Wrap> {
    match code.0 {
        0 | REPEAT => Ok(Wrap::Repeat),
        CLAMP_TO_EDGE => Ok(Wrap::Clamp),
        MIRRORED_REPEAT => Ok(Wrap::Mirror),
        _ => Err(Error::invalid(format!("{code} is not a wrapping mode"))),
    }
}

/// Magnification says whether texels have hard edges, and minification whether there are mipmaps.
fn filter(sampler: &Sampler) -> Filter {
    match (sampler.mag_filter.0, sampler.min_filter.0) {
        (NEAREST, NEAREST | LINEAR) => Filter::Nearest,
        (NEAREST, _) => Filter::Pixelated,
        (_, NEAREST | LINEAR) => Filter::Bilinear,
        _ => Filter::Trilinear,
    }
}
