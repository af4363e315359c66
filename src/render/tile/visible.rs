//! Finding what each sample of a tile sees.

use crate::raster::{Hits, Pattern, Rasterizer, SamplePositions, Tile, Visibility};
use crate::render::draws::{BinnedDraws, DrawItem};
use crate::scene::Alpha;
use crate::shade::{Lighting, Output, Shader};
use crate::simd::{F32, I32, Mask, Simd, unroll};
use crate::tiles::{Colors, Fragments};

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

/// What is done with surfaces that blend.
#[derive(Clone, Copy, PartialEq)]
pub enum Blended {
    /// They go in [`Visible::translucent`].
    Listed,
    /// They hide what is behind them, as any other does.
    Solid,
}

pub struct Visible {
    rasterizer: Rasterizer,
    /// The nearest surface that hides what is behind it.
    pub nearest: Visibility,
    /// Every sample in front of that which a blending surface covers, in no order.
    pub translucent: Hits,
    masked: Hits,
}

impl Visible {
    pub fn new(pattern: &Pattern) -> Self {
        Self {
            rasterizer: Rasterizer::new(pattern),
            nearest: Visibility::default(),
            translucent: Hits::default(),
            masked: Hits::default(),
        }
    }

    pub fn find<S: Simd>(
        &mut self,
        tile: &Tile,
        view: &BinnedDraws<'_>,
        blended: Blended,
        shading: &mut SpanShader<S>,
    ) {
        let Self { rasterizer, nearest, translucent, masked } = self;
        nearest.clear::<S>();
        translucent.clear();
        let mut waiting = Vec::new();
        for entry in view.bins.of(tile) {
            if entry.is_hidden::<S>(nearest) {
                continue;
            }
            let item = view.draws[entry.index];
            match item.surface.material.alpha {
                Alpha::Blend if blended == Blended::Listed => waiting.push(entry),
                Alpha::Mask(cutoff) => {
                    rasterizer.for_each_cluster::<S>(
                        tile,
                        &item.raster,
                        entry,
                        nearest,
                        |coverage, nearest| {
                            masked.clear();
                            coverage.collect::<S>(nearest, masked);
                            let mask = CutOut {
                                tile,
                                positions: coverage.positions,
                                item,
                                lighting: view.lighting,
                                cutoff,
                            };
                            mask.write(masked, shading, nearest);
                        },
                    );
                }
                _ => rasterizer.draw::<S>(tile, &item.raster, entry, nearest),
            }
        }
        for entry in waiting {
            let draw = &view.draws[entry.index].raster;
            rasterizer.for_each_cluster::<S>(tile, draw, entry, nearest, |coverage, nearest| {
                coverage.collect::<S>(nearest, translucent);
            });
        }
    }
}

/// A surface with an alpha mask.
struct CutOut<'a> {
    tile: &'a Tile,
    positions: &'a SamplePositions,
    item: &'a DrawItem<'a>,
    lighting: &'a Lighting,
    cutoff: f32,
}

impl CutOut<'_> {
    /// Tests alpha at each sample rather than each pixel, so that a cut edge is antialiased too.
    fn write<S: Simd>(&self, hits: &Hits, shading: &mut SpanShader<S>, nearest: &mut Visibility) {
        let origin = self.tile.origin.map(|pixel| (16 * pixel) as f32);
        S::vectorize(
            #[inline(always)]
            move || {
                let mut done = 0;
                while done < hits.list.len() {
                    let first = done;
                    shading.fragments.clear();
                    for hit in &hits.list[first..] {
                        if !shading.fragments.has_room(hit.samples) {
                            break;
                        }
                        done += 1;
                        let position = self.positions.of::<S>(hit.block.into());
                        let position = unroll!(axis in 2 => position[axis] + origin[axis]);
                        shading.fragments.push(hit.samples, I32::splat(hit.triangle), position);
                    }
                    shading.run(Output::Base, self.item, self.lighting);
                    let mut start = 0;
                    for (hit, depth) in hits.list[first..done].iter().zip(&hits.depths[first..]) {
                        let [.., alpha] = shading.colors.spread::<S>(start, hit.samples);
                        let kept = Mask::from_bits(hit.samples) & alpha.ge(self.cutoff);
                        let block = &mut nearest.blocks_mut()[usize::from(hit.block)];
                        block.keep_nearer(kept, F32::load(depth), hit.draw, hit.triangle);
                        start += hit.samples.count_ones() as usize;
                    }
                }
            },
        );
    }
}
