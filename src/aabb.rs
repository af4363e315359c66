//! Axis-aligned bounding boxes.

use std::array::from_fn;

/// The least and the greatest value of each of `N` coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Aabb<T, const N: usize> {
    pub low: [T; N],
    pub high: [T; N],
}

impl<T: Copy + PartialOrd + From<f32>, const N: usize> Aabb<T, N> {
    /// The box around nothing, whose union with any other is that other.
    #[inline]
    pub fn empty() -> Self {
        Self { low: [f32::INFINITY.into(); N], high: [f32::NEG_INFINITY.into(); N] }
    }

    #[inline]
    pub fn around(points: impl IntoIterator<Item = [T; N]>) -> Self {
        points.into_iter().map(|at| Self { low: at, high: at }).fold(Self::empty(), Self::union)
    }

    /// A NaN in `other` is passed over.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        let pick = |wins: bool, new, old| if wins { new } else { old };
        Self {
            low: from_fn(|i| pick(other.low[i] < self.low[i], other.low[i], self.low[i])),
            high: from_fn(|i| pick(other.high[i] > self.high[i], other.high[i], self.high[i])),
        }
    }
}
