//! The output merger: depth testing, shading and blending, with the result of drawing the triangles
//! one by one.

use super::batch::{Batch, Shaded};
use super::framebuffer::{BLOCKS, Framebuffer, TilePixels};
use super::geometry::{Geometry, Prepared, TileRasterizer};
use super::{Blend, Depth};
use crate::raster::{NO_DRAW, Pattern, SamplePositions, Viewport};
use crate::simd::{F32, I32, Mask, Simd, unroll};
use crate::tiles::{FragmentWork, Fragments, TileWork, shade_in_spans, share_out};

pub struct Merge<'a> {
    pub geometry: Geometry<'a>,
    pub depth: Depth,
    pub blend: Blend,
    /// Being a trait object, it keeps the kernels out of callers' builds.
    pub shade: &'a (dyn Fn(&Batch, &mut Shaded) + Sync),
}

impl Merge<'_> {
    pub fn draw(&self, framebuffer: &mut Framebuffer) {
        let (simd, viewport) = (framebuffer.simd, Viewport::new(framebuffer.size()));
        let clusters = framebuffer.recent.clusters(&self.geometry);
        self.geometry.prepare(&clusters, viewport.size, |mesh| {
            let tiles = framebuffer.tiles().filter(|pixels| mesh.reaches(&pixels.tile));
            share_out(simd, tiles.collect(), &MergeJob { merge: self, mesh, viewport });
        });
    }
}

/// What the tiles of one draw share.
struct MergeJob<'a> {
    merge: &'a Merge<'a>,
    mesh: &'a Prepared<'a>,
    viewport: Viewport,
}

impl<'b> TileWork<TilePixels<'b>> for MergeJob<'_> {
    fn fill<S: Simd>(&self, tiles: &mut dyn Iterator<Item = TilePixels<'b>>) {
        let mut rasterizer = TileRasterizer::new(self.mesh);
        let mut merger = Merger {
            job: self,
            positions: Box::new(SamplePositions::new(Pattern::CENTRE)),
            batch: Box::default(),
            shaded: Box::default(),
            discarded: [0; BLOCKS],
        };
        for mut pixels in tiles {
            let (tile, mut open) = (pixels.tile, [u16::MAX; BLOCKS]);
            if self.merge.blend == Blend::Replace && self.merge.depth == Depth::TestAndWrite {
                // Only the nearest triangle can show, so it alone is shaded. Where it is discarded,
                // the others get their turns after all.
                merger.discarded = [0; BLOCKS];
                let blocks = rasterizer.nearest::<S>(&tile).blocks();
                merger.draw::<S>(
                    BLOCKS,
                    &mut pixels,
                    #[inline(always)]
                    |block| Candidates {
                        block,
                        lanes: I32::<S>::load(&blocks[block].draw).gt(NO_DRAW).bits(),
                        triangles: I32::load(&blocks[block].triangle),
                        nearness: F32::load(&blocks[block].depth),
                    },
                );
                open = merger.discarded;
            }
            let mut next = (open != [0; BLOCKS]).then_some(0);
            while let Some(first) = next {
                let (hits, rest) = rasterizer.all_from::<S>(&tile, first);
                let mut order: Vec<_> = hits.list.iter().zip(&hits.depths).collect();
                order.sort_by_key(|(hit, _)| hit.triangle);
                merger.draw::<S>(
                    order.len(),
                    &mut pixels,
                    #[inline(always)]
                    |index| Candidates {
                        block: order[index].0.block.into(),
                        lanes: order[index].0.samples & open[usize::from(order[index].0.block)],
                        triangles: I32::splat(order[index].0.triangle),
                        nearness: F32::load(order[index].1),
                    },
                );
                next = rest;
            }
        }
    }
}

/// The covered lanes of one block, before the depth test.
struct Candidates<S: Simd> {
    block: usize,
    lanes: u16,
    triangles: I32<S>,
    /// The rasterizer's depth, `-z/w`.
    nearness: F32<S>,
}

/// One thread's working memory.
struct Merger<'a> {
    job: &'a MergeJob<'a>,
    positions: Box<SamplePositions>,
    batch: Box<Batch>,
    shaded: Box<Shaded>,
    /// For each block, the lanes at which the fragment function gave no colour.
    discarded: [u16; BLOCKS],
}

impl Merger<'_> {
    /// Tests, shades and blends `count` registers of candidates, in order.
    fn draw<S: Simd>(
        &mut self,
        count: usize,
        pixels: &mut TilePixels<'_>,
        candidates: impl Fn(usize) -> Candidates<S>,
    ) {
        shade_in_spans(count, &mut Merging { merger: self, pixels, candidates });
    }
}

struct Merging<'a, 'job, 'pixels, C> {
    merger: &'a mut Merger<'job>,
    pixels: &'a mut TilePixels<'pixels>,
    candidates: C,
}

impl<S: Simd, C: Fn(usize) -> Candidates<S>> FragmentWork<S> for Merging<'_, '_, '_, C> {
    #[inline(always)]
    fn fragments(&mut self) -> &mut Fragments {
        &mut self.merger.batch.fragments
    }

    /// Takes the lanes that are in the picture and pass the depth test.
    #[inline(always)]
    fn pack(&mut self, register: usize) -> u16 {
        let Candidates { block, lanes, triangles, nearness } = (self.candidates)(register);
        if lanes == 0 {
            return 0;
        }
        let (Merger { job, positions, batch, .. }, tile) = (&mut *self.merger, self.pixels.tile);
        let (inside, depths) = (positions.of::<S>(block), 0.0 - nearness);
        let [across, down] = unroll!(axis in 2 => inside[axis].lt((16 * tile.size[axis]) as f32));
        let held = F32::load(&self.pixels.block::<S>(block).depth);
        let chosen = lanes & (across & down & job.merge.depth.passes(depths, held)).bits();
        let positions = unroll!(axis in 2 => inside[axis] + (16 * tile.origin[axis]) as f32);
        batch.push(chosen, triangles, positions, depths);
        chosen
    }

    fn shade(&mut self) {
        let Merger { job, batch, shaded, .. } = self.merger;
        batch.find_barycentrics::<S>(&job.merge.geometry, &job.viewport);
        (job.merge.shade)(batch, shaded);
    }

    #[inline(always)]
    fn write(&mut self, register: usize, lanes: u16, start: usize) {
        let Merger { job, batch, shaded, discarded, .. } = self.merger;
        let (index, mode) = ((self.candidates)(register).block, job.merge.depth);
        let (block, (color, kept)) =
            (self.pixels.block::<S>(index), shaded.spread::<S>(start, lanes));
        let depth = F32::<S>::load_at(&batch.depths.0, start).expand(lanes);
        // It is tested again, since an earlier register of this span may have written the block.
        let written = kept & mode.passes(depth, F32::load(&block.depth));
        let color = job.merge.blend.apply(color, unroll!(i in 4 => F32::load(&block.color[i])));
        unroll!(i in 4 => color[i].store_where(written, &mut block.color[i]));
        depth.store_where(written & Mask::splat(mode == Depth::TestAndWrite), &mut block.depth);
        discarded[index] |= lanes & !kept.bits();
    }
}
