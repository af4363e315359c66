//! A [`Frame`] straight to a file, drawn and encoded a band of rows at a time.

use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use super::encoder::RowEncoder;
use super::false_color::{self, DepthRamp};
use super::pass::PassArray;
use super::{OutputFile, OutputFormat, Pass, exr, npy, write_error};
use crate::error::{Error, ErrorKind, Result};
use crate::render::{Frame, Passes};
use crate::tiles::Image;

/// The pixels in a band of the picture: 32 MB, which a 4K picture fits in whole.
const COLOR_BAND: u32 = 1 << 23;
/// The pixels in a band of passes, which take six times the memory.
const PASS_BAND: u32 = 1 << 21;
/// However narrow the picture, progress is reported this often.
const MOST_BAND_ROWS: u32 = 4096;

impl Frame<'_> {
    /// Draws a pass into a file, whole or not at all, in the format that its extension names.
    ///
    /// ```
    /// use clipless::{Pass, Renderer, Scene};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// let (renderer, scene) = (Renderer::new()?, Scene::default());
    /// let frame = renderer.frame(&scene)?;
    /// frame.save(Pass::Color, folder.join("picture.png"))?;
    /// frame.save(Pass::Depth, folder.join("depth.npy"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`OutputFormat::of`] and [`write`](Self::write).
    pub fn save(&self, pass: Pass, path: impl AsRef<Path>) -> Result<()> {
        let format = OutputFormat::of(&path)?;
        OutputFile::fill(path.as_ref(), |file| self.write(pass, format, file, |_| {}))
    }

    /// Draws a pass into `out`, holding only a band of rows in memory however large it is. The
    /// exceptions are WebP, which holds four bytes for each pixel, and GIF, which holds one.
    ///
    /// After each band, `progress` is told how many rows that band had.
    ///
    /// # Errors
    ///
    /// If `format` cannot hold `pass` or a picture of this size, or `out` fails.
    pub fn write(
        &self,
        pass: Pass,
        format: OutputFormat,
        out: impl Write,
        mut progress: impl FnMut(u32),
    ) -> Result<()> {
        let mut out = BufWriter::new(out);
        let written = match (format, pass.field()) {
            (OutputFormat::Npy, field) => self.write_npy(field, &mut out, &mut progress),
            (OutputFormat::Exr, Some(field)) => {
                exr::write(&mut out, self.size(), field, self.pass_bands(&mut progress))
            }
            (OutputFormat::Exr, None) => {
                let message = "the picture has 8 bits a channel, and cannot be written as .exr";
                return Err(Error::new(ErrorKind::Unsupported, message).with_help("use .png"));
            }
            (_, field) => return self.write_picture(field, format, out, &mut progress),
        };
        written.and_then(|()| out.flush()).map_err(write_error)
    }

    /// Writes the colour, or `field` in false colour.
    fn write_picture(
        &self,
        field: Option<PassArray>,
        format: OutputFormat,
        out: impl Write,
        progress: OnRows,
    ) -> Result<()> {
        let has_alpha = field.is_none() && !self.is_opaque();
        let mut encoder = RowEncoder::new(out, format, self.size(), has_alpha, None)?;
        let take = |pixels: &[[u8; 4]]| encoder.write_rows(pixels);
        let written = match field {
            None => self.color_bands(progress, take),
            Some(field) => self.false_color_bands(field, progress, take),
        };
        written.map_err(write_error)?;
        encoder.finish()
    }

    fn false_color_bands(
        &self,
        field: PassArray,
        progress: OnRows,
        mut take: impl FnMut(&[[u8; 4]]) -> io::Result<()>,
    ) -> io::Result<()> {
        // The greys depend on the range of all the depths. Drawing them twice saves keeping them.
        let mut range = DepthRamp::EMPTY;
        if let PassArray::Distance = field {
            for band in self.pass_bands(&mut |_| {}) {
                range = range.including(&band?.depth);
            }
        }
        self.pass_bands(progress)
            .try_for_each(|band| take(&false_color::paint(field, &band?, range)))
    }

    fn write_npy(
        &self,
        field: Option<PassArray>,
        out: &mut impl Write,
        progress: OnRows,
    ) -> io::Result<()> {
        npy::write_header(out, self.size(), field)?;
        match field {
            None => self.color_bands(progress, |pixels| out.write_all(pixels.as_flattened())),
            Some(field) => self
                .pass_bands(progress)
                .try_for_each(|band| npy::write_words(out, field.words(&band?))),
        }
    }

    pub(super) fn color_bands(
        &self,
        progress: OnRows,
        mut take: impl FnMut(&[[u8; 4]]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut band = Image::default();
        for rows in bands(self.size(), COLOR_BAND) {
            self.draw(rows, &mut band).map_err(out_of_memory)?;
            take(band.pixels())?;
            progress(band.size()[1]);
        }
        Ok(())
    }

    fn pass_bands(&self, progress: OnRows) -> impl Iterator<Item = io::Result<Passes>> {
        bands(self.size(), PASS_BAND).map(|rows| {
            let band = self.passes(rows).map_err(out_of_memory)?;
            progress(band.size[1]);
            Ok(band)
        })
    }
}

fn out_of_memory(error: Error) -> io::Error {
    io::Error::new(io::ErrorKind::OutOfMemory, error)
}

/// Is told how many rows each finished band had.
pub(super) type OnRows<'a> = &'a mut dyn FnMut(u32);

/// Cuts a picture, at multiples of [`Frame::BAND_ROWS`], into bands of about `pixels` each.
fn bands([width, height]: [u32; 2], pixels: u32) -> impl Iterator<Item = Range<u32>> {
    let rows = (pixels / width.max(1)).clamp(1, MOST_BAND_ROWS).next_multiple_of(Frame::BAND_ROWS);
    (0..height).step_by(rows as usize).map(move |top| top..height.min(top + rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_cover_each_row_once_and_stay_small_at_any_size() {
        for size in [[1, 1], [3, 65_536], [3840, 2160], [32_768, 32_768], [65_536, 129]] {
            assert!(bands(size, COLOR_BAND).flatten().eq(0..size[1]));
            for rows in bands(size, COLOR_BAND) {
                assert!(
                    rows.start % Frame::BAND_ROWS == 0
                        && rows.len() as u32 * size[0] < 2 * COLOR_BAND
                );
            }
        }
    }
}
