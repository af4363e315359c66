//! KHR_materials_volume: the solid behind a surface, which bends light and absorbs some of it.
//!
//! Its far side is not looked for. The material says how far a ray travels inside, and by the
//! Beer-Lambert law `attenuation_color^(length / attenuation_distance)` of the light is left.

use glam::DMat3;

use super::inputs::{Channel, Inputs};
use super::lobe::facing;
use crate::simd::{F32, Simd, V3, maths, unroll};
use crate::tiles::SPAN;

/// Longer than any scene, and short enough for its products to be finite.
const LONGEST: f32 = 1e18;

#[derive(Default)]
pub struct Volume<S: Simd> {
    /// How far each ray travels inside, in the world's units.
    pub lengths: [F32<S>; SPAN],
    /// The share of the light that is left after that.
    left: [V3<S>; SPAN],
}

impl<S: Simd> Volume<S> {
    pub fn start(&mut self, inputs: &mut Inputs<'_, S>, normals: &[V3<S>], views: &[V3<S>]) {
        let material = inputs.surface.material;
        inputs.fraction(1.0, &material.thickness_map, Channel::Green, &mut self.lengths);
        let inverse = DMat3::from_mat4(inputs.surface.instance.world_from_model).inverse();
        let model_from_world = &[0, 1, 2].map(|row| inverse.row(row).as_vec3().into());
        // A matrix with no inverse has flattened the solid.
        let thickness = if inverse.is_finite() { material.thickness } else { 0.0 };
        let stops = material.attenuation_color.rgb().map(|share| {
            libm::log2f(share.clamp(f32::MIN_POSITIVE, 1.0))
                / material.attenuation_distance.max(1.0 / LONGEST)
        });
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (&normal, &view)) in (0..SPAN).zip(normals.iter().zip(views)) {
                    let ray = refract(normal, view, material.ior);
                    let scale = ray.transform(model_from_world).inverse_length();
                    let length = (self.lengths[i] * thickness * scale).clamp(0.0, LONGEST);
                    self.lengths[i] = length;
                    self.left[i] = V3(unroll!(i in 3 => maths::exp2(length * stops[i])));
                }
            },
        );
    }

    /// Takes from the shares that come `through` the surface what the solid absorbs.
    pub fn absorb(&self, through: &mut [V3<S>]) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (through, &left) in through.iter_mut().zip(&self.left) {
                    *through = *through * left;
                }
            },
        );
    }
}

/// The unit direction in which the viewer's ray goes on inside, by Snell's law.
#[inline(always)]
pub fn refract<S: Simd>(normal: V3<S>, view: V3<S>, ior: f32) -> V3<S> {
    let (ratio, outside) = (1.0 / ior.max(1.0), facing(normal, view));
    let inside = outside.mul_add(outside, -1.0).mul_add(ratio * ratio, 1.0).sqrt();
    normal.mul_add(outside * ratio - inside, view * -ratio)
}
