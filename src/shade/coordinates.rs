//! Where on a texture each point lies.

use glam::{DMat4, DVec3};

use super::Surface;
use super::interpolate::SurfacePoint;
use crate::raster::Varying;
use crate::scene::{Coordinates, Map, Transform};
use crate::simd::{F32, Mask, Simd, unroll};

/// A place on a texture, whose picture spans 0 to 1.
#[derive(Clone, Copy, Default)]
pub struct TexturePoint<S: Simd> {
    pub st: [Varying<S>; 2],
    /// Where `q` is negative, so that a projector has the point behind it.
    pub is_behind: Mask<S>,
}

/// Whether a map's last row can make `q` anything but the point's own.
pub fn is_projected(map: &Map) -> bool {
    !map.transform.is_affine()
}

pub fn place<S: Simd>(
    surface: &Surface<'_>,
    (coordinates, transform): (Coordinates, &Transform),
    points: &[SurfacePoint<S>],
    places: &mut [TexturePoint<S>],
) {
    let pivot = || DMat4::from_translation(DVec3::from(surface.transform.pivot.map(f64::from)));
    let (matrix, uvs) = match coordinates {
        Coordinates::Uv(set) => {
            (transform.0, Some(surface.mesh.uvs.get(set).map_or(&[][..], Vec::as_slice)))
        }
        Coordinates::Model => (transform.0 * pivot(), None),
        Coordinates::World => (transform.0 * surface.instance.world_from_model * pivot(), None),
    };
    let rows = unroll!(row in [0, 1, 3] => unroll!(column in 4 => matrix.col(column)[row] as f32));
    let divides = surface.is_homogeneous() || rows[2] != [0.0, 0.0, 0.0, 1.0];
    S::vectorize(
        #[inline(always)]
        move || {
            if let (Some(uvs @ [_, ..]), false) = (uvs, divides) {
                // An affine matrix can act on the corners instead, with no slopes to carry.
                let mut corners = [[F32::splat(0.0); 3]; 2];
                for (point, place) in points.iter().zip(places) {
                    if !point.corners.repeats {
                        let [u, v, ..] = point.corners.fetch(uvs);
                        corners = unroll!(i in 2 => unroll!(corner in 3 => {
                            u[corner].mul_add(rows[i][0], v[corner].mul_add(rows[i][1], rows[i][3]))
                        }));
                    }
                    *place = TexturePoint {
                        st: unroll!(i in 2 => point.vary(corners[i])),
                        is_behind: Mask::splat(false),
                    };
                }
                return;
            }
            for (point, place) in points.iter().zip(places) {
                let source = source(surface, point, uvs);
                let [s, t, q] = unroll!(row in 3 => {
                    let mut sum = Varying::constant(0.0);
                    for (component, &entry) in source.iter().zip(&rows[row]) {
                        sum = component.mul_add(entry, sum);
                    }
                    sum
                });
                *place = TexturePoint { st: q.divide([s, t]), is_behind: q.value.lt(0.0) };
            }
        },
    );
}

/// The homogeneous `(s, t, r, q)` before the map's transform: UVs if there are any, or the position.
#[inline(always)]
fn source<S: Simd>(
    surface: &Surface<'_>,
    point: &SurfacePoint<S>,
    uvs: Option<&[[f32; 2]]>,
) -> [Varying<S>; 4] {
    let (zero, mut q) = (Varying::constant(0.0), point.q(surface));
    match uvs {
        Some([]) => [zero, zero, zero, Varying::constant(1.0)],
        Some(uvs) => {
            // A triangle that is wholly at infinity, such as a sky, has nothing to divide by.
            q.value = q.value.eq(0.0).select(F32::splat(1.0), q.value);
            let [u, v, ..] = point.corners.fetch(uvs);
            [point.vary(u), point.vary(v), zero, q]
        }
        None => {
            let [x, y, z] = shifted_position(surface, point);
            [x, y, z, q]
        }
    }
}

/// [`SurfacePoint::shifted`], with its slopes.
#[inline(always)]
pub fn shifted_position<S: Simd>(
    surface: &Surface<'_>,
    point: &SurfacePoint<S>,
) -> [Varying<S>; 3] {
    let (positions, qs) = point.corners.positions(surface);
    let shifted = unroll!(i in 3 => surface.transform.shift(positions[i], qs[i]));
    unroll!(axis in 3 => point.vary(unroll!(i in 3 => shifted[i].0[axis])))
}
