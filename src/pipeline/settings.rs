//! The fixed steps before and after the shaders.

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
    /// `under` and the result have their alpha multiplied in; `color` does not.
    #[inline]
    pub(super) fn apply(self, [r, g, b, a]: [f32; 4], under: [f32; 4]) -> [f32; 4] {
        let over = [r * a, g * a, b * a, a];
        match self {
            Self::Replace => over,
            Self::Over => std::array::from_fn(|i| over[i] + under[i] * (1.0 - a)),
            Self::Add => [
                over[0] + under[0],
                over[1] + under[1],
                over[2] + under[2],
                (a + under[3]).min(1.0),
            ],
        }
    }
}
