//! Choosing a palette, by splitting the colours into boxes as in Heckbert's median cut.
//!
//! The `gif` crate's own quantiser is made for one frame, and keeps no flat colour exactly. This
//! one is all in integers, so its palette is the same on every CPU.

use crate::error::Result;
use crate::memory;

/// One of GIF's 256 entries is kept for clear pixels.
const MOST_COLORS: usize = 255;
/// Roughly how much an error in red, green and blue shows.
pub(super) const CHANNEL_WEIGHTS: [i32; 3] = [3, 4, 2];

pub(super) type Rgb = [u8; 3];

/// Where a colour is in a table of all 2^24.
pub(super) fn slot([r, g, b]: Rgb) -> usize {
    u32::from_be_bytes([0, r, g, b]) as usize
}

/// How many pixels have each colour.
pub(super) struct Histogram {
    /// Indexed by [`slot`]. Its 64 MiB cost memory only where colours occur.
    pub counts: Vec<u32>,
    /// Those that occur.
    pub colors: Vec<Rgb>,
}

impl Histogram {
    pub fn new() -> Result<Self> {
        Ok(Self { counts: memory::zeroed(1 << 24)?, colors: Vec::new() })
    }

    pub fn add(&mut self, color: Rgb, pixels: u32) {
        let count = &mut self.counts[slot(color)];
        if *count == 0 {
            self.colors.push(color);
        }
        *count = count.saturating_add(pixels);
    }

    /// Up to 255 colours. If no more than that occur, they are all there exactly.
    pub fn palette(&self) -> Vec<Rgb> {
        let mut counted = Vec::from_iter(self.colors.iter().map(|&it| (it, self.counts[slot(it)])));
        let mut boxes = Vec::from_iter((!counted.is_empty()).then(|| ColorBox::new(&mut counted)));
        while boxes.len() < MOST_COLORS {
            let divisible = (0..boxes.len()).filter(|&index| boxes[index].colors.len() > 1);
            let Some(worst) = divisible.max_by_key(|&index| boxes[index].error()) else { break };
            let halves = boxes.swap_remove(worst).split();
            boxes.extend(halves);
        }
        boxes.iter().map(ColorBox::representative).collect()
    }
}

/// Colours, with their counts, that are to share one entry of the palette.
struct ColorBox<'a> {
    colors: &'a mut [(Rgb, u32)],
    pixels: u64,
    /// Of each channel, over those pixels.
    sums: [u64; 3],
    /// The weighted sum of each channel's squared distance from its mean. It is rounded
    /// up, so it is 0 only where all the colours agree.
    errors: [u128; 3],
}

impl<'a> ColorBox<'a> {
    fn new(colors: &'a mut [(Rgb, u32)]) -> Self {
        let (mut pixels, mut sums, mut squares) = (0, [0; 3], [0; 3]);
        for &(color, count) in &*colors {
            pixels += u64::from(count);
            for (channel, level) in color.map(u64::from).into_iter().enumerate() {
                sums[channel] += level * u64::from(count);
                squares[channel] += u128::from(level * level * u64::from(count));
            }
        }
        let errors = [0, 1, 2].map(|channel| {
            let (sum, pixels) = (u128::from(sums[channel]), u128::from(pixels));
            let error = (squares[channel] * pixels - sum * sum).div_ceil(pixels);
            error * CHANNEL_WEIGHTS[channel] as u128
        });
        Self { colors, pixels, sums, errors }
    }

    fn error(&self) -> u128 {
        self.errors.iter().sum()
    }

    /// Cuts at the mean of the channel that varies most, which leaves a colour on each side.
    fn split(self) -> [Self; 2] {
        let channel = (0..3).max_by_key(|&channel| self.errors[channel]).unwrap_or(0);
        let mean = (self.sums[channel] / self.pixels) as u8;
        let mut low = 0;
        for index in 0..self.colors.len() {
            if self.colors[index].0[channel] <= mean {
                self.colors.swap(low, index);
                low += 1;
            }
        }
        let (low, high) = self.colors.split_at_mut(low);
        [Self::new(low), Self::new(high)]
    }

    /// The mean, unless one colour has most of the pixels: a flat background must stay exact.
    fn representative(&self) -> Rgb {
        let majority = self.colors.iter().find(|&&(_, count)| 2 * u64::from(count) > self.pixels);
        let mean = self.sums.map(|sum| ((sum + self.pixels / 2) / self.pixels) as u8);
        majority.map_or(mean, |&(color, _)| color)
    }
}
