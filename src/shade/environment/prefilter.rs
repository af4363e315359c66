//! A panorama as surfaces of each roughness reflect it.
//!
//! This is the first factor of Karis's split sum ("Real Shading in Unreal Engine 4", 2013): the mean
//! of the light around a direction, weighted by the GGX lobe of a surface that is seen head on.
//!
//! It is usually estimated from random samples, which turn a sun into speckles. Here every texel is
//! counted. That is affordable because the lobe is sharp only in its middle: it is cut into rings,
//! each twice as wide as the last, and each ring is summed in a picture of half the size.

use rayon::prelude::*;

use super::lat_long::LatLongImage;
use crate::simd::{Kernel, Simd};
use crate::texture::mipmaps::Mipmaps;
use crate::texture::texel::Radiant;

/// The width of each level, at which a texel is finer than the lobe. Roughness rises evenly.
const WIDTHS: [usize; 9] = [1024, 512, 128, 64, 64, 32, 32, 32, 64];
/// The level of roughness 1. Its lobe is the cosine alone, so it is also a matte surface's light.
pub const ROUGHEST: usize = WIDTHS.len() - 1;
/// A smaller panorama is enlarged to this.
const LEAST_WIDTH: usize = 256;
/// A picture this small takes all that is left of the lobe.
const WHOLE_WIDTH: usize = 64;
/// A ring's outer radius, in texels of the picture in which it is summed.
const RING_TEXELS: f64 = 8.0;

/// Makes the levels from a panorama's mipmaps.
pub struct Prefilter<'a>(pub &'a Mipmaps);

impl Kernel for Prefilter<'_> {
    type Output = Mipmaps;

    fn run<S: Simd>(self) -> Mipmaps {
        let width = (self.0.widths[0] as usize).next_power_of_two().clamp(LEAST_WIDTH, WIDTHS[0]);
        let halve =
            |image: &LatLongImage| (image.width > WIDTHS[ROUGHEST - 1]).then(|| image.halved());
        let pyramid: Vec<_> =
            std::iter::successors(Some(LatLongImage::resample(self.0, width)), halve).collect();
        let blur = |level: usize| {
            let finest = (width / WIDTHS[level]).max(2).ilog2() as usize;
            rings::<S>(&pyramid[finest..], level as f32 / ROUGHEST as f32, 0.0)
        };
        let blurred: Vec<_> = (1..ROUGHEST + 1).into_par_iter().map(blur).collect();
        let levels = pyramid[..1].iter().chain(&blurred);
        let levels: Vec<_> = levels.map(|image| (image.size(), &image.texels[..])).collect();
        Mipmaps::of_sphere(&levels, |&[r, g, b, weight]| {
            Radiant::new([r, g, b].map(|sum| sum / weight))
        })
    }
}

/// The sum over the part of the lobe that lies beyond `inner`, at the size of `pyramid[0]`.
///
/// Distances are haversines, `sin^2(angle / 2)`.
fn rings<S: Simd>(pyramid: &[LatLongImage], roughness: f32, inner: f32) -> LatLongImage {
    let image = &pyramid[0];
    let (outer, mut sum) = if image.width <= WHOLE_WIDTH {
        (f32::INFINITY, LatLongImage::black(image.width))
    } else {
        let outer = image.haversine(RING_TEXELS);
        (outer, rings::<S>(&pyramid[1..], roughness, outer).doubled())
    };
    let ring = |distance| disc(distance, outer) - disc(distance, inner);
    let weight = |distance| lobe(distance, roughness) * ring(distance);
    image.add_blur::<S>(weight, outer.min(0.5), &mut sum);
    sum
}

/// `D(h) n.l`, scaled to a peak of 1. With the viewer along the normal, `h` is half way to `l`, so
/// the haversine is `1 - (n.h)^2`.
fn lobe(distance: f32, roughness: f32) -> f32 {
    let alpha_squared = (roughness * roughness) * (roughness * roughness);
    let root = alpha_squared / (alpha_squared + (1.0 - alpha_squared) * distance);
    root * root * (1.0 - 2.0 * distance)
}

/// 1 in the middle, falling smoothly to 0 at `radius`. The rings are differences of these, so they
/// add up to 1, and have no edge that a smaller picture could not hold.
fn disc(distance: f32, radius: f32) -> f32 {
    /// The share of the angle over which it falls.
    const FALL: f32 = 0.65;
    if distance >= radius {
        return 0.0;
    }
    let t = ((1.0 - (distance / radius).sqrt()) / FALL).min(1.0);
    t * t * (3.0 - 2.0 * t)
}
