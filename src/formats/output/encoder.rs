//! One interface to the encoders of 8-bit pictures.

use std::io::{self, BufWriter, Write};

use super::gif::GifEncoder;
use super::jpeg::JpegEncoder;
use super::png::{PngChannels, PngEncoder};
use super::webp::WebPEncoder;
use super::{OutputFormat, write_error};
use crate::error::{Error, Result};

/// How an animation plays. It always loops.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    pub frames: u32,
    pub fps: f64,
}

impl Timing {
    /// How long a frame lasts, in whole ticks. Each frame's start is rounded rather than its
    /// length, so that the errors do not add up.
    pub fn ticks(self, frame: u32, ticks_a_second: f64) -> u32 {
        let start = |frame| (f64::from(frame) * ticks_a_second / self.fps).round() as u64;
        (start(frame + 1) - start(frame)) as u32
    }
}

/// Takes the rows of a picture from the top, or those of each frame of an animation in turn.
#[derive(Debug)]
pub(super) enum RowEncoder<W: Write> {
    Png(PngEncoder<BufWriter<W>>),
    Jpeg(JpegEncoder<BufWriter<W>>),
    WebP(WebPEncoder<BufWriter<W>>),
    Gif(GifEncoder<BufWriter<W>>),
}

impl<W: Write> RowEncoder<W> {
    /// `has_alpha` says whether any pixel may be less than solid. A still has no `timing`.
    pub fn new(
        out: W,
        format: OutputFormat,
        size: [u32; 2],
        has_alpha: bool,
        timing: Option<Timing>,
    ) -> Result<Self> {
        format.check(size)?;
        let out = BufWriter::new(out);
        Ok(match format {
            OutputFormat::Png => {
                let channels = if has_alpha { PngChannels::Rgba } else { PngChannels::Rgb };
                Self::Png(PngEncoder::new(out, size, channels, timing).map_err(write_error)?)
            }
            OutputFormat::Jpeg { quality } => Self::Jpeg(JpegEncoder::new(out, size, quality)),
            OutputFormat::WebP => Self::WebP(WebPEncoder::new(out, size, timing)?),
            OutputFormat::Gif => Self::Gif(GifEncoder::new(out, size, timing)?),
            OutputFormat::Exr | OutputFormat::Npy | OutputFormat::DepthPng { .. } => {
                return Err(not_a_picture());
            }
        })
    }

    /// Appends rows of one frame: a multiple of `Frame::BAND_ROWS`, or all that it has left.
    pub fn write_rows(&mut self, pixels: &[[u8; 4]]) -> io::Result<()> {
        match self {
            Self::Png(encoder) => encoder.write_rows(pixels),
            Self::Jpeg(encoder) => encoder.write_rows(pixels),
            Self::WebP(encoder) => encoder.write_rows(pixels),
            Self::Gif(encoder) => encoder.write_rows(pixels),
        }
    }

    pub fn finish(self) -> Result<()> {
        let out = match self {
            Self::Png(encoder) => encoder.finish(),
            Self::Jpeg(encoder) => encoder.finish(),
            Self::WebP(encoder) => encoder.finish(),
            Self::Gif(encoder) => encoder.finish(),
        };
        out.and_then(|mut out| out.flush()).map_err(write_error)
    }
}

pub(super) fn not_a_picture() -> Error {
    Error::invalid("an image is saved as .png, .jpg, .webp or .gif")
}
