//! The square of texels that a filter reads around each point.

use crate::simd::{F32, Simd, V3};

/// The side of the window, in texels.
pub const WINDOW: usize = 8;

/// The texels around sixteen points.
pub struct FilterWindow<S: Simd> {
    /// From the point to each column and to each row.
    pub offsets: [[F32<S>; WINDOW]; 2],
    /// Of each column and of each row. Both sum to 1.
    pub weights: [[F32<S>; WINDOW]; 2],
    /// For each row and column, how far in front of the receiver's plane and its bias a surface
    /// is, or 0. It is negated if that surface is behind the point, and so cannot block it.
    pub gaps: [[F32<S>; WINDOW]; WINDOW],
    /// The weight of the texels whose light misses the receiver.
    pub missed: F32<S>,
}

impl<S: Simd> FilterWindow<S> {
    /// One texel's `(x, y, 1)`, weight and gap.
    #[inline(always)]
    pub fn texel(&self, column: usize, row: usize) -> (V3<S>, F32<S>, F32<S>) {
        (
            V3([self.offsets[0][column], self.offsets[1][row], F32::splat(1.0)]),
            self.weights[0][column] * self.weights[1][row],
            self.gaps[row][column],
        )
    }
}
