//! glTF's materials, as a stack of layers.
//!
//! ```text
//! coat           a varnish, which reflects some light and lets the rest through
//! emission
//! sheen          fibres, which do likewise
//! base           a glossy lobe, which may be `brushed` or under a `film`, over a matte inside
//! glass          light that comes straight through that inside, from the `scenery` behind
//! translucency   light that comes through it in no particular direction
//! volume         the solid beneath, which bends the first and absorbs some of both
//! ```
//!
//! Each layer reads its inputs, gathers the environment and then each lamp, and is laid over those
//! beneath it. A material pays only for the layers that it has.

mod albedo;
mod base;
mod brushed;
mod coat;
mod film;
mod glass;
mod inputs;
mod lobe;
mod optional;
mod scenery;
mod sheen;
mod translucency;
mod volume;

use base::Base;
use coat::Coat;
pub use glass::cut_out as cut_out_glass;
use glass::{Glass, Rays};
pub use inputs::Inputs;
use optional::Optional;
pub use scenery::Scenery;
use sheen::Sheen;
use translucency::Translucency;
use volume::Volume;

use super::environment::{EnvironmentLight, EnvironmentSampler};
use super::interpolate::SurfacePoint;
use super::lights::{Arriving, Lamp};
use crate::raster::Viewport;
use crate::scene::{Alpha, Material};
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
    glass: Optional<Glass<S>>,
    translucency: Optional<Translucency<S>>,
    volume: Optional<Volume<S>>,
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
        let colors = &colors[..points.len()];
        if let Some(glass) = self.glass.start(material.is_glass()) {
            glass.start(&mut inputs, &mut self.base, colors, views);
        }
        if let Some(translucency) = self.translucency.start(material.diffuse_transmission > 0.0) {
            translucency.start(&mut inputs, &mut self.base, colors);
        }
        if let Some(volume) = self.volume.start(material.has_volume()) {
            volume.start(&mut inputs, normals, views);
            self.glass.used().into_iter().for_each(|glass| volume.absorb(&mut glass.through));
            self.translucency.used().into_iter().for_each(|it| volume.absorb(&mut it.through));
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
        if let Some(glass) = self.glass.used() {
            glass.add(lamp, arriving);
        }
    }

    /// Adds the light that comes through glass. It comes after every lamp.
    pub fn add_scenery(
        &mut self,
        (scenery, material): (&Scenery, &Material),
        environment: (&EnvironmentLight, &mut EnvironmentSampler<S>),
        viewport: &Viewport,
        (points, positions): (&[SurfacePoint<S>], &[V3<S>]),
    ) {
        let Some(glass) = self.glass.used() else { return };
        let volume = self.volume.used().map(|volume| &*volume);
        glass.look(
            scenery,
            material,
            volume,
            Rays { viewport, points, positions, views: &self.views },
        );
        let light = &mut self.base.gloss.light[..points.len()];
        glass.shine(scenery.background, volume.map(|_| environment), light);
    }

    /// Adds to tone-mapped `colors` what shows through glass with no tone mapping, and sets their
    /// opacity.
    pub fn show_scenery(&mut self, alpha: Alpha, colors: &mut [Rgba<S>]) {
        let Some(glass) = self.glass.used() else { return };
        S::vectorize(
            #[inline(always)]
            || {
                for (i, through) in glass.through[..colors.len()].iter_mut().enumerate() {
                    if let Some(sheen) = self.sheen.used() {
                        *through = *through * sheen.passing(i);
                    }
                    if self.has_coat {
                        *through = *through * (1.0 - self.coat.reflected(i, self.views[i]));
                    }
                }
            },
        );
        glass.show(alpha, colors);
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
