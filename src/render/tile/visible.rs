//! Finding what each sample of a tile sees.

use super::sieve::{self, Sieve};
use crate::raster::{
    BinEntry, Coverage, Hits, MOST_HITS, Pattern, Rasterizer, SamplePositions, Tile, Visibility,
};
use crate::render::draws::{BinnedDraws, DrawItem};
use crate::scene::{Alpha, Instance};
use crate::shade::{Lighting, Output, Shader};
use crate::simd::{F32, I32, Mask, Simd, unroll};
use crate::tiles::{Colors, FragmentWork, Fragments, shade_in_spans};

/// The shader, with its input and output.
#[derive(Default)]
pub struct SpanShader<S: Simd> {
    shader: Box<Shader<S>>,
    pub fragments: Fragments,
    pub colors: Colors,
}

impl<S: Simd> SpanShader<S> {
    pub fn run(&mut self, output: Output, item: &DrawItem<'_>, lighting: &Lighting) {
        self.shader.run(output, &item.surface, lighting, &mut self.fragments, &mut self.colors);
    }
}

/// One thread's answer to what a tile sees, and the working memory for finding it.
pub struct Visible {
    rasterizer: Rasterizer,
    /// The nearest surface that hides what is behind it.
    pub nearest: Visibility,
    /// Every sample in front of that which a blended surface covers, in no order.
    pub blended: Hits,
    /// The tile's blended draws, which wait until the opaque ones can hide them.
    waiting: Vec<BinEntry>,
    masked: Hits,
}

impl Visible {
    pub fn new(pattern: &Pattern) -> Self {
        Self {
            rasterizer: Rasterizer::new(pattern),
            nearest: Visibility::default(),
            blended: Hits::default(),
            waiting: Vec::new(),
            masked: Hits::default(),
        }
    }

    /// Starts a tile, and fills `nearest` from all but its blended draws.
    pub fn find_opaque<S: Simd>(
        &mut self,
        tile: &Tile,
        draws: &BinnedDraws<'_>,
        shader: &mut SpanShader<S>,
    ) {
        self.find_sifted(tile, draws, shader, Sieve::default());
    }

    /// The same, from only the surfaces that get through `sieve`.
    pub fn find_sifted<S: Simd>(
        &mut self,
        tile: &Tile,
        draws: &BinnedDraws<'_>,
        shader: &mut SpanShader<S>,
        sieve: Sieve<'_>,
    ) {
        self.nearest.clear::<S>();
        self.waiting.clear();
        for entry in draws.bins.of(tile) {
            if entry.is_hidden::<S>(&self.nearest) {
                continue;
            }
            let item = draws.items[entry.index];
            match item.surface.material.alpha {
                _ if !sieve.takes(item.surface.material) => {}
                Alpha::Opaque if sieve.front.is_some() => {
                    let Self { rasterizer, nearest, masked, .. } = self;
                    let sift = |coverage: Coverage<'_>, nearest: &mut Visibility| {
                        masked.clear();
                        coverage.collect::<S>(nearest, masked);
                        sieve.narrow::<S>(masked);
                        sieve::keep_nearer::<S>(masked, nearest);
                    };
                    rasterizer.for_each_cluster::<S>(tile, &item.raster, entry, nearest, sift);
                }
                Alpha::Opaque => {
                    self.rasterizer.draw::<S>(tile, &item.raster, entry, &mut self.nearest)
                }
                Alpha::Blend => self.waiting.push(entry),
                Alpha::Mask(cutoff) => self.draw_masked(tile, draws, entry, cutoff, shader, sieve),
            }
        }
    }

    /// Draws one entry into `nearest`, wherever its opacity is at least `cutoff`.
    fn draw_masked<S: Simd>(
        &mut self,
        tile: &Tile,
        draws: &BinnedDraws<'_>,
        entry: BinEntry,
        cutoff: f32,
        shader: &mut SpanShader<S>,
        sieve: Sieve<'_>,
    ) {
        let Self { rasterizer, nearest, masked, .. } = self;
        let (item, lighting) = (draws.items[entry.index], draws.lighting);
        let test = |coverage: Coverage<'_>, nearest: &mut Visibility| {
            masked.clear();
            coverage.collect::<S>(nearest, masked);
            sieve.narrow::<S>(masked);
            let (positions, hits, shader) = (coverage.positions, &*masked, &mut *shader);
            let mut test =
                AlphaTest { tile, positions, item, lighting, cutoff, hits, shader, nearest };
            shade_in_spans(hits.list.len(), &mut test);
        };
        rasterizer.for_each_cluster::<S>(tile, &item.raster, entry, nearest, test);
    }

    /// Fills `blended`. Returns false, with only some of the hits, if there are too many to hold.
    pub fn list_blended<S: Simd>(&mut self, tile: &Tile, draws: &BinnedDraws<'_>) -> bool {
        let Self { rasterizer, nearest, blended, waiting, .. } = self;
        blended.clear();
        waiting.iter().all(|&entry| {
            let draw = &draws.items[entry.index].raster;
            rasterizer.for_each_cluster::<S>(tile, draw, entry, nearest, |coverage, nearest| {
                if blended.list.len() <= MOST_HITS {
                    coverage.collect::<S>(nearest, blended);
                }
            });
            blended.list.len() <= MOST_HITS
        })
    }

    /// Hands over each cluster of the blended draws that `back` does not hide.
    pub fn for_each_blended<S: Simd>(
        &mut self,
        tile: &Tile,
        draws: &BinnedDraws<'_>,
        back: &mut Visibility,
        mut take: impl FnMut(Coverage<'_>, &mut Visibility),
    ) {
        for &entry in &self.waiting {
            let draw = &draws.items[entry.index].raster;
            self.rasterizer.for_each_cluster::<S>(tile, draw, entry, back, &mut take);
        }
    }

    /// Draws the scene's blended surfaces into `nearest` too, as the passes see them.
    pub fn make_blended_opaque<S: Simd>(
        &mut self,
        tile: &Tile,
        draws: &BinnedDraws<'_>,
        min_opacity: f32,
        shader: &mut SpanShader<S>,
    ) {
        for index in 0..self.waiting.len() {
            let entry = self.waiting[index];
            let item = draws.items[entry.index];
            if item.surface.instance.id == Instance::NO_OBJECT {
                continue;
            }
            if min_opacity > 0.0 {
                self.draw_masked(tile, draws, entry, min_opacity, shader, Sieve::default());
            } else {
                self.rasterizer.draw::<S>(tile, &item.raster, entry, &mut self.nearest);
            }
        }
    }
}

/// Writes the hits of a surface with an alpha mask to `nearest`, where they are not cut out. Alpha
/// is tested at each sample rather than each pixel, so that a cut edge is antialiased too.
struct AlphaTest<'a, S: Simd> {
    tile: &'a Tile,
    positions: &'a SamplePositions,
    item: &'a DrawItem<'a>,
    lighting: &'a Lighting,
    cutoff: f32,
    hits: &'a Hits,
    shader: &'a mut SpanShader<S>,
    nearest: &'a mut Visibility,
}

impl<S: Simd> FragmentWork<S> for AlphaTest<'_, S> {
    #[inline(always)]
    fn fragments(&mut self) -> &mut Fragments {
        &mut self.shader.fragments
    }

    #[inline(always)]
    fn pack(&mut self, register: usize) -> u16 {
        let hit = self.hits.list[register];
        let inside = self.positions.of::<S>(hit.block.into());
        let position = unroll!(axis in 2 => inside[axis] + (16 * self.tile.origin[axis]) as f32);
        self.shader.fragments.push(hit.samples, I32::splat(hit.triangle), position);
        hit.samples
    }

    fn shade(&mut self) {
        self.shader.run(Output::Base, self.item, self.lighting);
    }

    #[inline(always)]
    fn write(&mut self, register: usize, lanes: u16, start: usize) {
        let (hit, depth) = (self.hits.list[register], F32::load(&self.hits.depths[register]));
        let [.., alpha] = self.shader.colors.spread::<S>(start, lanes);
        let kept = Mask::from_bits(lanes) & alpha.ge(self.cutoff);
        let block = &mut self.nearest.blocks_mut()[usize::from(hit.block)];
        block.keep_nearer(kept, depth, hit.draw, hit.triangle);
    }
}
