//! Ordered dithering: each colour is shown as a fixed pattern of two entries of the palette.
//!
//! A pixel depends on nothing but its own colour and place, so what is still in an animation stays
//! still. With error diffusion, a change anywhere would set the rest of the frame crawling.

use rayon::prelude::*;

use super::palette::{CHANNEL_WEIGHTS, Histogram, Rgb, slot};

/// Bayer's matrix: the order in which the pixels of each 4x4 square take the second entry.
const ORDER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// The [`PaletteMix`] of every colour that occurs, packed and indexed by [`slot`].
pub(super) struct Dither(Vec<u32>);

impl Dither {
    /// The histogram's table is reused, since its counts are no longer needed.
    pub fn new(Histogram { counts: mut table, colors }: Histogram, palette: &[Rgb]) -> Self {
        let palette = Vec::from_iter(palette.iter().map(|color| color.map(i32::from)));
        let mix = |color: &Rgb| PaletteMix::nearest(color.map(i32::from), &palette);
        let mixes: Vec<_> = colors.par_iter().map(mix).collect();
        for (color, PaletteMix { first, second, sixteenths }) in colors.into_iter().zip(mixes) {
            table[slot(color)] = u32::from_le_bytes([first, second, sixteenths, 0]);
        }
        Self(table)
    }

    pub fn mix(&self, color: Rgb) -> PaletteMix {
        let [first, second, sixteenths, _] = self.0[slot(color)].to_le_bytes();
        PaletteMix { first, second, sixteenths }
    }
}

/// Two entries of the palette, and the share of the pixels that take the second.
pub(super) struct PaletteMix {
    first: u8,
    second: u8,
    sixteenths: u8,
}

impl PaletteMix {
    fn nearest(color: [i32; 3], palette: &[[i32; 3]]) -> Self {
        let nearest = |target: [i32; 3], except: Option<usize>| {
            let others = (0..palette.len()).filter(|&index| Some(index) != except);
            others.min_by_key(|&index| {
                let error = minus(palette[index], target);
                dot(error, error)
            })
        };
        let first = nearest(color, None).unwrap_or(0);
        // The best partner lies as far beyond the colour as the first entry falls short of it.
        let error = minus(color, palette[first]);
        let beyond = [0, 1, 2].map(|channel| color[channel] + error[channel]);
        let second = nearest(beyond, Some(first)).unwrap_or(first);
        // The share is where the colour projects onto the line between the two.
        let line = minus(palette[second], palette[first]);
        let sixteenths = (16 * dot(error, line) / dot(line, line).max(1)).max(0);
        Self { first: first as u8, second: second as u8, sixteenths: sixteenths as u8 }
    }

    pub fn pick(&self, x: usize, y: usize) -> u8 {
        if ORDER[y % 4][x % 4] < self.sixteenths { self.second } else { self.first }
    }
}

fn minus(a: [i32; 3], b: [i32; 3]) -> [i32; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn dot(a: [i32; 3], b: [i32; 3]) -> i32 {
    let [red, green, blue] = CHANNEL_WEIGHTS;
    red * a[0] * b[0] + green * a[1] * b[1] + blue * a[2] * b[2]
}
