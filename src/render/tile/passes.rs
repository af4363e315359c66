//! Depth, normals and ids, from the triangle that the centre of each pixel sees.

use super::depth::DepthPass;
use super::groups::Groups;
use super::stamps::{Patch, STAMP, StampLayout, stamp_origin};
use super::visible::SpanShader;
use crate::raster::{BLOCK_SIDE, BlockSamples, NO_DRAW, TILE_BLOCKS, Tile, Visibility};
use crate::render::buffers::TileBuffers;
use crate::render::draws::BinnedDraws;
use crate::scene::View;
use crate::shade::Output;
use crate::simd::{Lanes, Simd, set_bits, unroll};
use crate::tiles::TileRows;

/// One thread's working memory for the passes of one band.
pub struct PassRecorder<'a> {
    draws: &'a BinnedDraws<'a>,
    depths: DepthPass<'a>,
}

impl<'a> PassRecorder<'a> {
    pub fn new(draws: &'a BinnedDraws<'a>, camera: &'a View) -> Self {
        Self { draws, depths: DepthPass::new(draws, camera) }
    }

    /// Fills the depth and the ids, if they are asked for.
    pub fn measure<S: Simd>(&mut self, nearest: &Visibility, buffers: &mut TileBuffers<'_>) {
        let (tile, blocks) = (buffers.tile, nearest.blocks());
        let instance = |draw: i32| self.draws.items[draw as usize].surface.instance;
        if let Some(ids) = &mut buffers.ids {
            fill_blocks(&tile, ids, &mut |block| {
                each_lane(&blocks[block], |draw, _| instance(draw).id as i32)
            });
        }
        if let Some(ids) = &mut buffers.triangle_ids {
            fill_blocks(&tile, ids, &mut |block| {
                each_lane(&blocks[block], |draw, triangle| {
                    instance(draw).triangle_id(triangle as u32)
                })
            });
        }
        if let Some(depth) = &mut buffers.depth {
            fill_blocks(&tile, depth, &mut |block| {
                self.depths.measure::<S>(&tile, block, &blocks[block])
            });
        }
    }

    /// Fills the normals, which come from the shader since a normal map tilts them.
    pub fn shade_normals<S: Simd>(
        &self,
        tile: &Tile,
        nearest: &Visibility,
        (layout, groups, shader): (&StampLayout, &mut Groups<S>, &mut SpanShader<S>),
        normals: &mut TileRows<'_, [f32; 3]>,
    ) {
        normals.fill(|_| [0.0; 3]);
        for patch in Patch::all(tile).filter(|patch| nearest.touches(patch.blocks())) {
            groups.find(patch, layout, nearest);
            groups.shade::<1>(
                (patch, layout),
                (self.draws, shader, Output::Normal),
                #[inline(always)]
                |piece, _, normal| {
                    // Adding zero turns -0 into 0.
                    let normal = unroll!(axis in 3 => (normal[axis] + 0.0).lanes());
                    let [left, top] = stamp_origin(piece.stamp());
                    for lane in set_bits(piece.lanes()) {
                        let row = normals.row(patch.origin[1] + top + lane / STAMP);
                        if let Some(pixel) = row.get_mut(patch.origin[0] + left + lane % STAMP) {
                            *pixel = unroll!(axis in 3 => normal[axis][lane]);
                        }
                    }
                },
            );
        }
    }
}

/// An id for each lane of a block, from its draw and its triangle, or -1 where it sees nothing.
fn each_lane(block: &BlockSamples, id: impl Fn(i32, i32) -> i32) -> Lanes<i32> {
    let mut ids = block.draw;
    for (draw, &triangle) in ids.iter_mut().zip(&block.triangle.0) {
        *draw = if *draw == NO_DRAW { -1 } else { id(*draw, triangle) };
    }
    ids
}

/// Sets a tile's pixels from the values of each block, at one sample a pixel.
fn fill_blocks<T: Copy + Default>(
    tile: &Tile,
    rows: &mut TileRows<'_, T>,
    values: &mut dyn FnMut(usize) -> Lanes<T>,
) {
    let [across, down] = tile.last_block().map(|last| last as usize + 1);
    let mut strip = [[[T::default(); BLOCK_SIDE]; TILE_BLOCKS]; BLOCK_SIDE];
    for top in 0..down {
        for (left, block) in (top * TILE_BLOCKS..).take(across).map(&mut *values).enumerate() {
            unroll!(y in 4 => strip[y][left] = block.as_chunks().0[y]);
        }
        for (y, line) in strip.iter().enumerate() {
            let row = rows.row(top * BLOCK_SIDE + y);
            row.copy_from_slice(&line.as_flattened()[..row.len()]);
        }
    }
}
