//! Every output of one tile, from one search for what it sees.

use std::sync::atomic::{AtomicBool, Ordering};

use super::canvas::Canvas;
use super::groups::{Groups, Layer};
use super::layers::Layers;
use super::passes::PassRecorder;
use super::peeling::Peeling;
use super::stamps::{Patch, StampLayout};
use super::visible::{SpanShader, Visible};
use crate::raster::{Pattern, Tile, Visibility};
use crate::render::buffers::TileBuffers;
use crate::render::draws::BinnedDraws;
use crate::scene::{Background, View};
use crate::shade::{Backdrop, Output};
use crate::simd::Simd;
use crate::tiles::{TileRows, TileWork};

/// What the tiles of one band share.
pub struct Painting<'a> {
    pub draws: BinnedDraws<'a>,
    pub camera: &'a View,
    pub pattern: &'static Pattern,
    pub background: Background,
    pub is_opaque: bool,
    /// Whether the tiles have any buffer but the colour. If so, the pattern is the pixel's centre.
    pub has_passes: bool,
    /// The passes look through blended surfaces that are less opaque than this.
    pub min_opacity: f32,
    /// Set when any sample of the colour sees a surface.
    pub has_surface: &'a AtomicBool,
}

impl<'b> TileWork<TileBuffers<'b>> for Painting<'_> {
    fn fill<S: Simd>(&self, tiles: &mut dyn Iterator<Item = TileBuffers<'b>>) {
        let (mut visible, mut layers) = (Visible::new(self.pattern), Layers::default());
        let mut passes = self.has_passes.then(|| PassRecorder::new(&self.draws, self.camera));
        let mut painter = Painter::<S> {
            painting: self,
            layout: StampLayout::new(self.pattern),
            groups: Groups::default(),
            shader: SpanShader::default(),
            canvas: Canvas::new(self.pattern.count()),
            backdrop: Backdrop::new(self.background, self.draws.lighting),
        };
        let mut has_surface = false;
        for mut buffers in tiles {
            let tile = buffers.tile;
            visible.find_opaque(&tile, &self.draws, &mut painter.shader);
            if let Some(color) = &mut buffers.color {
                has_surface |= painter.paint_tile(&tile, &mut visible, &mut layers, color);
            }
            if let Some(passes) = &mut passes {
                visible.make_blended_opaque(
                    &tile,
                    &self.draws,
                    self.min_opacity,
                    &mut painter.shader,
                );
                if let Some(base_color) = &mut buffers.base_color {
                    painter.paint_base_color(&tile, &visible.nearest, base_color);
                }
                passes.measure::<S>(&visible.nearest, &mut buffers);
                if let Some(normals) = &mut buffers.normals {
                    let Painter { layout, groups, shader, .. } = &mut painter;
                    passes.shade_normals(
                        &tile,
                        &visible.nearest,
                        (layout, groups, shader),
                        normals,
                    );
                }
            }
        }
        self.has_surface.fetch_or(has_surface, Ordering::Relaxed);
    }
}

/// One thread's working memory for colour.
struct Painter<'a, S: Simd> {
    painting: &'a Painting<'a>,
    layout: StampLayout,
    groups: Groups<S>,
    shader: SpanShader<S>,
    canvas: Canvas<S>,
    backdrop: Backdrop<'a, S>,
}

impl<S: Simd> Painter<'_, S> {
    /// Paints the blended surfaces from the front, then the opaque ones, then the background.
    /// Returns whether there was any surface.
    fn paint_tile(
        &mut self,
        tile: &Tile,
        visible: &mut Visible,
        layers: &mut Layers,
        color: &mut TileRows<'_, [u8; 4]>,
    ) -> bool {
        let Painting { draws, is_opaque, .. } = self.painting;
        let is_listed = visible.list_blended::<S>(tile, draws);
        let is_layered = is_listed && !visible.blended.list.is_empty();
        if is_layered {
            layers.bucket(&visible.blended);
        }
        let mut has_surface = false;
        for patch in Patch::all(tile) {
            self.canvas.start(patch, color);
            if is_layered {
                let count = layers.stack::<S>(patch, &self.layout, &visible.blended);
                (0..count).for_each(|rank| self.paint(patch, layers.layer(rank), Output::Color));
            } else if !is_listed {
                let mut peeling = Peeling::new(patch);
                while let Some(count) = peeling.next::<S>(draws, &self.layout, visible, layers) {
                    (0..count)
                        .for_each(|rank| self.paint(patch, layers.layer(rank), Output::Color));
                }
            }
            if visible.nearest.touches(patch.blocks()) {
                self.paint(patch, &visible.nearest, Output::Color);
            }
            self.canvas.resolve(patch, &self.layout, &mut self.backdrop, *is_opaque, color);
            has_surface |= !self.canvas.is_blank();
        }
        has_surface
    }

    /// Paints the surfaces that the passes see with no light, on a clear background.
    fn paint_base_color(
        &mut self,
        tile: &Tile,
        nearest: &Visibility,
        color: &mut TileRows<'_, [u8; 4]>,
    ) {
        let mut backdrop = Backdrop::new(Background::Transparent, self.painting.draws.lighting);
        for patch in Patch::all(tile) {
            self.canvas.start(patch, color);
            if nearest.touches(patch.blocks()) {
                self.paint(patch, nearest, Output::OpaqueBase);
            }
            self.canvas.resolve(patch, &self.layout, &mut backdrop, false, color);
        }
    }

    /// Shades one layer of a patch, and puts it behind those that came before.
    fn paint(&mut self, patch: Patch<'_>, layer: impl Layer, output: Output) {
        self.groups.find(patch, &self.layout, layer);
        match self.layout.pattern.count() {
            1 => self.shade::<1>(patch, output),
            4 => self.shade::<4>(patch, output),
            8 => self.shade::<8>(patch, output),
            _ => self.shade::<16>(patch, output),
        }
    }

    fn shade<const N: usize>(&mut self, patch: Patch<'_>, output: Output) {
        self.groups.shade::<N>(
            (patch, &self.layout),
            (&self.painting.draws, &mut self.shader, output),
            #[inline(always)]
            |piece, samples, color| self.canvas.add::<N>(piece.stamp(), samples, color),
        );
    }
}
