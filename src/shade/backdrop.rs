//! What shows where there is no surface.

use super::Lighting;
use super::environment::{EnvironmentSampler, Spread};
use crate::scene::Background;
use crate::simd::{F32, Rgba, Simd, V3};

/// The background of one frame. Its colours have premultiplied alpha.
pub struct Backdrop<'a, S: Simd> {
    lighting: &'a Lighting,
    sampler: EnvironmentSampler<S>,
    uniform: Option<Rgba<S>>,
}

impl<'a, S: Simd> Backdrop<'a, S> {
    pub fn new(background: Background, lighting: &'a Lighting) -> Self {
        let mut backdrop = Self { lighting, sampler: EnvironmentSampler::default(), uniform: None };
        backdrop.uniform = match background {
            Background::Color(color) => {
                let [r, g, b] = color.rgb().map(|value| value.min(1.0) * color.a);
                Some([r, g, b, color.a].map(F32::splat))
            }
            Background::Transparent => Some([F32::splat(0.0); 4]),
            Background::Environment => {
                lighting.environment.uniform().map(|_| backdrop.environment(&Default::default()))
            }
        };
        backdrop
    }

    /// The colour, if it is the same everywhere.
    #[inline(always)]
    pub fn uniform(&self) -> Option<Rgba<S>> {
        self.uniform
    }

    /// The colour at positions in sixteenths of a pixel from the image's top left.
    #[inline(always)]
    pub fn at(&mut self, position: [F32<S>; 2]) -> Rgba<S> {
        match self.uniform {
            Some(color) => color,
            None => self.environment(&position),
        }
    }

    /// The environment's light at such positions, before exposure and tone mapping.
    #[inline(always)]
    pub fn light(&mut self, position: [F32<S>; 2]) -> Rgba<S> {
        let Lighting { lens, environment, .. } = self.lighting;
        let ahead = -lens.towards_viewer(lens.viewport.screen(position));
        self.sampler.gather(environment, &[ahead], Spread::Pixel)[0]
    }

    fn environment(&mut self, position: &[F32<S>; 2]) -> Rgba<S> {
        S::vectorize(
            #[inline(always)]
            move || {
                let light = &mut [self.light(*position)];
                self.lighting.tone_mapper.apply(light, true);
                let [r, g, b] = V3::from(light[0]).clamp(0.0, 1.0).0;
                [r, g, b, F32::splat(1.0)]
            },
        )
    }
}
