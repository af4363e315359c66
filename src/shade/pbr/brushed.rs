//! KHR_materials_anisotropy: a glossy lobe that is rougher along one tangent `t`, as brushed metal
//! is across its grooves.
//!
//! ```text
//! a_b = roughness^2        a_t = mix(a_b, 1, anisotropy^2)
//! D   = 1 / (pi a_t a_b ((t.h / a_t)^2 + (b.h / a_b)^2 + (n.h)^2)^2)
//! m(w) = |(a_t t.w, a_b b.w, n.w)|
//! ```
//!
//! The rest is as in `lobe`. The environment is blurred only into round lobes, so a stretched one is
//! taken as a row of those, from facets that tilt along `t`.

use super::inputs::Inputs;
use super::lobe::{LEAST_ROUGHNESS_FOR_LAMPS, Lobe, facing, grazing};
use crate::scene::{Coordinates, Transform};
use crate::shade::coordinates::{self, TexturePoint};
use crate::shade::environment::{EnvironmentLight, EnvironmentSampler, Spread};
use crate::shade::lights::{Arriving, Lamp};
use crate::shade::normals;
use crate::simd::{F32, Rgba, Simd, V3};
use crate::tiles::SPAN;

/// The round lobes in the row.
const TAPS: u8 = 16;
/// Each is at least this share of `a_t` wide, at which it merges with its neighbours.
const LEAST_WIDTH: f32 = 0.125;

#[derive(Default)]
pub struct Brushed<S: Simd> {
    /// `t`, or zero where the surface has no tangent. The lobe is round there.
    tangents: [V3<S>; SPAN],
    /// `a_t` and `a_b`.
    alphas: [[F32<S>; 2]; SPAN],
    /// `t` as a normal map would hold it, with the anisotropy in alpha.
    texels: [Rgba<S>; SPAN],
    places: [TexturePoint<S>; SPAN],
    /// The way that the facets of one tap look, their roughness, and their weight.
    mirrored: [V3<S>; SPAN],
    roughness: [F32<S>; SPAN],
    weights: [F32<S>; SPAN],
    /// The weighted sum of the taps so far, and the sum of their weights.
    sums: [(V3<S>, F32<S>); SPAN],
}

impl<S: Simd> Brushed<S> {
    /// Replaces `roughness` with that of a round lobe which reflects about as much.
    pub fn start(
        &mut self,
        inputs: &mut Inputs<'_, S>,
        normals: &[V3<S>],
        roughness: &mut [F32<S>],
    ) {
        self.find_tangents(inputs, normals);
        let normals = &normals[..inputs.points.len()];
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (&normal, roughness)) in (0..SPAN).zip(normals.iter().zip(roughness)) {
                    // With no tangent to tilt it by, the normal has come back as it was.
                    let has_tangent = self.tangents[i].dot(normal).lt(0.5);
                    self.tangents[i] = self.tangents[i].or_else(has_tangent, 0.0);
                    let strength = has_tangent.select(self.texels[i][3], 0.0);
                    let across = *roughness * *roughness;
                    let along = across.lerp(1.0, strength * strength);
                    (self.alphas[i], *roughness) =
                        ([along, across], ((along + across) * 0.5).sqrt());
                }
            },
        );
    }

    /// Takes the direction to the world as if it were a normal map that lay flat on the surface.
    fn find_tangents(&mut self, inputs: &mut Inputs<'_, S>, normals: &[V3<S>]) {
        let (surface, points) = (inputs.surface, inputs.points);
        let material = surface.material;
        let (mapped, places) = match &material.anisotropy_map {
            Some(map) => inputs.maps.sample(surface, map, points),
            None => {
                let uvs = (Coordinates::Uv(0), &Transform::IDENTITY);
                coordinates::place(surface, uvs, points, &mut self.places);
                (&[][..], &self.places[..])
            }
        };
        let (sin, cos) = libm::sincosf(material.anisotropy_rotation.to_radians());
        let turn = &[[cos, -sin, 0.0], [sin, cos, 0.0], [0.0; 3]];
        S::vectorize(
            #[inline(always)]
            || {
                for (i, texel) in self.texels[..points.len()].iter_mut().enumerate() {
                    let own = if let Some(&own) = mapped.get(i) {
                        own.into()
                    } else {
                        V3::from([1.0, 0.5, 1.0])
                    };
                    let [x, y, z] = ((own - 0.5).transform(turn) + 0.5).0;
                    *texel = [x, y, z, (own.0[2] * material.anisotropy).clamp(0.0, 1.0)];
                }
            },
        );
        self.tangents.copy_from_slice(normals);
        normals::bump(surface, points, (&self.texels, places), 1.0, &mut self.tangents);
    }

    /// Starts `gloss` with the environment's reflection, less what is not `open` to it.
    pub fn add_environment(
        &mut self,
        gloss: &mut Lobe<S>,
        (environment, sampler): (&EnvironmentLight, &mut EnvironmentSampler<S>),
        views: &[V3<S>],
        open: &[F32<S>],
    ) {
        self.sums = Default::default();
        for tap in 0..TAPS {
            // GGX's facets lie as those of a stretched sphere, so their sines are spread evenly.
            let sine = f32::from(2 * tap + 1) / f32::from(TAPS) - 1.0;
            self.aim(sine / (1.0 - sine * sine).sqrt(), &gloss.normals, views);
            let mirrored = &self.mirrored[..views.len()];
            let seen = sampler.gather(environment, mirrored, Spread::Gloss(&self.roughness));
            S::vectorize(
                #[inline(always)]
                || {
                    for (i, (&seen, &open)) in (0..SPAN).zip(seen.iter().zip(open)) {
                        let (sum, total) = &mut self.sums[i];
                        *sum = V3::from(seen).mul_add(self.weights[i], *sum);
                        *total += self.weights[i];
                        gloss.light[i] = gloss.albedo[i] * *sum * (open / *total);
                    }
                },
            );
        }
    }

    /// Aims one tap, whose facets would have this slope if `a_t` were 1 and `a_b` were 0.
    fn aim(&mut self, slope: f32, normals: &[V3<S>], views: &[V3<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (&normal, &view)) in (0..SPAN).zip(normals.iter().zip(views)) {
                    let [along, across] = self.alphas[i];
                    let own = across.max(along * LEAST_WIDTH);
                    // Lobes with such long tails add their widths, more than their squares.
                    let rest = along - own * own / along.max(f32::MIN_POSITIVE);
                    let facet = self.tangents[i].mul_add(rest * slope, normal);
                    let area = facet.dot(view);
                    let mirrored = facet.mul_add(2.0 * area / facet.dot(facet), -view);
                    // A facet counts by the area that is seen of it, and the share that is lit.
                    let n_l = normal.dot(mirrored).max(0.0);
                    let lit = n_l / n_l.lerp(1.0, along * 0.5);
                    self.weights[i] = (area * lit).max(f32::EPSILON);
                    (self.mirrored[i], self.roughness[i]) = (mirrored, own.sqrt());
                }
            },
        );
    }

    /// The most by which this lobe can reflect more of a lamp than the round one, whose losses the
    /// matte part makes up for. Taking it from that part keeps the sum under 1. The form was fitted to
    /// integrals over a grid of roughnesses, anisotropies and views.
    #[inline(always)]
    pub fn surplus(&self, register: usize, n_v: F32<S>) -> F32<S> {
        let [along, across] = self.alphas[register];
        ((along - across) / (along + across)).max(0.0).sqrt() * (1.0 - n_v) * 0.125
    }

    /// Adds a lamp's highlight to `gloss`.
    pub fn add(&self, gloss: &mut Lobe<S>, lamp: &Lamp, arriving: &[Arriving<S>], views: &[V3<S>]) {
        const LEAST: f32 = LEAST_ROUGHNESS_FOR_LAMPS * LEAST_ROUGHNESS_FOR_LAMPS;
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (light, &view)) in (0..SPAN).zip(arriving.iter().zip(views)) {
                    let (normal, half) = (gloss.normals[i], (light.direction + view).normalize());
                    let (n_l, n_v) = (normal.dot(light.direction).max(0.0), facing(normal, view));
                    let axes = [self.tangents[i], normal];
                    let [a_t, a_b] = [self.alphas[i][0].max(LEAST), self.alphas[i][1].max(LEAST)];
                    let spread = stretched(half, axes, [1.0 / a_t, 1.0 / a_b]).max(1.0);
                    let of_v = stretched(view, axes, [a_t, a_b]).sqrt();
                    let of_l =
                        stretched(light.direction, axes, [a_t, a_b]).max(LEAST * LEAST).sqrt();
                    let hidden = n_l.mul_add(of_v, n_v * of_l);
                    let lobe = 0.5 * n_l / (a_t * a_b * spread * spread * hidden);
                    let fresnel = gloss.f0[i].lerp(gloss.f90[i], grazing(view.dot(half)));
                    gloss.light[i] =
                        (fresnel * lamp.power).mul_add(lobe * light.share, gloss.light[i]);
                }
            },
        );
    }
}

/// The squared length of a vector whose parts along `t` and `b` are scaled.
#[inline(always)]
fn stretched<S: Simd>(vector: V3<S>, [t, n]: [V3<S>; 2], [of_t, of_b]: [F32<S>; 2]) -> F32<S> {
    let (along, up) = (vector.dot(t), vector.dot(n));
    let across = t.mul_add(-along, n.mul_add(-up, vector)) * of_b;
    (along * of_t).mul_add(along * of_t, up.mul_add(up, across.dot(across)))
}
