//! What a fragment function is given.

use std::array::from_fn;
use std::fmt;

use super::batch::{Batch, Shaded};

/// One pixel of one triangle.
#[derive(Clone, Copy)]
pub struct Fragment<'a, const N: usize> {
    /// What the vertex function returned, interpolated with correct perspective.
    pub attributes: [f32; N],
    corners: [&'a [f32; N]; 3],
    batch: &'a Batch,
    index: usize,
}

/// Runs a fragment function on each of a batch. `corners` gives a triangle's attributes.
#[inline]
pub(super) fn shade<'a, const N: usize>(
    batch: &Batch,
    corners: impl Fn(usize) -> [&'a [f32; N]; 3],
    shader: impl Fn(Fragment<'_, N>) -> Option<[f32; 4]>,
    out: &mut Shaded,
) {
    /// Taking each step for this many at once lets the CPU overlap their work.
    const GROUP: usize = 64;
    let (mut attributes, count) = ([[0.0; N]; GROUP], batch.fragments.count());
    let corners = |index| corners(batch.fragments.get(index).0);
    for first in (0..count).step_by(GROUP) {
        for (attributes, index) in attributes.iter_mut().zip(first..count) {
            let corners = corners(index);
            let rise = differences(corners, batch.barycentrics(index));
            *attributes = from_fn(|i| corners[0][i] + rise[i]);
        }
        for (&attributes, index) in attributes.iter().zip(first..count) {
            out.set(index, shader(Fragment { attributes, corners: corners(index), batch, index }));
        }
    }
}

impl<const N: usize> Fragment<'_, N> {
    /// How much each attribute changes over one pixel to the right. It is the true derivative at
    /// this pixel, not a difference between neighbours.
    #[inline]
    pub fn dx(&self) -> [f32; N] {
        differences(self.corners, self.batch.slopes(self.index, 0))
    }

    /// How much each attribute changes over one pixel down.
    #[inline]
    pub fn dy(&self) -> [f32; N] {
        differences(self.corners, self.batch.slopes(self.index, 1))
    }

    /// The pixel's column from the left and row from the top.
    #[inline]
    pub fn pixel(&self) -> [u32; 2] {
        self.batch.fragments.get(self.index).1.map(|sixteenths| sixteenths as u32 / 16)
    }

    /// `z/w`, from -1 to 1.
    #[inline]
    pub fn depth(&self) -> f32 {
        self.batch.depths.0[self.index]
    }

    /// The triangle's index.
    #[inline]
    pub fn triangle(&self) -> u32 {
        self.batch.fragments.get(self.index).0 as u32
    }

    /// Whether the triangle is counter-clockwise on the screen.
    #[inline]
    pub fn is_front(&self) -> bool {
        self.batch.is_front(self.index)
    }
}

impl<const N: usize> fmt::Debug for Fragment<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Fragment({:?} at {:?})", self.attributes, self.pixel())
    }
}

/// The weighted differences from the first corner, so that a constant attribute stays exact.
#[inline]
fn differences<const N: usize>([a, b, c]: [&[f32; N]; 3], barycentrics: [f32; 2]) -> [f32; N] {
    from_fn(|i| (b[i] - a[i]) * barycentrics[0] + (c[i] - a[i]) * barycentrics[1])
}
