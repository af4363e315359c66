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

/// Where one of [`Passes`] is, and what its numbers are.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Distance,
    Direction,
    Index(fn(&Passes) -> &[i32]),
}

impl Pass {
    /// The colour has none: it is drawn apart.
    pub(super) fn field(self) -> Option<Field> {
        match self {
            Self::Color => None,
            Self::Depth => Some(Field::Distance),
            Self::Normals => Some(Field::Direction),
            Self::Ids => Some(Field::Index(|passes| &passes.ids)),
            Self::TriangleIds => Some(Field::Index(|passes| &passes.triangle_ids)),
        }
    }
}

impl Field {
    /// The bits of each number, pixel by pixel.
    pub fn words(self, passes: &Passes) -> &[u32] {
        match self {
            Self::Distance => bytemuck::cast_slice(&passes.depth),
            Self::Direction => bytemuck::cast_slice(passes.normals.as_flattened()),
            Self::Index(indices) => bytemuck::cast_slice(indices(passes)),
        }
    }
}
