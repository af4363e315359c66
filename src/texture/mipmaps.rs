//! A texture at every power-of-two reduction, in one array.
//!
//! The image crate's resizing varies with the CPU, so the levels are averaged here.

use std::array::from_fn;
use std::ops::Range;

use rayon::prelude::*;

use super::texel::{Texel, TexelFormat};
use crate::error::Result;
use crate::memory;
use crate::simd::{LANES, Lanes, unroll};

/// The least number of words that is worth a task.
const TASK_WORDS: usize = 1 << 14;

/// Each level runs from its bottom row up, inside a border one texel wide that repeats the far
/// side. The two texels of a row that a filter needs are then always neighbours: one load.
pub struct Mipmaps {
    pub format: TexelFormat,
    pub words: Vec<i32>,
    pub levels: usize,
    /// The words from one row to the next. Every level has the first one's, so that two rows can be
    /// read from one list of addresses. The third level and those after it lie beside the second.
    pub stride: usize,
    /// For each level: its size without the border, and its first word. Entries past the last level
    /// repeat it.
    pub widths: Lanes<f32>,
    pub heights: Lanes<f32>,
    pub starts: Lanes<i32>,
}

#[derive(Clone, Copy)]
struct Level {
    width: usize,
    height: usize,
    stride: usize,
}

impl Level {
    fn new<T: Texel>(size: [u32; 2], level: usize) -> Self {
        let [width, height] = size.map(|side| (side as usize >> level).max(1));
        // A row has room for the second and third levels together, with their borders.
        // Rows an odd number of cache lines apart do not compete for the same sets of the cache.
        let words = (size[0] as usize + 2) * T::WORDS;
        let stride = if words < 8 * LANES {
            words + 2 * T::WORDS
        } else {
            (words.div_ceil(LANES) | 1) * LANES
        };
        Self { width, height, stride }
    }

    fn words(self) -> usize {
        self.stride * (self.height + 2)
    }

    /// Has `fill` write each row of texels, and adds the border.
    fn fill<T: Texel>(self, words: &mut [i32], fill: impl Fn(usize, &mut [i32]) + Sync) {
        let (stride, end) = (self.stride, (self.width + 1) * T::WORDS);
        let rows = words[stride..self.words() - stride].par_chunks_mut(stride).enumerate();
        rows.with_min_len(TASK_WORDS / stride + 1).for_each(|(y, row)| {
            fill(y, &mut row[T::WORDS..end]);
            row.copy_within(end - T::WORDS..end, 0);
            row.copy_within(T::WORDS..2 * T::WORDS, end);
        });
        let top = stride * self.height;
        words.copy_within(top..top + end + T::WORDS, 0);
        words.copy_within(stride..stride + end + T::WORDS, top + stride);
    }

    /// Fills the level with `pixels`, which run from the top row down.
    fn copy<P: Sync, T: Texel>(
        self,
        pixels: &[P],
        texel: impl Fn(&P) -> T + Sync,
        words: &mut [i32],
    ) {
        self.fill::<T>(words, |y, row| {
            let pixels = &pixels[(self.height - 1 - y) * self.width..][..self.width];
            row.chunks_exact_mut(T::WORDS)
                .zip(pixels)
                .for_each(|(words, pixel)| texel(pixel).write(words));
        });
    }

    /// Fills the level from the one before it.
    fn reduce<T: Texel>(self, from: Self, source: &[i32], words: &mut [i32]) {
        self.fill::<T>(words, |y, row| {
            if from.width.is_multiple_of(2) && from.height.is_multiple_of(2) {
                halve_row::<T>([0, 1].map(|i| from.row::<T>(source, 2 * y + i)), row);
            } else {
                shrink_row::<T>(from, source, y, row);
            }
        });
    }

    /// Makes the border past each pole what lies there on a sphere: the last row, half a turn round.
    fn close_poles<T: Texel>(self, words: &mut [i32]) {
        for (border, y) in [(0, 0), (self.height + 1, self.height - 1)] {
            let row = self.row::<T>(words, y).to_vec();
            let turned = row.iter().cycle().skip((self.width / 2 - 1) * T::WORDS);
            let border = &mut words[border * self.stride..][..self.stride];
            border.iter_mut().zip(turned).for_each(|(word, &turned)| *word = turned);
        }
    }

    fn row<T: Texel>(self, words: &[i32], y: usize) -> &[i32] {
        &words[(y + 1) * self.stride + T::WORDS..][..self.width * T::WORDS]
    }
}

impl Mipmaps {
    /// `pixels` run from the top row down. No side may be over 2^15.
    pub fn new<P: Sync, T: Texel>(
        size: [u32; 2],
        pixels: &[P],
        texel: impl Fn(&P) -> T + Sync,
    ) -> Result<Self> {
        let levels = size[0].max(size[1]).ilog2() as usize + 1;
        let level = |level| Level::new::<T>(size, level);
        let under = |levels: Range<usize>| levels.map(|above| level(above).words()).sum::<usize>();
        let start = |index| match index {
            0 | 1 => under(0..index),
            _ => under(0..1) + (level(1).width + 2) * T::WORDS + under(2..index),
        };
        let (mut mipmaps, words) = Self::lay_out::<T>(levels, level, start);
        mipmaps.words = memory::zeroed(words)?;
        Level::new::<T>(size, 0).copy(pixels, texel, &mut mipmaps.words);
        mipmaps.reduce::<T>(size)?;
        Ok(mipmaps)
    }

    /// The width and height of the first level.
    #[inline]
    pub fn size(&self) -> [f32; 2] {
        [self.widths[0], self.heights[0]]
    }

    /// The texels of one row of a level, counted from the bottom, without the border.
    pub fn row<T: Texel>(&self, level: usize, y: usize) -> &[i32] {
        let size = [self.widths[level] as u32, self.heights[level] as u32];
        Level { stride: self.stride, ..Level::new::<T>(size, 0) }
            .row::<T>(&self.words[self.starts[level] as usize..], y)
    }

    /// Mipmaps with no words yet, and the number that they need.
    fn lay_out<T: Texel>(
        levels: usize,
        level: impl Fn(usize) -> Level,
        start: impl Fn(usize) -> usize,
    ) -> (Self, usize) {
        let each: [_; LANES] = from_fn(|index| level(index.min(levels - 1)));
        let mipmaps = Self {
            format: T::FORMAT,
            words: Vec::new(),
            levels,
            widths: Lanes(each.map(|level| level.width as f32)),
            heights: Lanes(each.map(|level| level.height as f32)),
            stride: each[0].stride,
            starts: Lanes(from_fn(|level| start(level.min(levels - 1)) as i32)),
        };
        // A gather reads four words, whether or not it needs them.
        (mipmaps, (0..levels).fold(0, |end, index| end.max(start(index) + each[index].words())) + 4)
    }

    /// Up to sixteen given levels, each an equirectangular picture of any even width.
    pub fn of_sphere<P: Sync, T: Texel>(
        levels: &[([u32; 2], &[P])],
        texel: impl Fn(&P) -> T + Sync,
    ) -> Self {
        let own = |index: usize| Level::new::<T>(levels[index].0, 0);
        let stride = (0..levels.len()).fold(0, |stride, index| own(index).stride.max(stride));
        let level = |index: usize| Level { stride, ..own(index) };
        let start = |index| (0..index).map(|above| level(above).words()).sum();
        let (mut mipmaps, words) = Self::lay_out::<T>(levels.len(), level, start);
        mipmaps.words = vec![0; words];
        for (index, (_, pixels)) in levels.iter().enumerate() {
            let words = &mut mipmaps.words[mipmaps.starts[index] as usize..];
            level(index).copy(pixels, &texel, words);
            level(index).close_poles::<T>(words);
        }
        mipmaps
    }

    /// Makes each level from the one before.
    fn reduce<T: Texel>(&mut self, size: [u32; 2]) -> Result<()> {
        for level in 1..self.levels {
            let [from, to] = [level - 1, level].map(|level| Level::new::<T>(size, level));
            let [source, start] = [level - 1, level].map(|level| self.starts[level] as usize);
            if source + from.words() <= start {
                let (before, words) = self.words.split_at_mut(start);
                to.reduce::<T>(from, &before[source..], words);
                continue;
            }
            // It shares its rows with its source, so it is made elsewhere first.
            let apart = Level { stride: (to.width + 2) * T::WORDS, ..to };
            let mut words = memory::zeroed(apart.words())?;
            apart.reduce::<T>(from, &self.words[source..], &mut words);
            for (row, made) in
                self.words[start..].chunks_mut(to.stride).zip(words.chunks(apart.stride))
            {
                row[..made.len()].copy_from_slice(made);
            }
        }
        Ok(())
    }
}

fn halve_row<T: Texel>([below, above]: [&[i32]; 2], row: &mut [i32]) {
    let pairs = below.chunks_exact(2 * T::WORDS).zip(above.chunks_exact(2 * T::WORDS));
    for (words, (below, above)) in row.chunks_exact_mut(T::WORDS).zip(pairs) {
        let [a, b] = unroll!(i in 2 => T::read([below, above][i]).amounts());
        let [c, d] = unroll!(i in 2 => T::read(&[below, above][i][T::WORDS..]).amounts());
        T::from_amounts(unroll!(i in 4 => ((a[i] + b[i]) + (c[i] + d[i])) * 0.25)).write(words);
    }
}

/// [`halve_row`] for any size: each texel is the mean of the area that it covers.
fn shrink_row<T: Texel>(from: Level, source: &[i32], y: usize, row: &mut [i32]) {
    let rows = shares(from.height, y).map(|(y, share)| (from.row::<T>(source, y), share));
    for (x, words) in row.chunks_exact_mut(T::WORDS).enumerate() {
        let mut sum = [0.0; 4];
        for (x, across) in shares(from.width, x) {
            for (row, up) in rows {
                let amounts = T::read(&row[x * T::WORDS..]).amounts();
                sum = from_fn(|i| sum[i] + amounts[i] * (across * up));
            }
        }
        T::from_amounts(sum).write(words);
    }
}

/// The texels of a side of `length` that texel `index` of the next level covers, and their shares.
#[inline]
fn shares(length: usize, index: usize) -> [(usize, f32); 3] {
    let half = length / 2;
    let shares = match length {
        1 => [1.0, 0.0, 0.0],
        _ if length.is_multiple_of(2) => [0.5, 0.5, 0.0],
        _ => [half - index, half, index + 1].map(|part| part as f32 / length as f32),
    };
    from_fn(|i| ((2 * index + i).min(length - 1), shares[i]))
}
