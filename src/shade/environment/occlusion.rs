//! How much of the environment's light gets past the surfaces in its way.
//!
//! Each [`Beam`] has a depth map, and a point is tested against all of those that it faces. Light
//! that is then gathered around a direction is scaled by
//!
//! ```text
//! sum of power x weight x open  /  sum of power x weight
//! ```
//!
//! where the weight falls off with the beam's angle from that direction. The beams so decide only a
//! ratio, and the light itself is still the prefiltered panorama's: where nothing is in the way, it
//! is unchanged. (Heitz, Hill and McGuire, "Combining Analytic Direct Illumination and Stochastic
//! Shadows", 2018.) Every point uses the same beams, so there is no noise.

use std::sync::OnceLock;

use glam::DVec3;

use super::beam_map::{BeamMap, Probe};
use super::beams::Beam;
use crate::shade::lights::Arriving;
use crate::shade::shadow::Receiver;
use crate::simd::{F32, Rgba, Simd, V3, push_reserved, unroll};
use crate::tiles::SPAN;

/// A beam counts fully once its cosine to the receiver is this much.
const RISEN: f32 = 0.125;
/// One less the cosine of the narrowest lobe's radius, which must hold a dozen beams or more: with
/// fewer, a mirror would show each one's shadow.
const NARROWEST: f32 = 0.2;

/// The shadows of all the beams. Nothing in them depends on the camera.
pub struct BeamShadows {
    /// The maps take positions from here.
    pub origin: DVec3,
    pub beams: Vec<BeamShadow>,
}

pub struct BeamShadow {
    pub beam: Beam,
    /// They are all drawn before any is read. A point reads the first that it is in. Outside them all, nothing blocks the beam.
    pub maps: OnceLock<Vec<BeamMap>>,
}

/// What sixteen points get of one beam.
#[derive(Clone, Copy)]
struct Sighting<S: Simd> {
    beam: Beam,
    /// From 0 where the beam is under the horizon, to 1. `blocked` is at most this.
    risen: F32<S>,
    blocked: F32<S>,
}

/// What the points of one span get of each beam. It dims nothing until it has received a span.
#[derive(Default)]
pub struct Occlusion<S: Simd> {
    /// For each register, the beams that it faces; or none, if they all get through.
    sightings: [Vec<Sighting<S>>; SPAN],
    /// What the material's own occlusion map lets in. It stands for the same shadows, so the darker
    /// of the two counts, and not their product.
    baked: [F32<S>; SPAN],
}

impl<S: Simd> Occlusion<S> {
    /// `origin` is that of the receivers' positions.
    pub fn receive(
        &mut self,
        shadows: &BeamShadows,
        origin: DVec3,
        receivers: &[Receiver<S>],
        baked: &[F32<S>; SPAN],
    ) {
        let shift: [f32; 3] = (origin - shadows.origin).as_vec3().into();
        self.baked = *baked;
        for (receiver, sightings) in receivers.iter().zip(&mut self.sightings) {
            sightings.clear();
            sightings.reserve(shadows.beams.len());
            if !sight(shadows, shift, receiver, sightings) {
                sightings.clear();
            }
        }
    }

    /// Dims light that was gathered around some directions: over lobes of these roughnesses, or else
    /// by the cosine.
    pub fn dim(&self, directions: &[V3<S>], roughness: Option<&[F32<S>]>, light: &mut [Rgba<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, light) in light.iter_mut().enumerate() {
                    if self.sightings[i].is_empty() {
                        continue;
                    }
                    let width = match roughness {
                        Some(roughness) => roughness[i].mul_add(roughness[i], NARROWEST).min(1.0),
                        None => F32::splat(1.0),
                    };
                    let open = open_share(&self.sightings[i], directions[i], width);
                    unroll!(c in 3 => light[c] *= (open.0[c] / self.baked[i]).min(1.0));
                }
            },
        );
    }

    /// Dims a sun that stands in for the bright part of the environment around it.
    pub fn dim_sun(&self, arriving: &mut [Arriving<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (sightings, light) in self.sightings.iter().zip(arriving) {
                    light.share *= open_share(sightings, light.direction, NARROWEST.into()).0[1];
                }
            },
        );
    }
}

/// Lists the beams that some of the points face. Returns whether anything blocks any of them.
fn sight<S: Simd>(
    shadows: &BeamShadows,
    shift: [f32; 3],
    receiver: &Receiver<S>,
    sightings: &mut Vec<Sighting<S>>,
) -> bool {
    S::vectorize(
        #[inline(always)]
        move || {
            let position = receiver.position + receiver.curve.bulge + shift;
            let (normal, rounding) = (receiver.curve.normal, receiver.rounding);
            let clearance = Probe::clearance(receiver.curve.bend);
            let mut darkest = F32::splat(0.0);
            for &BeamShadow { beam, ref maps } in &shadows.beams {
                let cosine = normal.dot(beam.direction);
                let (mut waiting, mut blocked) = (cosine.gt(0.0), F32::splat(0.0));
                if !waiting.any() {
                    continue;
                }
                let depth = position.dot(beam.direction);
                for map in maps.get().map_or(&[][..], Vec::as_slice) {
                    let probe = Probe { position, normal, rounding, clearance, depth, cosine };
                    let (inside, found) = map.test(&probe, waiting);
                    (blocked, waiting) = (inside.select(found, blocked), waiting & !inside);
                }
                darkest = darkest.max(blocked);
                let risen = (cosine * (1.0 / RISEN)).clamp(0.0, 1.0);
                push_reserved(sightings, Sighting { beam, risen, blocked: blocked * risen });
            }
            darkest.gt(0.0).any()
        },
    )
}

/// The share of the light in a lobe that gets through. `width` is one less the cosine of its radius.
#[inline(always)]
fn open_share<S: Simd>(sightings: &[Sighting<S>], middle: V3<S>, width: F32<S>) -> V3<S> {
    let (mut total, mut lost) = (V3::<S>::from(f32::MIN_POSITIVE), V3::<S>::from(0.0));
    let edge = width - 1.0;
    for Sighting { beam, risen, blocked } in sightings {
        let weight = (middle.dot(beam.direction) + edge).max(0.0);
        total = V3::from(weight * *risen).mul_add(beam.power, total);
        lost = V3::from(weight * *blocked).mul_add(beam.power, lost);
    }
    V3(unroll!(c in 3 => 1.0 - lost.0[c] / total.0[c]))
}
