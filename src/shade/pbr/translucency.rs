//! KHR_materials_diffuse_transmission: some of what goes inside comes out matte on the other side,
//! as in a leaf or a lampshade.

use super::base::Base;
use super::inputs::{Channel, Inputs};
use crate::shade::environment::{EnvironmentLight, EnvironmentSampler, Spread};
use crate::shade::lights::{Arriving, Lamp};
use crate::simd::{F32, Rgba, Simd, V3};
use crate::tiles::SPAN;

#[derive(Default)]
pub struct Translucency<S: Simd> {
    shares: [F32<S>; SPAN],
    /// The share of the light on the far side that comes through.
    pub through: [V3<S>; SPAN],
    normals: [V3<S>; SPAN],
}

impl<S: Simd> Translucency<S> {
    pub fn start(&mut self, inputs: &mut Inputs<'_, S>, base: &mut Base<S>, colors: &[Rgba<S>]) {
        let material = inputs.surface.material;
        let map = &material.diffuse_transmission_map;
        inputs.fraction(material.diffuse_transmission, map, Channel::Alpha, &mut self.shares);
        let map = &material.diffuse_transmission_color_map;
        inputs.color(1.0, material.diffuse_transmission_color, map, &mut self.through);
        base.divert(&mut self.shares, colors);
        S::vectorize(
            #[inline(always)]
            move || {
                for i in 0..SPAN {
                    self.through[i] = self.through[i] * self.shares[i];
                    self.normals[i] = base.gloss.normals[i];
                }
            },
        );
    }

    /// Adds to `light` what comes through of the environment, less what is not `open` to it.
    pub fn add_environment(
        &self,
        (environment, sampler): (&EnvironmentLight, &mut EnvironmentSampler<S>),
        open: &[F32<S>],
        light: &mut [V3<S>],
    ) {
        let seen = sampler.gather(environment, &self.normals[..open.len()], Spread::Behind);
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (&seen, &open)) in (0..SPAN).zip(seen.iter().zip(open)) {
                    light[i] = (self.through[i] * seen).mul_add(open, light[i]);
                }
            },
        );
    }

    /// Adds to `light` what comes through of a lamp on the far side.
    pub fn add(&self, lamp: &Lamp, arriving: &[Arriving<S>], light: &mut [V3<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, arriving) in (0..SPAN).zip(arriving) {
                    let share =
                        (-self.normals[i].dot(arriving.direction)).max(0.0) * arriving.share;
                    light[i] = (self.through[i] * lamp.power).mul_add(share, light[i]);
                }
            },
        );
    }
}
