//! An image as its file holds it, so that no difference is rounded away before it is counted.

use std::path::Path;

use image::DynamicImage;

use crate::color::srgb_from_linear;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::Sources;
use crate::formats::images::ImageFile;
use crate::tiles::Image;

/// Red, green, blue and straight alpha on the scale of 8-bit sRGB, with fractions.
pub(super) type Levels = [f64; 4];

#[derive(Clone, Debug)]
pub(super) struct ComparedImage {
    pub size: [u32; 2],
    /// The program that wrote the file, if it says.
    pub software: Option<String>,
    pixels: StoredPixels,
}

#[derive(Clone, Debug)]
enum StoredPixels {
    Eight(Vec<[u8; 4]>),
    Sixteen(Vec<[u16; 4]>),
    Linear(Vec<[f32; 4]>),
}

impl ComparedImage {
    pub fn load(path: &Path) -> Result<Self> {
        Self::decode(&Sources::default().read(path)?).map_err(|error| error.in_file(path))
    }

    fn decode(bytes: &[u8]) -> Result<Self> {
        let file = ImageFile::open(bytes)?;
        if file.is_animated() {
            // Only the first frame would be decoded, and two animations may differ in a later one.
            let error = Error::new(ErrorKind::Unsupported, "an animation cannot be compared");
            return Err(error.with_help("compare its frames as separate files"));
        }
        let image = file.decode(drop)?;
        let size = [image.width(), image.height()];
        Ok(Self { size, software: file.software(), pixels: image.into() })
    }

    pub fn pixel_count(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// The pixel at `index`, counted row by row.
    pub fn levels(&self, index: usize) -> Levels {
        match &self.pixels {
            StoredPixels::Eight(pixels) => pixels[index].map(f64::from),
            // 65535 is 255 times 257, so an 8-bit image that was widened comes back exactly.
            StoredPixels::Sixteen(pixels) => pixels[index].map(|code| f64::from(code) / 257.0),
            StoredPixels::Linear(pixels) => {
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

impl From<&Image> for ComparedImage {
    fn from(image: &Image) -> Self {
        Self {
            size: image.size(),
            software: None,
            pixels: StoredPixels::Eight(image.pixels().to_vec()),
        }
    }
}

impl From<DynamicImage> for StoredPixels {
    fn from(image: DynamicImage) -> Self {
        let color = image.color();
        match color.bytes_per_pixel() / color.channel_count() {
            1 => Self::Eight(image.into_rgba8().as_chunks().0.to_vec()),
            2 => Self::Sixteen(image.into_rgba16().as_chunks().0.to_vec()),
            _ => Self::Linear(image.into_rgba32f().as_chunks().0.to_vec()),
        }
    }
}
