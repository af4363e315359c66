//! The rasterizer alone.

use super::Cull;
use super::geometry::{Geometry, Prepared, TileRasterizer};
use crate::error::Result;
use crate::memory;
use crate::ranges;
use crate::raster::{Interpolator, Pattern, Tile, TriangleCache};
use crate::simd::{Simd, SimdPath};
use crate::tiles::{Band, TileRows, TileWork, share_out};

/// The nearest triangle at a pixel's centre.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The triangle's index.
    pub triangle: u32,
    /// The perspective-correct barycentric coordinates: how much each of its three corners counts.
    /// None is negative, and they sum to 1.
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
    let (xyz, w): (Vec<_>, Vec<_>) = split.unzip();
    samples(SimdPath::from_environment()?, size, Geometry::new(&xyz, &w, triangles, cull)?)
}

pub(super) fn samples(
    simd: SimdPath,
    size: [u32; 2],
    geometry: Geometry<'_>,
) -> Result<Vec<Option<Sample>>> {
    ranges::image_size(size)?;
    let band = Band::new(Pattern::CENTRE, size, 0..size[1]);
    let mut pixels = memory::collect(std::iter::repeat_n(None, memory::area(size)))?;
    geometry.prepare(&geometry.clusters(), size, |prepared| {
        let tiles = band.tiles().zip(band.split(&mut pixels));
        let tiles = tiles.filter(|(tile, _)| prepared.reaches(tile)).collect();
        share_out(simd, tiles, &Nearest { geometry, prepared });
    });
    Ok(pixels)
}

struct Nearest<'a> {
    geometry: Geometry<'a>,
    prepared: &'a Prepared<'a>,
}

type TileSamples<'a> = (Tile, TileRows<'a, Option<Sample>>);

impl<'b> TileWork<TileSamples<'b>> for Nearest<'_> {
    fn fill<S: Simd>(&self, tiles: &mut dyn Iterator<Item = TileSamples<'b>>) {
        let mut rasterizer = TileRasterizer::new(self.prepared);
        let mut interpolators = TriangleCache::default();
        for (tile, mut pixels) in tiles {
            let nearest = rasterizer.nearest::<S>(&tile);
            pixels.fill(|pixel| {
                let seen = nearest.at_pixel(pixel)?;
                let triangle = seen[1] as u32;
                let new = || Interpolator::new(self.geometry.corners(triangle));
                let (barycentrics, w) = interpolators.get(seen, new).at(tile.pixel_ray(pixel));
                let weights = barycentrics.map(|coordinate| coordinate as f32);
                Some(Sample { triangle, weights, w: (w as f32).max(f32::from_bits(1)) })
            });
        }
    }
}
