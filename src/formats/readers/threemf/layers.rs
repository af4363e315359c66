//! Multiproperties, which are layers of colours and textures, flattened into one of each.
//!
//! A material has one texture, which vertex colours multiply. So textures that lie alike on the
//! surface are blended into one image, along with the layers that are a single colour.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use image::{DynamicImage, RgbImage, RgbaImage};

use super::properties::{DISPLAY_LEFT_OUT, GroupTexture, PropertyGroup};
use crate::color::{linear_from_srgb, srgb_from_linear};
use crate::error::{Error, Result};
use crate::formats::images;
use crate::formats::readers::meshes::maps::TextureRecipe;
use crate::formats::readers::xml::{XmlElement, parse_index};
use crate::limits;
use crate::parallel;
use crate::texture::{Encoding, Texture};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PaintLayer {
    pub paint: Paint,
    /// Whether it multiplies what is under it, rather than covering that by its alpha.
    pub multiplies: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Paint {
    /// The bits of a linear colour.
    Plain([u32; 4]),
    Image(Arc<Path>),
}

/// One layer of a multiproperty group, with the values that the group's properties pick from it.
struct Stratum<'a> {
    group: &'a PropertyGroup,
    multiplies: bool,
    colors: Vec<[f32; 4]>,
    uvs: Vec<[f32; 2]>,
}

/// Blends linear colours from the bottom up. The lowest counts as opaque.
fn blend(mut layers: impl Iterator<Item = ([f32; 4], bool)>) -> [f32; 4] {
    let [r, g, b, _] = layers.next().map_or([1.0; 4], |(color, _)| color);
    let [r, g, b] = layers.fold([r, g, b], |under, (over, multiplies)| {
        let mixed = |at: usize| over[at] * over[3] + under[at] * (1.0 - over[3]);
        std::array::from_fn(|at| if multiplies { over[at] * under[at] } else { mixed(at) })
    });
    [r, g, b, 1.0]
}

pub(super) fn flatten(
    element: XmlElement,
    groups: &BTreeMap<u32, PropertyGroup>,
) -> Result<PropertyGroup> {
    let mut strata = strata(element, groups)?;
    if strata.iter().any(|stratum| !stratum.group.finishes.is_empty()) {
        element.warn(DISPLAY_LEFT_OUT);
    }
    let count = strata.first().map_or(0, |it| it.colors.len().max(it.uvs.len()));
    // A texture that is missing has had its warning.
    strata.retain(|stratum| !stratum.colors.is_empty() || stratum.group.texture.is_some());
    let Some((top, texture)) =
        strata.iter().rev().find_map(|it| Some((it, it.group.texture.as_ref()?)))
    else {
        let color = |at: usize| blend(strata.iter().map(|it| (it.colors[at], it.multiplies)));
        let colors = (0..count).map(color).collect();
        return Ok(PropertyGroup { colors, ..PropertyGroup::default() });
    };
    let (mut colors, mut layers) = (Vec::new(), Vec::new());
    for (index, stratum) in strata.iter().enumerate() {
        let (multiplies, own) = (stratum.multiplies, &stratum.colors);
        let varies = own.iter().any(|color| *color != own[0]);
        // Vertex colours multiply the whole texture, so nothing may cover them.
        let is_factor = strata[index.max(1)..].iter().all(|it| it.multiplies);
        let paint = match (&stratum.group.texture, own.first()) {
            (Some(texture), _) if stratum.uvs == top.uvs => texture.layers[0].paint.clone(),
            (None, _) if varies && is_factor && colors.is_empty() => {
                colors.clone_from(own);
                Paint::Plain([1.0_f32.to_bits(); 4])
            }
            (None, Some(first)) => {
                if varies {
                    element.warn("a layer of many colours is drawn in its first, beside a texture");
                }
                Paint::Plain(first.map(f32::to_bits))
            }
            _ => {
                element.warn("a texture is left out, as its coordinates are not the top layer's");
                continue;
            }
        };
        layers.push(PaintLayer { paint, multiplies });
    }
    let texture = Some(GroupTexture { layers, ..*texture });
    Ok(PropertyGroup { colors, uvs: top.uvs.clone(), texture, ..PropertyGroup::default() })
}

fn strata<'a>(
    element: XmlElement,
    groups: &'a BTreeMap<u32, PropertyGroup>,
) -> Result<Vec<Stratum<'a>>> {
    let words = |name| element.get(name).unwrap_or_default().split_ascii_whitespace();
    limits::PROPERTY_LAYERS.check(words("pids").count() as u64).map_err(|it| element.blame(it))?;
    let stratum = |(layer, id): (usize, &str)| {
        let is_layer =
            |it: &&PropertyGroup| it.texture.as_ref().is_none_or(|it| it.layers.len() == 1);
        let group = parse_index(id).ok().and_then(|id| groups.get(&id)).filter(is_layer);
        let group = group.ok_or_else(|| element.invalid("a layer's group does not exist"))?;
        let picks = element.records("multi", |tag| {
            let word = tag.require("pindices")?.split_ascii_whitespace().nth(layer);
            let index = word.map_or(Ok(0), parse_index)? as usize;
            let message = || format!("layer {layer} has no property {index}");
            (index < group.count()).then_some(index).ok_or_else(|| Error::invalid(message()))
        })?;
        Ok(Stratum {
            group,
            multiplies: layer > 0 && words("blendmethods").nth(layer - 1) == Some("multiply"),
            colors: picks.iter().filter_map(|&at| group.colors.get(at).copied()).collect(),
            uvs: picks.iter().filter_map(|&at| group.uvs.get(at).copied()).collect(),
        })
    };
    words("pids").enumerate().map(stratum).collect()
}

impl TextureRecipe for &[PaintLayer] {
    fn paths(&self) -> Vec<&Path> {
        let paths = self.iter().filter_map(|layer| match &layer.paint {
            Paint::Image(path) => Some(&**path),
            Paint::Plain(_) => None,
        });
        paths.collect()
    }

    fn make(&self, decode: impl Fn(&Path) -> Result<DynamicImage>) -> Result<Texture> {
        images::texture(bake(self, decode)?.into(), Encoding::Srgb)
    }
}

/// Blends layers into an opaque image, of the size of the largest image among them.
fn bake(layers: &[PaintLayer], decode: impl Fn(&Path) -> Result<DynamicImage>) -> Result<RgbImage> {
    if let [PaintLayer { paint: Paint::Image(path), .. }] = layers {
        return Ok(decode(path)?.into_rgb8());
    }
    let linear: [f32; 256] =
        std::array::from_fn(|code| linear_from_srgb(code as f64 / 255.0) as f32);
    let image = |layer: &PaintLayer| match &layer.paint {
        Paint::Plain(_) => Ok(RgbaImage::new(1, 1)),
        Paint::Image(path) => decode(path).map(DynamicImage::into_rgba8),
    };
    let images: Vec<RgbaImage> = layers.iter().map(image).collect::<Result<_>>()?;
    let largest = images.iter().max_by_key(|image| image.len());
    let (width, height) = largest.map_or((1, 1), RgbaImage::dimensions);
    let sample = |layer: &PaintLayer, image: &RgbaImage, [x, y]: [u32; 2]| match layer.paint {
        Paint::Plain(bits) => bits.map(f32::from_bits),
        Paint::Image(_) => {
            let [r, g, b, a] = image[(x * image.width() / width, y * image.height() / height)].0;
            let [r, g, b] = [r, g, b].map(|code| linear[usize::from(code)]);
            [r, g, b, f32::from(a) / 255.0]
        }
    };
    let mut baked = RgbImage::new(width, height);
    parallel::for_each_chunk(&mut baked, 3 * width as usize, &|y, row| {
        for (x, pixel) in (0..).zip(row.as_chunks_mut().0) {
            let colors = layers.iter().zip(&images);
            let [r, g, b, _] = blend(
                colors
                    .map(|(layer, image)| (sample(layer, image, [x, y as u32]), layer.multiplies)),
            );
            *pixel = [r, g, b].map(|part| (srgb_from_linear(part.into()) * 255.0 + 0.5) as u8);
        }
    });
    Ok(baked)
}
