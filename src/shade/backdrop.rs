//! What shows where there is no surface.

use super::{Lighting, Rgba};
use crate::scene::Background;
use crate::simd::{F32, Simd, V3, unroll};

/// The background of one frame.
pub struct Backdrop<S: Simd> {
    /// With its alpha multiplied in.
    color: Rgba<S>,
}

impl<S: Simd> Backdrop<S> {
    pub fn new(background: Background, lighting: &Lighting) -> Self {
        let rgba = match background {
            Background::Color(color) => color.into(),
            Background::Transparent => [0.0; 4],
            Background::Environment => {
                [lighting.ambient[0], lighting.ambient[1], lighting.ambient[2], 1.0]
            }
        };
        let mut color = [rgba.map(F32::splat)];
        if background == Background::Environment {
            lighting.finish.tonemap(&mut color);
        }
        let [[.., alpha]] = color;
        let [r, g, b] = (V3::from(color[0]).clamp(0.0, 1.0) * alpha).0;
        Self { color: [r, g, b, alpha] }
    }

    /// The colour, if it is the same everywhere.
    #[inline(always)]
    pub fn uniform(&self) -> Option<Rgba<S>> {
        Some(self.color)
    }

    /// The colour at positions in sixteenths of a pixel from the image's top left.
    #[inline(always)]
    pub fn at(&mut self, _position: [F32<S>; 2]) -> Rgba<S> {
        unroll!(i in 4 => self.color[i])
    }
}
