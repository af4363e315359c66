//! KHR_materials_clearcoat: a thin varnish over everything else, emission included.
//!
//! ```text
//! coated = mix(beneath, D V, clearcoat x (0.04 + 0.96 (1 - n.v)^5))
//! ```

use super::inputs::{Channel, Inputs};
use super::lobe::{Lobe, facing, grazing};
use crate::simd::{F32, Rgba, Simd, V3};
use crate::tiles::SPAN;

/// The extension fixes the index of refraction at 1.5.
const F0: f32 = 0.04;

#[derive(Default)]
pub struct Coat<S: Simd> {
    /// A perfect reflector, since the Fresnel term comes in when it is laid on.
    pub gloss: Lobe<S>,
    strength: [F32<S>; SPAN],
}

impl<S: Simd> Coat<S> {
    pub fn start(&mut self, inputs: &mut Inputs<'_, S>) {
        let (material, gloss) = (inputs.surface.material, &mut self.gloss);
        let map = &material.clearcoat_map;
        inputs.fraction(material.clearcoat, map, Channel::Red, &mut self.strength);
        let map = &material.clearcoat_roughness_map;
        inputs.fraction(material.clearcoat_roughness, map, Channel::Green, &mut gloss.roughness);
        let map = &material.clearcoat_normal_map;
        inputs.normals(map, material.clearcoat_normal_scale, &mut gloss.normals);
        S::vectorize(
            #[inline(always)]
            move || {
                gloss.f0.fill(V3::from(1.0));
                gloss.f90.fill(F32::splat(1.0));
                gloss.albedo.fill(V3::from(1.0));
            },
        );
    }

    /// The share of the light that the coat reflects, in one register of the span.
    #[inline(always)]
    pub fn reflected(&self, register: usize, view: V3<S>) -> F32<S> {
        let fresnel = grazing(facing(self.gloss.normals[register], view)).mul_add(1.0 - F0, F0);
        fresnel * self.strength[register]
    }

    /// Lays the coat over the light that comes from beneath it.
    pub fn cover(&self, views: &[V3<S>], colors: &mut [Rgba<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (color, &view)) in (0..SPAN).zip(colors.iter_mut().zip(views)) {
                    [color[0], color[1], color[2]] =
                        V3::from(*color).lerp(self.gloss.light[i], self.reflected(i, view)).0;
                }
            },
        );
    }
}
