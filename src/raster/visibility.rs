//! The visibility buffer: which triangle each sample of a tile sees. Shading waits until this is
//! settled, so no hidden surface is shaded.

use super::TILE_BLOCKS;
use super::tile::{BlockRange, pixel_lane};
use crate::simd::{F32, I32, LANES, Lanes, Mask, Simd, push_reserved, unroll};

/// The draw of a sample that sees nothing. Depth cannot mark it: 0 is a surface at infinity.
pub const NO_DRAW: i32 = -1;

const BLOCKS: usize = TILE_BLOCKS * TILE_BLOCKS;

/// What the sixteen samples of a block see.
#[derive(Clone, Copy)]
pub struct BlockSamples {
    /// `z/w`, of which larger is nearer.
    pub depth: Lanes<f32>,
    /// The draw's place in the input.
    pub draw: Lanes<i32>,
    /// The triangle's index in that draw's mesh. It is anything where there is no draw.
    pub triangle: Lanes<i32>,
}

impl BlockSamples {
    pub const NONE: Self = Self {
        depth: Lanes([f32::NEG_INFINITY; LANES]),
        draw: Lanes([NO_DRAW; LANES]),
        triangle: Lanes([0; LANES]),
    };
    /// In front of any triangle.
    pub const NEAREST: Self = Self { depth: Lanes([f32::INFINITY; LANES]), ..Self::NONE };

    /// The `covered` samples at which a triangle is in front. At equal depth the one that comes
    /// first in the input is, so the order of drawing never shows.
    #[inline(always)]
    pub fn loses_to<S: Simd>(
        &self,
        covered: Mask<S>,
        depth: F32<S>,
        draw: i32,
        triangle: i32,
    ) -> Mask<S> {
        let held = F32::load(&self.depth);
        let (nearer, tied) = (covered & depth.gt(held), covered & depth.eq(held));
        if !tied.any() {
            return nearer;
        }
        let held = I32::load(&self.draw);
        nearer | tied & (held.gt(draw) | held.eq(draw) & I32::load(&self.triangle).gt(triangle))
    }

    #[inline(always)]
    pub fn keep_nearer<S: Simd>(
        &mut self,
        covered: Mask<S>,
        depth: F32<S>,
        draw: i32,
        triangle: i32,
    ) {
        let wins = self.loses_to(covered, depth, draw, triangle);
        self.overwrite(wins, depth, I32::splat(draw), I32::splat(triangle));
    }

    #[inline(always)]
    pub fn overwrite<S: Simd>(
        &mut self,
        chosen: Mask<S>,
        depth: F32<S>,
        draw: I32<S>,
        triangle: I32<S>,
    ) {
        depth.blend_into(chosen, &mut self.depth);
        draw.blend_into(chosen, &mut self.draw);
        triangle.blend_into(chosen, &mut self.triangle);
    }
}

/// A tile's blocks, row by row.
pub struct Visibility {
    blocks: Vec<BlockSamples>,
    /// Outside this, nothing has been drawn.
    touched: BlockRange,
}

impl Default for Visibility {
    fn default() -> Self {
        Self { blocks: vec![BlockSamples::NONE; BLOCKS], touched: BlockRange::EMPTY }
    }
}

impl Visibility {
    pub fn clear<S: Simd>(&mut self) {
        let BlockRange { first, last } = std::mem::replace(&mut self.touched, BlockRange::EMPTY);
        S::vectorize(
            #[inline(always)]
            move || {
                for row in first[1]..last[1] + 1 {
                    let row = &mut self.blocks[row as usize * TILE_BLOCKS..];
                    for block in &mut row[first[0] as usize..last[0] as usize + 1] {
                        (block.depth, block.draw) =
                            (BlockSamples::NONE.depth, BlockSamples::NONE.draw);
                    }
                }
            },
        );
    }

    /// Notes blocks that are about to be drawn in, so that `clear` and `touches` know of them.
    #[inline(always)]
    pub(super) fn touch(&mut self, range: BlockRange) {
        self.touched = self.touched.union(range);
    }

    /// Whether anything may have been drawn in `range`.
    pub fn touches(&self, range: BlockRange) -> bool {
        (0..2).all(|axis| {
            range.first[axis] <= self.touched.last[axis]
                && range.last[axis] >= self.touched.first[axis]
        })
    }

    #[inline(always)]
    pub fn blocks(&self) -> &[BlockSamples; BLOCKS] {
        &self.blocks.as_chunks().0[0]
    }

    #[inline(always)]
    pub fn blocks_mut(&mut self) -> &mut [BlockSamples; BLOCKS] {
        &mut self.blocks.as_chunks_mut().0[0]
    }

    /// The draw and the triangle that a pixel sees, at one sample a pixel.
    #[inline(always)]
    pub fn at_pixel(&self, pixel: [usize; 2]) -> Option<[i32; 2]> {
        let (block, lane) = pixel_lane(pixel);
        let BlockSamples { draw, triangle, .. } = &self.blocks()[block];
        (draw[lane] != NO_DRAW).then_some([draw[lane], triangle[lane]])
    }

    /// Whether every sample in `range` is nearer than `depth`.
    ///
    /// Reading the depths themselves is cheaper than keeping a pyramid of them up to date: a block
    /// costs one load, and the first row that fails ends the search.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&self, range: BlockRange, depth: f32) -> bool {
        let [first, last] = unroll!(end in 2 => unroll!(axis in 2 => [range.first, range.last][end][axis] as usize));
        for row in &self.blocks().as_chunks::<TILE_BLOCKS>().0[first[1]..last[1] + 1] {
            let mut farthest = F32::<S>::splat(f32::INFINITY);
            for block in &row[first[0]..last[0] + 1] {
                farthest = farthest.min(F32::load(&block.depth));
            }
            if !farthest.gt(depth).all() {
                return false;
            }
        }
        true
    }
}

/// Samples of one block that one triangle covers.
#[derive(Clone, Copy)]
pub struct Hit {
    pub draw: i32,
    pub triangle: i32,
    pub block: u16,
    pub samples: u16,
}

/// How many hits a tile lists before it is drawn in several rounds instead: 256 layers that each
/// fill it. That bounds a thread's memory, however many surfaces blend.
pub const MOST_HITS: usize = if cfg!(test) { 1 << 12 } else { 1 << 18 };

/// Covered samples that cannot go straight into a [`Visibility`], since they may be cut out or
/// let others show through.
#[derive(Default)]
pub struct Hits {
    pub list: Vec<Hit>,
    /// One for each of `list`.
    pub depths: Vec<Lanes<f32>>,
}

impl Hits {
    pub fn clear(&mut self) {
        self.list.clear();
        self.depths.clear();
    }

    /// Narrows each hit from `first` on to the samples that `keep` returns, and drops it if none.
    #[inline(always)]
    pub fn retain(&mut self, first: usize, mut keep: impl FnMut(Hit, &Lanes<f32>) -> u16) {
        let mut count = first;
        for index in first..self.list.len() {
            let (hit, depths) = (self.list[index], self.depths[index]);
            let samples = keep(hit, &depths);
            (self.list[count], self.depths[count]) = (Hit { samples, ..hit }, depths);
            count += usize::from(samples != 0);
        }
        self.list.truncate(count);
        self.depths.truncate(count);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, hit: Hit, depth: Lanes<f32>) {
        push_reserved(&mut self.list, hit);
        push_reserved(&mut self.depths, depth);
    }

    pub(super) fn reserve(&mut self, more: usize) {
        self.list.reserve(more);
        self.depths.reserve(more);
    }
}
