//! KHR_materials_sheen: fibres that stand on the base, and catch the light at a glancing angle.
//!
//! The lobe is Conty and Kulla's ("Production Friendly Microfacet Sheen BRDF", 2017). With
//! `a = roughness^2`, and `E` the share of a uniform environment that white fibres reflect:
//!
//! ```text
//! covered = color D V + base (1 - max(color) E(n.v))
//! D       = (2 + 1/a) (1 - (n.h)^2)^(1/2a) / 2 pi
//! V       = 1 / (4 n.l n.v (1 + hidden(n.l) + hidden(n.v)))
//! ```
//!
//! `hidden` is their fit, with which `E` passes 1 near the edge of smooth cloth. The lobe is divided
//! by `E` there, so that it creates no light.

use std::f32::consts::LOG2_E;
use std::sync::OnceLock;

use super::albedo;
use super::inputs::{Channel, Inputs};
use super::lobe::facing;
use crate::shade::lights::{Arriving, Lamp};
use crate::simd::{F32, Lanes, Rgba, Simd, V3, maths, unroll};
use crate::tiles::SPAN;

/// Smoother fibres would light a rim that is thinner than a pixel, or than a column of the table.
const LEAST_ROUGHNESS: f32 = 0.07;

#[derive(Default)]
pub struct Sheen<S: Simd> {
    color: [V3<S>; SPAN],
    roughness: [F32<S>; SPAN],
    /// `E(n.v)`.
    albedo: [F32<S>; SPAN],
    /// What white fibres have reflected so far.
    light: [V3<S>; SPAN],
}

impl<S: Simd> Sheen<S> {
    pub fn start(&mut self, inputs: &mut Inputs<'_, S>, normals: &[V3<S>], views: &[V3<S>]) {
        let (material, table) = (inputs.surface.material, table::<S>());
        inputs.color(1.0, material.sheen_color, &material.sheen_color_map, &mut self.color);
        let map = &material.sheen_roughness_map;
        inputs.fraction(material.sheen_roughness, map, Channel::Alpha, &mut self.roughness);
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (&normal, &view)) in (0..SPAN).zip(normals.iter().zip(views)) {
                    [self.albedo[i], _] =
                        albedo::look_up(table, facing(normal, view), self.roughness[i]);
                }
            },
        );
    }

    /// The lobe is so broad that it sees much what a matte surface has `received`.
    pub fn add_environment(&mut self, received: &[V3<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, &received) in (0..SPAN).zip(received) {
                    self.light[i] = received * self.albedo[i].min(1.0);
                }
            },
        );
    }

    pub fn add(
        &mut self,
        lamp: &Lamp,
        arriving: &[Arriving<S>],
        normals: &[V3<S>],
        views: &[V3<S>],
    ) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, light) in (0..SPAN).zip(arriving) {
                    let (normal, view) = (normals[i], views[i]);
                    let fibres = Fibres::new(self.roughness[i], facing(normal, view));
                    let n_h = normal.dot((light.direction + view).normalize());
                    let density = maths::pow(n_h.mul_add(-n_h, 1.0), 0.5 * fibres.sharpness);
                    let lobe = (fibres.sharpness + 2.0) * density * 0.125;
                    let share = lobe * fibres.seen(normal.dot(light.direction)) * light.share;
                    let share = V3::from(share / self.albedo[i].max(1.0));
                    self.light[i] = share.mul_add(lamp.power, self.light[i]);
                }
            },
        );
    }

    /// Lays the fibres over the light that the base reflects.
    pub fn cover(&self, colors: &mut [Rgba<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, color) in (0..SPAN).zip(colors) {
                    let beneath = V3::from(*color) * self.passing(i);
                    [color[0], color[1], color[2]] =
                        self.color[i].mul_add(self.light[i], beneath).0;
                }
            },
        );
    }

    /// The share of the light from beneath that gets out, in one register of the span.
    #[inline(always)]
    pub fn passing(&self, register: usize) -> F32<S> {
        1.0 - self.color[register].greatest() * self.albedo[register].min(1.0)
    }
}

/// Fibres of some roughness, seen from some angle.
struct Fibres<S: Simd> {
    /// `1/a`.
    sharpness: F32<S>,
    /// The coefficients of [`Self::curve`].
    fit: [F32<S>; 5],
    /// Its value at a half, about which it is mirrored.
    middle: F32<S>,
    n_v: F32<S>,
}

impl<S: Simd> Fibres<S> {
    #[inline(always)]
    fn new(roughness: F32<S>, n_v: F32<S>) -> Self {
        const ROUGH: [f32; 5] = [21.5473, 3.82987, 0.19823, -1.9776, -4.32054];
        const SMOOTH: [f32; 5] = [25.3245, 3.32435, 0.16801, -1.27393, -4.85967];
        let alpha = roughness.max(LEAST_ROUGHNESS) * roughness.max(LEAST_ROUGHNESS);
        let share = (1.0 - alpha) * (1.0 - alpha);
        let fit = unroll!(i in [0, 1, 2, 3, 4] => F32::splat(ROUGH[i]).lerp(SMOOTH[i], share));
        Self { sharpness: 1.0 / alpha, fit, middle: Self::curve(fit, F32::splat(0.5)), n_v }
    }

    /// The logarithm of `hidden`, for cosines up to a half.
    #[inline(always)]
    fn curve([a, b, c, d, e]: [F32<S>; 5], cosine: F32<S>) -> F32<S> {
        a / b.mul_add(maths::pow(cosine, c), 1.0) + d.mul_add(cosine, e)
    }

    /// `4 V n.l`, or zero for a light from behind.
    #[inline(always)]
    fn seen(&self, n_l: F32<S>) -> F32<S> {
        let mut all = F32::splat(1.0);
        for cosine in [n_l, self.n_v] {
            let curve = Self::curve(self.fit, cosine.min(1.0 - cosine));
            all += maths::exp2(cosine.lt(0.5).select(curve, 2.0 * self.middle - curve) * LOG2_E);
        }
        n_l.gt(0.0).select(1.0 / (all * self.n_v), 0.0)
    }
}

/// `E` as the first of each pair, worked out on first use.
fn table<S: Simd>() -> &'static [f32] {
    static TABLE: OnceLock<Vec<f32>> = OnceLock::new();
    TABLE.get_or_init(|| albedo::tabulate(integrate::<S>))
}

/// Sums over half vectors that are drawn in proportion to `D n.h`.
fn integrate<S: Simd>(roughness: f32, n_v: &Lanes<f32>, points: &[[f32; 3]]) -> [Lanes<f32>; 2] {
    S::vectorize(
        #[inline(always)]
        move || {
            let n_v = F32::<S>::load(n_v);
            let fibres = Fibres::new(F32::splat(roughness), n_v);
            let mut sum = F32::splat(0.0);
            for &[cos, _, height] in points {
                let radius = maths::pow(F32::splat(height), 1.0 / (fibres.sharpness + 2.0));
                let n_h = radius.mul_add(-radius, 1.0).max(f32::EPSILON).sqrt();
                let v_h = (radius * cos).mul_add((1.0 - n_v * n_v).sqrt(), n_h * n_v);
                sum += fibres.seen((2.0 * v_h).mul_add(n_h, -n_v)) * v_h / n_h;
            }
            [(sum / points.len() as f32).lanes(), Lanes::default()]
        },
    )
}
