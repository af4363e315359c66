//! The fixed steps before and after the shaders.

use crate::simd::{F32, Mask, Rgba, Simd, unroll};

/// Which triangles are left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cull {
    /// Those that are clockwise on the screen.
    #[default]
    Back,
    /// Those that are counter-clockwise.
    Front,
    /// None.
    None,
}

/// How the depth buffer is used. The test passes where a fragment is strictly nearer, so at equal
/// depth the triangle that came first stays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// Tests, and writes what passes.
    #[default]
    TestAndWrite,
    /// Tests, and writes nothing: for glass and smoke.
    Test,
    /// Neither: each triangle goes over those before it.
    Ignore,
}

impl Depth {
    #[inline(always)]
    pub(super) fn passes<S: Simd>(self, depth: F32<S>, held: F32<S>) -> Mask<S> {
        depth.lt(held) | Mask::splat(self == Self::Ignore)
    }
}

/// How a fragment's colour joins what is there. Triangles blend in input order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blend {
    /// It takes its place.
    #[default]
    Replace,
    /// It covers as much as its alpha says.
    Over,
    /// Its light, times its alpha, is added.
    Add,
}

impl Blend {
    /// `under` and the result have premultiplied alpha; `color` does not.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(self, [r, g, b, a]: Rgba<S>, under: Rgba<S>) -> Rgba<S> {
        let over = [r * a, g * a, b * a, a];
        match self {
            Self::Replace => over,
            Self::Over => unroll!(i in 4 => over[i] + under[i] * (1.0 - a)),
            Self::Add => {
                let [r, g, b, a] = unroll!(i in 4 => over[i] + under[i]);
                [r, g, b, a.min(1.0)]
            }
        }
    }
}
