//! Depth testing, shading and blending, with the result of drawing the triangles one by one.

use super::fragment::{Batch, Point};
use super::framebuffer::{Framebuffer, Pixel};
use super::geometry::{Covered, Geometry, Interpolators};
use super::{Blend, Depth};
use crate::render::tiles::Target;

/// Gives the colour of each point of a batch, or `None` to discard it.
type Shade<'a> = dyn Fn(&Batch<'_>, &mut [Option<[f32; 4]>]) + Sync + 'a;

pub struct Merge<'a> {
    pub depth: Depth,
    pub blend: Blend,
    pub shade: &'a Shade<'a>,
}

impl Merge<'_> {
    pub fn draw(&self, geometry: Geometry<'_>, framebuffer: &mut Framebuffer) {
        let (simd, size) = (framebuffer.simd, framebuffer.size());
        geometry.for_each_tile(simd, size, &mut framebuffer.pixels, &|coverage, target| {
            if self.blend != Blend::Replace || self.depth != Depth::TestAndWrite {
                self.merge(geometry, coverage.all(), target);
                return;
            }
            // Only the nearest triangle can show, so it alone is shaded. Where it is discarded,
            // the others get their turns after all.
            let mut reopened = self.merge(geometry, coverage.nearest(), target);
            if !reopened.is_empty() {
                reopened.sort_unstable();
                let is_waiting = |covered: &Covered| reopened.binary_search(&covered.pixel).is_ok();
                let waiting: Vec<_> = coverage.all().iter().copied().filter(is_waiting).collect();
                self.merge(geometry, &waiting, target);
            }
        });
    }

    /// Draws these pixels in order, and returns those that the fragment function discarded.
    fn merge(
        &self,
        geometry: Geometry<'_>,
        list: &[Covered],
        target: &mut Target<'_, Pixel>,
    ) -> Vec<[u16; 2]> {
        let (tile, mut interpolators) = (target.tile, Interpolators::new(geometry));
        let (mut points, mut colors) = (Vec::with_capacity(Batch::SIZE), [None; Batch::SIZE]);
        let mut discarded = Vec::new();
        for chunk in list.chunks(Batch::SIZE) {
            points.clear();
            for &covered in chunk.iter().filter(|covered| self.passes(covered, covered.of(target)))
            {
                let interpolator = interpolators.place(covered.triangle);
                let found = interpolators.list[interpolator].at(covered.ray(&tile));
                points.push(Point { covered, interpolator, found });
            }
            (self.shade)(
                &Batch { tile, points: &points, interpolators: &interpolators.list },
                &mut colors,
            );
            for (Point { covered, .. }, color) in points.iter().zip(&colors) {
                match color {
                    Some(color) => self.write(covered, *color, covered.of(target)),
                    None => discarded.push(covered.pixel),
                }
            }
        }
        discarded
    }

    #[inline]
    fn passes(&self, covered: &Covered, &[.., depth]: &Pixel) -> bool {
        self.depth == Depth::Ignore || covered.depth < depth
    }

    /// Depth is tested again, since an earlier point of the same batch may have written it.
    #[inline]
    fn write(&self, covered: &Covered, color: [f32; 4], pixel: &mut Pixel) {
        if self.passes(covered, pixel) {
            let [r, g, b, a, depth] = *pixel;
            let [r, g, b, a] = self.blend.apply(color, [r, g, b, a]);
            *pixel =
                [r, g, b, a, if self.depth == Depth::TestAndWrite { covered.depth } else { depth }];
        }
    }
}
