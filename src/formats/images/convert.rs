//! Decoded pixels from one form to another.

use image::{ColorType, DynamicImage, ImageBuffer, Pixel, Rgba};

use crate::error::Result;
use crate::memory;
use crate::texture::{Encoding, Pixels, Texture};

/// The texture of a decoded image. An image of more than 8 bits a channel is handed over in 16.
pub(crate) fn texture(image: DynamicImage, encoding: Encoding) -> Result<Texture> {
    let size = [image.width(), image.height()];
    match image.color() {
        ColorType::L8 | ColorType::Rgb8 => {
            Texture::new(size, Pixels::Rgb8(&image.into_rgb8()), encoding)
        }
        ColorType::La8 | ColorType::Rgba8 => {
            Texture::new(size, Pixels::Rgba8(&image.into_rgba8()), encoding)
        }
        _ => Texture::new(size, Pixels::Rgba16(&image.into_rgba16()), encoding),
    }
}

/// Drops an alpha that is 0 everywhere: the fourth byte of a pixel is often only padding.
pub(crate) fn without_padding(image: DynamicImage) -> DynamicImage {
    let is_padded = image.as_rgba8().is_some_and(|rgba| rgba.pixels().all(|pixel| pixel[3] == 0));
    if is_padded { image.into_rgb8().into() } else { image }
}

/// How finely a decoded image keeps its channels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BitDepth {
    Eight,
    Sixteen,
    Float,
}

impl BitDepth {
    /// The least depth that holds integers of so many bits.
    pub fn holding(bits: u32) -> Self {
        if bits <= 8 { Self::Eight } else { Self::Sixteen }
    }

    /// The image whose RGBA, from 0 to 1, `pixel` gives for each column and row in turn.
    pub fn image(
        self,
        size: [u32; 2],
        mut pixel: impl FnMut(usize, usize) -> [f32; 4],
    ) -> Result<DynamicImage> {
        match self {
            Self::Eight => fill(size, |x, y| Rgba(pixel(x, y).map(|v| (v * 255.0 + 0.5) as u8))),
            Self::Sixteen => {
                fill(size, |x, y| Rgba(pixel(x, y).map(|v| (v * 65535.0 + 0.5) as u16)))
            }
            Self::Float => fill(size, |x, y| Rgba(pixel(x, y))),
        }
    }
}

fn fill<P>(size: [u32; 2], mut pixel: impl FnMut(usize, usize) -> P) -> Result<DynamicImage>
where
    P: Pixel<Subpixel: bytemuck::Zeroable>,
    DynamicImage: From<ImageBuffer<P, Vec<P::Subpixel>>>,
{
    let channels = memory::zeroed(memory::area(size) * usize::from(P::CHANNEL_COUNT))?;
    let mut image = ImageBuffer::from_raw(size[0], size[1], channels).expect("it has that size");
    image.enumerate_pixels_mut().for_each(|(x, y, out)| *out = pixel(x as usize, y as usize));
    Ok(image.into())
}

/// RGB from luma and two colour differences that are centred on 0, by JFIF's equations.
pub(super) fn rgb_from_ycbcr(luma: f32, blue: f32, red: f32) -> [f32; 3] {
    [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
        .map(|channel| channel.clamp(0.0, 1.0))
}
