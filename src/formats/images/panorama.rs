//! Radiance and EXR panoramas, and sRGB ones in the formats of textures.

use std::path::Path;

use image::DynamicImage;

use super::ImageFile;
use crate::color::linear_from_srgb;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::Sources;
use crate::scene::Panorama;

impl Sources {
    /// The equirectangular panorama in a file that another file names.
    pub fn panorama(&self, path: &Path) -> Result<Panorama> {
        self.decode_panorama(&self.admit_panorama(&self.read(path)?, path)?, path)
    }

    /// Reads the header of the file at `path`, and counts its pixels against the limits.
    pub fn admit_panorama<'a>(&self, bytes: &'a [u8], path: &Path) -> Result<ImageFile<'a>> {
        let file = ImageFile::open(bytes).map_err(|error| advise(error).in_file(path))?;
        self.spend_texels(file.area).map_err(|error| error.in_file(path))?;
        Ok(file)
    }

    pub fn decode_panorama(&self, file: &ImageFile, path: &Path) -> Result<Panorama> {
        let image = file.decode(|fault| self.warn(fault.in_file(path)));
        panorama(image.map_err(|error| error.in_file(path))?)
    }
}

fn panorama(image: DynamicImage) -> Result<Panorama> {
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

#[cfg(test)]
mod tests {
    use exr::prelude::f16;

    /// The `exr` crate undoes DWA's transfer curve with the system's `powf`, and rounds each result
    /// to a half float. The two floats on either side of the true power round to the same half, so
    /// every `powf` that is off by less than one unit in the last place gives the same pixels.
    #[test]
    fn the_curve_of_dwa_compression_does_not_depend_on_how_powf_rounds() {
        for code in 1..f16::INFINITY.to_bits() {
            let value = f16::from_bits(code).to_f32();
            let (base, power) = if value <= 1.0 { (value, 2.2) } else { (9.025_013, value - 1.0) };
            let exact = libm::pow(base.into(), f32::into(power));
            let near = exact as f32;
            let other = if f64::from(near) < exact { near.next_up() } else { near.next_down() };
            assert!(
                f64::from(near) == exact || f16::from_f32(near) == f16::from_f32(other),
                "{value}"
            );
        }
    }
}
