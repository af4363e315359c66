//! Depth testing, shading and blending, with the result of drawing the triangles one by one.

use super::batch::{Batch, Shaded};
use super::framebuffer::{BLOCKS, Framebuffer, TilePixels};
use super::geometry::{Geometry, Prepared, TileRasterizer};
use super::{Blend, Depth};
use crate::raster::{Hits, NO_DRAW, Pattern, SamplePositions, Viewport, Visibility};
use crate::simd::{F32, I32, Kernel, Mask, Simd, unroll};
use crate::tiles::share_out;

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
        self.geometry.prepare(viewport.size, |mesh| {
            let tiles = framebuffer.tiles().filter(|pixels| mesh.reaches(&pixels.tile));
            share_out(tiles.collect(), |tiles| {
                simd.run(MergeKernel { merge: self, mesh, viewport, tiles })
            });
        });
    }
}

struct MergeKernel<'a, 'b> {
    merge: &'a Merge<'a>,
    mesh: &'a Prepared<'a>,
    viewport: Viewport,
    tiles: &'a mut dyn Iterator<Item = TilePixels<'b>>,
}

impl Kernel for MergeKernel<'_, '_> {
    type Output = ();

    fn run<S: Simd>(self) {
        let Self { merge, mesh, viewport, tiles } = self;
        let (mut coverage, mut queue) = (TileRasterizer::new(mesh), Queue::new(merge, viewport));
        for mut pixels in tiles {
            let tile = pixels.tile;
            let mut open = [u16::MAX; BLOCKS];
            if merge.blend == Blend::Replace && merge.depth == Depth::TestAndWrite {
                // Only the nearest triangle can show, so it alone is shaded. Where it is discarded,
                // the others get their turns after all.
                queue.discarded = [0; BLOCKS];
                queue.draw_nearest::<S>(coverage.nearest::<S>(&tile), &mut pixels);
                open = queue.discarded;
            }
            if open != [0; BLOCKS] {
                queue.draw_in_order::<S>(coverage.all::<S>(&tile), &open, &mut pixels);
            }
        }
    }
}

/// Gathers fragments until there are enough to shade.
struct Queue<'a> {
    merge: &'a Merge<'a>,
    viewport: Viewport,
    positions: Box<SamplePositions>,
    batch: Box<Batch>,
    shaded: Box<Shaded>,
    /// The block and the lanes that each stretch of the batch came from.
    pieces: Vec<(usize, u16)>,
    /// For each block, the lanes at which the fragment function gave no colour.
    discarded: [u16; BLOCKS],
}

impl<'a> Queue<'a> {
    fn new(merge: &'a Merge<'a>, viewport: Viewport) -> Self {
        let positions = Box::new(SamplePositions::new(Pattern::CENTRE));
        let (batch, shaded, pieces) = Default::default();
        Self { merge, viewport, positions, batch, shaded, pieces, discarded: [0; BLOCKS] }
    }

    fn draw_nearest<S: Simd>(&mut self, nearest: &Visibility, pixels: &mut TilePixels<'_>) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (block, surfaces) in nearest.blocks().iter().enumerate() {
                    let covered = I32::<S>::load(&surfaces.draw).gt(NO_DRAW).bits();
                    let (triangles, depths) =
                        (I32::load(&surfaces.triangle), F32::load(&surfaces.depth));
                    self.add::<S>((block, covered), triangles, depths, pixels);
                }
                self.flush::<S>(pixels);
            },
        );
    }

    /// Draws the hits in the order of their triangles, in the lanes of each block that are `open`.
    fn draw_in_order<S: Simd>(
        &mut self,
        hits: &Hits,
        open: &[u16; BLOCKS],
        pixels: &mut TilePixels<'_>,
    ) {
        let mut order: Vec<_> = hits.list.iter().zip(&hits.depths).collect();
        order.sort_by_key(|(hit, _)| hit.triangle);
        S::vectorize(
            #[inline(always)]
            move || {
                for (hit, depths) in order {
                    let block = usize::from(hit.block);
                    let (triangles, depths) = (I32::splat(hit.triangle), F32::load(depths));
                    self.add::<S>((block, hit.samples & open[block]), triangles, depths, pixels);
                }
                self.flush::<S>(pixels);
            },
        );
    }

    /// Queues the covered lanes of a block that are in the image and pass the depth test.
    #[inline(always)]
    fn add<S: Simd>(
        &mut self,
        (block, covered): (usize, u16),
        triangles: I32<S>,
        nearness: F32<S>,
        pixels: &mut TilePixels<'_>,
    ) {
        if covered == 0 {
            return;
        }
        let (tile, inside, depths) = (pixels.tile, self.positions.of::<S>(block), 0.0 - nearness);
        let [across, down] = unroll!(axis in 2 => inside[axis].lt((16 * tile.size[axis]) as f32));
        let passes = self.merge.depth.passes(depths, F32::load(&pixels.block::<S>(block).depth));
        let chosen = covered & (across & down & passes).bits();
        if chosen == 0 {
            return;
        }
        if !self.batch.fragments.has_room(chosen) {
            self.flush::<S>(pixels);
        }
        let positions = unroll!(axis in 2 => inside[axis] + (16 * tile.origin[axis]) as f32);
        self.batch.push(chosen, triangles, positions, depths);
        self.pieces.push((block, chosen));
    }

    /// Shades the batch, and writes it.
    fn flush<S: Simd>(&mut self, pixels: &mut TilePixels<'_>) {
        let Merge { ref geometry, depth: mode, blend, shade } = *self.merge;
        self.batch.find_barycentrics::<S>(geometry, &self.viewport);
        shade(&self.batch, &mut self.shaded);
        S::vectorize(
            #[inline(always)]
            move || {
                let mut start = 0;
                for (index, chosen) in self.pieces.drain(..) {
                    let (block, (color, kept)) =
                        (pixels.block::<S>(index), self.shaded.spread::<S>(start, chosen));
                    let depth = F32::<S>::load_at(&self.batch.depths.0, start).expand(chosen);
                    // It is tested again, since an earlier piece of this batch may have written it.
                    let written = kept & mode.passes(depth, F32::load(&block.depth));
                    let color = blend.apply(color, unroll!(i in 4 => F32::load(&block.color[i])));
                    unroll!(i in 4 => color[i].store_where(written, &mut block.color[i]));
                    depth.store_where(
                        written & Mask::splat(mode == Depth::TestAndWrite),
                        &mut block.depth,
                    );
                    self.discarded[index] |= chosen & !kept.bits();
                    start += chosen.count_ones() as usize;
                }
                self.batch.fragments.clear();
            },
        );
    }
}
