//! glTF's materials, as a stack of layers.
//!
//! ```text
//! coat      a varnish, which reflects some light and lets the rest through
//! emission
//! base      a glossy lobe over a matte inside
//! ```
//!
//! Each layer reads its inputs, gathers the environment and then each lamp, and is laid over those
//! beneath it. A material pays only for the layers that it has.

mod albedo;
mod base;
mod coat;
mod inputs;
mod lobe;

use base::Base;
use coat::Coat;
pub use inputs::Inputs;

use super::environment::{EnvironmentLight, EnvironmentSampler};
use super::lights::{Arriving, Lamp};
use crate::simd::{F32, Rgba, Simd, V3};
use crate::tiles::SPAN;

/// The layers of one span, and the light that they have gathered so far.
#[derive(Default)]
pub struct Pbr<S: Simd> {
    /// Unit directions towards the viewer.
    views: [V3<S>; SPAN],
    base: Base<S>,
    coat: Coat<S>,
    has_coat: bool,
}

impl<S: Simd> Pbr<S> {
    /// Reads the material, whose base colours and normals are known.
    pub fn start(&mut self, mut inputs: Inputs<'_, S>, colors: &[Rgba<S>], normals: &[V3<S>]) {
        let (lens, points) = (inputs.lens, inputs.points);
        S::vectorize(
            #[inline(always)]
            || {
                for (view, point) in self.views.iter_mut().zip(points) {
                    *view = lens.towards_viewer(point.screen);
                }
            },
        );
        self.base.start(&mut inputs, colors, normals, &self.views[..points.len()]);
        self.has_coat = inputs.surface.material.clearcoat > 0.0;
        if self.has_coat {
            self.coat.start(&mut inputs);
        }
    }

    /// Gathers the environment's light, less what is not `open` to it. It comes before any lamp.
    pub fn add_environment(
        &mut self,
        environment: &EnvironmentLight,
        sampler: &mut EnvironmentSampler<S>,
        open: &[F32<S>],
    ) {
        let views = &self.views[..open.len()];
        self.base.add_environment((environment, sampler), views, open);
        if self.has_coat {
            self.coat.gloss.add_environment((environment, sampler), views, open);
        }
    }

    pub fn add(&mut self, lamp: &Lamp, arriving: &[Arriving<S>]) {
        self.base.add(lamp, arriving, &self.views);
        if self.has_coat {
            self.coat.gloss.add(lamp, arriving, &self.views);
        }
    }

    /// Turns base colours into the light that the base reflects.
    pub fn reflect(&self, colors: &mut [Rgba<S>]) {
        self.base.reflect(colors);
    }

    /// Lays on the layers that lie over emission.
    pub fn cover(&self, colors: &mut [Rgba<S>]) {
        if self.has_coat {
            self.coat.cover(&self.views, colors);
        }
    }
}
