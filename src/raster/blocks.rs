//! The list of blocks that each triangle may touch.
//!
//! Listing them first, with compressing stores, leaves the loop over samples with no branch that
//! depends on a triangle's size. On small triangles those would be mispredicted, at more than the
//! cost of the work.

use super::clusters::MAX_TRIANGLES;
use super::planes::{Field, Setup};
use super::tile::BlockRange;
use super::{TILE_BLOCKS, Tile};
use crate::simd::{F32, I32, LANES, Mask, Simd, unroll};

const ROW: i32 = TILE_BLOCKS as i32;

/// Triangles up to this many blocks across are listed together, if a batch has as many of them.
const MIDDLING: i32 = 4;
/// A triangle whose box has this many blocks is worth a loop of its own.
const VAST: i32 = 64;

#[derive(Default)]
pub struct Blocks {
    /// The blocks of all but the vast triangles, in any order.
    pub mixed: Pairs,
    /// The blocks of vast triangles, one triangle after another. `ends` says where each run stops.
    vast: Pairs,
    ends: Vec<usize>,
}

/// Pairs of a triangle's place in its cluster's list and a block, each packed in one number.
#[derive(Default)]
pub struct Pairs {
    /// Longer than `count`, to leave room for whole registers.
    pairs: Vec<i32>,
    count: usize,
}

/// A pair's triangle and its block.
#[inline(always)]
pub fn unpack(pair: i32) -> (usize, usize) {
    (pair as usize % MAX_TRIANGLES, pair as usize / MAX_TRIANGLES % (TILE_BLOCKS * TILE_BLOCKS))
}

impl Blocks {
    #[inline(always)]
    pub fn clear(&mut self) {
        (self.mixed.count, self.vast.count) = (0, 0);
        self.ends.clear();
    }

    pub fn count(&self) -> usize {
        self.mixed.count + self.vast.count
    }

    /// The pairs of each vast triangle.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = &[i32]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.vast.pairs[std::mem::replace(&mut start, end)..end])
    }

    /// Adds the blocks of each `kept` triangle, of sixteen, whose box is at most two blocks wide and
    /// tall. Returns a bit for each larger one.
    #[inline(always)]
    pub fn add_small<S: Simd>(
        &mut self,
        first: usize,
        kept: u16,
        from: [I32<S>; 2],
        to: [I32<S>; 2],
    ) -> u16 {
        let spans = unroll!(axis in 2 => to[axis] - from[axis]);
        let small = kept & (spans[0] | spans[1]).lt(2).bits();
        let [wide, tall] = unroll!(axis in 2 => small & spans[axis].eq(1).bits());
        let pairs = pack(I32::index() + first as i32, from);
        self.mixed.reserve(4 * LANES);
        for (step, chosen) in [(0, small), (1, wide), (ROW, tall), (ROW + 1, wide & tall)] {
            self.mixed.push(pairs + step * MAX_TRIANGLES as i32, chosen);
        }
        kept & !small
    }

    /// As [`Blocks::add_large`] for the `kept` triangles of a batch whose boxes are at most [`MIDDLING`]
    /// blocks wide and tall, with a triangle in each lane. Returns a bit for each that it left.
    #[inline(always)]
    pub fn add_middling<S: Simd>(
        &mut self,
        tile: &Tile,
        (first, kept): (usize, u16),
        setups: &Setup<Field>,
        [from, to]: [[I32<S>; 2]; 2],
    ) -> u16 {
        let spans = unroll!(axis in 2 => to[axis] - from[axis]);
        let chosen = kept & spans[0].max(spans[1]).lt(MIDDLING).bits();
        if chosen.count_ones() < MIDDLING as u32 {
            return kept;
        }
        let edges =
            unroll!(i in 3 => unroll!(term in 3 => setups.edges[i][term].batch::<S>(first)));
        let sides = block_sides(tile);
        let corners = unroll!(i in 3 => unroll!(axis in 2 => {
            let corner = highest_corner(tile, axis, edges[i][axis]) - setups.origin[axis].batch(first);
            from[axis].to_float().mul_add(sides[axis], corner)
        }));
        let (pairs, least) =
            (pack(I32::index() + first as i32, from), -setups.error.batch::<S>(first));
        self.mixed.reserve((MIDDLING * MIDDLING) as usize * LANES);
        for row in 0..MIDDLING {
            let mut live = chosen & spans[1].gt(row - 1).bits();
            let starts = unroll!(i in 3 => {
                (corners[i][1] + row as f32 * sides[1]).mul_add(edges[i][1], edges[i][2])
            });
            let mut column = 0;
            while live != 0 {
                let [a, b, c] = unroll!(i in 3 => {
                    (corners[i][0] + column as f32 * sides[0]).mul_add(edges[i][0], starts[i])
                });
                let step = (row * ROW + column) * MAX_TRIANGLES as i32;
                self.mixed.push(pairs + step, live & !a.min(b).min(c).lt(least).bits());
                live &= spans[0].gt(column).bits();
                column += 1;
            }
        }
        kept & !chosen
    }

    /// Adds the blocks of `range` that are not wholly outside an edge, testing sixteen at a time.
    #[inline(always)]
    pub fn add_large<S: Simd>(
        &mut self,
        tile: &Tile,
        triangle: usize,
        setups: &Setup<Field>,
        range: BlockRange,
    ) {
        let sides = block_sides(tile);
        let corners = unroll!(i in 3 => unroll!(axis in 2 => {
            let slope = F32::<S>::splat(setups.edges[i][axis].of(triangle));
            highest_corner(tile, axis, slope) - setups.origin[axis].of(triangle)
        }));
        let is_vast =
            (range.last[0] - range.first[0] + 1) * (range.last[1] - range.first[1] + 1) >= VAST;
        let pairs = if is_vast { &mut self.vast } else { &mut self.mixed };
        pairs.reserve(TILE_BLOCKS * TILE_BLOCKS + LANES);
        let mut top = range.first[1];
        while top <= range.last[1] {
            let mut left = range.first[0];
            while left <= range.last[0] {
                let block = [(I32::<S>::index() & 3) + left, (I32::index() >> 2) + top];
                let mut is_out: Mask<S> = block[0].gt(range.last[0]) | block[1].gt(range.last[1]);
                for (edge, corner) in setups.edges.iter().zip(&corners) {
                    let [dx, dy] = unroll!(axis in 2 => block[axis].to_float().mul_add(sides[axis], corner[axis]));
                    let greatest = dx.mul_add(
                        edge[0].of(triangle),
                        dy.mul_add(edge[1].of(triangle), edge[2].of(triangle)),
                    );
                    is_out = is_out | greatest.lt(-setups.error.of(triangle));
                }
                pairs.push(pack(I32::splat(triangle as i32), block), !is_out.bits());
                left += 4;
            }
            top += 4;
        }
        if is_vast {
            self.ends.push(self.vast.count);
        }
    }
}

/// A block's width and height, in sixteenths of a pixel.
#[inline(always)]
fn block_sides(tile: &Tile) -> [f32; 2] {
    unroll!(axis in 2 => (16 * tile.pattern.block[axis]) as f32)
}

/// An edge function is linear, so over a block's samples it is greatest at one corner, and if it is
/// negative there the whole block is outside. Its `slope` along an axis says where that corner is.
#[inline(always)]
fn highest_corner<S: Simd>(tile: &Tile, axis: usize, slope: F32<S>) -> F32<S> {
    let inset = (tile.pattern.pitch() / 2) as f32;
    slope.gt(0.0).select(F32::splat(block_sides(tile)[axis] - inset.max(1.0)), inset)
}

impl Pairs {
    #[inline(always)]
    pub fn all(&self) -> &[i32] {
        &self.pairs[..self.count]
    }

    #[inline(always)]
    fn reserve(&mut self, more: usize) {
        if self.pairs.len() < self.count + more {
            self.pairs.resize(2 * (self.count + more), 0);
        }
    }

    #[inline(always)]
    fn push<S: Simd>(&mut self, pairs: I32<S>, chosen: u16) {
        pairs.compress(chosen).store_at(&mut self.pairs, self.count);
        self.count += chosen.count_ones() as usize;
    }
}

#[inline(always)]
fn pack<S: Simd>(triangle: I32<S>, [column, row]: [I32<S>; 2]) -> I32<S> {
    (((row << TILE_BLOCKS.ilog2()) + column) << MAX_TRIANGLES.ilog2()) + triangle
}
