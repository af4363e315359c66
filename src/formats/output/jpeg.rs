//! Baseline JPEG with colour at full resolution, a band of rows at a time.
//!
//! The `image` crate encodes a whole picture on one thread. Here it encodes strips in parallel, each
//! as a file of its own. They all have the same tables, and a restart marker resets all that one
//! block passes to the next, so their scans can be joined into one with those markers between them.

use std::io::{self, Write};

use crate::parallel;
use image::{ExtendedColorType, codecs};

/// The widest strip has 32,752 blocks, and a restart interval may have 65,535.
const STRIP_ROWS: usize = 32;
const _: () = assert!((crate::render::Frame::BAND_ROWS as usize).is_multiple_of(STRIP_ROWS));

const START_OF_FRAME: u8 = 0xc0;
const FIRST_RESTART: u8 = 0xd0;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const RESTART_INTERVAL: u8 = 0xdd;
const COMMENT: u8 = 0xfe;

#[derive(Debug)]
pub(super) struct JpegEncoder<W> {
    out: W,
    size: [u32; 2],
    quality: u8,
    strips_done: usize,
}

impl<W: Write> JpegEncoder<W> {
    pub fn new(out: W, size: [u32; 2], quality: u8) -> Self {
        Self { out, size, quality, strips_done: 0 }
    }

    pub fn write_rows(&mut self, pixels: &[[u8; 4]]) -> io::Result<()> {
        let (width, quality) = (self.size[0], self.quality);
        let strips = pixels.chunks(STRIP_ROWS * width as usize);
        let files = parallel::try_map(strips, |strip| encode(strip, width, quality))?;
        files.iter().try_for_each(|file| self.join(file))
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(&[0xff, END_OF_IMAGE])?;
        Ok(self.out)
    }

    /// Appends the scan of a strip's file. The first strip also gives the headers.
    fn join(&mut self, file: &[u8]) -> io::Result<()> {
        let (start, mut rest) = file.split_at(2);
        let mut headers = Vec::new();
        while headers.last().is_none_or(|&(marker, _)| marker != START_OF_SCAN) {
            let end = 2 + usize::from(u16::from_be_bytes([rest[2], rest[3]]));
            headers.push((rest[1], &rest[4..end]));
            rest = &rest[end..];
        }
        if self.strips_done == 0 {
            self.out.write_all(start)?;
            headers.into_iter().try_for_each(|(marker, body)| self.write_header(marker, body))?;
        } else {
            self.out.write_all(&[0xff, FIRST_RESTART + ((self.strips_done - 1) % 8) as u8])?;
        }
        self.strips_done += 1;
        self.out.write_all(rest.strip_suffix(&[0xff, END_OF_IMAGE]).unwrap_or(rest))
    }

    /// Writes one of the first strip's segments, changed to suit the whole picture.
    fn write_header(&mut self, marker: u8, body: &[u8]) -> io::Result<()> {
        let [width, height] = self.size.map(|side| side as u16);
        let mut body = body.to_vec();
        if marker == START_OF_FRAME {
            self.write_segment(COMMENT, super::comment().as_bytes())?;
            body[1..3].copy_from_slice(&height.to_be_bytes());
        } else if marker == START_OF_SCAN {
            let blocks = width.div_ceil(8) * (STRIP_ROWS / 8) as u16;
            self.write_segment(RESTART_INTERVAL, &blocks.to_be_bytes())?;
        }
        self.write_segment(marker, &body)
    }

    fn write_segment(&mut self, marker: u8, body: &[u8]) -> io::Result<()> {
        let length = (body.len() as u16 + 2).to_be_bytes();
        self.out.write_all(&[&[0xff, marker], &length, body].concat())
    }
}

fn encode(strip: &[[u8; 4]], width: u32, quality: u8) -> io::Result<Vec<u8>> {
    let pixels = Vec::from_iter(strip.iter().copied().map(over_white));
    let (mut file, rows) = (Vec::new(), strip.len() as u32 / width);
    codecs::jpeg::JpegEncoder::new_with_quality(&mut file, quality)
        .encode(pixels.as_flattened(), width, rows, ExtendedColorType::Rgb8)
        .map_err(io::Error::other)?;
    Ok(file)
}

/// Mixes the encoded values, as a browser does when it shows a PNG on a white page.
fn over_white([r, g, b, alpha]: [u8; 4]) -> [u8; 3] {
    [r, g, b].map(|level| 255 - ((u16::from(255 - level) * u16::from(alpha) + 127) / 255) as u8)
}
