//! Triangle edges drawn over the surfaces.

use super::interpolate::SurfacePoint;
use crate::color::Color;
use crate::simd::{F32, Rgba, Simd, unroll};

/// Paints each triangle's edges, `width` pixels wide. A barycentric coordinate over its slope is the
/// distance in pixels to the opposite edge.
pub fn draw_edges<S: Simd>(
    ink: Color,
    width: f32,
    points: &[SurfacePoint<S>],
    colors: &mut [Rgba<S>],
) {
    // A pixel whose centre is this far from the edge just touches the line.
    let reach = width / 2.0 + 0.5;
    S::vectorize(
        #[inline(always)]
        move || {
            for (point, color) in points.iter().zip(colors) {
                let first = point.vary([F32::splat(1.0), F32::splat(0.0), F32::splat(0.0)]);
                let mut nearest = F32::splat(reach);
                for coordinate in [first, point.barycentrics[0], point.barycentrics[1]] {
                    let [across, down] = coordinate.slopes;
                    nearest = (coordinate.value / across.mul_add(across, down * down).sqrt())
                        .min(nearest);
                }
                let cover = (reach - nearest.max(0.0)).min(1.0) * ink.a;
                let ink = [ink.r, ink.g, ink.b, 1.0];
                *color = unroll!(i in 4 => color[i].clamp(0.0, 1.0).lerp(ink[i], cover));
            }
        },
    );
}
