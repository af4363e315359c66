//! Depth testing, shading and blending, with the result of drawing the triangles one by one.

use super::fragment::Point;
use super::framebuffer::{Framebuffer, Pixel};
use super::geometry::{Covered, Geometry, Recent};
use super::{Blend, Depth};
use crate::render::tiles::Target;
use crate::simd::unroll;

pub struct Merge<'a> {
    pub depth: Depth,
    pub blend: Blend,
    pub shade: &'a (dyn Fn(&Point<'_>) -> Option<[f32; 4]> + Sync),
}

impl Merge<'_> {
    pub fn draw(&self, geometry: Geometry<'_>, framebuffer: &mut Framebuffer) {
        let (simd, size) = (framebuffer.simd, framebuffer.size());
        geometry.for_each_tile(simd, size, &mut framebuffer.pixels, &|coverage, target| {
            let mut recent = Recent::new(geometry);
            let mut merge = |covered: &Covered| self.merge(covered, &mut recent, target);
            if self.blend != Blend::Replace || self.depth != Depth::TestAndWrite {
                return coverage.all().iter().for_each(|covered| _ = merge(covered));
            }
            // Only the nearest triangle can show, so it alone is shaded. Where it is discarded,
            // the others get their turns after all.
            let mut reopened: Vec<_> = coverage
                .nearest()
                .iter()
                .filter(|covered| !merge(covered))
                .map(|covered| covered.pixel)
                .collect();
            if !reopened.is_empty() {
                reopened.sort_unstable();
                let waiting = coverage
                    .all()
                    .iter()
                    .filter(|covered| reopened.binary_search(&covered.pixel).is_ok());
                waiting.for_each(|covered| _ = merge(covered));
            }
        });
    }

    /// Returns false if the fragment function discarded the pixel.
    #[inline(always)]
    fn merge(
        &self,
        covered: &Covered,
        recent: &mut Recent<'_>,
        target: &mut Target<'_, Pixel>,
    ) -> bool {
        let (tile, pixel) = (target.tile, covered.of(target));
        if self.depth != Depth::Ignore && covered.depth >= pixel.depth {
            return true;
        }
        let interpolator = recent.get(covered.triangle);
        let point = Point {
            interpolator,
            found: interpolator.at(covered.ray(&tile)),
            triangle: covered.triangle,
            pixel: unroll!(axis in 2 => tile.origin[axis] + u32::from(covered.pixel[axis])),
            depth: covered.depth,
            steps: [2.0 / f64::from(tile.image[0]), -2.0 / f64::from(tile.image[1])],
        };
        let Some(color) = (self.shade)(&point) else { return false };
        pixel.color = self.blend.apply(color, pixel.color);
        if self.depth == Depth::TestAndWrite {
            pixel.depth = covered.depth;
        }
        true
    }
}
