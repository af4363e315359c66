//! Colour and depth for a caller's shaders to draw into.

use std::fmt;

use rayon::prelude::*;

use crate::error::Result;
use crate::memory;
use crate::render::{Image, encode};
use crate::scene::check;
use crate::simd::{F32, I32, Kernel, LANES, Simd, SimdPath};

/// Pixels for one task.
const TASK: usize = 1 << 14;

/// Linear RGBA with its alpha multiplied in, and `z/w`.
pub(super) type Pixel = [f32; 5];

/// A colour buffer in linear light, and a depth buffer.
#[derive(Clone)]
pub struct Framebuffer {
    pub(super) simd: SimdPath,
    size: [u32; 2],
    pub(super) pixels: Vec<Pixel>,
}

impl Framebuffer {
    /// A transparent framebuffer, with every depth infinite.
    ///
    /// # Errors
    ///
    /// If the size is zero, past the limit or too large for memory, or `CLIPLESS_SIMD` names a path
    /// that this CPU lacks.
    pub fn new(size: [u32; 2]) -> Result<Self> {
        let pixels = filled(size, [0.0, 0.0, 0.0, 0.0, f32::INFINITY])?;
        Ok(Self { simd: SimdPath::from_environment()?, size, pixels })
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Fills it with a linear RGBA colour, and makes every depth infinite.
    pub fn clear(&mut self, color: impl Into<[f32; 4]>) {
        let [r, g, b, a] = super::Blend::Replace.apply(color.into(), [0.0; 4]);
        self.fill([r, g, b, a, f32::INFINITY]);
    }

    fn fill(&mut self, pixel: Pixel) {
        self.pixels.par_chunks_mut(TASK).for_each(|pixels| pixels.fill(pixel));
    }

    /// The linear RGBA, with straight alpha, `x` columns from the left and `y` rows from the top.
    pub fn color(&self, x: u32, y: u32) -> Option<[f32; 4]> {
        let [r, g, b, a, _] = *self.pixel(x, y)?;
        Some(if a == 0.0 { [0.0; 4] } else { [r / a, g / a, b / a, a] })
    }

    /// The `z/w` there, which is infinite where nothing has been written.
    pub fn depth(&self, x: u32, y: u32) -> Option<f32> {
        Some(self.pixel(x, y)?[4])
    }

    fn pixel(&self, x: u32, y: u32) -> Option<&Pixel> {
        self.pixels
            .get(y as usize * self.size[0] as usize + x as usize)
            .filter(|_| x < self.size[0])
    }

    /// The colours, clamped and encoded as sRGB.
    ///
    /// # Errors
    ///
    /// If there is not enough memory for the pixels.
    pub fn image(&self) -> Result<Image> {
        let mut image = Image::default();
        let tasks = image.resize(self.size)?.par_chunks_mut(TASK).zip(self.pixels.par_chunks(TASK));
        tasks.for_each(|(bytes, pixels)| self.simd.run(Encode { pixels, bytes }));
        Ok(image)
    }
}

impl fmt::Debug for Framebuffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Framebuffer({}x{})", self.size[0], self.size[1])
    }
}

/// A value for each pixel of an image, if its size is allowed and there is memory for it.
pub(super) fn filled<T: Clone>(size: [u32; 2], value: T) -> Result<Vec<T>> {
    check::image_size(size)?;
    memory::collect(std::iter::repeat_n(value, memory::area(size)))
}

struct Encode<'a> {
    pixels: &'a [Pixel],
    bytes: &'a mut [[u8; 4]],
}

impl Kernel for Encode<'_> {
    type Output = ();

    fn run<S: Simd>(self) {
        S::vectorize(
            #[inline(always)]
            move || {
                let lanes = I32::<S>::index().lanes();
                for (bytes, pixels) in self.bytes.chunks_mut(LANES).zip(self.pixels.chunks(LANES)) {
                    let words = encode(F32::<S>::gather_rows(pixels, &lanes), false).lanes();
                    let encoded: &[[u8; 4]; LANES] = bytemuck::must_cast_ref(&words.0);
                    match bytes.first_chunk_mut() {
                        Some(whole) => *whole = *encoded,
                        None => bytes.iter_mut().zip(encoded).for_each(|(to, from)| *to = *from),
                    }
                }
            },
        );
    }
}
