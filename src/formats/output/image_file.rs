//! An [`Image`] to and from a file.

use std::io::Write;
use std::path::Path;

use super::encoder::{RowEncoder, not_a_picture};
use super::{OutputFile, OutputFormat, write_error};
use crate::error::Result;
use crate::formats::images::ImageFile;
use crate::formats::sources::Sources;
use crate::tiles::Image;

impl Image {
    /// Writes a PNG, JPEG, WebP or GIF file, as its extension says, whole or not at all.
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
    /// If the extension names another format, or as [`write`](Self::write).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let format = OutputFormat::of(path).map_err(|_| not_a_picture().in_file(path))?;
        OutputFile::fill(path, |file| self.write(format, file))
    }

    /// Writes a PNG, JPEG, WebP or GIF, with alpha only if some pixel needs it.
    ///
    /// The bytes depend on nothing but the pixels, the format and the version of clipless.
    ///
    /// ```
    /// use clipless::{Image, OutputFormat};
    ///
    /// let mut bytes = Vec::new();
    /// Image::new([1, 1], vec![[255, 128, 0, 255]])?.write(OutputFormat::Jpeg { quality: 75 }, &mut bytes)?;
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the format is another, the image has no pixels or too many for the format, or `out` fails.
    pub fn write(&self, format: OutputFormat, out: impl Write) -> Result<()> {
        let has_alpha = self.pixels().iter().any(|&[.., alpha]| alpha < u8::MAX);
        let mut encoder = RowEncoder::new(out, format, self.size(), has_alpha, None)?;
        encoder.write_rows(self.pixels()).map_err(write_error)?;
        encoder.finish()
    }

    /// [`write`](Self::write), as a PNG.
    ///
    /// # Errors
    ///
    /// If the image has no pixels, or `out` fails.
    pub fn write_png(&self, out: impl Write) -> Result<()> {
        self.write(OutputFormat::Png, out)
    }

    /// Reads a PNG, JPEG, WebP, TGA, BMP, TIFF, GIF, DDS or KTX2 file as 8-bit pixels.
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
