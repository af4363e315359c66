//! Colour and depth for a caller's shaders to draw into.
//!
//! They lie as the rasterizer sees them: tile by tile, in blocks of 4x4 pixels. Clearing only marks
//! the tiles, and each is filled when it is first drawn in, so an empty one costs next to nothing.

use std::fmt;

use rayon::prelude::*;

use super::recent::RecentMeshes;
use crate::error::Result;
use crate::memory;
use crate::ranges;
use crate::raster::{BLOCK_SIDE, Pattern, TILE_BLOCKS, Tile, pixel_lane};
use crate::simd::{F32, Kernel, LANES, Lanes, Simd, SimdPath, unroll};
use crate::tiles::Image;
use crate::tiles::encode;

/// The blocks in a tile, and its side in pixels.
pub(super) const BLOCKS: usize = TILE_BLOCKS * TILE_BLOCKS;
const TILE: usize = TILE_BLOCKS * BLOCK_SIDE;

#[derive(Clone, Copy)]
pub(super) struct PixelBlock {
    /// Linear RGBA, with premultiplied alpha.
    pub color: [Lanes<f32>; 4],
    /// `z/w`.
    pub depth: Lanes<f32>,
}

impl PixelBlock {
    fn cleared([r, g, b, a]: [f32; 4]) -> Self {
        let color = [r * a, g * a, b * a, a].map(|channel| Lanes([channel; LANES]));
        Self { color, depth: Lanes([f32::INFINITY; LANES]) }
    }
}

/// A colour buffer in linear light, and a depth buffer.
///
/// It also remembers how it grouped the triangles of each large mesh, so a loop that
/// [clears](Self::clear) one framebuffer is quicker than one that makes a new one for each frame.
#[derive(Clone)]
pub struct Framebuffer {
    pub(super) simd: SimdPath,
    size: [u32; 2],
    blocks: Vec<PixelBlock>,
    /// For each tile, whether `blank` stands for all of its blocks.
    is_blank: Vec<bool>,
    blank: PixelBlock,
    pub(super) recent: RecentMeshes,
}

/// One tile of a framebuffer.
pub(super) struct TilePixels<'a> {
    pub tile: Tile,
    blocks: &'a mut [PixelBlock],
    is_blank: &'a mut bool,
    blank: &'a PixelBlock,
}

impl TilePixels<'_> {
    #[inline(always)]
    pub fn block<S: Simd>(&mut self, index: usize) -> &mut PixelBlock {
        if std::mem::take(self.is_blank) {
            S::vectorize(
                #[inline(always)]
                || self.blocks.fill(*self.blank),
            );
        }
        &mut self.blocks[index]
    }
}

impl Framebuffer {
    /// A transparent framebuffer, with every depth infinite.
    ///
    /// # Errors
    ///
    /// If the size is zero, past the limit or too large for memory, or `CLIPLESS_SIMD` names a path
    /// that this CPU lacks.
    pub fn new(size: [u32; 2]) -> Result<Self> {
        ranges::image_size(size)?;
        let (simd, blank) = (SimdPath::from_environment()?, PixelBlock::cleared([0.0; 4]));
        let tiles = memory::area(size.map(|side| side.div_ceil(TILE as u32)));
        let blocks = memory::collect(std::iter::repeat_n(blank, tiles * BLOCKS))?;
        Ok(Self {
            simd,
            size,
            blocks,
            is_blank: vec![true; tiles],
            blank,
            recent: RecentMeshes::default(),
        })
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Fills it with a linear RGBA colour, and makes every depth infinite.
    pub fn clear(&mut self, color: impl Into<[f32; 4]>) {
        self.blank = PixelBlock::cleared(color.into());
        self.is_blank.fill(true);
        self.recent.start_frame();
    }

    /// The linear RGBA, with straight alpha, `x` columns from the left and `y` rows from the top.
    pub fn color(&self, x: u32, y: u32) -> Option<[f32; 4]> {
        let (block, lane) = self.pixel(x, y)?;
        let [r, g, b, a] = block.color.each_ref().map(|channel| channel[lane]);
        Some(if a == 0.0 { [0.0; 4] } else { [r / a, g / a, b / a, a] })
    }

    /// The `z/w` there, which is infinite where nothing has been written.
    pub fn depth(&self, x: u32, y: u32) -> Option<f32> {
        self.pixel(x, y).map(|(block, lane)| block.depth[lane])
    }

    /// The colours, clamped and encoded as sRGB.
    ///
    /// # Errors
    ///
    /// If there is not enough memory for the pixels.
    pub fn image(&self) -> Result<Image> {
        let mut image = Image::default();
        let strips = image.resize(self.size)?.par_chunks_mut(BLOCK_SIDE * self.size[0] as usize);
        strips.enumerate().for_each(|(index, pixels)| {
            self.simd.run(Encode { from: self, top: index * BLOCK_SIDE, pixels });
        });
        Ok(image)
    }

    pub(super) fn tiles(&mut self) -> impl Iterator<Item = TilePixels<'_>> {
        let (places, blank) =
            (Tile::covering(Pattern::CENTRE, self.size, 0..self.size[1]), &self.blank);
        let tiles = places.zip(self.blocks.chunks_mut(BLOCKS)).zip(&mut self.is_blank);
        tiles.map(move |((tile, blocks), is_blank)| TilePixels { tile, blocks, is_blank, blank })
    }

    fn pixel(&self, x: u32, y: u32) -> Option<(&PixelBlock, usize)> {
        let at = (x < self.size[0] && y < self.size[1]).then_some([x as usize, y as usize])?;
        let (_, lane) = pixel_lane(at);
        Some((self.blocks_from(at).map_or(&self.blank, |blocks| &blocks[0]), lane))
    }

    /// The block that holds a pixel and those after it, unless its tile is blank.
    #[inline]
    fn blocks_from(&self, [x, y]: [usize; 2]) -> Option<&[PixelBlock]> {
        let tile = y / TILE * (self.size[0] as usize).div_ceil(TILE) + x / TILE;
        let (block, _) = pixel_lane([x % TILE, y % TILE]);
        (!self.is_blank[tile]).then(|| &self.blocks[tile * BLOCKS + block..])
    }
}

impl fmt::Debug for Framebuffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Framebuffer({}x{})", self.size[0], self.size[1])
    }
}

/// One row of blocks, to the rows of an image from `top` on.
struct Encode<'a> {
    from: &'a Framebuffer,
    top: usize,
    pixels: &'a mut [[u8; 4]],
}

impl Kernel for Encode<'_> {
    type Output = ();

    fn run<S: Simd>(self) {
        S::vectorize(
            #[inline(always)]
            move || {
                let (width, blank) = (self.from.size[0] as usize, encoded::<S>(&self.from.blank));
                let mut rows = [[[0; BLOCK_SIDE]; TILE_BLOCKS]; BLOCK_SIDE];
                for left in (0..width).step_by(TILE) {
                    let blocks = self.from.blocks_from([left, self.top]);
                    for column in 0..TILE_BLOCKS {
                        let words = if let Some(blocks) = blocks {
                            encoded::<S>(&blocks[column])
                        } else {
                            blank
                        };
                        for (row, part) in rows.iter_mut().zip(words.as_chunks().0) {
                            row[column] = *part;
                        }
                    }
                    let length = TILE.min(width - left);
                    for (to, row) in self.pixels.chunks_mut(width).zip(&rows) {
                        let row = bytemuck::must_cast_slice(row.as_flattened());
                        to[left..left + length].copy_from_slice(&row[..length]);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn encoded<S: Simd>(block: &PixelBlock) -> Lanes<i32> {
    encode(unroll!(i in 4 => F32::<S>::load(&block.color[i])), false).lanes()
}
