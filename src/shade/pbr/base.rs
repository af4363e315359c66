//! The layer that every surface has: a metal, a non-metal, or a mixture of the two.
//!
//! A metal has only the glossy lobe, in its base colour. In a non-metal, what the lobe does not
//! reflect goes inside and comes out matte, in the base colour.
//!
//! Appendix B takes that share to be `1 - F`, which is right for a smooth surface only. Here it is
//! one less the lobe's whole albedo, so a white surface neither gains nor loses light.

use super::albedo::{self, Albedo};
use super::brushed::Brushed;
use super::film::Film;
use super::inputs::{Channel, Inputs};
use super::lobe::{Lobe, facing};
use super::optional::Optional;
use crate::scene::Shading;
use crate::shade::environment::{EnvironmentLight, EnvironmentSampler, Spread};
use crate::shade::lights::{Arriving, Lamp};
use crate::simd::{F32, Rgba, Simd, V3, unroll};
use crate::tiles::SPAN;

#[derive(Default)]
pub struct Base<S: Simd> {
    pub gloss: Lobe<S>,
    film: Optional<Film<S>>,
    brushed: Optional<Brushed<S>>,
    metallic: [F32<S>; SPAN],
    /// The share of light that leaves in no particular direction: from inside, or after several
    /// bounces among the facets.
    matte: [V3<S>; SPAN],
    /// The share that goes inside a non-metal, and has not been diverted to its other side.
    inside: [F32<S>; SPAN],
    /// The light that has fallen on it so far.
    pub received: [V3<S>; SPAN],
    has_metal: bool,
    has_gloss: bool,
}

impl<S: Simd> Base<S> {
    pub fn start(
        &mut self,
        inputs: &mut Inputs<'_, S>,
        colors: &[Rgba<S>],
        normals: &[V3<S>],
        views: &[V3<S>],
    ) {
        if inputs.surface.shading == Shading::SpecularGlossiness {
            self.read_specular_glossiness(inputs);
        } else {
            self.read_metallic_roughness(inputs);
        }
        let material = inputs.surface.material;
        if let Some(film) = self.film.start(material.iridescence > 0.0) {
            film.lay(inputs, &mut self.gloss, colors, (normals, views));
            self.has_gloss = true;
        }
        if let Some(brushed) = self.brushed.start(material.anisotropy > 0.0) {
            brushed.start(inputs, normals, &mut self.gloss.roughness);
        }
        self.share_out(colors, normals, views);
    }

    /// The core specification, with KHR_materials_ior and KHR_materials_specular.
    fn read_metallic_roughness(&mut self, inputs: &mut Inputs<'_, S>) {
        let (material, gloss) = (inputs.surface.material, &mut self.gloss);
        self.has_metal = material.metallic > 0.0;
        self.has_gloss = self.has_metal || material.specular > 0.0;
        let map = &material.metallic_roughness_map;
        inputs.fraction(material.roughness, map, Channel::Green, &mut gloss.roughness);
        if self.has_metal {
            let map = material.map_of_metal();
            inputs.fraction(material.metallic, map, Channel::Blue, &mut self.metallic);
        }
        let root = (material.ior - 1.0) / (material.ior + 1.0);
        let (tint, map) = (material.specular_color, &material.specular_color_map);
        inputs.color(root * root, tint, map, &mut gloss.f0);
        inputs.fraction(material.specular, &material.specular_map, Channel::Alpha, &mut gloss.f90);
    }

    /// KHR_materials_pbrSpecularGlossiness: a non-metal whose `f0` is given outright.
    fn read_specular_glossiness(&mut self, inputs: &mut Inputs<'_, S>) {
        let (material, gloss) = (inputs.surface.material, &mut self.gloss);
        (self.has_metal, self.has_gloss) = (false, true);
        let map = &material.specular_color_map;
        inputs.color(1.0, material.specular_color, map, &mut gloss.f0);
        inputs.fraction(1.0 - material.roughness, map, Channel::Alpha, &mut gloss.roughness);
        S::vectorize(
            #[inline(always)]
            move || {
                gloss.f90.fill(F32::splat(1.0));
                for glossiness in &mut gloss.roughness {
                    *glossiness = 1.0 - *glossiness;
                }
            },
        );
    }

    /// Divides what the surface reflects between the glossy lobe and the matte part.
    fn share_out(&mut self, colors: &[Rgba<S>], normals: &[V3<S>], views: &[V3<S>]) {
        let table = albedo::table::<S>();
        S::vectorize(
            #[inline(always)]
            move || {
                let gloss = &mut self.gloss;
                let metals = if let Some(film) = self.film.used() { &film.metal } else { colors };
                for (i, (&normal, &view)) in (0..SPAN).zip(normals.iter().zip(views)) {
                    let albedo = Albedo::look_up(table, facing(normal, view), gloss.roughness[i]);
                    let (color, mut f90) = (V3::from(colors[i]), gloss.f90[i]);
                    let mut f0 = gloss.f0[i] * f90;
                    let bounces = albedo.bounces(f0, f90);
                    // One share for all three channels, or a tinted lobe would tint the inside too.
                    self.inside[i] = 1.0 - (bounces.first + bounces.later).greatest();
                    let mut matte = color.mul_add(self.inside[i], bounces.later);
                    let mut first = bounces.first;
                    if self.has_metal {
                        let (share, color) =
                            (self.metallic[i], V3::from(metals[i]).clamp(0.0, 1.0));
                        let metal = albedo.bounces(color, F32::splat(1.0));
                        (f0, f90) = (f0.lerp(color, share), f90.lerp(1.0, share));
                        first = first.lerp(metal.first, share);
                        matte = matte.lerp(metal.later, share);
                        self.inside[i] *= 1.0 - share;
                    }
                    (gloss.normals[i], gloss.f0[i], gloss.f90[i]) = (normal, f0, f90);
                    (gloss.albedo[i], gloss.light[i], self.matte[i]) = (first, 0.0.into(), matte);
                }
            },
        );
    }

    /// Takes `shares` of what goes inside away from the matte part, and makes them shares of all the
    /// light.
    pub fn divert(&mut self, shares: &mut [F32<S>], colors: &[Rgba<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (share, &color)) in (0..SPAN).zip(shares.iter_mut().zip(colors)) {
                    *share *= self.inside[i];
                    self.inside[i] = self.inside[i] - *share;
                    self.matte[i] = V3::from(color).mul_add(-*share, self.matte[i]);
                }
            },
        );
    }

    pub fn add_environment(
        &mut self,
        (environment, sampler): (&EnvironmentLight, &mut EnvironmentSampler<S>),
        views: &[V3<S>],
        open: &[F32<S>],
    ) {
        if let Some(brushed) = self.brushed.used().filter(|_| environment.uniform().is_none()) {
            brushed.add_environment(&mut self.gloss, (environment, sampler), views, open);
        } else if self.has_gloss {
            self.gloss.add_environment((environment, sampler), views, open);
        }
        let seen = sampler.gather(environment, &self.gloss.normals[..views.len()], Spread::Matte);
        S::vectorize(
            #[inline(always)]
            move || {
                for (received, (seen, &open)) in self.received.iter_mut().zip(seen.iter().zip(open))
                {
                    *received = V3::from(*seen) * open;
                }
            },
        );
    }

    pub fn add(&mut self, lamp: &Lamp, arriving: &[Arriving<S>], views: &[V3<S>]) {
        if let Some(brushed) = self.brushed.used() {
            brushed.add(&mut self.gloss, lamp, arriving, views);
        } else if self.has_gloss {
            self.gloss.add(lamp, arriving, views);
        }
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, light) in (0..SPAN).zip(arriving) {
                    let share = self.gloss.normals[i].dot(light.direction).max(0.0) * light.share;
                    self.received[i] = V3::from(share).mul_add(lamp.power, self.received[i]);
                    if let Some(brushed) = self.brushed.used() {
                        let n_v = facing(self.gloss.normals[i], views[i]);
                        let surplus = brushed.surplus(i, n_v) * (1.0 - self.inside[i]);
                        let taken = V3(unroll!(c in 3 => self.matte[i].0[c].min(surplus) * -share));
                        self.gloss.light[i] = taken.mul_add(lamp.power, self.gloss.light[i]);
                    }
                }
            },
        );
    }

    pub fn reflect(&self, colors: &mut [Rgba<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, color) in (0..SPAN).zip(colors) {
                    [color[0], color[1], color[2]] =
                        self.matte[i].mul_add(self.received[i], self.gloss.light[i]).0;
                }
            },
        );
    }
}
