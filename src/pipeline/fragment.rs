//! What a fragment function is given.

use std::array::from_fn;

use crate::raster::Interpolator;

/// One pixel of one triangle.
#[derive(Clone, Copy, Debug)]
pub struct Fragment<'a, const N: usize> {
    /// What the vertex function returned, interpolated with correct perspective.
    pub attributes: [f32; N],
    corners: [&'a [f32; N]; 3],
    point: &'a Point<'a>,
}

/// The part of a fragment that does not depend on its attributes.
#[derive(Debug)]
pub(super) struct Point<'a> {
    pub interpolator: &'a Interpolator,
    /// The weights, and `w`.
    pub found: ([f64; 3], f64),
    pub triangle: u32,
    pub pixel: [u32; 2],
    pub depth: f32,
    /// How much `x/w` changes over a pixel to the right, and `y/w` over a pixel down.
    pub steps: [f64; 2],
}

impl<'a, const N: usize> Fragment<'a, N> {
    #[inline]
    pub(super) fn new(point: &'a Point<'a>, corners: [&'a [f32; N]; 3]) -> Self {
        let rise = differences(corners, point.found.0);
        Self { attributes: from_fn(|i| corners[0][i] + rise[i]), corners, point }
    }

    /// How much each attribute changes over one pixel to the right. It is the true derivative at
    /// this pixel, not a difference between neighbours.
    #[inline]
    pub fn dx(&self) -> [f32; N] {
        self.slopes(0)
    }

    /// How much each attribute changes over one pixel down.
    #[inline]
    pub fn dy(&self) -> [f32; N] {
        self.slopes(1)
    }

    /// The pixel's column from the left and row from the top.
    #[inline]
    pub fn pixel(&self) -> [u32; 2] {
        self.point.pixel
    }

    /// `z/w`, from -1 to 1.
    #[inline]
    pub fn depth(&self) -> f32 {
        self.point.depth
    }

    /// The triangle's index.
    #[inline]
    pub fn triangle(&self) -> u32 {
        self.point.triangle
    }

    /// Whether the triangle is counter-clockwise on the screen.
    #[inline]
    pub fn is_front(&self) -> bool {
        self.point.interpolator.is_counter_clockwise()
    }

    #[inline]
    fn slopes(&self, axis: usize) -> [f32; N] {
        let ([a, b, c], step) =
            (self.point.interpolator.slopes(axis, self.point.found), self.point.steps[axis]);
        differences(self.corners, [a * step, b * step, c * step])
    }
}

/// The weighted differences from the first corner, so that a constant attribute stays exact.
#[inline]
fn differences<const N: usize>([a, b, c]: [&[f32; N]; 3], weights: [f64; 3]) -> [f32; N] {
    from_fn(|i| (b[i] - a[i]) * weights[1] as f32 + (c[i] - a[i]) * weights[2] as f32)
}
