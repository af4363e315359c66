//! An image as its file holds it, so that no difference is rounded away before it is counted.

use std::io::Cursor;
use std::path::Path;

use image::DynamicImage;

use crate::color::srgb_from_linear;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{self, Sources};
use crate::tiles::Image;

/// Red, green, blue and straight alpha on the scale of 8-bit sRGB, with fractions.
pub(super) type Levels = [f64; 4];

#[derive(Clone, Debug)]
pub(super) struct Picture {
    pub size: [u32; 2],
    /// The program that wrote the file, if it says.
    pub software: Option<String>,
    pixels: Pixels,
}

#[derive(Clone, Debug)]
enum Pixels {
    Eight(Vec<[u8; 4]>),
    Sixteen(Vec<[u16; 4]>),
    Linear(Vec<[f32; 4]>),
}

impl Picture {
    pub fn load(path: &Path) -> Result<Self> {
        Self::decode(&Sources::default().read(path)?).map_err(|error| error.in_file(path))
    }

    fn decode(bytes: &[u8]) -> Result<Self> {
        if is_animated(bytes) {
            // Calling two animations the same on the strength of one frame would be a lie.
            let error = Error::new(ErrorKind::Unsupported, "an animation cannot be compared");
            return Err(error.with_help("compare its frames as separate files"));
        }
        let image = formats::picture::Picture::open(bytes)?.decode()?;
        let size = [image.width(), image.height()];
        Ok(Self { size, software: software(bytes), pixels: image.into() })
    }

    pub fn pixel_count(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// The pixel at `index`, counted row by row.
    pub fn levels(&self, index: usize) -> Levels {
        match &self.pixels {
            Pixels::Eight(pixels) => pixels[index].map(f64::from),
            // 65535 is 255 times 257, so an 8-bit image that was widened comes back exactly.
            Pixels::Sixteen(pixels) => pixels[index].map(|code| f64::from(code) / 257.0),
            Pixels::Linear(pixels) => {
                let [r, g, b, a] = pixels[index].map(f64::from);
                let [r, g, b] = [r, g, b].map(srgb_from_linear);
                [r, g, b, a].map(|value| value * 255.0)
            }
        }
    }

    /// The nearest 8-bit image, to be looked at.
    pub fn rounded(&self) -> Image {
        Image::from_fn(self.size, |index| self.levels(index).map(|level| level.round() as u8))
    }
}

impl From<&Image> for Picture {
    fn from(image: &Image) -> Self {
        Self { size: image.size(), software: None, pixels: Pixels::Eight(image.pixels().to_vec()) }
    }
}

impl From<DynamicImage> for Pixels {
    fn from(image: DynamicImage) -> Self {
        let color = image.color();
        match color.bytes_per_pixel() / color.channel_count() {
            1 => Self::Eight(image.into_rgba8().as_chunks().0.to_vec()),
            2 => Self::Sixteen(image.into_rgba16().as_chunks().0.to_vec()),
            _ => Self::Linear(image.into_rgba32f().as_chunks().0.to_vec()),
        }
    }
}

fn png_header(bytes: &[u8]) -> Option<png::Reader<Cursor<&[u8]>>> {
    png::Decoder::new(Cursor::new(bytes)).read_info().ok()
}

fn software(bytes: &[u8]) -> Option<String> {
    let header = png_header(bytes)?;
    let mut texts = header.info().uncompressed_latin1_text.iter();
    texts.find(|chunk| chunk.keyword == "Software").map(|chunk| chunk.text.clone())
}

fn is_animated(bytes: &[u8]) -> bool {
    let frames = png_header(bytes).and_then(|header| header.info().animation_control);
    frames.is_some_and(|control| control.num_frames > 1)
        || image::codecs::webp::WebPDecoder::new(Cursor::new(bytes))
            .is_ok_and(|webp| webp.has_animation())
}
