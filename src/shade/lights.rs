//! What arrives at a surface from one light.

use glam::{DVec3, DVec4};

use super::Surface;
use super::interpolate::SurfacePoint;
use crate::scene::Light;
use crate::simd::{F32, Simd, V3, unroll};

/// A point at infinity is lit as if it were about this far away.
const FAR_AWAY: f32 = 1e12;
/// glTF's floor on the difference between the cosines of a spot light's two angles.
const SHARPEST_CONE: f64 = 0.001;

/// A light in the view's local space.
pub struct Lamp {
    /// With `w = 0` it is a unit direction; otherwise `w = 1`.
    position: [f32; 4],
    /// Colour times intensity.
    pub power: [f32; 3],
    /// One over the square of the range.
    fade: Option<f32>,
    /// Its dot product with `(direction to the light, 1)` runs from 0 to 1 across the cone's edge.
    cone: Option<[f32; 4]>,
}

/// Light from one lamp at sixteen points.
#[derive(Clone, Copy, Default)]
pub struct Arriving<S: Simd> {
    /// The unit direction to the lamp.
    pub direction: V3<S>,
    /// The share of the lamp's power that a surface facing it gets.
    pub share: F32<S>,
}

impl Lamp {
    pub fn new(light: &Light, origin: DVec3) -> Self {
        let position = DVec4::from(light.position);
        let narrow = |vector: DVec4| vector.to_array().map(|value| value as f32);
        let is_finite = position.w != 0.0;
        Self {
            position: narrow(position - origin.extend(0.0) * position.w),
            power: light.color.rgb().map(|value| value * light.intensity),
            fade: light.range.filter(|_| is_finite).map(|range| (1.0 / (range * range)) as f32),
            cone: light.spot.map(|spot| {
                let [inner, outer] =
                    [spot.inner, spot.outer].map(|angle| libm::cos(angle.to_radians()));
                narrow(
                    -DVec3::from(spot.direction).extend(outer) / (inner - outer).max(SHARPEST_CONE),
                )
            }),
        }
    }

    /// Whether what arrives depends on where a surface is.
    pub fn needs_position(&self) -> bool {
        self.position[3] != 0.0
    }

    /// The way from `p` to the light `l` is `l.xyz - p * l.w`. At infinity that is the light's own
    /// direction, of length 1, so the inverse square law needs no case for it either.
    pub fn shine<S: Simd>(&self, positions: &[V3<S>], arriving: &mut [Arriving<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                let [x, y, z, w] = self.position;
                for (position, arriving) in positions.iter().zip(arriving) {
                    let way = position.mul_add(-w, [x, y, z]);
                    let inverse = way.inverse_length();
                    let (direction, mut share) = (way * inverse, inverse * inverse);
                    if let Some(fade) = self.fade {
                        let reach = way.dot(way) * fade;
                        share *= reach.mul_add(-reach, 1.0).max(0.0);
                    }
                    if let Some(cone) = &self.cone {
                        let inside = direction.dot4(F32::splat(1.0), cone).clamp(0.0, 1.0);
                        share *= inside * inside;
                    }
                    *arriving = Arriving { direction, share };
                }
            },
        );
    }
}

/// Each point in the view's local space, divided through by its homogeneous `q`. All are finite.
pub fn positions<S: Simd>(
    surface: &Surface<'_>,
    points: &[SurfacePoint<S>],
    positions: &mut [V3<S>],
) {
    S::vectorize(
        #[inline(always)]
        move || {
            let (rows, divides) =
                (&surface.local_from_shifted, surface.is_homogeneous() || surface.is_projective);
            for (point, position) in points.iter().zip(positions) {
                let q = point.q(surface).value;
                let mut local = V3(unroll!(i in 3 => point.shifted.dot4(q, &rows[i])));
                if divides {
                    let [x, y, z] = local.0;
                    let least = x.abs().max(y.abs()).max(z.abs()) * (1.0 / FAR_AWAY);
                    local = local * (1.0 / point.shifted.dot4(q, &rows[3]).max(least));
                }
                *position = local.clamp(f32::MIN, f32::MAX);
            }
        },
    );
}
