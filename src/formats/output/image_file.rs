//! An [`Image`] to and from a file.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::png::Encoder;
use super::{OutputFile, OutputFormat, write_error};
use crate::error::{Error, Result};
use crate::formats::images::ImageFile;
use crate::formats::sources::Sources;
use crate::tiles::Image;

impl Image {
    /// Writes a PNG file, whole or not at all.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("dot.png");
    /// let image = clipless::Image::new([1, 1], vec![[255, 128, 0, 255]])?;
    /// image.save(&path)?;
    /// assert_eq!(clipless::Image::load(&path)?, image);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the extension names another format, or as [`write_png`](Self::write_png).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if OutputFormat::of(path).ok() != Some(OutputFormat::Png) {
            return Err(Error::invalid("an image is saved as .png").in_file(path));
        }
        OutputFile::fill(path, |file| self.write_png(file))
    }

    /// Writes a PNG, with an alpha channel only if some pixel needs one.
    ///
    /// The bytes depend on nothing but the pixels and the version of clipless.
    ///
    /// # Errors
    ///
    /// If the image has no pixels, or `out` fails.
    pub fn write_png(&self, out: impl Write) -> Result<()> {
        if self.pixels().is_empty() {
            return Err(Error::invalid("a PNG needs at least one pixel"));
        }
        let has_alpha = self.pixels().iter().any(|&[.., alpha]| alpha < u8::MAX);
        let write = || {
            let mut encoder = Encoder::new(BufWriter::new(out), self.size(), has_alpha)?;
            encoder.write_rows(self.pixels())?;
            encoder.finish()
        };
        write().map_err(write_error)
    }

    /// Reads a PNG, JPEG, WebP, TGA, BMP, TIFF, GIF or DDS file as 8-bit pixels.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or decoded, or is past the limit on a texture's pixels.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        decode(&Sources::default().read(path)?).map_err(|error| error.in_file(path))
    }
}

fn decode(bytes: &[u8]) -> Result<Image> {
    let pixels = ImageFile::open(bytes)?.decode(drop)?.into_rgba8();
    Image::new(pixels.dimensions().into(), pixels.as_chunks().0.to_vec())
}
