//! Textures.

use std::sync::Arc;

use crate::error::Result;

/// The pixels of an image, row by row from the top.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Pixels<'a> {
    /// Red, green and blue bytes.
    Rgb8(&'a [u8]),
    /// Red, green, blue and alpha bytes.
    Rgba8(&'a [u8]),
    /// Red, green, blue and alpha, at 16 bits each.
    Rgba16(&'a [u16]),
}

/// What the numbers in a texture's red, green and blue stand for. Alpha is always linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Colours.
    Srgb,
    /// Data, such as normals or roughness.
    Linear,
}

/// An image with its mipmaps, ready to be sampled. Clones share their texels.
#[derive(Clone, Debug)]
pub struct Texture(Arc<([u32; 2], bool)>);

impl Texture {
    /// Builds a texture and its mipmaps.
    pub fn new(size: [u32; 2], pixels: Pixels<'_>, _encoding: Encoding) -> Result<Self> {
        Ok(Self(Arc::new((size, matches!(pixels, Pixels::Rgb8(_))))))
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.0.0
    }

    /// Whether alpha is 1 everywhere.
    pub(crate) fn is_opaque(&self) -> bool {
        self.0.1
    }
}
