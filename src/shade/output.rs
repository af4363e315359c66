//! What the shader can be asked for.

use super::{Lighting, Surface};
use crate::scene::Shading;
use crate::simd::{F32, Rgba, Simd};

/// What the shader is to give for each fragment.
#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    /// Its finished colour and its opacity, each from 0 to 1.
    Color,
    /// The part of that colour which is to be tone mapped, before it is, for glass to show.
    Light,
    /// The rest of that colour.
    Display,
    /// Its base colour, whose alpha a mask needs.
    Base,
    /// Its base colour, with an alpha of 1.
    OpaqueBase,
    /// Its unit normal in the world.
    Normal,
}

impl Output {
    pub(super) fn is_color(self) -> bool {
        matches!(self, Self::Color | Self::Light | Self::Display)
    }

    /// Whether it is a part of the colour that a surface has none of.
    pub(super) fn is_black(self, surface: &Surface<'_>, lighting: &Lighting) -> bool {
        match self {
            Self::Light => surface.shading == Shading::Unlit,
            Self::Display => surface.shading != Shading::Unlit && !lighting.shows_through(surface),
            _ => false,
        }
    }
}

/// Leaves only the opacity.
pub(super) fn blacken<S: Simd>(colors: &mut [Rgba<S>]) {
    for color in colors {
        color[..3].fill(F32::default());
    }
}
