//! From a place in the image to clip space.

use crate::simd::{F32, Simd, unroll};

#[derive(Clone, Copy, Debug)]
pub struct Viewport {
    /// The image's size in pixels.
    pub size: [u32; 2],
    /// The image's centre in sixteenths of a pixel, and the clip-space size of one.
    centre: [f32; 2],
    step: [f32; 2],
}

impl Viewport {
    pub fn new(size: [u32; 2]) -> Self {
        let centre = size.map(|side| (8 * side) as f32);
        Self { size, centre, step: [1.0 / centre[0], -1.0 / centre[1]] }
    }

    /// `(x/w, y/w)` at a position in sixteenths of a pixel.
    #[inline(always)]
    pub fn screen<S: Simd>(&self, position: [F32<S>; 2]) -> [F32<S>; 2] {
        unroll!(axis in 2 => (position[axis] - self.centre[axis]) * self.step[axis])
    }

    /// How much `x/w` changes over a pixel to the right, and `y/w` over a pixel down.
    #[inline(always)]
    pub fn pixel(&self) -> [f32; 2] {
        [16.0 * self.step[0], 16.0 * self.step[1]]
    }
}
