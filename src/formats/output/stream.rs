//! A [`Frame`] straight to a file, drawn and encoded a band of rows at a time.

use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use super::false_color::{self, DepthRange};
use super::pass::Field;
use super::{OutputFile, Pass, exr, npy, png, write_error};
use crate::error::{Error, ErrorKind, Result};
use crate::render::{Frame, Passes};
use crate::tiles::Image;

/// The pixels in a band of the picture: 32 MB, which a 4K picture fits in whole.
const COLOR_BAND: u32 = 1 << 23;
/// The pixels in a band of passes, which take six times the memory.
const PASS_BAND: u32 = 1 << 21;
/// However narrow the picture, progress is reported this often.
const MOST_BAND_ROWS: u32 = 4096;

/// A kind of file that a [`Pass`] can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// The picture, or any other pass in false colour, to look at.
    Png,
    /// OpenEXR, in 32-bit floats: `RGB` for normals, `Y` for depth and ids. Not for the picture.
    Exr,
    /// A NumPy array of the exact values, top row first. The picture is 8-bit RGBA.
    Npy,
}

impl OutputFormat {
    /// The format that a path's extension names, in any letter case. With none it is PNG.
    ///
    /// # Errors
    ///
    /// If the extension names no format that clipless writes.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let Some(extension) = path.extension() else { return Ok(Self::Png) };
        match &*extension.to_string_lossy().to_ascii_lowercase() {
            "png" | "apng" => Ok(Self::Png),
            "exr" => Ok(Self::Exr),
            "npy" => Ok(Self::Npy),
            other => {
                Err(Error::new(ErrorKind::Unsupported, format!("cannot write .{other} files"))
                    .in_file(path)
                    .with_help("pictures are .png; passes are .npy, .exr or .png"))
            }
        }
    }
}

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

    /// Draws a pass into `out`, holding only a band of rows in memory however large it is.
    ///
    /// After each band, `progress` is told how many rows that band had.
    ///
    /// # Errors
    ///
    /// If `format` cannot hold `pass`, or `out` fails.
    pub fn write(
        &self,
        pass: Pass,
        format: OutputFormat,
        out: impl Write,
        mut progress: impl FnMut(u32),
    ) -> Result<()> {
        let mut out = BufWriter::new(out);
        let written = match (format, pass.field()) {
            (OutputFormat::Png, None) => self.write_png(&mut out, &mut progress),
            (OutputFormat::Png, Some(field)) => {
                self.write_false_color(field, &mut out, &mut progress)
            }
            (OutputFormat::Npy, field) => self.write_npy(field, &mut out, &mut progress),
            (OutputFormat::Exr, Some(field)) => {
                exr::write(&mut out, self.size(), field, self.pass_bands(&mut progress))
            }
            (OutputFormat::Exr, None) => {
                let message = "the picture has 8 bits a channel, and cannot be written as .exr";
                return Err(Error::new(ErrorKind::Unsupported, message).with_help("use .png"));
            }
        };
        written.and_then(|()| out.flush()).map_err(write_error)
    }

    fn write_png(&self, out: impl Write, progress: Progress) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.size(), !self.is_opaque())?;
        self.color_bands(progress, |pixels| encoder.write_rows(pixels))?;
        encoder.finish()
    }

    fn write_false_color(
        &self,
        field: Field,
        out: impl Write,
        progress: Progress,
    ) -> io::Result<()> {
        // No grey is known until every depth is, so depth is drawn twice rather than kept.
        let mut range = DepthRange::EMPTY;
        if let Field::Distance = field {
            for band in self.pass_bands(&mut |_| {}) {
                range = range.including(&band?.depth);
            }
        }
        let mut encoder = png::Encoder::new(out, self.size(), false)?;
        for band in self.pass_bands(progress) {
            encoder.write_rows(&false_color::paint(field, &band?, range))?;
        }
        encoder.finish()
    }

    fn write_npy(
        &self,
        field: Option<Field>,
        out: &mut impl Write,
        progress: Progress,
    ) -> io::Result<()> {
        npy::write_header(out, self.size(), field)?;
        match field {
            None => self.color_bands(progress, |pixels| out.write_all(pixels.as_flattened())),
            Some(field) => self
                .pass_bands(progress)
                .try_for_each(|band| npy::write_words(out, field.words(&band?))),
        }
    }

    fn color_bands(
        &self,
        progress: Progress,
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

    fn pass_bands(&self, progress: Progress) -> impl Iterator<Item = io::Result<Passes>> {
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

type Progress<'a> = &'a mut dyn FnMut(u32);

/// Cuts a picture, at multiples of [`Frame::BAND_ROWS`], into bands of about `pixels` each.
fn bands([width, height]: [u32; 2], pixels: u32) -> impl Iterator<Item = Range<u32>> {
    let rows = (pixels / width.max(1)).clamp(1, MOST_BAND_ROWS).next_multiple_of(Frame::BAND_ROWS);
    (0..height).step_by(rows as usize).map(move |top| top..height.min(top + rows))
}

/// Writes frames, one after another, as a PNG that plays them in a loop.
///
/// ```
/// use clipless::{AnimatedPng, Renderer, Scene};
///
/// let (renderer, mut scene) = (Renderer::new()?, Scene::default());
/// scene.image.size = [64, 64];
/// let mut bytes = Vec::new();
/// let mut animation = AnimatedPng::new(&mut bytes, 3, 24.0)?;
/// for index in 0..3 {
///     scene.time = Some(f64::from(index) / 24.0);
///     animation.add(&renderer.frame(&scene)?, |_| {})?;
/// }
/// animation.finish()?;
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Debug)]
pub struct AnimatedPng<W: Write> {
    /// Waits here for the first frame, which gives the size.
    out: Option<W>,
    encoder: Option<(png::Encoder<BufWriter<W>>, [u32; 2])>,
    frames_left: u32,
    /// In seconds, as a fraction.
    delay: [u16; 2],
}

impl<W: Write> AnimatedPng<W> {
    /// Starts an animation of exactly `frames` frames, shown `fps` times a second.
    ///
    /// # Errors
    ///
    /// If there are no frames, or `fps` is not from 0.001 to 65,535.
    pub fn new(out: W, frames: u32, fps: f64) -> Result<Self> {
        const MOST: f64 = u16::MAX as f64;
        if frames == 0 || !(0.001..=MOST).contains(&fps) {
            return Err(Error::invalid(
                "an animation needs a frame, and from 0.001 to 65535 a second",
            ));
        }
        // The largest numerator that leaves room for its denominator rounds the least.
        let numerator = (MOST / fps).floor().min(MOST);
        let delay = [numerator as u16, (numerator * fps).round() as u16];
        Ok(Self { out: Some(out), encoder: None, frames_left: frames, delay })
    }

    /// Draws the next frame. After each band, `progress` is told how many rows that band had.
    ///
    /// # Errors
    ///
    /// If it is one frame too many or its size is not the first one's, or if writing fails.
    pub fn add(&mut self, frame: &Frame, mut progress: impl FnMut(u32)) -> Result<()> {
        if let Some(out) = self.out.take() {
            // A later frame may need alpha even if this one does not.
            let mut encoder =
                png::Encoder::new(BufWriter::new(out), frame.size(), true).map_err(write_error)?;
            encoder.animate(self.frames_left).map_err(write_error)?;
            self.encoder = Some((encoder, frame.size()));
        }
        let encoder = match &mut self.encoder {
            Some((encoder, size)) if *size == frame.size() && self.frames_left > 0 => encoder,
            _ => return Err(Error::invalid("the animation has no room for a frame of this size")),
        };
        encoder.start_frame(self.delay).map_err(write_error)?;
        frame
            .color_bands(&mut progress, |pixels| encoder.write_rows(pixels))
            .map_err(write_error)?;
        self.frames_left -= 1;
        Ok(())
    }

    /// Ends the file.
    ///
    /// # Errors
    ///
    /// If frames are missing, or writing fails.
    pub fn finish(self) -> Result<()> {
        match (self.encoder, self.frames_left) {
            (Some((encoder, _)), 0) => encoder.finish().map_err(write_error),
            (_, missing) => Err(Error::invalid(format!("the animation lacks {missing} frames"))),
        }
    }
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
