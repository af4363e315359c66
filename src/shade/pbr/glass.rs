//! KHR_materials_transmission and KHR_materials_dispersion: some of what goes inside carries on, in
//! the base colour, so that the [`Scenery`] shows through.
//!
//! A thin wall does not bend a ray. Behind a [`Volume`], the scenery is read where the bent ray ends.

use super::base::Base;
use super::inputs::{Channel, Inputs};
use super::lobe::Lobe;
use super::scenery::{Found, Scenery, ScenerySampler};
use super::volume::{Volume, refract};
use crate::raster::Viewport;
use crate::scene::{Alpha, Material};
use crate::shade::environment::{EnvironmentLight, EnvironmentSampler, Spread};
use crate::shade::interpolate::SurfacePoint;
use crate::shade::lights::{Arriving, Lamp};
use crate::simd::{F32, Rgba, Simd, V3};
use crate::tiles::SPAN;

/// A background colour, or none, stands for a sheet behind the model. A solid bends some rays past
/// its edge and into the environment, which gives glass its bright and dark rims. All of a ray
/// misses once the cosine of its bend falls short of 1 by this much.
const MISSING_BEND: f32 = 0.25;

#[derive(Default)]
pub struct Glass<S: Simd> {
    shares: [F32<S>; SPAN],
    /// The share of the light behind it that comes through.
    pub through: [V3<S>; SPAN],
    /// A lamp shines through as the far side would reflect it to the viewer's mirror image.
    far_side: Lobe<S>,
    mirrored_views: [V3<S>; SPAN],
    /// Where each ray reads the scenery, the way that it leaves a solid, and the share that misses.
    screens: [[F32<S>; 2]; SPAN],
    leaving: [V3<S>; SPAN],
    missing: [F32<S>; SPAN],
    sampler: ScenerySampler<S>,
    found: [Found<S>; SPAN],
}

/// The viewer's rays, where they meet a span.
#[derive(Clone, Copy)]
pub struct Rays<'a, S: Simd> {
    pub viewport: &'a Viewport,
    pub points: &'a [SurfacePoint<S>],
    pub positions: &'a [V3<S>],
    pub views: &'a [V3<S>],
}

impl<S: Simd> Glass<S> {
    pub fn start(
        &mut self,
        inputs: &mut Inputs<'_, S>,
        base: &mut Base<S>,
        colors: &[Rgba<S>],
        views: &[V3<S>],
    ) {
        let material = inputs.surface.material;
        let map = &material.transmission_map;
        inputs.fraction(material.transmission, map, Channel::Red, &mut self.shares);
        base.divert(&mut self.shares, colors);
        // Facets scatter less what they bend less, and at an index of 1 not at all.
        let scatter = (2.0 * material.ior - 2.0).clamp(0.0, 1.0).sqrt();
        S::vectorize(
            #[inline(always)]
            move || {
                let far = &mut self.far_side;
                for (i, (&color, &view)) in (0..SPAN).zip(colors.iter().zip(views)) {
                    let normal = base.gloss.normals[i];
                    self.through[i] = V3::from(color).clamp(0.0, 1.0) * self.shares[i];
                    self.mirrored_views[i] = normal.mul_add(-2.0 * normal.dot(view), view);
                    (far.normals[i], far.roughness[i]) =
                        (-normal, base.gloss.roughness[i] * scatter);
                    (far.f0[i], far.f90[i], far.light[i]) = (1.0.into(), 1.0.into(), 0.0.into());
                    self.found[i] = Found::default();
                }
            },
        );
    }

    /// Takes in a lamp on the far side.
    pub fn add(&mut self, lamp: &Lamp, arriving: &[Arriving<S>]) {
        self.far_side.add(lamp, arriving, &self.mirrored_views);
    }

    /// Reads the scenery, with a ray for each primary if the material disperses them.
    pub fn look(
        &mut self,
        scenery: &Scenery,
        material: &Material,
        volume: Option<&Volume<S>>,
        rays: Rays<'_, S>,
    ) {
        // The extension's `dispersion` is 20 over the Abbe number, `(ior - 1) / (blue's - red's)`.
        let spread = (material.ior - 1.0) * material.dispersion.max(0.0) / 40.0;
        // Green is last, since its ray stands for all three in the environment.
        let apart = [(-spread, [1.0, 0.0, 0.0]), (spread, [0.0, 0.0, 1.0]), (0.0, [0.0, 1.0, 0.0])];
        let disperses = volume.is_some() && spread > 0.0;
        for &(change, shares) in if disperses { &apart[..] } else { &[(0.0, [1.0; 3])] } {
            self.bend(scenery, material.ior + change, volume, rays);
            let roughness = (material.roughness > 0.0).then_some(&self.far_side.roughness[..]);
            let screens = &self.screens[..rays.points.len()];
            self.sampler.add(scenery, screens, roughness, shares, &mut self.found);
        }
    }

    fn bend(&mut self, scenery: &Scenery, ior: f32, volume: Option<&Volume<S>>, rays: Rays<'_, S>) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, point) in (0..SPAN).zip(rays.points) {
                    // A fragment at an edge is off centre, which would show the mesh in the scenery.
                    let screen = rays.viewport.pixel_centre(point.screen);
                    (self.screens[i], self.missing[i]) = (screen, 0.0.into());
                    let Some(volume) = volume else { continue };
                    let (view, length) = (rays.views[i], volume.lengths[i]);
                    let ray = refract(-self.far_side.normals[i], view, ior);
                    self.screens[i] = scenery.project((rays.positions[i], screen), ray * length);
                    // The far side is taken to bend it as much again, as a ball's does.
                    let cosine = -ray.dot(view);
                    self.leaving[i] = ray.mul_add(2.0 * cosine, view);
                    let missing = ((1.0 - cosine) / MISSING_BEND).clamp(0.0, 1.0);
                    self.missing[i] = length.gt(0.0).select(missing * missing, 0.0);
                }
            },
        );
    }

    /// Adds to `light` all that comes through and is to be tone mapped. There is an `environment`
    /// for a solid.
    pub fn shine(
        &mut self,
        background: Option<[f32; 3]>,
        environment: Option<(&EnvironmentLight, &mut EnvironmentSampler<S>)>,
        light: &mut [V3<S>],
    ) {
        let (leaving, spread) =
            (&self.leaving[..light.len()], Spread::Gloss(&self.far_side.roughness));
        let seen = environment
            .map(|(environment, sampler)| &*sampler.gather(environment, leaving, spread));
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (found, light)) in self.found.iter_mut().zip(light).enumerate() {
                    if let Some(seen) = seen {
                        let missed = (V3::from(1.0) - found.coverage) * self.missing[i];
                        found.light = missed.mul_add(seen[i], found.light);
                        found.coverage += missed;
                    }
                    if let Some(color) = background {
                        found.display += (V3::from(1.0) - found.coverage) * color;
                        found.coverage = V3::from(1.0);
                    }
                    *light = self.through[i].mul_add(found.light + self.far_side.light[i], *light);
                }
            },
        );
    }

    /// Adds to tone-mapped `colors` what is shown as it is, and lowers their opacity where the
    /// background is transparent.
    ///
    /// One alpha cannot tint. So the share that all three primaries let through is left clear, and
    /// the rest is painted on as it would look over white. Highlights are as opaque as they are bright.
    pub fn show(&self, alpha: Alpha, colors: &mut [Rgba<S>]) {
        let least_opacity = if alpha == Alpha::Blend { 0.0 } else { 1.0 };
        S::vectorize(
            #[inline(always)]
            move || {
                for ((found, &through), color) in self.found.iter().zip(&self.through).zip(colors) {
                    let passing = through * (V3::from(1.0) - found.coverage);
                    let clear = -(-passing).greatest();
                    let own = V3::from(*color).clamp(0.0, 1.0) + (passing - clear);
                    let shown = through.mul_add(found.display, own).clamp(0.0, 1.0);
                    let opacity = shown.greatest().max(1.0 - clear);
                    let [r, g, b] = (shown * (1.0 / opacity.max(f32::MIN_POSITIVE))).0;
                    *color = [r, g, b, opacity * color[3].clamp(least_opacity, 1.0)];
                }
            },
        );
    }
}

/// Makes a surface clear wherever it lets through more than [`Material::CLEAR`] of the light.
pub fn cut_out<S: Simd>(mut inputs: Inputs<'_, S>, colors: &mut [Rgba<S>]) {
    let material = inputs.surface.material;
    let [mut shares, mut metallic] = [[F32::default(); SPAN]; 2];
    inputs.fraction(material.transmission, &material.transmission_map, Channel::Red, &mut shares);
    inputs.fraction(material.metallic, material.map_of_metal(), Channel::Blue, &mut metallic);
    S::vectorize(
        #[inline(always)]
        move || {
            for (i, color) in (0..SPAN).zip(colors) {
                let is_clear = (shares[i] * (1.0 - metallic[i])).gt(Material::CLEAR);
                color[3] = is_clear.select(F32::splat(0.0), color[3]);
            }
        },
    );
}
