//! glTF's materials, as a stack of layers.
//!
//! ```text
//! coat           a varnish, which reflects some light and lets the rest through
//! emission
//! sheen          fibres, which do likewise
//! base           a glossy lobe, which may be `brushed` or under a `film`, over a matte inside
//! translucency   light that comes through that inside, in no particular direction
//! ```
//!
//! Each layer reads its inputs, gathers the environment and then each lamp, and is laid over those
//! beneath it. A material pays only for the layers that it has.

mod albedo;
mod base;
mod brushed;
mod coat;
mod film;
mod inputs;
mod lobe;
mod optional;
mod sheen;
mod translucency;

use base::Base;
use coat::Coat;
pub use inputs::Inputs;
use optional::Optional;
use sheen::Sheen;
use translucency::Translucency;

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
    sheen: Optional<Sheen<S>>,
    translucency: Optional<Translucency<S>>,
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
        let (material, views) = (inputs.surface.material, &self.views[..points.len()]);
        self.base.start(&mut inputs, colors, normals, views);
        if let Some(translucency) = self.translucency.start(material.diffuse_transmission > 0.0) {
            translucency.start(&mut inputs, &mut self.base, &colors[..points.len()]);
        }
        if let Some(sheen) = self.sheen.start(material.sheen_color.rgb() != [0.0; 3]) {
            sheen.start(&mut inputs, normals, views);
        }
        self.has_coat = material.clearcoat > 0.0;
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
        if let Some(translucency) = self.translucency.used() {
            translucency.add_environment((environment, sampler), open, &mut self.base.gloss.light);
        }
        if let Some(sheen) = self.sheen.used() {
            sheen.add_environment(&self.base.received[..views.len()]);
        }
        if self.has_coat {
            self.coat.gloss.add_environment((environment, sampler), views, open);
        }
    }

    pub fn add(&mut self, lamp: &Lamp, arriving: &[Arriving<S>]) {
        self.base.add(lamp, arriving, &self.views);
        if let Some(sheen) = self.sheen.used() {
            sheen.add(lamp, arriving, &self.base.gloss.normals, &self.views);
        }
        if self.has_coat {
            self.coat.gloss.add(lamp, arriving, &self.views);
        }
    }

    /// Adds what comes through of a lamp, from what arrives at the far side.
    pub fn add_from_behind(&mut self, lamp: &Lamp, arriving: &[Arriving<S>]) {
        if let Some(translucency) = self.translucency.used() {
            translucency.add(lamp, arriving, &mut self.base.gloss.light);
        }
    }

    /// Turns base colours into the light that leaves the layers under emission.
    pub fn reflect(&mut self, colors: &mut [Rgba<S>]) {
        self.base.reflect(colors);
        if let Some(sheen) = self.sheen.used() {
            sheen.cover(colors);
        }
    }

    /// Lays on the layers that lie over emission.
    pub fn cover(&self, colors: &mut [Rgba<S>]) {
        if self.has_coat {
            self.coat.cover(&self.views, colors);
        }
    }
}
