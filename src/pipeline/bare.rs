//! The rasterizer alone.

use super::Cull;
use super::geometry::{Geometry, Prepared, TileRasterizer, place_of};
use crate::error::Result;
use crate::memory;
use crate::ranges;
use crate::raster::{Interpolator, NO_DRAW, Pattern};
use crate::simd::{Simd, SimdPath};
use crate::tiles::{Band, Target, Work};

/// The nearest triangle at a pixel's centre.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The triangle's index.
    pub triangle: u32,
    /// The perspective-correct weights of its three corners. None is negative, and they sum to 1.
    pub weights: [f32; 3],
    /// The clip-space `w`, which is always positive.
    pub w: f32,
}

/// Finds what each pixel of an image sees, row by row from the top.
///
/// A triangle with a position that is not finite is left out.
///
/// ```
/// use clipless::pipeline::{Cull, rasterize};
///
/// // A floor that starts behind the eye and runs to the horizon.
/// let floor = [[0.0, -1.0, 0.0, -5.0], [9.0, 0.0, 0.0, 1.0], [-9.0, 0.0, 0.0, 1.0]];
/// let pixels = rasterize([4, 4], &floor, &[[0, 1, 2]], Cull::Back)?;
/// assert!(pixels[..8].iter().all(Option::is_none) && pixels[8..].iter().all(Option::is_some));
/// # Ok::<(), clipless::Error>(())
/// ```
///
/// # Errors
///
/// If the size is zero, past the limit or too large for memory, an index is out of range, or
/// `CLIPLESS_SIMD` names a path that this CPU lacks.
pub fn rasterize(
    size: [u32; 2],
    positions: &[impl Into<[f32; 4]> + Copy],
    triangles: &[[u32; 3]],
    cull: Cull,
) -> Result<Vec<Option<Sample>>> {
    let split =
        positions.iter().map(|&position| position.into()).map(|[x, y, z, w]| ([x, y, z], w));
    let (xyz, weights): (Vec<_>, Vec<_>) = split.unzip();
    samples(size, Geometry::new(&xyz, &weights, triangles, cull)?)
}

fn samples(size: [u32; 2], geometry: Geometry<'_>) -> Result<Vec<Option<Sample>>> {
    ranges::image_size(size)?;
    let band = Band::new(SimdPath::from_environment()?, Pattern::CENTRE, size, 0..size[1]);
    let mut pixels = memory::collect(std::iter::repeat_n(None, memory::area(size)))?;
    geometry.prepare(size, |prepared| band.draw(&mut pixels, &Nearest { geometry, prepared }));
    Ok(pixels)
}

struct Nearest<'a> {
    geometry: Geometry<'a>,
    prepared: &'a Prepared<'a>,
}

impl Work for Nearest<'_> {
    type Pixel = Option<Sample>;

    fn fill<'a, S: Simd>(
        &self,
        _: &'static Pattern,
        targets: impl Iterator<Item = Target<'a, Self::Pixel>>,
    ) {
        let (mut coverage, mut interpolators) =
            (TileRasterizer::new(self.prepared), Interpolators::default());
        for mut target in targets.filter(|target| self.prepared.reaches(&target.tile)) {
            let tile = target.tile;
            let blocks = coverage.nearest::<S>(&tile).blocks();
            for y in 0..tile.size[1] as usize {
                for (x, pixel) in target.row(y).iter_mut().enumerate() {
                    let (block, lane) = place_of([x, y]);
                    if blocks[block].draw[lane] != NO_DRAW {
                        let triangle = blocks[block].triangle[lane] as u32;
                        let ray = tile.ray([x, y].map(|at| f64::from(16 * at as u32 + 8)));
                        let (weights, w) = interpolators.of(triangle, &self.geometry).at(ray);
                        let weights = weights.map(|weight| weight as f32);
                        *pixel = Some(Sample {
                            triangle,
                            weights,
                            w: (w as f32).max(f32::from_bits(1)),
                        });
                    }
                }
            }
        }
    }
}

/// The interpolators of the triangles met lately. Neighbouring pixels mostly share a few.
struct Interpolators(Vec<Option<(u32, Interpolator)>>);

impl Default for Interpolators {
    fn default() -> Self {
        Self(vec![None; 1 << u8::BITS])
    }
}

impl Interpolators {
    #[inline]
    fn of(&mut self, triangle: u32, geometry: &Geometry<'_>) -> &Interpolator {
        // Fibonacci hashing: the top bits of the product depend on every bit of the index.
        let slot = &mut self.0[usize::from(triangle.wrapping_mul(0x9e37_79b9).to_be_bytes()[0])];
        slot.take_if(|(other, _)| *other != triangle);
        &slot.get_or_insert_with(|| (triangle, Interpolator::new(geometry.corners(triangle)))).1
    }
}
