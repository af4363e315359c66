//! The colour of one tile, from its draws to its bytes.

use std::sync::atomic::{AtomicBool, Ordering};

use super::canvas::Canvas;
use super::groups::{Groups, Layer};
use super::layers::Layers;
use super::stamps::{Patch, StampLayout};
use super::visible::{Blended, SpanShader, Visible};
use crate::raster::Pattern;
use crate::render::draws::BinnedDraws;
use crate::scene::Background;
use crate::shade::{Backdrop, Output};
use crate::simd::Simd;
use crate::tiles::{Target, Work};

/// The colour pass of one band.
pub struct Painting<'a> {
    pub view: BinnedDraws<'a>,
    pub background: Background,
    pub is_opaque: bool,
    /// Set when any sample sees a surface.
    pub has_surface: &'a AtomicBool,
}

impl Work for Painting<'_> {
    type Pixel = [u8; 4];

    fn fill<'a, S: Simd>(
        &self,
        pattern: &'static Pattern,
        targets: impl Iterator<Item = Target<'a, [u8; 4]>>,
    ) {
        let (mut visible, mut layers) = (Visible::new(pattern), Layers::default());
        let mut backdrop = Backdrop::new(self.background, self.view.lighting);
        let mut painter = Painter::<S> {
            view: &self.view,
            layout: StampLayout::new(pattern),
            groups: Groups::default(),
            shading: SpanShader::default(),
            canvas: Canvas::new(pattern.count()),
        };
        let mut has_surface = false;
        for mut target in targets {
            let tile = target.tile;
            visible.find(&tile, &self.view, Blended::Listed, &mut painter.shading);
            let is_layered = !visible.translucent.list.is_empty();
            if is_layered {
                layers.bucket(&visible.translucent);
            }
            for patch in Patch::all(&tile) {
                painter.canvas.start(patch, &mut target);
                if is_layered {
                    for rank in 0..layers.stack::<S>(patch, &painter.layout, &visible.translucent) {
                        painter.paint(patch, layers.layer(rank));
                    }
                }
                if visible.nearest.touches(patch.blocks()) {
                    painter.paint(patch, &visible.nearest);
                }
                painter.canvas.resolve(
                    patch,
                    &painter.layout,
                    &mut backdrop,
                    self.is_opaque,
                    &mut target,
                );
                has_surface |= !painter.canvas.is_blank();
            }
        }
        self.has_surface.fetch_or(has_surface, Ordering::Relaxed);
    }
}

struct Painter<'a, S: Simd> {
    view: &'a BinnedDraws<'a>,
    layout: StampLayout,
    groups: Groups<S>,
    shading: SpanShader<S>,
    canvas: Canvas<S>,
}

impl<S: Simd> Painter<'_, S> {
    /// Shades one layer of a patch, and puts it behind those that came before.
    fn paint(&mut self, patch: Patch<'_>, layer: impl Layer) {
        self.groups.find(patch, &self.layout, layer);
        for mut pieces in self.groups.iter() {
            let item = self.view.draws[pieces[0].draw()];
            while !pieces.is_empty() {
                let packed =
                    self.groups.pack(patch, &self.layout, &mut pieces, &mut self.shading.fragments);
                self.shading.run(Output::Color, item, self.view.lighting);
                self.canvas.add(&self.groups, packed, &self.shading.colors);
            }
        }
    }
}
