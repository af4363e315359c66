//! One glossy reflection: the microfacet model of the glTF specification's Appendix B.
//!
//! With `a = roughness^2`, and `h` half way between the light `l` and the viewer `v`:
//!
//! ```text
//! lobe = F D V
//! F    = f0 + (f90 - f0) (1 - v.h)^5
//! D    = a^2 / (pi ((n.h)^2 (a^2 - 1) + 1)^2)
//! V    = 1 / (2 (n.l m(n.v) + n.v m(n.l)))        m(c) = sqrt(a^2 + (1 - a^2) c^2)
//! ```
//!
//! `V` is Smith's height-correlated term.

use crate::shade::environment::{EnvironmentLight, EnvironmentSampler, Spread};
use crate::shade::lights::{Arriving, Lamp};
use crate::simd::{F32, Simd, V3};
use crate::tiles::SPAN;

/// A lamp has no size, so a mirror would show nothing of it, and a near mirror a stray pixel.
pub const LEAST_ROUGHNESS_FOR_LAMPS: f32 = 0.06;
/// `n.v` for a normal that faces away, as an interpolated or a mapped one can. It keeps `V` finite.
const LEAST_FACING: f32 = 1e-4;

#[derive(Default)]
pub struct Lobe<S: Simd> {
    pub normals: [V3<S>; SPAN],
    pub roughness: [F32<S>; SPAN],
    /// The reflectance head on, and edge on.
    pub f0: [V3<S>; SPAN],
    pub f90: [F32<S>; SPAN],
    /// The share of a uniform environment that it reflects.
    pub albedo: [V3<S>; SPAN],
    /// What it has reflected so far.
    pub light: [V3<S>; SPAN],
    /// The way that a mirror would look.
    mirrored: [V3<S>; SPAN],
}

impl<S: Simd> Lobe<S> {
    /// Starts with the environment's reflection, less what is not `open` to it.
    pub fn add_environment(
        &mut self,
        (environment, sampler): (&EnvironmentLight, &mut EnvironmentSampler<S>),
        views: &[V3<S>],
        open: &[F32<S>],
    ) {
        S::vectorize(
            #[inline(always)]
            || {
                for (i, &view) in (0..SPAN).zip(views) {
                    let normal = self.normals[i];
                    self.mirrored[i] = normal.mul_add(2.0 * normal.dot(view), -view);
                }
            },
        );
        let mirrored = &self.mirrored[..views.len()];
        let seen = sampler.gather(environment, mirrored, Spread::Gloss(&self.roughness));
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (seen, &open)) in (0..SPAN).zip(seen.iter().zip(open)) {
                    self.light[i] = self.albedo[i] * *seen * open;
                }
            },
        );
    }

    /// Adds a lamp's highlight. A lamp of power 1 gives an irradiance of pi, which cancels `D`'s.
    pub fn add(&mut self, lamp: &Lamp, arriving: &[Arriving<S>], views: &[V3<S>]) {
        let power = lamp.power;
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (light, &view)) in (0..SPAN).zip(arriving.iter().zip(views)) {
                    let roughness = self.roughness[i].max(LEAST_ROUGHNESS_FOR_LAMPS);
                    let alpha_squared = (roughness * roughness) * (roughness * roughness);
                    let (normal, half) = (self.normals[i], (light.direction + view).normalize());
                    let (n_l, n_v) = (normal.dot(light.direction).max(0.0), facing(normal, view));
                    let spread = spread(normal, half, alpha_squared);
                    let hidden =
                        n_l.mul_add(masking(n_v, alpha_squared), n_v * masking(n_l, alpha_squared));
                    let lobe = 0.5 * alpha_squared * n_l / (spread * spread * hidden);
                    let fresnel = self.f0[i].lerp(self.f90[i], grazing(view.dot(half)));
                    self.light[i] = (fresnel * power).mul_add(lobe * light.share, self.light[i]);
                }
            },
        );
    }
}

/// `(n.h)^2 (a^2 - 1) + 1`, which is at least `a^2`. It takes `1 - (n.h)^2` as the squared part of
/// `h` that lies across the normal, since the difference cancels just where the highlight is.
#[inline(always)]
fn spread<S: Simd>(normal: V3<S>, half: V3<S>, alpha_squared: F32<S>) -> F32<S> {
    let across = normal.mul_add(-normal.dot(half), half);
    alpha_squared.lerp(1.0, across.dot(across))
}

/// `n.v`.
#[inline(always)]
pub fn facing<S: Simd>(normal: V3<S>, view: V3<S>) -> F32<S> {
    normal.dot(view).clamp(LEAST_FACING, 1.0)
}

/// `m(cosine)`.
#[inline(always)]
pub fn masking<S: Simd>(cosine: F32<S>, alpha_squared: F32<S>) -> F32<S> {
    alpha_squared.lerp(1.0, cosine * cosine).sqrt()
}

/// `(1 - cosine)^5`: how far Schlick's Fresnel term has gone from `f0` to `f90`.
#[inline(always)]
pub fn grazing<S: Simd>(cosine: F32<S>) -> F32<S> {
    let rest = 1.0 - cosine;
    (rest * rest) * (rest * rest) * rest
}
