//! Which way a surface faces: unit normals in the world, on the side that is seen.

use super::Surface;
use super::coordinates::{TexturePoint, shifted_position};
use super::interpolate::SurfacePoint;
use super::lens::Lens;
use crate::simd::{F32, Mask, Rgba, Simd, V3, unroll};

/// A squared length below this has lost bits to underflow, so its direction is not to be trusted.
const VANISHED: f32 = 1e-36;

/// The vertices' normals, or each triangle's own if there are none.
pub fn interpolate<S: Simd>(
    surface: &Surface<'_>,
    lens: &Lens,
    points: &[SurfacePoint<S>],
    normals: &mut [V3<S>],
) {
    S::vectorize(
        #[inline(always)]
        move || {
            for (point, unit) in points.iter().zip(normals) {
                let normal = match surface.mesh.normals.as_slice() {
                    [] => flat(surface, point),
                    normals => point.interpolate_3(point.corners.fetch(normals)),
                };
                let normal = to_world(surface, point, normal);
                let squared = normal.dot(normal);
                *unit = normal * (sign(point.is_back) / squared.sqrt());
                if !has_direction(squared).all() {
                    *unit = unit.or_else(has_direction(squared), lens.towards_viewer(point.screen));
                }
            }
        },
    );
}

#[inline(always)]
fn has_direction<S: Simd>(squared_length: F32<S>) -> Mask<S> {
    squared_length.gt(VANISHED) & squared_length.le(f32::MAX)
}

#[inline(always)]
pub fn sign<S: Simd>(is_negative: Mask<S>) -> F32<S> {
    is_negative.select(F32::splat(-1.0), 1.0)
}

/// The normal of the plane through a triangle's three homogeneous corners.
#[inline(always)]
pub fn flat<S: Simd>(surface: &Surface<'_>, point: &SurfacePoint<S>) -> V3<S> {
    let ([a, b, c], q) = point.corners.positions(surface);
    let scale = surface.per_length;
    let normal = if surface.is_homogeneous() {
        // Moving the origin to a finite corner keeps the products from cancelling.
        let (weight, sum) = (q[0] + q[1] + q[2], a + b + c);
        let origin = (sum * (1.0 / weight)).or_else(weight.gt(0.0), 0.0);
        let [a, b, c] = unroll!(i in 3 => origin.mul_add(-q[i], [a, b, c][i]) * scale);
        b.cross(c) * q[0] + c.cross(a) * q[1] + a.cross(b) * q[2]
    } else {
        ((b - a) * scale).cross((c - a) * scale)
    };
    normal.normalize() * sign(point.corners.is_reversed)
}

/// Takes a normal from the mesh's space to the world. It is the tangent plane that is transformed,
/// which keeps the normal perpendicular under any matrix.
#[inline(always)]
pub fn to_world<S: Simd>(surface: &Surface<'_>, point: &SurfacePoint<S>, normal: V3<S>) -> V3<S> {
    let rows = &surface.normal_from_plane;
    if surface.is_projective {
        let (normal, offset) = (normal * point.q(surface).value, -normal.dot(point.shifted));
        V3(unroll!(i in 3 => normal.dot4(offset, &rows[i])))
    } else {
        V3(unroll!(i in 3 => normal.dot([rows[i][0], rows[i][1], rows[i][2]])))
    }
}

/// Tilts `normals` by what a normal map holds at each point.
pub fn bump<S: Simd>(
    surface: &Surface<'_>,
    points: &[SurfacePoint<S>],
    (texels, places): (&[Rgba<S>], &[TexturePoint<S>]),
    scale: f32,
    normals: &mut [V3<S>],
) {
    let size = surface.local_from_shifted[..3]
        .iter()
        .flat_map(|row| &row[..3])
        .fold(f32::MIN_POSITIVE, |size, entry| size.max(entry.abs()));
    let rows = &unroll!(row in 4 => unroll!(column in 4 => surface.local_from_shifted[row][column] / size));
    S::vectorize(
        #[inline(always)]
        move || {
            for (((point, texel), place), normal) in
                points.iter().zip(texels).zip(places).zip(normals)
            {
                // The tangent, and the sign that takes `normal x tangent` to the map's +y.
                let (tangent, handedness) = if surface.mesh.tangents.is_empty() {
                    let axes = texture_axes(surface, point, place);
                    let [along_s, along_t] =
                        unroll!(i in 2 => carry(surface, rows, point, axes[i]));
                    (along_s, sign(normal.cross(along_s).dot(along_t).lt(0.0)))
                } else {
                    let tangents = point.corners.fetch(&surface.mesh.tangents);
                    let is_left =
                        point.interpolate(tangents[3]).lt(0.0) ^ Mask::splat(surface.is_mirrored);
                    let tangent = carry(surface, rows, point, point.interpolate_3(tangents));
                    // From behind, all three axes turn round.
                    (tangent * sign(point.is_back), sign(is_left ^ point.is_back))
                };
                let tangent = normal.mul_add(-normal.dot(tangent), tangent).normalize();
                let [x, y, z] = V3::from(*texel).mul_add(2.0, -1.0).0;
                let tilt = tangent.mul_add(x, normal.cross(tangent) * (y * handedness));
                let tilted = tilt.mul_add(scale, *normal * z);
                let is_usable = has_direction(tilted.dot(tilted));
                let unit = tilted.normalize();
                *normal = if is_usable.all() { unit } else { unit.or_else(is_usable, *normal) };
            }
        },
    );
}

/// Where a matrix takes a direction along the surface, at any positive scale. If it is projective,
/// that depends on the point, by the quotient rule.
#[inline(always)]
fn carry<S: Simd>(
    surface: &Surface<'_>,
    rows: &[[f32; 4]; 4],
    point: &SurfacePoint<S>,
    direction: V3<S>,
) -> V3<S> {
    let moved = unroll!(i in 4 => direction.dot([rows[i][0], rows[i][1], rows[i][2]]));
    if !surface.is_projective {
        return moved.into();
    }
    let at = unroll!(i in 4 => point.shifted.dot4(point.q(surface).value, &rows[i]));
    V3::from(moved) * at[3] - V3::from(at) * moved[3]
}

/// The directions in the mesh along which s and t grow.
#[inline(always)]
fn texture_axes<S: Simd>(
    surface: &Surface<'_>,
    point: &SurfacePoint<S>,
    place: &TexturePoint<S>,
) -> [V3<S>; 2] {
    let (position, q) = (shifted_position(surface, point), point.q(surface));
    let [across, down] = unroll!(axis in 2 => {
        V3(unroll!(i in 3 => position[i].slopes[axis] * q.value - position[i].value * q.slopes[axis])) * surface.per_length
    });
    let [s, t] = unroll!(i in 2 => place.st[i].slopes);
    let orientation = sign((s[0] * t[1]).lt(s[1] * t[0]));
    let axes = [across * t[1] - down * t[0], down * s[0] - across * s[1]];
    unroll!(i in 2 => axes[i].normalize() * orientation)
}
