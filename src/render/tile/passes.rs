//! Depth, normals and ids, from the triangle that the centre of each pixel sees.

use glam::DVec4;

use super::groups::Groups;
use super::stamps::{Patch, STAMP, StampLayout, stamp_origin};
use super::visible::SpanShader;
use crate::raster::{Interpolator, Tile, TriangleCache, Visibility, rule};
use crate::render::buffers::TileBuffers;
use crate::render::draws::{BinnedDraws, DrawItem};
use crate::scene::View;
use crate::shade::Output;
use crate::simd::{F32, Lanes, Simd, V3, set_bits, unroll};
use crate::tiles::TileRows;

/// One thread's working memory for the passes of one band.
pub struct PassRecorder<'a> {
    draws: &'a BinnedDraws<'a>,
    camera: &'a View,
    gauges: TriangleCache<DepthGauge>,
}

impl<'a> PassRecorder<'a> {
    pub fn new(draws: &'a BinnedDraws<'a>, camera: &'a View) -> Self {
        Self { draws, camera, gauges: TriangleCache::default() }
    }

    /// Fills the depth and the ids, if they are asked for.
    pub fn measure<S: Simd>(&mut self, nearest: &Visibility, buffers: &mut TileBuffers<'_>) {
        let instance = |draw: i32| self.draws.items[draw as usize].surface.instance;
        if let Some(ids) = &mut buffers.ids {
            ids.fill(|pixel| {
                nearest.at_pixel(pixel).map_or(-1, |[draw, _]| instance(draw).id as i32)
            });
        }
        if let Some(ids) = &mut buffers.triangle_ids {
            let id = |[draw, triangle]: [i32; 2]| instance(draw).triangle_id(triangle as u32);
            ids.fill(|pixel| nearest.at_pixel(pixel).map_or(-1, id));
        }
        if let Some(depth) = &mut buffers.depth {
            self.measure_depth::<S>(&buffers.tile, nearest, depth);
        }
    }

    fn measure_depth<S: Simd>(
        &mut self,
        tile: &Tile,
        nearest: &Visibility,
        depth: &mut TileRows<'_, f32>,
    ) {
        let Self { draws, camera, gauges } = self;
        depth.fill(|pixel| {
            let Some(seen @ [draw, triangle]) = nearest.at_pixel(pixel) else { return 0.0 };
            let new = || DepthGauge::new::<S>(draws.items[draw as usize], triangle, camera);
            gauges.get(seen, new).at(tile.pixel_ray(pixel), camera)
        });
    }

    /// Fills the normals, which come from the shader since a normal map tilts them.
    pub fn shade_normals<S: Simd>(
        &self,
        tile: &Tile,
        nearest: &Visibility,
        (layout, groups, shader): (&StampLayout, &mut Groups<S>, &mut SpanShader<S>),
        normals: &mut TileRows<'_, [f32; 3]>,
    ) {
        normals.fill(|_| [0.0; 3]);
        for patch in Patch::all(tile).filter(|patch| nearest.touches(patch.blocks())) {
            groups.find(patch, layout, nearest);
            groups.shade::<1>(
                (patch, layout),
                (self.draws, shader, Output::Normal),
                #[inline(always)]
                |piece, _, normal| {
                    // Adding zero turns -0 into 0.
                    let normal = unroll!(axis in 3 => (normal[axis] + 0.0).lanes());
                    let [left, top] = stamp_origin(piece.stamp());
                    for lane in set_bits(piece.lanes()) {
                        let row = normals.row(patch.origin[1] + top + lane / STAMP);
                        if let Some(pixel) = row.get_mut(patch.origin[0] + left + lane % STAMP) {
                            *pixel = unroll!(axis in 3 => normal[axis][lane]);
                        }
                    }
                },
            );
        }
    }
}

/// Gives the depth pass anywhere on one triangle.
#[derive(Clone)]
struct DepthGauge {
    interpolator: Interpolator,
    /// The numerator and the denominator of [`View::distance`] at each corner.
    distances: [[f64; 3]; 2],
}

impl DepthGauge {
    #[inline(never)]
    fn new<S: Simd>(item: &DrawItem<'_>, triangle: i32, camera: &View) -> Self {
        let instance = item.surface.instance;
        let corners = instance.corners(triangle);
        // They must be the rasterizer's own clip-space corners, to the bit, so they go through lanes.
        let mut model = [Lanes::default(); 4];
        for (lane, corner) in corners.iter().enumerate() {
            unroll!(axis in 4 => model[axis][lane] = corner[axis]);
        }
        let clip = S::vectorize(
            #[inline(always)]
            || {
                let [x, y, z, w] = unroll!(axis in 4 => F32::<S>::load(&model[axis]));
                let clip = item.surface.transform.apply(V3([x, y, z]), w);
                unroll!(axis in 4 => clip[axis].lanes())
            },
        );
        let local_from_model = camera.local_from(&instance.world_from_model);
        let local = corners.map(|corner| local_from_model * DVec4::from(corner.map(f64::from)));
        Self {
            interpolator: Interpolator::new(unroll!(i in 3 => unroll!(axis in 4 => clip[axis][i]))),
            distances: camera.distance.unwrap_or_default().map(|row| local.map(|at| row.dot(at))),
        }
    }

    #[inline(always)]
    fn at(&self, ray: rule::Ray, camera: &View) -> f32 {
        let ([a, b, c], w) = self.interpolator.at(ray);
        if camera.distance.is_none() {
            return (w as f32).max(f32::from_bits(1));
        }
        let [ahead, scale] = self.distances.map(|at| at[0] * a + at[1] * b + at[2] * c);
        // Next to the eye this sum can cancel. `w` is the same distance, and cannot.
        let has_cancelled = camera.eye.w != 0.0 && ahead < w / 2.0;
        (if has_cancelled { w } else { ahead } / scale.abs()) as f32
    }
}
