//! One tile of what lies behind the nearest glass, or of the plain scene where there is none.
//!
//! What is in front of the glass is peeled away, so that refraction cannot show it a second time.

use super::canvas::Canvas;
use super::groups::{Groups, Layer};
use super::layers::Layers;
use super::peeling::Peeling;
use super::sieve::Sieve;
use super::stamps::{Patch, STAMP, STAMPS, StampLayout, stamp_origin};
use super::visible::{SpanShader, Visible};
use crate::raster::{BlockSamples, NO_DRAW, Pattern, Tile};
use crate::render::draws::BinnedDraws;
use crate::scene::Background;
use crate::shade::{Backdrop, Output};
use crate::simd::{F32, LANES, Lanes, Simd, unroll};
use crate::texture::texel::{Radiant, Texel, Translucent};
use crate::tiles::{TileRows, TileWork};

/// The words of a [`Radiant`] texel of light, and then of a [`Translucent`] one that is shown as it is.
pub type SceneryTexel = [i32; 3];

/// What the tiles share.
pub struct SceneryPainting<'a> {
    pub draws: BinnedDraws<'a>,
    pub background: Background,
}

impl SceneryPainting<'_> {
    /// Refraction may magnify an edge, so it is antialiased even in a picture that is not.
    pub const PATTERN: &'static Pattern = Pattern::FOUR;
}

impl<'b> TileWork<(Tile, TileRows<'b, SceneryTexel>)> for SceneryPainting<'_> {
    fn fill<S: Simd>(&self, tiles: &mut dyn Iterator<Item = (Tile, TileRows<'b, SceneryTexel>)>) {
        let (mut visible, mut layers) = (Visible::new(Self::PATTERN), Layers::default());
        let mut painter = SceneryPainter::<S> {
            painting: self,
            layout: StampLayout::new(Self::PATTERN),
            groups: Groups::default(),
            shader: SpanShader::default(),
            canvases: [(); 2].map(|()| Canvas::new(Self::PATTERN.count())),
            backdrop: Backdrop::new(self.background, self.draws.lighting),
        };
        let mut front = Vec::new();
        for (tile, mut texels) in tiles {
            let has_glass = painter.find_glass(&tile, &mut visible, &mut front);
            // Glass behind glass needs a scenery of its own to show.
            let is_glass = self.draws.lighting.scenery.is_none().then_some(false);
            let sieve = Sieve { is_glass, front: has_glass.then_some(&front) };
            painter.paint_tile((&tile, sieve), &mut visible, &mut layers, &mut texels);
        }
    }
}

/// One thread's working memory.
struct SceneryPainter<'a, S: Simd> {
    painting: &'a SceneryPainting<'a>,
    layout: StampLayout,
    groups: Groups<S>,
    shader: SpanShader<S>,
    /// For the light, and for what is shown as it is.
    canvases: [Canvas<S>; 2],
    backdrop: Backdrop<'a, S>,
}

impl<S: Simd> SceneryPainter<'_, S> {
    /// Fills `front` with the nearest glass, unless there is none in the tile. A sample that has none
    /// gets a surface that everything is behind.
    fn find_glass(
        &mut self,
        tile: &Tile,
        visible: &mut Visible,
        front: &mut Vec<BlockSamples>,
    ) -> bool {
        let (draws, sieve) = (&self.painting.draws, Sieve { is_glass: Some(true), front: None });
        visible.find_sifted(tile, draws, &mut self.shader, sieve);
        visible.make_blended_opaque(tile, draws, 0.0, &mut self.shader);
        if !Patch::all(tile).any(|patch| visible.nearest.touches(patch.blocks())) {
            return false;
        }
        front.clear();
        front.extend(visible.nearest.blocks());
        for BlockSamples { depth, draw, .. } in front {
            for (depth, &draw) in depth.iter_mut().zip(draw.iter()) {
                *depth = if draw == NO_DRAW { f32::INFINITY } else { *depth };
            }
        }
        true
    }

    fn paint_tile(
        &mut self,
        (tile, sieve): (&Tile, Sieve<'_>),
        visible: &mut Visible,
        layers: &mut Layers,
        texels: &mut TileRows<'_, SceneryTexel>,
    ) {
        let draws = &self.painting.draws;
        visible.find_sifted(tile, draws, &mut self.shader, sieve);
        let is_listed = visible.list_blended::<S>(tile, draws);
        sieve.narrow::<S>(&mut visible.blended);
        layers.bucket(&visible.blended);
        for patch in Patch::all(tile) {
            self.canvases.iter_mut().for_each(Canvas::clear);
            if is_listed {
                let count = layers.stack::<S>(patch, &self.layout, &visible.blended);
                (0..count).for_each(|rank| self.paint(patch, layers.layer(rank)));
            } else {
                let behind = |front: &[_]| Peeling::behind(patch, front.to_vec());
                let mut peeling = sieve.front.map_or_else(|| Peeling::new(patch), behind);
                while let Some(count) = peeling.next::<S>(draws, &self.layout, visible, layers) {
                    (0..count).for_each(|rank| self.paint(patch, layers.layer(rank)));
                }
            }
            self.paint(patch, &visible.nearest);
            (0..STAMPS).for_each(|stamp| self.write(patch, stamp, texels));
        }
    }

    fn paint(&mut self, patch: Patch<'_>, layer: impl Layer) {
        self.groups.find(patch, &self.layout, layer);
        self.shade(patch);
    }

    fn shade(&mut self, patch: Patch<'_>) {
        const SAMPLES: usize = SceneryPainting::PATTERN.offsets.len();
        for (canvas, output) in self.canvases.iter_mut().zip([Output::Light, Output::Display]) {
            self.groups.shade::<SAMPLES>(
                (patch, &self.layout),
                (&self.painting.draws, &mut self.shader, output),
                #[inline(always)]
                |piece, samples, color| canvas.add::<SAMPLES>(piece.stamp(), samples, color),
            );
        }
    }

    fn write(&mut self, patch: Patch<'_>, stamp: usize, texels: &mut TileRows<'_, SceneryTexel>) {
        let ((light, display), [left, top]) = (self.resolve(patch, stamp), stamp_origin(stamp));
        for pixel in 0..LANES {
            let row = texels.row(patch.origin[1] + top + pixel / STAMP);
            if let Some(words) = row.get_mut(patch.origin[0] + left + pixel % STAMP) {
                let lane = self.layout.lanes[pixel] as usize % LANES;
                Radiant::new(unroll!(i in 3 => light[i][lane])).write(words);
                let codes = unroll!(i in 4 => Translucent::code(display[i][lane]));
                Translucent::pack(codes).write(&mut words[Radiant::WORDS..]);
            }
        }
    }

    /// A stamp's light, with the environment behind it if that is the background, and the rest.
    fn resolve(&mut self, patch: Patch<'_>, stamp: usize) -> ([Lanes<f32>; 3], [Lanes<f32>; 4]) {
        S::vectorize(
            #[inline(always)]
            move || {
                let (mut light, open) = self.canvases[0].so_far(stamp);
                let ([r, g, b], mut clear) = self.canvases[1].so_far(stamp);
                if self.painting.background == Background::Environment {
                    let corners = patch.corners::<S>(&self.layout, stamp);
                    let behind = self.backdrop.light(unroll!(axis in 2 => corners[axis] + 8.0));
                    light = unroll!(i in 3 => behind[i].mul_add(open, light[i]));
                    clear = F32::splat(0.0);
                }
                let display = unroll!(i in 4 => [r, g, b, 1.0 - clear][i].clamp(0.0, 1.0).lanes());
                (unroll!(i in 3 => light[i].lanes()), display)
            },
        )
    }
}
