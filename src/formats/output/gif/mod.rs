//! GIF, still or looping, with one palette for all of its frames.
//!
//! A palette for each frame would make colours flicker. So the frames are set aside, as runs of one
//! colour, while their colours are counted, and nothing is written until the last has come.

mod dither;
mod palette;

use std::fmt;
use std::io::{self, Read, Write};

use gif::{AnyExtension, DisposalMethod, EncodingError, Repeat};

use self::dither::Dither;
use self::palette::Histogram;
use super::encoder::Timing;
use super::spool::Spool;
use crate::error::Result;
use crate::memory;

/// A run is four bytes: red, green, blue, and its length, which has this bit too if it is clear.
const IS_CLEAR: u8 = 0x80;
const LONGEST_RUN: u8 = IS_CLEAR - 1;

pub(super) struct GifEncoder<W> {
    out: W,
    size: [u32; 2],
    timing: Option<Timing>,
    histogram: Histogram,
    has_clear: bool,
    runs: Spool,
    /// Room for one frame's indices into the palette.
    indices: Vec<u8>,
}

impl<W: Write> GifEncoder<W> {
    pub fn new(out: W, size: [u32; 2], timing: Option<Timing>) -> Result<Self> {
        let (histogram, indices) = (Histogram::new()?, memory::zeroed(memory::area(size))?);
        Ok(Self { out, size, timing, histogram, has_clear: false, runs: Spool::default(), indices })
    }

    pub fn write_rows(&mut self, pixels: &[[u8; 4]]) -> io::Result<()> {
        let solid = |&[r, g, b, alpha]: &[u8; 4]| (alpha >= 128).then_some([r, g, b]);
        let runs = pixels.chunk_by(|a, b| solid(a) == solid(b));
        let mut packed = Vec::new();
        for run in runs.flat_map(|run| run.chunks(LONGEST_RUN.into())) {
            let length = run.len() as u8;
            if let Some(color @ [r, g, b]) = solid(&run[0]) {
                self.histogram.add(color, length.into());
                packed.push([r, g, b, length]);
            } else {
                self.has_clear = true;
                packed.push([0, 0, 0, length | IS_CLEAR]);
            }
        }
        self.runs.file.write_all(packed.as_flattened())
    }

    pub fn finish(mut self) -> io::Result<W> {
        let [width, height] = self.size.map(|side| side as u16);
        let mut palette = self.histogram.palette();
        let dither = Dither::new(self.histogram, &palette);
        let clear = palette.len() as u8;
        palette.push([0; 3]);

        let mut file =
            gif::Encoder::new(self.out, width, height, palette.as_flattened()).map_err(io_error)?;
        if self.timing.is_some() {
            file.set_repeat(Repeat::Infinite).map_err(io_error)?;
        }
        let comment = AnyExtension(gif::Extension::Comment as u8);
        file.write_raw_extension(comment, &[super::comment().as_bytes()]).map_err(io_error)?;

        let mut runs = self.runs.into_reader()?;
        for number in 0..self.timing.map_or(1, |timing| timing.frames) {
            read_frame(&mut runs, &dither, clear, width.into(), &mut self.indices)?;
            let frame = gif::Frame {
                width,
                height,
                delay: self.timing.map_or(0, |timing| timing.ticks(number, 100.0) as u16),
                // A frame that was kept would show through the clear pixels of the next.
                dispose: if self.has_clear {
                    DisposalMethod::Background
                } else {
                    DisposalMethod::Keep
                },
                transparent: self.has_clear.then_some(clear),
                buffer: self.indices.as_slice().into(),
                ..gif::Frame::default()
            };
            file.write_frame(&frame).map_err(io_error)?;
        }
        file.into_inner().map_err(io_error)
    }
}

/// Fills `indices` from the next frame's runs. `clear` is the index of a clear pixel.
fn read_frame(
    runs: &mut impl Read,
    dither: &Dither,
    clear: u8,
    width: usize,
    indices: &mut [u8],
) -> io::Result<()> {
    let (mut done, mut run) = (0, [0; 4]);
    while done < indices.len() {
        runs.read_exact(&mut run)?;
        let [r, g, b, length] = run;
        let pixels = &mut indices[done..][..usize::from(length & LONGEST_RUN)];
        if length & IS_CLEAR == 0 {
            let mix = dither.mix([r, g, b]);
            (done..)
                .zip(&mut *pixels)
                .for_each(|(at, index)| *index = mix.pick(at % width, at / width));
        } else {
            pixels.fill(clear);
        }
        done += pixels.len();
    }
    Ok(())
}

fn io_error(cause: EncodingError) -> io::Error {
    match cause {
        EncodingError::Io(cause) => cause,
        other => io::Error::other(other),
    }
}

impl<W> fmt::Debug for GifEncoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GifEncoder({}x{})", self.size[0], self.size[1])
    }
}
