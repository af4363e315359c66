//! Sorting blended surfaces, sample by sample, so that those which cross are right.
//!
//! The first layer holds each sample's nearest surface, the second the next, and so on. Each layer
//! is then shaded just as the opaque one is.

use std::ops::Range;

use super::groups::Layer;
use super::stamps::{Patch, StampLayout};
use crate::raster::{BlockSamples, Hits, NO_DRAW, TILE_BLOCKS};
use crate::simd::{F32, I32, Mask, Simd, push_reserved};

const BLOCKS: usize = TILE_BLOCKS * TILE_BLOCKS;
/// Insertion is quick on hits that are nearly in order, as the rasterizer's mostly are. Past this
/// many in one block, they are put roughly in order first.
const FEW: usize = 16;

pub struct Layers {
    /// The indices of the tile's hits, block after block. `ends` says where each block's run stops.
    order: Vec<u32>,
    ends: Vec<usize>,
    /// The layers of the current patch, block after block. `stacks` has each block's range of them.
    surfaces: Vec<BlockSamples>,
    stacks: Vec<Range<usize>>,
}

impl Default for Layers {
    fn default() -> Self {
        Self {
            order: Vec::new(),
            ends: vec![0; BLOCKS],
            surfaces: Vec::new(),
            stacks: vec![0..0; BLOCKS],
        }
    }
}

impl Layers {
    /// Groups a tile's hits by block, with a counting sort.
    pub fn bucket(&mut self, hits: &Hits) {
        self.ends.fill(0);
        hits.list.iter().for_each(|hit| self.ends[usize::from(hit.block)] += 1);
        let mut total = 0;
        self.ends.iter_mut().for_each(|count| total += std::mem::replace(count, total));
        self.order.resize(total, 0);
        for (index, hit) in (0..).zip(&hits.list) {
            let end = &mut self.ends[usize::from(hit.block)];
            self.order[*end] = index;
            *end += 1;
        }
    }

    /// Builds the layers of one patch, and counts them.
    pub fn stack<S: Simd>(&mut self, patch: Patch<'_>, layout: &StampLayout, hits: &Hits) -> usize {
        S::vectorize(
            #[inline(always)]
            move || {
                self.surfaces.clear();
                let mut deepest = 0;
                for stamp in patch.stamps(layout) {
                    for offset in &layout.blocks[..layout.pattern.count()] {
                        deepest =
                            deepest.max(self.stack_block::<S>(stamp.first_block + offset, hits));
                    }
                }
                deepest
            },
        )
    }

    pub fn layer(&self, rank: usize) -> impl Layer {
        Ranked { layers: self, rank }
    }

    #[inline(always)]
    fn stack_block<S: Simd>(&mut self, block: usize, hits: &Hits) -> usize {
        let first = block.checked_sub(1).map_or(0, |before| self.ends[before]);
        let order = &mut self.order[first..self.ends[block]];
        if order.len() > FEW {
            sort_roughly(order, hits);
        }
        let bottom = self.surfaces.len();
        self.surfaces.reserve(order.len());
        for &index in &*order {
            let (hit, depth) =
                (hits.list[index as usize], F32::<S>::load(&hits.depths[index as usize]));
            let (draw, triangle) = (I32::splat(hit.draw), I32::splat(hit.triangle));
            let samples = Mask::from_bits(hit.samples);
            let last = self.surfaces[bottom..].last();
            if !last.is_some_and(
                #[inline(always)]
                |last| last.loses_to(samples, depth, hit.draw, hit.triangle).any(),
            ) {
                let mut layer = BlockSamples::NONE;
                layer.overwrite(samples, depth, draw, triangle);
                push_reserved(&mut self.surfaces, layer);
                continue;
            }
            push_reserved(&mut self.surfaces, BlockSamples::NONE);
            // From the back, each surface that the hit is in front of moves one layer farther.
            let mut stack = &mut self.surfaces[bottom..];
            let mut moving = samples;
            while let Some((slot, before)) = stack.split_last_mut() {
                slot.overwrite(moving, depth, draw, triangle);
                let Some(front) = before.last() else { break };
                moving = front.loses_to(moving, depth, hit.draw, hit.triangle);
                if !moving.any() {
                    break;
                }
                slot.overwrite(
                    moving,
                    F32::load(&front.depth),
                    I32::load(&front.draw),
                    I32::load(&front.triangle),
                );
                stack = before;
            }
            if I32::<S>::load(&self.surfaces[self.surfaces.len() - 1].draw).eq(NO_DRAW).all() {
                self.surfaces.pop();
            }
        }
        self.stacks[block] = bottom..self.surfaces.len();
        self.surfaces.len() - bottom
    }
}

/// Orders hits by their depth at one sample each, nearest first.
#[inline(never)]
fn sort_roughly(order: &mut [u32], hits: &Hits) {
    let key = |index: u32| {
        let hit = hits.list[index as usize];
        (
            -hits.depths[index as usize][hit.samples.trailing_zeros() as usize],
            (hit.draw, hit.triangle),
        )
    };
    order.sort_unstable_by(|&a, &b| {
        let (a, b) = (key(a), key(b));
        a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
    });
}

#[derive(Clone, Copy)]
struct Ranked<'a> {
    layers: &'a Layers,
    rank: usize,
}

impl Layer for Ranked<'_> {
    #[inline(always)]
    fn block(&self, block: usize) -> &BlockSamples {
        let stack = &self.layers.surfaces[self.layers.stacks[block].clone()];
        stack.get(self.rank).unwrap_or(&BlockSamples::NONE)
    }
}
