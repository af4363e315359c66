//! A material's numbers at each point of a span: a factor, times a map if there is one.

use crate::color::Color;
use crate::scene::Map;
use crate::shade::interpolate::SurfacePoint;
use crate::shade::lens::Lens;
use crate::shade::maps::MapSampler;
use crate::shade::{Surface, normals};
use crate::simd::{F32, Rgba, Simd, V3};

#[derive(Clone, Copy)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

/// What the layers read a span from.
pub struct Inputs<'a, S: Simd> {
    pub surface: &'a Surface<'a>,
    pub lens: &'a Lens,
    pub points: &'a [SurfacePoint<S>],
    pub maps: &'a mut MapSampler<S>,
}

impl<S: Simd> Inputs<'_, S> {
    fn texels(&mut self, map: &Option<Map>) -> Option<&[Rgba<S>]> {
        Some(self.maps.sample(self.surface, map.as_ref()?, self.points).0)
    }

    /// `factor` times one channel of `map`, kept within 0 to 1.
    pub fn fraction(
        &mut self,
        factor: f32,
        map: &Option<Map>,
        channel: Channel,
        to: &mut [F32<S>],
    ) {
        let texels = self.texels(map);
        S::vectorize(
            #[inline(always)]
            move || match texels {
                None => to.fill(F32::splat(factor.clamp(0.0, 1.0))),
                Some(texels) => {
                    for (value, texel) in to.iter_mut().zip(texels) {
                        *value = (texel[channel as usize] * factor).clamp(0.0, 1.0);
                    }
                }
            },
        );
    }

    /// `scale` times `color` times `map`, kept within 0 to 1.
    pub fn color(&mut self, scale: f32, color: Color, map: &Option<Map>, to: &mut [V3<S>]) {
        let (texels, factor) = (self.texels(map), color.rgb().map(|value| value * scale));
        S::vectorize(
            #[inline(always)]
            move || match texels {
                None => to.fill(V3::from(factor).clamp(0.0, 1.0)),
                Some(texels) => {
                    for (value, texel) in to.iter_mut().zip(texels) {
                        *value = (V3::from(*texel) * factor).clamp(0.0, 1.0);
                    }
                }
            },
        );
    }

    /// The mesh's own normals, tilted by `map`.
    pub fn normals(&mut self, map: &Option<Map>, scale: f32, to: &mut [V3<S>]) {
        normals::interpolate(self.surface, self.lens, self.points, to);
        if let Some(map) = map {
            let sampled = self.maps.sample(self.surface, map, self.points);
            normals::bump(self.surface, self.points, sampled, scale, to);
        }
    }
}
