//! Radiance and EXR panoramas, and sRGB ones in the formats of textures.

use std::path::Path;

use image::DynamicImage;

use super::picture::Picture;
use super::sources::Sources;
use crate::color::linear_from_srgb;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Panorama;

impl Sources {
    /// The equirectangular panorama in a file that another file names.
    pub fn panorama(&self, path: &Path) -> Result<Panorama> {
        decode(&self.admit_panorama(&self.read(path)?, path)?, path)
    }

    /// Reads the header of the file at `path`, and counts its pixels against the limits.
    pub(super) fn admit_panorama<'a>(&self, bytes: &'a [u8], path: &Path) -> Result<Picture<'a>> {
        let picture = Picture::open(bytes).map_err(|error| advise(error).in_file(path))?;
        self.spend_texels(picture.area).map_err(|error| error.in_file(path))?;
        Ok(picture)
    }
}

pub(super) fn decode(picture: &Picture, path: &Path) -> Result<Panorama> {
    let image = picture.decode().map_err(|error| error.in_file(path))?;
    let size = [image.width(), image.height()];
    match image {
        DynamicImage::ImageRgb32F(image) => Panorama::new(size, image.as_chunks().0),
        DynamicImage::ImageRgba32F(image) => {
            let pixels = image.as_chunks().0.iter().map(|&[r, g, b, _]| [r, g, b]);
            Panorama::new(size, &pixels.collect::<Vec<_>>())
        }
        image => Panorama::new(size, linear(image).as_chunks().0),
    }
}

fn advise(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Unsupported => error.with_help("use a Radiance (.hdr) or EXR panorama"),
        _ => error,
    }
}

fn linear(image: DynamicImage) -> Vec<f32> {
    let light = |code| linear_from_srgb(f64::from(code) / f64::from(u16::MAX)) as f32;
    let lights: Vec<_> = (0..=u16::MAX).map(light).collect();
    image.into_rgb16().iter().map(|&code| lights[usize::from(code)]).collect()
}
