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

    /// The centre of the pixel that holds `(x/w, y/w)`.
    #[inline(always)]
    pub fn pixel_centre<S: Simd>(&self, screen: [F32<S>; 2]) -> [F32<S>; 2] {
        // A sample may lie on the pixel's top or left edge, and half a step keeps it inside.
        self.screen(unroll!(axis in 2 => {
            let position = screen[axis] / self.step[axis] + (self.centre[axis] + 0.5);
            (position * (1.0 / 16.0)).floor().mul_add(16.0, 8.0)
        }))
    }

    /// How much `x/w` changes over a pixel to the right, and `y/w` over a pixel down.
    #[inline(always)]
    pub fn pixel(&self) -> [f32; 2] {
        [16.0 * self.step[0], 16.0 * self.step[1]]
    }
}
