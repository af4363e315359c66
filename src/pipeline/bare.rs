//! The rasterizer alone.

use super::Cull;
use super::framebuffer::filled;
use super::geometry::{Geometry, Interpolators};
use crate::error::Result;

use crate::simd::SimdPath;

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
    let mut pixels = filled(size, None)?;
    geometry.for_each_tile(
        SimdPath::from_environment()?,
        size,
        &mut pixels,
        &|coverage, target| {
            let mut interpolators = Interpolators::new(geometry);
            for covered in coverage.nearest() {
                let place = interpolators.place(covered.triangle);
                let (weights, w) = interpolators.list[place].at(covered.ray(&target.tile));
                let (weights, w) =
                    (weights.map(|weight| weight as f32), (w as f32).max(f32::from_bits(1)));
                *covered.of(target) = Some(Sample { triangle: covered.triangle, weights, w });
            }
        },
    );
    Ok(pixels)
}
