//! Taking vertices to clip space.

use glam::{DMat4, DVec3, DVec4};

use crate::simd::{F32, Simd, V3, unroll};

/// A matrix in `f32`, applied after moving a pivot to the origin.
///
/// With the pivot at the eye, the subtraction is exact for the vertices near it, which are the ones
/// whose errors would show. A vertex gets the same bits wherever it is transformed.
#[derive(Clone, Copy, Debug)]
pub struct VertexTransform {
    pub pivot: [f32; 3],
    /// They give x, y, z and w.
    pub rows: [[f32; 4]; 4],
}

impl VertexTransform {
    pub fn new(clip_from_model: DMat4, pivot: [f32; 3]) -> Self {
        let translation = clip_from_model * DVec3::from(pivot.map(f64::from)).extend(1.0);
        let rows = DMat4 { w_axis: translation, ..clip_from_model }.transpose().to_cols_array_2d();
        Self { pivot, rows: rows.map(|row| row.map(|entry| entry as f32)) }
    }

    /// The matrix that it stands for.
    pub(super) fn matrix(&self) -> DMat4 {
        let [x, y, z, w] = self.rows.map(|row| DVec4::from(row.map(f64::from)));
        let pivot = DVec3::from(self.pivot.map(f64::from));
        DMat4::from_cols(x, y, z, w).transpose() * DMat4::from_translation(-pivot)
    }

    /// A homogeneous position, relative to the pivot.
    #[inline(always)]
    pub fn shift<S: Simd>(&self, position: V3<S>, w: F32<S>) -> V3<S> {
        V3::from(unroll!(i in 3 => -self.pivot[i])).mul_add(w, position)
    }

    #[inline(always)]
    pub fn apply<S: Simd>(&self, position: V3<S>, w: F32<S>) -> [F32<S>; 4] {
        let shifted = self.shift(position, w);
        unroll!(i in 4 => shifted.dot4(w, &self.rows[i]))
    }
}
