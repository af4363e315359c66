//! Depths as a light sees them, drawn a page at a time by the rasterizer that draws the picture.
//!
//! Nothing is clipped, so a lamp needs no near plane and a sun needs no bounds.

mod casters;
mod environment;

use std::sync::{Mutex, PoisonError};

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use self::casters::{Caster, Casters};
pub use self::environment::{BEAMS, BeamCache};
use super::draws::{BinnedDraws, DrawItem};
use super::tile::{SpanShader, Visible};
use crate::raster::{BLOCK_SIDE, Bins, Faces, Pattern, TILE_BLOCKS, Tile, Visibility};
use crate::scene::{Environment, Instance, Pose, Scene, View};
use crate::shade::{DrawDepths, Lighting, PAGE, PageView, Shadows};
use crate::simd::{Kernel, Simd, SimdPath};

const SIZE: [u32; 2] = [PAGE as u32; 2];
const TILE: Tile = Tile { pattern: Pattern::CENTRE, image: SIZE, origin: [0; 2], size: SIZE };
const _: () = assert!(PAGE == TILE_BLOCKS * BLOCK_SIDE);

/// The shadows of a posed scene's lights. No page is drawn yet.
pub fn shadows(simd: SimdPath, pose: &Pose<'_>, size: [u32; 2]) -> Shadows {
    Shadows::new(pose, size, casters(simd, pose.instances.iter(), &pose.view))
}

/// Whether an instance casts shadows and has bounds, to which a depth map can be fitted.
pub fn is_solid(instance: &Instance<'_>) -> bool {
    let mesh = instance.mesh.data();
    !(instance.is_stroke() || instance.decal || mesh.triangles.is_empty() || mesh.w.contains(&0.0))
}

/// The depth of the nearest caster at each texel of a square of whole pages, row by row, or minus
/// infinity. In the grid, x and y count texels, and z is the depth.
pub fn depth_map(casters: &dyn DrawDepths, grid_from_local: DMat4, side: usize) -> Vec<f32> {
    let (across, half) = (side / PAGE, (PAGE / 2) as f64);
    let draw = |index: usize| {
        let middle = [index % across, index / across].map(|page| (page * PAGE) as f64 + half);
        let clip_from_local = DMat4::from_scale(DVec3::new(1.0 / half, -1.0 / half, 1.0))
            * DMat4::from_translation(-DVec3::new(middle[0], middle[1], 0.0))
            * grid_from_local;
        casters.draw(&PageView { clip_from_local, nearest: f64::INFINITY, left_out: None })
    };
    let pages: Vec<_> = (0..across * across).into_par_iter().map(draw).collect();
    let mut depths = Vec::with_capacity(side * side);
    for (y, pages) in pages.chunks(across).flat_map(|pages| (0..PAGE).map(move |y| (y, pages))) {
        for page in pages {
            match page {
                Some(page) => depths.extend_from_slice(&page[y * PAGE..][..PAGE]),
                None => depths.extend([f32::NEG_INFINITY; PAGE]),
            }
        }
    }
    depths
}

/// Those of `instances` that cast shadows, ready to be drawn in the local space of `view`.
pub fn casters<'a>(
    simd: SimdPath,
    instances: impl Iterator<Item = &'a Instance<'a>>,
    view: &View,
) -> Box<dyn DrawDepths> {
    // Cut-outs go through the shader, which needs only the picture's size from this.
    let mut dark = Scene { environment: Some(Environment::default()), ..Scene::default() };
    dark.image.size = SIZE;
    let empty = Pose { view: *view, instances: Vec::new(), lights: Vec::new() };
    let lighting = Lighting::new(&dark, &empty);
    simd.run(ShadowScene { casters: Casters::new(instances, view), camera: *view, lighting })
}

struct ShadowScene {
    casters: Casters,
    camera: View,
    lighting: Lighting,
}

impl Kernel for ShadowScene {
    type Output = Box<dyn DrawDepths>;

    fn run<S: Simd>(self) -> Self::Output {
        Box::new(PageRenderer::<S> { scene: self, idle: Mutex::default() })
    }
}

struct PageRenderer<S: Simd> {
    scene: ShadowScene,
    /// Working memory that no thread is using.
    idle: Mutex<Vec<(Visible, SpanShader<S>)>>,
}

impl<S: Simd> DrawDepths for PageRenderer<S> {
    fn draw(&self, page: &PageView) -> Option<Vec<f32>> {
        let ShadowScene { casters, camera, lighting } = &self.scene;
        let depth_range = [f64::NEG_INFINITY, page.nearest];
        let view = View { clip_from_local: page.clip_from_local, depth_range, ..*camera };
        let found = casters.within(&view.clip_from_local).into_iter();
        let instances: Vec<_> =
            found.filter(|one| Some(one.part) != page.left_out).map(Caster::instance).collect();
        // A surface blocks light from either side, even if only one is ever seen.
        let draws: Vec<_> = instances
            .iter()
            .filter_map(|one| DrawItem::new(one, &view, Faces::Both, SIZE))
            .collect();
        if draws.is_empty() {
            return None;
        }
        let bins = Bins::of_one_tile(draws.iter().map(|item| &item.raster));
        let binned = BinnedDraws { items: draws.iter().collect(), bins, lighting };

        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let (mut visible, mut shader) =
            spare.unwrap_or_else(|| (Visible::new(TILE.pattern), SpanShader::default()));
        visible.find_opaque(&TILE, &binned, &mut shader);
        let depths = rows(&visible.nearest);
        idle().push((visible, shader));
        depths
    }
}

/// A tile's depths row by row, unless it is empty.
fn rows(visibility: &Visibility) -> Option<Vec<f32>> {
    let blocks = visibility.blocks();
    blocks.iter().find(|block| block.depth.0 != [f32::NEG_INFINITY; BLOCK_SIDE * BLOCK_SIDE])?;
    let mut rows = Vec::with_capacity(PAGE * TILE_BLOCKS);
    for blocks in blocks.chunks(TILE_BLOCKS) {
        for row in 0..BLOCK_SIDE {
            rows.extend(blocks.iter().map(|block| block.depth.as_chunks::<BLOCK_SIDE>().0[row]));
        }
    }
    Some(rows.into_flattened())
}
