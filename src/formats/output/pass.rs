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
    /// [`Buffers::camera_normals`](crate::Buffers::camera_normals).
    CameraNormals,
    /// [`Buffers::base_color`](crate::Buffers::base_color).
    BaseColor,
}

/// The values of one pass, pixel by pixel. Where only their kind matters, there may be none.
#[derive(Clone, Copy)]
pub(super) enum PassArray<'a> {
    Color(&'a [[u8; 4]]),
    Distance(&'a [f32]),
    Direction(&'a [[f32; 3]]),
    Index(&'a [i32]),
}

impl Pass {
    /// An empty array of the kind that holds this pass.
    pub(super) fn kind(self) -> PassArray<'static> {
        match self {
            Self::Color | Self::BaseColor => PassArray::Color(&[]),
            Self::Depth => PassArray::Distance(&[]),
            Self::Normals | Self::CameraNormals => PassArray::Direction(&[]),
            Self::Ids | Self::TriangleIds => PassArray::Index(&[]),
        }
    }
}

impl Passes {
    /// `None` for a pass that is not among these.
    pub(super) fn array(&self, pass: Pass) -> Option<PassArray<'_>> {
        match pass {
            Pass::Depth => Some(PassArray::Distance(&self.depth)),
            Pass::Normals => Some(PassArray::Direction(&self.normals)),
            Pass::Ids => Some(PassArray::Index(&self.ids)),
            Pass::TriangleIds => Some(PassArray::Index(&self.triangle_ids)),
            Pass::Color | Pass::CameraNormals | Pass::BaseColor => None,
        }
    }
}

impl<'a> PassArray<'a> {
    /// The values as they lie in memory. All but a colour's are 32-bit numbers.
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Self::Color(colors) => colors.as_flattened(),
            Self::Distance(depths) => bytemuck::cast_slice(depths),
            Self::Direction(normals) => bytemuck::cast_slice(normals),
            Self::Index(indices) => bytemuck::cast_slice(indices),
        }
    }
}
