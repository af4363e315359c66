//! Which draws reach which tiles.
//!
//! Only whole draws are entry, and only by row. Each tile finds its own clusters by walking their
//! BVH, so no triangle goes through memory on its way to a tile.

use std::ops::Range;

use rayon::prelude::*;

use super::draw::ScreenBounds;
use super::tile::BlockRange;
use super::{Draw, Pattern, Tile, Visibility};
use crate::simd::{Simd, unroll};

pub struct Bins {
    first_row: u32,
    /// For each row of tiles, nearest first.
    rows: Vec<Vec<(u32, ScreenBounds)>>,
}

/// A draw that may reach a tile.
#[derive(Clone, Copy)]
pub struct BinEntry {
    /// Its place in the input.
    pub index: usize,
    pub(super) blocks: BlockRange,
    pub(super) nearest: f32,
}

impl BinEntry {
    /// Whether what is already drawn hides the whole draw. Asking first saves even reading it.
    pub fn is_hidden<S: Simd>(&self, visibility: &Visibility) -> bool {
        S::vectorize(
            #[inline(always)]
            || visibility.hides::<S>(self.blocks, self.nearest),
        )
    }
}

impl Bins {
    /// Bins draws for the tiles that hold these rows of pixels.
    pub fn new<'a, 'b: 'a>(
        draws: impl Iterator<Item = &'a Draw<'b>>,
        pattern: &Pattern,
        rows: Range<u32>,
    ) -> Self {
        let all_bounds: Vec<_> = (0..).zip(draws.map(|draw| draw.bounds)).collect();
        let height = pattern.tile_size()[1];
        let first_row = rows.start / height;
        let bin = |row: u32| {
            let reaches = |(_, bounds): &(u32, ScreenBounds)| {
                (u32::from(bounds.first[1]) < (row + 1) * height)
                    & (u32::from(bounds.last[1]) >= row * height)
            };
            nearest_first(all_bounds.iter().copied().filter(reaches))
        };
        Self {
            first_row,
            rows: (first_row..rows.end.div_ceil(height)).into_par_iter().map(bin).collect(),
        }
    }

    /// Bins draws for an image that is a single tile, without leaving this thread.
    pub fn of_one_tile<'a, 'b: 'a>(draws: impl Iterator<Item = &'a Draw<'b>>) -> Self {
        let bin = nearest_first((0..).zip(draws.map(|draw| draw.bounds)));
        Self { first_row: 0, rows: vec![bin] }
    }

    /// The draws that may reach a tile, nearest first.
    pub fn of(&self, tile: &Tile) -> impl Iterator<Item = BinEntry> {
        let row = tile.origin[1] / tile.pattern.tile_size()[1] - self.first_row;
        let (columns, limit) = (tile.origin[0]..tile.origin[0] + tile.size[0], tile.last_block());
        let reaches = move |(_, bounds): &&(u32, ScreenBounds)| {
            (u32::from(bounds.first[0]) < columns.end)
                & (u32::from(bounds.last[0]) >= columns.start)
        };
        self.rows[row as usize].iter().filter(reaches).map(move |&(index, bounds)| {
            let [first, last] = unroll!(end in 2 => unroll!(axis in 2 => {
                let inside = i32::from([bounds.first, bounds.last][end][axis]) - tile.origin[axis] as i32;
                (inside >> tile.pattern.block[axis].trailing_zeros()).max(0).min(limit[axis])
            }));
            let blocks = BlockRange { first, last };
            BinEntry { index: index as usize, blocks, nearest: bounds.nearest }
        })
    }
}

fn nearest_first(draws: impl Iterator<Item = (u32, ScreenBounds)>) -> Vec<(u32, ScreenBounds)> {
    let mut bin: Vec<_> = draws.collect();
    bin.sort_by(|a, b| b.1.nearest.total_cmp(&a.1.nearest));
    bin
}
