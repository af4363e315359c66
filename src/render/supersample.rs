//! Reducing a picture that is drawn several times as wide and tall as it is wanted.
//!
//! Each pixel is the mean of a square of the large picture's, in linear light with premultiplied
//! alpha. The large picture is drawn a strip at a time, so its memory follows only its width. The
//! sums are whole numbers, and so do not depend on the CPU or on where the strips are cut.

use std::ops::Range;
use std::sync::LazyLock;

use rayon::prelude::*;

use super::Frame;
use crate::color::linear_from_srgb;
use crate::error::Result;
use crate::memory;

/// A strip has about this many pixels, which is enough tiles to keep every thread busy.
const STRIP_PIXELS: u32 = 1 << 21;
/// The whole number that stands for a light of 1. The darkest step of sRGB is 5,092 of these.
const WHITE: f64 = (1 << 24) as f64;

/// Fills `pixels` with rows of the reduced picture, starting at `first_row`. `draw` fills a buffer
/// with the given rows of the large picture, which is `factor` times `width` pixels wide.
pub(super) fn reduce(
    pixels: &mut [[u8; 4]],
    (width, first_row): (u32, u32),
    factor: u32,
    mut draw: impl FnMut(Range<u32>, &mut [[u8; 4]]),
) -> Result<()> {
    let count = (pixels.len() / width as usize) as u32;
    if count == 0 {
        return Ok(());
    }
    let (large_width, rows) = (width * factor, first_row * factor..(first_row + count) * factor);
    let strip_rows = (STRIP_PIXELS / large_width).next_multiple_of(Frame::BAND_ROWS);
    let room = (strip_rows + factor - 1).min(count * factor);
    let mut large = memory::zeroed(memory::area([large_width, room]))?;
    // The pixels of the large picture that make one row of the reduced one.
    let group = memory::area([large_width, factor]);
    let (mut unfilled, mut held) = (pixels, 0);
    for top in rows.clone().step_by(strip_rows as usize) {
        let bottom = (top + strip_rows).min(rows.end);
        let filled = held + memory::area([large_width, bottom - top]);
        draw(top..bottom, &mut large[held..filled]);
        let (ready, later) = unfilled.split_at_mut(filled / group * width as usize);
        let pairs = ready.par_chunks_mut(width as usize).zip(large.par_chunks_exact(group));
        pairs.for_each(|(row, large)| reduce_row(row, large, factor as usize));
        // Strips end where tiles do, which may be part of the way through a group.
        (unfilled, held) = (later, filled % group);
        large.copy_within(filled - held..filled, 0);
    }
    Ok(())
}

fn reduce_row(row: &mut [[u8; 4]], large: &[[u8; 4]], factor: usize) {
    let (curve, stride) = (&*SRGB, row.len() * factor);
    for (left, pixel) in (0..).step_by(factor).zip(row) {
        let mut sums = [0; 4];
        for line in large[left..].chunks(stride) {
            for &[r, g, b, alpha] in &line[..factor] {
                let weigh =
                    |code: u8| u64::from(curve.lights[usize::from(code)]) * u64::from(alpha);
                let [red, green, blue, cover] = sums;
                sums =
                    [red + weigh(r), green + weigh(g), blue + weigh(b), cover + u64::from(alpha)];
            }
        }
        *pixel = curve.mean(sums, (factor * factor) as u64);
    }
}

/// The sRGB curve, as tables.
struct SrgbTables {
    /// The light that each code stands for.
    lights: [u32; 256],
    /// The light at which each code gives way to the next.
    thresholds: [u32; 255],
}

static SRGB: LazyLock<SrgbTables> = LazyLock::new(|| {
    let light = |code: f64| (WHITE * linear_from_srgb(code / 255.0)).round() as u32;
    SrgbTables {
        lights: std::array::from_fn(|code| light(code as f64)),
        thresholds: std::array::from_fn(|code| light(code as f64 + 0.5)),
    }
});

impl SrgbTables {
    /// The pixel, with straight alpha, from the premultiplied sums of `count` others.
    fn mean(&self, [red, green, blue, cover]: [u64; 4], count: u64) -> [u8; 4] {
        let alpha = (cover + count / 2) / count;
        if alpha == 0 {
            return [0; 4];
        }
        let code = |sum: u64| {
            let light = (sum / cover) as u32;
            self.thresholds.partition_point(|&threshold| threshold <= light) as u8
        };
        [code(red), code(green), code(blue), alpha as u8]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_survives_and_rows_that_straddle_two_strips_stay_in_order() {
        // At this width a strip is 128 rows, which is not a whole number of groups of three.
        let (width, factor) = (STRIP_PIXELS / 128 / 3, 3);
        let pixel = |x: u32, y: u32| [x as u8, y as u8, !x as u8, 1 + (x % 255) as u8];
        let (mut pixels, mut strips) = (vec![[0; 4]; width as usize * 44], Vec::new());
        let draw = |rows: Range<u32>, large: &mut [[u8; 4]]| {
            for (y, row) in rows.clone().zip(large.chunks_mut(3 * width as usize)) {
                (0..).zip(row.chunks_mut(3)).for_each(|(x, run)| run.fill(pixel(x, y / 3)));
            }
            strips.push(rows);
        };
        reduce(&mut pixels, (width, 128), factor, draw).unwrap();
        assert_eq!(strips, [384..512, 512..516]);
        assert!((0..).zip(pixels).all(|(at, found)| found == pixel(at % width, 128 + at / width)));
    }
}
