//! What a fragment function is given.

use std::array::from_fn;

use super::geometry::Covered;
use crate::raster::{Interpolator, Tile};

/// One pixel of one triangle.
#[derive(Clone, Copy, Debug)]
pub struct Fragment<'a, const N: usize> {
    /// What the vertex function returned, interpolated with correct perspective.
    pub attributes: [f32; N],
    corners: [&'a [f32; N]; 3],
    point: &'a Point,
    batch: &'a Batch<'a>,
}

/// The part of a fragment that does not depend on its attributes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub covered: Covered,
    /// Its triangle's place among the batch's interpolators.
    pub interpolator: usize,
    /// The weights, and `w`.
    pub found: ([f64; 3], f64),
}

/// Points of one tile. Taking each step for several at once lets the CPU overlap their work.
#[derive(Debug)]
pub(super) struct Batch<'a> {
    pub tile: Tile,
    pub points: &'a [Point],
    pub interpolators: &'a [Interpolator],
}

impl Batch<'_> {
    pub const SIZE: usize = 64;

    /// Runs a fragment function on each point. `corners` gives a triangle's attributes.
    #[inline]
    pub fn shade<'a, const N: usize>(
        &self,
        corners: impl Fn(u32) -> [&'a [f32; N]; 3],
        shader: impl Fn(Fragment<'_, N>) -> Option<[f32; 4]>,
        colors: &mut [Option<[f32; 4]>],
    ) {
        let mut attributes = [[0.0; N]; Batch::SIZE];
        for (attributes, point) in attributes.iter_mut().zip(self.points) {
            let corners = corners(point.covered.triangle);
            let rise = differences(corners, point.found.0);
            *attributes = from_fn(|i| corners[0][i] + rise[i]);
        }
        for ((color, point), &attributes) in colors.iter_mut().zip(self.points).zip(&attributes) {
            let corners = corners(point.covered.triangle);
            *color = shader(Fragment { attributes, corners, point, batch: self });
        }
    }
}

impl<const N: usize> Fragment<'_, N> {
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
        from_fn(|axis| self.batch.tile.origin[axis] + u32::from(self.point.covered.pixel[axis]))
    }

    /// `z/w`, from -1 to 1.
    #[inline]
    pub fn depth(&self) -> f32 {
        self.point.covered.depth
    }

    /// The triangle's index.
    #[inline]
    pub fn triangle(&self) -> u32 {
        self.point.covered.triangle
    }

    /// Whether the triangle is counter-clockwise on the screen.
    #[inline]
    pub fn is_front(&self) -> bool {
        self.interpolator().is_counter_clockwise()
    }

    #[inline]
    fn interpolator(&self) -> &Interpolator {
        &self.batch.interpolators[self.point.interpolator]
    }

    #[inline]
    fn slopes(&self, axis: usize) -> [f32; N] {
        let [a, b, c] = self.interpolator().slopes(axis, self.point.found);
        let step = [2.0, -2.0][axis] / f64::from(self.batch.tile.image[axis]);
        differences(self.corners, [a * step, b * step, c * step])
    }
}

/// The weighted differences from the first corner, so that a constant attribute stays exact.
#[inline]
fn differences<const N: usize>([a, b, c]: [&[f32; N]; 3], weights: [f64; 3]) -> [f32; N] {
    from_fn(|i| (b[i] - a[i]) * weights[1] as f32 + (c[i] - a[i]) * weights[2] as f32)
}
