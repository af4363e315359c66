//! Where samples lie: in pixels, in blocks of sixteen, and in tiles of 32 by 32 blocks.
//!
//! A block is one register of samples, so it is 4x4 pixels at one sample a pixel and a single pixel
//! at sixteen. The rasterizer is then the same code, with the same working set, at every count.
//! Positions are in sixteenths of a pixel, which makes every sample's a whole number.

use std::ops::Range;

use crate::simd::{LANES, unroll};

/// The side of a tile, in blocks.
pub const TILE_BLOCKS: usize = 32;

/// The side of a block in pixels, at one sample a pixel.
pub const BLOCK_SIDE: usize = Pattern::CENTRE.block[0] as usize;

/// The block and the lane of a tile's pixel, at one sample a pixel.
#[inline(always)]
pub fn pixel_lane([x, y]: [usize; 2]) -> (usize, usize) {
    let block = y / BLOCK_SIDE * TILE_BLOCKS + x / BLOCK_SIDE;
    (block, y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE)
}

/// The samples of a pixel, and the pixels of a block.
#[derive(Debug)]
pub struct Pattern {
    /// From the pixel's top left. These are Vulkan's standard positions.
    pub offsets: &'static [[u8; 2]],
    /// A block's width and height in pixels.
    pub block: [u32; 2],
}

impl Pattern {
    pub const CENTRE: &Self = &Self { offsets: &[[8, 8]], block: [4, 4] };
    pub const FOUR: &Self = &Self { offsets: &[[6, 2], [14, 6], [2, 10], [10, 14]], block: [2, 2] };
    pub const EIGHT: &Self = &Self {
        offsets: &[[9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1]],
        block: [2, 1],
    };
    #[rustfmt::skip]
    pub const SIXTEEN: &Self = &Self {
        offsets: &[
            [9, 9], [7, 5], [5, 10], [12, 7], [3, 6], [10, 13], [13, 11], [11, 3],
            [6, 14], [8, 1], [4, 2], [2, 12], [0, 8], [15, 4], [14, 15], [1, 0],
        ],
        block: [1, 1],
    };

    #[inline]
    pub fn count(&self) -> usize {
        self.offsets.len()
    }

    /// The distance between columns of samples, and between rows. The first is at half of it.
    #[inline]
    pub fn pitch(&self) -> u32 {
        LANES as u32 >> self.count().trailing_zeros()
    }

    /// A tile's width and height in pixels.
    #[inline]
    pub fn tile_size(&self) -> [u32; 2] {
        unroll!(axis in 2 => self.block[axis] * TILE_BLOCKS as u32)
    }

    /// Where a lane of a block lies in its tile. Blocks and their pixels go row by row, and a
    /// pixel's samples are neighbours.
    pub fn position(&self, block: usize, lane: usize) -> [u32; 2] {
        let [width, height] = self.block;
        let (pixel, [x, y]) = ((lane / self.count()) as u32, self.offsets[lane % self.count()]);
        let column = (block % TILE_BLOCKS) as u32 * width + pixel % width;
        let row = (block / TILE_BLOCKS) as u32 * height + pixel / width;
        [16 * column + u32::from(x), 16 * row + u32::from(y)]
    }
}

/// The part of an image that one thread draws at a time. Tiles lie on a fixed grid from the
/// image's top left, so no pixel depends on which others are drawn, or by whom.
#[derive(Clone, Copy, Debug)]
pub struct Tile {
    pub pattern: &'static Pattern,
    /// The whole image's size in pixels.
    pub image: [u32; 2],
    /// The tile's top left pixel.
    pub origin: [u32; 2],
    /// The tile's size in pixels, which is less than whole at the image's far edges.
    pub size: [u32; 2],
}

impl Tile {
    /// The tiles that hold these rows of an image, in reading order.
    pub fn covering(
        pattern: &'static Pattern,
        image: [u32; 2],
        rows: Range<u32>,
    ) -> impl Iterator<Item = Self> {
        let [width, height] = pattern.tile_size();
        (rows.start / height * height..rows.end).step_by(height as usize).flat_map(move |y| {
            (0..image[0]).step_by(width as usize).map(move |x| {
                let size = [width.min(image[0] - x), height.min(image[1] - y)];
                Self { pattern, image, origin: [x, y], size }
            })
        })
    }

    /// The last column and row of blocks that reach into the image.
    #[inline]
    pub fn last_block(&self) -> [i32; 2] {
        unroll!(axis in 2 => ((self.size[axis] - 1) >> self.pattern.block[axis].trailing_zeros()) as i32)
    }

    /// For each axis, the `(scale, shift)` such that `scale * x/w + shift`, or the same of `y`, is
    /// a position in the tile. Both are whole numbers below 2^20, and so exact in `f32`.
    #[inline]
    pub fn viewport(&self) -> [(f32, f32); 2] {
        let half = unroll!(axis in 2 => (8 * self.image[axis]) as f32);
        let origin = unroll!(axis in 2 => (16 * self.origin[axis]) as f32);
        [(half[0], half[0] - origin[0]), (-half[1], half[1] - origin[1])]
    }

    /// The rule's ray through the centre of one of the tile's pixels.
    #[inline(always)]
    pub fn pixel_ray(&self, pixel: [usize; 2]) -> super::rule::Ray {
        self.ray(unroll!(axis in 2 => f64::from(16 * pixel[axis] as u32 + 8)))
    }

    /// The rule's ray through a position in the tile.
    #[inline]
    pub fn ray(&self, position: [f64; 2]) -> super::rule::Ray {
        super::rule::ray(
            unroll!(axis in 2 => position[axis] + f64::from(16 * self.origin[axis])),
            self.image,
        )
    }
}

/// A rectangle of a tile's blocks, with both ends included.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlockRange {
    pub first: [i32; 2],
    pub last: [i32; 2],
}

impl BlockRange {
    pub const EMPTY: Self = Self { first: [TILE_BLOCKS as i32; 2], last: [-1; 2] };

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self {
            first: unroll!(axis in 2 => self.first[axis].min(other.first[axis])),
            last: unroll!(axis in 2 => self.last[axis].max(other.last[axis])),
        }
    }
}
