//! The things that can be recorded for each pixel, as plain numbers.

use crate::render::Passes;

/// Something to record for each pixel. All but the colour are described at [`Passes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// The picture.
    Color,
    /// [`Passes::depth`].
    Depth,
    /// [`Passes::normals`].
    Normals,
    /// [`Passes::ids`].
    Ids,
    /// [`Passes::triangle_ids`].
    TriangleIds,
}

/// Which array of [`Passes`] holds a pass, and what kind of numbers it has.
#[derive(Clone, Copy)]
pub(super) enum PassArray {
    Distance,
    Direction,
    Index(fn(&Passes) -> &[i32]),
}

impl Pass {
    /// `None` for the colour, which is drawn separately from the other passes.
    pub(super) fn field(self) -> Option<PassArray> {
        match self {
            Self::Color => None,
            Self::Depth => Some(PassArray::Distance),
            Self::Normals => Some(PassArray::Direction),
            Self::Ids => Some(PassArray::Index(|passes| &passes.ids)),
            Self::TriangleIds => Some(PassArray::Index(|passes| &passes.triangle_ids)),
        }
    }
}

impl PassArray {
    /// The bits of each number, pixel by pixel.
    pub fn words(self, passes: &Passes) -> &[u32] {
        match self {
            Self::Distance => bytemuck::cast_slice(&passes.depth),
            Self::Direction => bytemuck::cast_slice(passes.normals.as_flattened()),
            Self::Index(indices) => bytemuck::cast_slice(indices(passes)),
        }
    }
}
