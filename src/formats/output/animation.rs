//! Frames, one after another, to a file that plays them in a loop.

use std::io::Write;

use super::encoder::{RowEncoder, Timing};
use super::{OutputFormat, Pass, write_error};
use crate::error::{Error, Result};
use crate::render::Frame;

/// Writes frames, one after another, as a PNG, WebP or GIF that plays them in a loop.
///
/// WebP and GIF frames wait in a temporary file until [`finish`](Self::finish). A GIF has one
/// palette, chosen from all of its frames.
///
/// ```
/// use clipless::{AnimatedImage, OutputFormat, Renderer, Scene};
///
/// let (renderer, mut scene) = (Renderer::new()?, Scene::default());
/// scene.image.size = [64, 64];
/// let mut bytes = Vec::new();
/// let mut animation = AnimatedImage::new(&mut bytes, OutputFormat::Gif, 3, 24.0)?;
/// for index in 0..3 {
///     scene.time = Some(f64::from(index) / 24.0);
///     animation.add(&renderer.frame(&scene)?, |_| {})?;
/// }
/// animation.finish()?;
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Debug)]
pub struct AnimatedImage<W: Write> {
    /// The writer is kept here until the first frame gives the size.
    out: Option<W>,
    encoder: Option<(RowEncoder<W>, [u32; 2])>,
    format: OutputFormat,
    timing: Timing,
    frames_left: u32,
}

impl<W: Write> AnimatedImage<W> {
    /// Starts an animation of exactly `frames` frames, shown `fps` times a second.
    ///
    /// # Errors
    ///
    /// If there are no frames, or the format cannot play them at that rate. A PNG plays from 0.001
    /// to 65,535 a second, a WebP from 0.001 to 90, and a GIF from 0.002 to 50.
    pub fn new(out: W, format: OutputFormat, frames: u32, fps: f64) -> Result<Self> {
        // Browsers slow a WebP's or a GIF's frame to 100 ms if it lasts 10 ms or less.
        let (slowest, fastest) = match format {
            OutputFormat::Png => (0.001, u16::MAX.into()),
            OutputFormat::WebP => (0.001, 90.0),
            OutputFormat::Gif => (0.002, 50.0),
            _ => return Err(Error::invalid("an animation is written as .png, .webp or .gif")),
        };
        if frames == 0 || !(slowest..=fastest).contains(&fps) {
            return Err(Error::invalid(format!(
                "an animation needs a frame, and from {slowest} to {fastest} a second in this format"
            )));
        }
        let timing = Timing { frames, fps };
        Ok(Self { out: Some(out), encoder: None, format, timing, frames_left: frames })
    }

    /// Draws the next frame. After each band, `progress` is told how many rows that band had.
    ///
    /// # Errors
    ///
    /// If it is one frame too many, if its size is not the first one's or is too large for the
    /// format, or if writing fails.
    pub fn add(&mut self, frame: &Frame, mut progress: impl FnMut(u32)) -> Result<()> {
        if let Some(out) = self.out.take() {
            // A later frame may need alpha even if this one does not.
            let encoder = RowEncoder::new(out, self.format, frame.size(), true, Some(self.timing))?;
            self.encoder = Some((encoder, frame.size()));
        }
        let encoder = match &mut self.encoder {
            Some((encoder, size)) if *size == frame.size() && self.frames_left > 0 => encoder,
            _ => return Err(Error::invalid("the animation has no room for a frame of this size")),
        };
        let written = frame.for_each_band(&[Pass::Color], |band| {
            encoder.write_rows(&band.color).map_err(write_error)?;
            progress(band.passes.size[1]);
            Ok(())
        });
        // No frame can follow a part of one.
        written.inspect_err(|_| self.encoder = None)?;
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
            (Some((encoder, _)), 0) => encoder.finish(),
            (_, missing) => Err(Error::invalid(format!("the animation lacks {missing} frames"))),
        }
    }
}

/// An [`AnimatedImage`] whose format is PNG.
#[derive(Debug)]
pub struct AnimatedPng<W: Write>(AnimatedImage<W>);

impl<W: Write> AnimatedPng<W> {
    /// As [`AnimatedImage::new`].
    pub fn new(out: W, frames: u32, fps: f64) -> Result<Self> {
        AnimatedImage::new(out, OutputFormat::Png, frames, fps).map(Self)
    }

    /// As [`AnimatedImage::add`].
    pub fn add(&mut self, frame: &Frame, progress: impl FnMut(u32)) -> Result<()> {
        self.0.add(frame, progress)
    }

    /// As [`AnimatedImage::finish`].
    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
