//! A finished picture in memory.

use std::fmt;

use crate::error::{Error, Result};
use crate::memory;

/// 8-bit sRGB pixels with straight alpha, row by row from the top.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Image {
    size: [u32; 2],
    pixels: Vec<[u8; 4]>,
}

impl Image {
    /// An image from its pixels.
    ///
    /// # Errors
    ///
    /// If their number does not match `size`.
    pub fn new(size: [u32; 2], pixels: Vec<[u8; 4]>) -> Result<Self> {
        let ([width, height], count) = (size, pixels.len());
        if count as u64 != u64::from(width) * u64::from(height) {
            return Err(Error::invalid(format!(
                "{count} pixels do not make a {width}x{height} image"
            )));
        }
        Ok(Self { size, pixels })
    }

    /// An image whose pixels come from their indices, counted row by row.
    pub(crate) fn from_fn(size: [u32; 2], pixel: impl FnMut(usize) -> [u8; 4]) -> Self {
        Self { size, pixels: (0..memory::area(size)).map(pixel).collect() }
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Red, green, blue and alpha for each pixel.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The pixel `x` columns from the left and `y` rows from the top, if there is one.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        let [width, height] = self.size;
        (x < width && y < height).then(|| self.pixels[y as usize * width as usize + x as usize])
    }

    /// Gives up the pixels, without copying them.
    pub fn into_pixels(self) -> Vec<[u8; 4]> {
        self.pixels
    }

    /// Changes the size, and hands out the pixels to be overwritten.
    pub(crate) fn resize(&mut self, size: [u32; 2]) -> Result<&mut [[u8; 4]]> {
        let count = memory::area(size);
        if count > self.pixels.capacity() {
            self.pixels = memory::zeroed(count)?;
        }
        self.pixels.resize(count, [0; 4]);
        self.size = size;
        Ok(&mut self.pixels)
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({}x{})", self.size[0], self.size[1])
    }
}
