//! PNG and animated PNG, a band of rows at a time.
//!
//! The `png` crate compresses on one thread, which takes longer than drawing the picture. Here
//! strips are compressed in parallel. Their size depends on the width alone, and so the bytes of
//! the file depend on the pixels alone.

use std::io::{self, Write};

use super::deflate::{DeflatePiece, ZlibStream};
use super::encoder::Timing;
use crate::parallel;

/// About how many pixels are compressed together: few enough to stay in a core's cache.
const STRIP_PIXELS: usize = 1 << 15;
/// Strips are a power of two of rows, up to this, so that a band is a whole number of them.
const MOST_STRIP_ROWS: usize = crate::render::Frame::BAND_ROWS as usize;

/// What the four bytes of each pixel hold. Those that are spare are left out of the file.
#[derive(Clone, Copy, Debug)]
pub(super) enum PngChannels {
    Rgb,
    Rgba,
    /// A depth times `scale`, in the first two bytes, the high one first.
    Depth {
        scale: u32,
    },
}

/// Takes every row of the picture, or of each frame in turn.
#[derive(Debug)]
pub(super) struct PngEncoder<W> {
    out: W,
    size: [u32; 2],
    channels: PngChannels,
    /// The row before the next, which the filter predicts from. It is black above the first.
    above: Vec<[u8; 4]>,
    /// The rows of this frame that have been written.
    rows_done: u32,
    timing: Option<Timing>,
    stream: ZlibStream,
    /// The number of the next chunk of an animation.
    sequence: u32,
}

impl<W: Write> PngEncoder<W> {
    pub fn new(
        mut out: W,
        size: [u32; 2],
        channels: PngChannels,
        timing: Option<Timing>,
    ) -> io::Result<Self> {
        const PERCEPTUAL: u8 = 0;
        let [width, height] = size.map(u32::to_be_bytes);
        let bits_and_color_type = match channels {
            PngChannels::Rgb => [8, 2],
            PngChannels::Rgba => [8, 6],
            PngChannels::Depth { .. } => [16, 0],
        };
        out.write_all(b"\x89PNG\r\n\x1a\n")?;
        chunk(&mut out, b"IHDR", &[&width, &height, &bits_and_color_type, &[0; 3]])?;
        if let PngChannels::Depth { scale } = channels {
            chunk(&mut out, b"tEXt", &[b"Depth scale\0", scale.to_string().as_bytes()])?;
        } else {
            chunk(&mut out, b"sRGB", &[&[PERCEPTUAL]])?;
        }
        chunk(&mut out, b"tEXt", &[b"Software\0", super::SOFTWARE.as_bytes()])?;
        if let Some(timing) = timing {
            let for_ever = [0; 4];
            chunk(&mut out, b"acTL", &[&timing.frames.to_be_bytes(), &for_ever])?;
        }
        let above = vec![[0; 4]; size[0] as usize];
        Ok(Self {
            out,
            size,
            channels,
            above,
            rows_done: 0,
            timing,
            stream: ZlibStream::default(),
            sequence: 0,
        })
    }

    /// Starts a frame that replaces the whole picture, and is shown for `1 / fps` seconds.
    fn start_frame(&mut self, fps: f64) -> io::Result<()> {
        const MOST: f64 = u16::MAX as f64;
        // The delay is a fraction. The largest numerator whose denominator fits rounds the least.
        let numerator = (MOST / fps).floor().min(MOST);
        let delay = [numerator as u16, (numerator * fps).round() as u16];
        let [width, height] = self.size.map(u32::to_be_bytes);
        let [numerator, denominator] = delay.map(u16::to_be_bytes);
        let (number, corner, keep_and_replace) = (self.next_number(), [0; 8], [0; 2]);
        let fields: [&[u8]; _] =
            [&number, &width, &height, &corner, &numerator, &denominator, &keep_and_replace];
        self.above.fill([0; 4]);
        chunk(&mut self.out, b"fcTL", &fields)
    }

    /// Appends one or more whole rows.
    pub fn write_rows(&mut self, pixels: &[[u8; 4]]) -> io::Result<()> {
        if let (Some(timing), 0) = (self.timing, self.rows_done) {
            self.start_frame(timing.fps)?;
        }
        let width = self.above.len();
        let rows = (STRIP_PIXELS / width).next_power_of_two().min(MOST_STRIP_ROWS);
        let filter = match self.channels {
            PngChannels::Rgb => filter_strip::<3>,
            PngChannels::Rgba => filter_strip::<4>,
            PngChannels::Depth { .. } => filter_strip::<2>,
        };
        let above = &self.above[..];
        let pieces = parallel::map(pixels.chunks(rows * width).enumerate(), |(index, strip)| {
            let above = pixels[..index * rows * width].rchunks(width).next().unwrap_or(above);
            (DeflatePiece::new(&filter(above, strip)), strip.len() / width)
        });
        self.above.copy_from_slice(&pixels[pixels.len() - width..]);
        pieces.into_iter().try_for_each(|(piece, rows)| self.write_piece(piece, rows as u32))
    }

    pub fn finish(mut self) -> io::Result<W> {
        chunk(&mut self.out, b"IEND", &[])?;
        Ok(self.out)
    }

    fn write_piece(&mut self, piece: DeflatePiece, rows: u32) -> io::Result<()> {
        self.rows_done = (self.rows_done + rows) % self.size[1];
        let bytes = self.stream.join(piece, self.rows_done == 0);
        // The first frame is stored as a still picture is, for readers that know nothing else.
        if self.sequence <= 1 {
            return chunk(&mut self.out, b"IDAT", &[&bytes]);
        }
        let number = self.next_number();
        chunk(&mut self.out, b"fdAT", &[&number, &bytes])
    }

    fn next_number(&mut self) -> [u8; 4] {
        self.sequence += 1;
        (self.sequence - 1).to_be_bytes()
    }
}

fn chunk(out: &mut impl Write, name: &[u8; 4], fields: &[&[u8]]) -> io::Result<()> {
    let length: usize = fields.iter().map(|field| field.len()).sum();
    out.write_all(&(length as u32).to_be_bytes())?;
    let mut checksum = 0;
    for bytes in [&name[..]].iter().chain(fields) {
        checksum = zlib_rs::crc32::crc32(checksum, bytes);
        out.write_all(bytes)?;
    }
    out.write_all(&checksum.to_be_bytes())
}

/// Filters `strip`. Each row becomes the filter's number, and then each byte less its prediction.
fn filter_strip<const CHANNELS: usize>(above: &[[u8; 4]], strip: &[[u8; 4]]) -> Vec<u8> {
    const PAETH: u8 = 4;
    let width = above.len();
    let stride = 1 + width * CHANNELS;
    let mut filtered = vec![0; strip.len() / width * stride];
    let rows = strip.chunks(width);
    let rows_above = [above].into_iter().chain(rows.clone());
    for (out, (row, above)) in filtered.chunks_mut(stride).zip(rows.zip(rows_above)) {
        out[0] = PAETH;
        filter_row::<CHANNELS>(row, above, out[1..].as_chunks_mut().0);
    }
    filtered
}

/// Leaves `out`, which starts as zeros, holding each byte less its Paeth prediction.
fn filter_row<const CHANNELS: usize>(
    row: &[[u8; 4]],
    above: &[[u8; 4]],
    out: &mut [[u8; CHANNELS]],
) {
    /// The pixels that are filtered together: enough to vectorise, and few enough that they are
    /// often all background, and can be skipped.
    const RUN: usize = 32;
    out[0] = std::array::from_fn(|channel| row[0][channel].wrapping_sub(above[0][channel]));
    for (index, out) in out[1..].chunks_mut(RUN).enumerate() {
        let reach = index * RUN..=index * RUN + out.len();
        let (row, above) = (row[reach.clone()].as_flattened(), above[reach].as_flattened());
        // In equal rows the left byte equals the upper left one, so each prediction is the byte
        // above, which is right: the output stays zero.
        if row == above {
            continue;
        }
        let mut residuals = [[0; 4]; RUN];
        let neighbours = row.iter().zip(&above[4..]).zip(above);
        for ((residual, byte), ((&left, &up), &corner)) in
            residuals.as_flattened_mut().iter_mut().zip(&row[4..]).zip(neighbours)
        {
            *residual = byte.wrapping_sub(paeth(left, up, corner));
        }
        for (out, residual) in out.iter_mut().zip(&residuals) {
            out.copy_from_slice(&residual[..CHANNELS]);
        }
    }
}

/// Whichever neighbour is nearest to `left + up - corner`, the earliest if several are.
///
/// The arithmetic stays within 8 bits, so that it vectorises well. If `left` and `up` lie on the same
/// side of `corner`, the distance to `corner` is the sum of the other two distances, and never the
/// least. Otherwise it is their difference.
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let (from_left, from_up) = (up.abs_diff(corner), left.abs_diff(corner));
    let is_between = (left < corner) != (up < corner);
    let from_corner = if is_between { from_left.abs_diff(from_up) } else { u8::MAX };
    let nearer = if from_left <= from_up { left } else { up };
    if from_left.min(from_up) <= from_corner { nearer } else { corner }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_8_bit_predictor_is_the_specification_s() {
        for code in 0..1_u32 << 24 {
            let [_, left, up, corner] = code.to_be_bytes();
            let guess = i32::from(left) + i32::from(up) - i32::from(corner);
            let nearest = [left, up, corner].into_iter().min_by_key(|&n| guess.abs_diff(n.into()));
            assert_eq!(Some(paeth(left, up, corner)), nearest);
        }
    }
}
