//! Colour and depth for a caller's shaders to draw into.

use std::fmt;

use rayon::prelude::*;

use crate::error::{Error, ErrorKind, Result};
use crate::render::{Image, encode};
use crate::scene::check;
use crate::simd::{F32, Kernel, LANES, Simd, SimdPath, unroll};

/// Pixels for one task.
const TASK: usize = 1 << 14;

/// Linear RGBA with its alpha multiplied in, and `z/w`.
#[derive(Clone, Copy)]
pub(super) struct Pixel {
    pub color: [f32; 4],
    pub depth: f32,
}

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
        let pixels = filled(size, Pixel { color: [0.0; 4], depth: f32::INFINITY })?;
        Ok(Self { simd: SimdPath::from_environment()?, size, pixels })
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Fills it with a linear RGBA colour, and makes every depth infinite.
    pub fn clear(&mut self, color: impl Into<[f32; 4]>) {
        let color = super::Blend::Replace.apply(color.into(), [0.0; 4]);
        self.fill(Pixel { color, depth: f32::INFINITY });
    }

    fn fill(&mut self, pixel: Pixel) {
        self.pixels.par_chunks_mut(TASK).for_each(|pixels| pixels.fill(pixel));
    }

    /// The linear RGBA, with straight alpha, `x` columns from the left and `y` rows from the top.
    pub fn color(&self, x: u32, y: u32) -> Option<[f32; 4]> {
        let [r, g, b, a] = self.pixel(x, y)?.color;
        Some(if a == 0.0 { [0.0; 4] } else { [r / a, g / a, b / a, a] })
    }

    /// The `z/w` there, which is infinite where nothing has been written.
    pub fn depth(&self, x: u32, y: u32) -> Option<f32> {
        Some(self.pixel(x, y)?.depth)
    }

    fn pixel(&self, x: u32, y: u32) -> Option<&Pixel> {
        self.pixels
            .get(y as usize * self.size[0] as usize + x as usize)
            .filter(|_| x < self.size[0])
    }

    /// The colours, clamped and encoded as sRGB.
    pub fn image(&self) -> Image {
        let mut image = Image::default();
        let tasks = image.resize(self.size).par_chunks_mut(TASK).zip(self.pixels.par_chunks(TASK));
        tasks.for_each(|(bytes, pixels)| self.simd.run(Encode { pixels, bytes }));
        image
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
    let (mut pixels, count) = (Vec::new(), (size[0] as usize).saturating_mul(size[1] as usize));
    pixels.try_reserve_exact(count).map_err(|_| {
        Error::new(ErrorKind::Limit, format!("there is not enough memory for {count} pixels"))
    })?;
    pixels.resize(count, value);
    Ok(pixels)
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
                for (bytes, pixels) in self.bytes.chunks_mut(LANES).zip(self.pixels.chunks(LANES)) {
                    let mut channels = [[0.0; LANES]; 4];
                    for (lane, pixel) in (0..LANES).zip(pixels) {
                        unroll!(i in 4 => channels[i][lane] = pixel.color[i]);
                    }
                    let words =
                        encode(unroll!(i in 4 => F32::<S>::load(&channels[i])), false).lanes();
                    bytes
                        .iter_mut()
                        .zip(words.0)
                        .for_each(|(bytes, word)| *bytes = word.to_le_bytes());
                }
            },
        );
    }
}
