//! Depth peeling: the blended surfaces of a patch in rounds, from the front, in bounded memory.
//!
//! Each round rasterizes them all again, and keeps as many layers as fit from those behind the last
//! round's. The layers are the ones that a single round would give, so the pixels are too.

use super::groups::Layer;
use super::layers::Layers;
use super::stamps::{Patch, StampLayout};
use super::visible::Visible;
use crate::raster::{BlockSamples, Hits, MOST_HITS, NO_DRAW, TILE_BLOCKS, Visibility};
use crate::render::draws::BinnedDraws;
use crate::simd::{F32, I32, Mask, Simd};

pub struct Peeling<'a> {
    patch: Patch<'a>,
    /// For each block, the last layer that was handed out. There is none before the first round.
    front: Vec<BlockSamples>,
    /// For each block, the first surface that is too far back for this round.
    back: Visibility,
    is_done: bool,
}

impl<'a> Peeling<'a> {
    pub fn new(patch: Patch<'a>) -> Self {
        Self::behind(patch, vec![BlockSamples::NEAREST; TILE_BLOCKS * TILE_BLOCKS])
    }

    /// Leaves out what is not behind `front`, which has an entry for each block of the tile.
    pub fn behind(patch: Patch<'a>, front: Vec<BlockSamples>) -> Self {
        Self { patch, front, back: Visibility::default(), is_done: false }
    }

    /// Puts the next round in `layers`, and returns how many of them are to be painted.
    pub fn next<S: Simd>(
        &mut self,
        draws: &BinnedDraws<'_>,
        layout: &StampLayout,
        visible: &mut Visible,
        layers: &mut Layers,
    ) -> Option<usize> {
        let Self { patch, front, back, is_done: false } = self else { return None };
        let blocks = || patch.each_block(layout);
        // Nothing gets past `NEAREST`, which keeps the rest of the tile out.
        back.blocks_mut().fill(BlockSamples::NEAREST);
        blocks().for_each(|block| back.blocks_mut()[block] = visible.nearest.blocks()[block]);
        let (mut hits, mut most_layers) = (Hits::default(), usize::MAX);
        visible.for_each_blended::<S>(patch.tile, draws, back, |coverage, back| {
            let first = hits.list.len();
            coverage.collect::<S>(back, &mut hits);
            keep::<S>(&mut hits, first, front, false);
            while hits.list.len() > MOST_HITS && most_layers > 1 {
                layers.bucket(&hits);
                most_layers =
                    (layers.stack::<S>(*patch, layout, &hits).min(most_layers) / 2).max(1);
                let cut = layers.layer(most_layers);
                blocks().for_each(|block| {
                    advance::<S>(&mut back.blocks_mut()[block], cut.block(block))
                });
                keep::<S>(&mut hits, 0, back.blocks(), true);
            }
        });
        layers.bucket(&hits);
        let count = layers.stack::<S>(*patch, layout, &hits);
        if most_layers == usize::MAX {
            self.is_done = true;
        } else {
            let last = layers.layer(most_layers - 1);
            blocks().for_each(|block| front[block] = *last.block(block));
        }
        Some(count.min(most_layers))
    }
}

/// Keeps the samples of the hits from `first` on that are strictly in front of `limits`, or else
/// strictly behind them.
fn keep<S: Simd>(hits: &mut Hits, first: usize, limits: &[BlockSamples], in_front: bool) {
    S::vectorize(
        #[inline(always)]
        move || {
            hits.retain(
                first,
                #[inline(always)]
                |hit, depths| {
                    let (limit, samples) =
                        (&limits[usize::from(hit.block)], Mask::from_bits(hit.samples));
                    let nearer =
                        limit.loses_to::<S>(samples, F32::load(depths), hit.draw, hit.triangle);
                    let is_limit = I32::load(&limit.draw).eq(hit.draw)
                        & I32::load(&limit.triangle).eq(hit.triangle);
                    if in_front { nearer } else { samples & !(nearer | is_limit) }.bits()
                },
            );
        },
    );
}

/// Brings `back` forward to `layer`, at the samples where that has a surface.
fn advance<S: Simd>(back: &mut BlockSamples, layer: &BlockSamples) {
    S::vectorize(
        #[inline(always)]
        move || {
            let (depth, draw) = (F32::<S>::load(&layer.depth), I32::load(&layer.draw));
            back.overwrite(draw.gt(NO_DRAW), depth, draw, I32::load(&layer.triangle));
        },
    );
}
