//! The shader's view of a tile: patches of 32x32 pixels, each made of stamps of 4x4.
//!
//! The rasterizer gives a lane to each sample. SpanShader is once a pixel, so here a lane is a pixel,
//! and a stamp is as many blocks as a pixel has samples. A patch is small enough to stay in L1.

use std::array::from_fn;

use crate::raster::{BlockRange, Pattern, TILE_BLOCKS, Tile};
use crate::simd::{F32, I32, LANES, Lanes, Simd, unroll};

/// The sides of a stamp and of a patch, in pixels.
pub const STAMP: usize = 4;
pub const PATCH: usize = 32;
pub const STAMPS: usize = PATCH * PATCH / (STAMP * STAMP);

/// How a stamp's blocks and lanes lie, for one pattern.
pub struct StampLayout {
    pub pattern: &'static Pattern,
    /// From a patch's first block to each stamp's.
    stamps: [usize; STAMPS],
    /// From the stamp's first block to each of its blocks.
    pub blocks: [usize; LANES],
    /// From the stamp's top left to each lane's pixel, in sixteenths.
    pub corners: [Lanes<f32>; 2],
    /// The lane of each pixel, row by row.
    pub lanes: Lanes<i32>,
}

impl StampLayout {
    pub fn new(pattern: &'static Pattern) -> Self {
        let (count, across) = (pattern.count(), STAMP / pattern.block[0] as usize);
        let blocks = from_fn(|i| i / across * TILE_BLOCKS + i % across);
        let pixel = |lane: usize| {
            let first_sample = lane * count;
            pattern
                .position(blocks[first_sample / LANES], first_sample % LANES)
                .map(|at| at as usize / 16)
        };
        let mut lanes = Lanes::default();
        (0..LANES).for_each(|lane| lanes[pixel(lane)[1] * STAMP + pixel(lane)[0]] = lane as i32);
        let corners = from_fn(|axis| Lanes(from_fn(|lane| (16 * pixel(lane)[axis]) as f32)));
        let stamps = from_fn(|stamp| {
            let [column, row] =
                from_fn(|axis| stamp_origin(stamp)[axis] / pattern.block[axis] as usize);
            row * TILE_BLOCKS + column
        });
        Self { pattern, stamps, blocks, corners, lanes }
    }
}

/// A square of a tile, which is shaded and blended in one go.
#[derive(Clone, Copy)]
pub struct Patch<'a> {
    pub tile: &'a Tile,
    /// Its top left pixel in the tile, and how many pixels of it are in the image.
    pub origin: [usize; 2],
    pub size: [usize; 2],
}

/// One stamp of a patch.
#[derive(Clone, Copy)]
pub struct Stamp {
    /// Its place in the patch, row by row.
    pub index: usize,
    pub first_block: usize,
}

impl<'a> Patch<'a> {
    pub fn all(tile: &'a Tile) -> impl Iterator<Item = Self> {
        let size = tile.size.map(|side| side as usize);
        let starts = move |axis: usize| (0..size[axis]).step_by(PATCH);
        starts(1).flat_map(move |y| starts(0).map(move |x| [x, y])).map(move |origin| Self {
            tile,
            origin,
            size: unroll!(axis in 2 => PATCH.min(size[axis] - origin[axis])),
        })
    }

    pub fn blocks(self) -> BlockRange {
        let block = |axis: usize, pixel: usize| {
            (pixel >> self.tile.pattern.block[axis].trailing_zeros()) as i32
        };
        BlockRange {
            first: unroll!(axis in 2 => block(axis, self.origin[axis])),
            last: unroll!(axis in 2 => block(axis, self.origin[axis] + PATCH - 1)),
        }
    }

    /// Every stamp, even those past the image's edge, whose pixels are never written.
    #[inline(always)]
    pub fn stamps(self, layout: &StampLayout) -> impl Iterator<Item = Stamp> {
        let [column, row] = self.blocks().first;
        let first = row as usize * TILE_BLOCKS + column as usize;
        layout
            .stamps
            .iter()
            .enumerate()
            .map(move |(index, offset)| Stamp { index, first_block: first + offset })
    }

    /// The index in the tile of each of its blocks.
    #[inline(always)]
    pub fn each_block(self, layout: &StampLayout) -> impl Iterator<Item = usize> {
        let offsets = &layout.blocks[..layout.pattern.count()];
        self.stamps(layout)
            .flat_map(move |stamp| offsets.iter().map(move |at| stamp.first_block + at))
    }

    /// The top left of each pixel of a stamp, in sixteenths from the image's.
    #[inline(always)]
    pub fn corners<S: Simd>(self, layout: &StampLayout, stamp: usize) -> [F32<S>; 2] {
        unroll!(axis in 2 => {
            let origin = self.tile.origin[axis] as usize + self.origin[axis] + stamp_origin(stamp)[axis];
            F32::load(&layout.corners[axis]) + I32::splat(16 * origin as i32).to_float()
        })
    }
}

/// A stamp's top left pixel in its patch.
#[inline(always)]
pub fn stamp_origin(stamp: usize) -> [usize; 2] {
    [stamp * STAMP % PATCH, stamp * STAMP / PATCH * STAMP]
}

/// From a register for each block of a stamp, to one for each sample of its pixels.
///
/// Each round of unzipping turns the bits of a value's index one place to the right.
#[inline(always)]
pub fn by_sample<S: Simd, const N: usize>(mut values: [I32<S>; N]) -> [I32<S>; N] {
    for _ in 0..N.ilog2() {
        let before = values;
        for i in 0..N / 2 {
            [values[i], values[N / 2 + i]] = before[2 * i].unzip(before[2 * i + 1]);
        }
    }
    values
}
