//! The earlier pass that draws what lies behind glass.
//!
//! A bent or blurred ray may read any part of that picture, so it is drawn once for all bands. It
//! covers only the glass and a margin, and is made coarser if it would pass a fixed size.
//!
//! It is first drawn with no glass in it. Where two pieces may overlap it is then drawn again, with
//! the farther piece showing the first picture. A third piece, behind both, is not seen.

use glam::DVec2;

use super::draws::{DrawItem, DrawList};
use super::ground::Ground;
use super::tile::{SceneryPainting, SceneryTexel};
use crate::aabb::Aabb;
use crate::error::Result;
use crate::memory;
use crate::raster::{Faces, Tile};
use crate::scene::{Background, Instance, Pose};
use crate::shade::{Lighting, Scenery};
use crate::simd::SimdPath;
use crate::texture::mipmaps::Mipmaps;
use crate::texture::texel::{Radiant, Texel, Translucent};
use crate::tiles::{Band, share_out};

/// About the most texels of the scenery, at some 28 bytes each, and the most along one side.
const MOST_TEXELS: f64 = if cfg!(test) { 64.0 * 64.0 } else { 2048.0 * 2048.0 };
const LONGEST_SIDE: f64 = 16384.0;

/// Gives `lighting` its scenery, if any glass is in view.
pub fn draw_scenery(
    simd: SimdPath,
    (pose, ground): (&Pose<'_>, Option<&Ground>),
    background: Background,
    lighting: &mut Lighting,
) -> Result<()> {
    let size = lighting.size();
    let Some(crop) = Crop::around_glass(pose, size) else { return Ok(()) };
    let (mut draws, ground) = (DrawList::new(pose, crop.image), ground.map(Ground::instance));
    if let Some(ground) = &ground {
        draws.push(ground, &pose.view, crop.image);
    }
    let mut texels = memory::zeroed(memory::area(crop.size))?;
    lighting.resize(crop.image);
    for _ in 0..2 {
        if !crop.paint(simd, (&draws, lighting), background, &mut texels) {
            break;
        }
        // The first picture is freed before the second is made.
        lighting.scenery = None;
        lighting.scenery = Some(crop.scenery(&texels, pose, background)?);
    }
    lighting.resize(size);
    Ok(())
}

/// A rectangle of whole tiles, in a picture that is no larger than the frame's.
struct Crop {
    image: [u32; 2],
    origin: [u32; 2],
    size: [u32; 2],
}

impl Crop {
    fn around_glass(pose: &Pose<'_>, size: [u32; 2]) -> Option<Self> {
        let glass = pose.instances.iter().filter(|instance| instance.material.is_glass());
        let Aabb { low, high } =
            glass.filter_map(|instance| reach(instance, pose, size)).reduce(Aabb::union)?;
        let whole = DVec2::from(size.map(f64::from));
        let [low, high] = [low, high].map(|at| DVec2::from(at).clamp(DVec2::ZERO, whole));
        let sides = high - low;
        let scale =
            (MOST_TEXELS / sides.element_product()).sqrt().min(LONGEST_SIDE / sides.max_element());
        let image = (whole * scale.min(1.0)).ceil();
        let tile = DVec2::from(SceneryPainting::PATTERN.tile_size().map(f64::from));
        let origin = (low * image / whole / tile).floor() * tile;
        let end = ((high * image / whole / tile).ceil() * tile).min(image);
        let [image, origin, size] =
            [image, origin, end - origin].map(|pair| pair.to_array().map(|value| value as u32));
        Some(Self { image, origin, size })
    }

    /// Paints every tile or, once `lighting` has a scenery, those that two pieces of glass reach.
    /// Returns whether there were any.
    fn paint(
        &self,
        simd: SimdPath,
        (draws, lighting): (&DrawList<'_>, &Lighting),
        background: Background,
        texels: &mut [SceneryTexel],
    ) -> bool {
        let (pattern, [left, top]) = (SceneryPainting::PATTERN, self.origin);
        let draws =
            draws.binned(&Band::new(pattern, self.image, top..top + self.size[1]), lighting);
        let is_wanted = |(tile, _): &(Tile, _)| {
            let mut glass =
                draws.bins.of(tile).filter(|it| draws.items[it.index].surface.material.is_glass());
            lighting.scenery.is_none() || glass.nth(1).is_some()
        };
        let in_image = |tile: Tile| {
            let origin = [left + tile.origin[0], top + tile.origin[1]];
            Tile { image: self.image, origin, ..tile }
        };
        let own = Band::new(pattern, self.size, 0..self.size[1]);
        let tiles: Vec<_> =
            own.tiles().map(in_image).zip(own.split(texels)).filter(is_wanted).collect();
        let has_tiles = !tiles.is_empty();
        share_out(simd, tiles, &SceneryPainting { draws, background });
        has_tiles
    }

    fn scenery(
        &self,
        texels: &[SceneryTexel],
        pose: &Pose<'_>,
        background: Background,
    ) -> Result<Scenery> {
        let (light, display) = rayon::join(
            || Mipmaps::new(self.size, texels, |words| Radiant::read(words)),
            || Mipmaps::new(self.size, texels, |words| Translucent::read(&words[Radiant::WORDS..])),
        );
        // A texture's rows run up from the bottom.
        let corner = [self.origin[0], self.image[1] - self.origin[1] - self.size[1]];
        let place_from_screen = [0, 1].map(|axis| {
            let half = self.image[axis] as f32 / 2.0;
            [half, half - corner[axis] as f32].map(|pixels| pixels / self.size[axis] as f32)
        });
        let row =
            |row: usize| pose.view.clip_from_local.row(row).to_array().map(|entry| entry as f32);
        Ok(Scenery {
            light: light?,
            display: display?,
            background: match background {
                Background::Color(color) if color.a == 1.0 => {
                    Some(color.rgb().map(|it| it.min(1.0)))
                }
                _ => None,
            },
            clip_from_local: [0, 1, 3].map(row),
            place_from_screen,
            widest_blur: Scenery::WIDEST_BLUR * self.image[1] as f32,
        })
    }
}

/// The pixels that a piece of glass covers, with those that its rays are likely to read.
fn reach(instance: &Instance<'_>, pose: &Pose<'_>, size: [u32; 2]) -> Option<Aabb<f64, 2>> {
    let (bounds, material) =
        (DrawItem::new(instance, &pose.view, Faces::Both, size)?.raster.bounds, &instance.material);
    let [first, last] = [bounds.first, bounds.last].map(|pixel| DVec2::from(pixel.map(f64::from)));
    // Refraction turns a ray towards the middle of a convex solid, and seldom takes it far outside.
    let bend = if material.thickness > 0.0 { (last - first).max_element() / 4.0 } else { 0.0 };
    // Anisotropy widens the blur too.
    let roughness = material.roughness.max(material.anisotropy).clamp(0.0, 1.0);
    let blur = f64::from(roughness * roughness * Scenery::WIDEST_BLUR) * f64::from(size[1]);
    let margin = bend + blur + 2.0;
    Some(Aabb { low: (first - margin).into(), high: (last + 1.0 + margin).into() })
}
