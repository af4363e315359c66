//! Maps of projective space, composed in `f64`.

use glam::DMat4;

/// A 4x4 matrix that acts on homogeneous column vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform(pub(crate) DMat4);

impl Transform {
    /// Leaves everything where it is.
    pub const IDENTITY: Self = Self(DMat4::IDENTITY);

    /// Any matrix, projective ones too.
    pub fn from_rows(rows: [[f64; 4]; 4]) -> Self {
        Self(DMat4::from_cols_array_2d(&rows).transpose())
    }

    /// The rows of the matrix.
    pub fn rows(self) -> [[f64; 4]; 4] {
        self.0.transpose().to_cols_array_2d()
    }

    /// Moves by `offset`.
    pub fn translate(offset: impl Into<[f64; 3]>) -> Self {
        Self(DMat4::from_translation(offset.into().into()))
    }

    /// This transform, and then `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self(next.0 * self.0)
    }
}
