//! A triangle as linear functions of a sample's position.

use super::clusters::MAX_TRIANGLES;
use crate::simd::{F32, LANES, Lanes, Simd};

/// `a * dx + b * dy + c`, where `(dx, dy)` is a sample's position from a triangle's origin.
pub type Plane<T> = [T; 3];

/// A triangle that is ready to be tested against samples, or sixteen of them.
#[derive(Clone, Copy, Default)]
pub struct Setup<T> {
    pub origin: [T; 2],
    /// Each is positive inside.
    pub edges: [Plane<T>; 3],
    /// An edge function farther from zero than this has the right sign.
    pub error: T,
    pub depth: Plane<T>,
    /// Rounding can carry a sliver's depth outside the triangle's own range. Clamping to this keeps
    /// occlusion culling conservative, and near and far from opening holes.
    pub depth_range: [T; 2],
}

impl<T> Setup<T> {
    #[inline(always)]
    pub fn fields(&mut self) -> [&mut T; 17] {
        let Self {
            origin: [x, y],
            edges: [[a, b, c], [d, e, f], [g, h, i]],
            error,
            depth: [j, k, l],
            depth_range: [far, near],
        } = self;
        [x, y, a, b, c, d, e, f, g, h, i, error, j, k, l, far, near]
    }
}

/// One number for each triangle of a cluster. The spare register makes its size an odd number of
/// cache lines, so that the fields of one triangle do not compete for a set of the cache.
#[derive(Clone, Copy, Default)]
pub struct Field(pub [Lanes<f32>; MAX_TRIANGLES / LANES + 1]);

impl Field {
    /// The numbers of the sixteen triangles from `first` on, which is a multiple of sixteen.
    #[inline(always)]
    pub fn batch<S: Simd>(&self, first: usize) -> F32<S> {
        F32::load(&self.0[first % MAX_TRIANGLES / LANES])
    }

    #[inline(always)]
    pub fn of(&self, triangle: usize) -> f32 {
        bytemuck::must_cast_slice(&self.0)[triangle % MAX_TRIANGLES]
    }
}
