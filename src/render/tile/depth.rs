//! The depth pass: the distance to what each pixel's centre sees.
//!
//! The visibility buffer's own depths only have to be in the right order, and a sliver's can be off
//! in the fourth digit. So the distance is interpolated again from the triangle's corners: in lanes,
//! with a bound on the error, and in `f64` for the few pixels where that bound is too wide.

use glam::DVec4;

use crate::raster::{
    BlockSamples, Edges, Interpolator, NO_DRAW, Pattern, SamplePositions, Tile, TriangleCache,
    Viewport, rule,
};
use crate::render::draws::{BinnedDraws, DrawItem};
use crate::scene::View;
use crate::simd::{F32, I32, LANES, Lanes, Mask, Simd, V3, set_bits, unroll};

/// A distance stands if the sizes of what was rounded on the way are under this many times its own.
/// It is then right to about four parts in a million.
const MOST_CANCELLATION: f32 = 24.0;

/// One thread's working memory for the depths of one band.
pub struct DepthPass<'a> {
    draws: &'a BinnedDraws<'a>,
    camera: &'a View,
    positions: Box<SamplePositions>,
    gauges: TriangleCache<DepthGauge>,
}

impl<'a> DepthPass<'a> {
    pub fn new(draws: &'a BinnedDraws<'a>, camera: &'a View) -> Self {
        let positions = Box::new(SamplePositions::new(Pattern::CENTRE));
        Self { draws, camera, positions, gauges: TriangleCache::default() }
    }

    /// The distances at the pixels of one block, with 0 where there is nothing.
    pub fn measure<S: Simd>(
        &mut self,
        tile: &Tile,
        block: usize,
        seen: &BlockSamples,
    ) -> Lanes<f32> {
        if seen.draw.0 == [NO_DRAW; LANES] {
            return Lanes::default();
        }
        let (mut depths, doubtful) = self.estimate::<S>(tile, block, seen);
        for lane in set_bits(doubtful) {
            let key @ [draw, triangle] = [seen.draw[lane], seen.triangle[lane]];
            let new =
                || DepthGauge::new::<S>(self.draws.items[draw as usize], triangle, self.camera);
            let ray = tile.ray(Pattern::CENTRE.position(block, lane).map(f64::from));
            depths[lane] = self.gauges.get(key, new).at(ray, self.camera);
        }
        depths
    }

    /// The distances in `f32`, and a bit for each that is in doubt.
    fn estimate<S: Simd>(
        &self,
        tile: &Tile,
        block: usize,
        seen: &BlockSamples,
    ) -> (Lanes<f32>, u16) {
        S::vectorize(
            #[inline(always)]
            move || {
                let inside = self.positions.of::<S>(block);
                let position = unroll!(axis in 2 => inside[axis] + (16 * tile.origin[axis]) as f32);
                let screen = Viewport::new(tile.image).screen(position);
                let draws = I32::<S>::load(&seen.draw);
                let mut waiting = draws.gt(NO_DRAW).bits();
                let (mut depths, mut doubtful) = (F32::splat(0.0), waiting);
                while waiting != 0 {
                    let lane = waiting.trailing_zeros() as usize % LANES;
                    let (here, item) =
                        (draws.eq(seen.draw[lane]), self.draws.items[seen.draw[lane] as usize]);
                    waiting &= !here.bits();
                    let (found, is_certain) = match Ruler::of(item, self.camera) {
                        Some(Ruler::Flat(gain)) => {
                            let found = gain / F32::load(&seen.depth);
                            (found, found.gt(0.0))
                        }
                        Some(Ruler::Linear(plane)) => {
                            let triangles =
                                here.select(I32::load(&seen.triangle), seen.triangle[lane]);
                            interpolate(item, &plane, triangles, screen)
                        }
                        None => continue,
                    };
                    depths = here.select(found, depths);
                    doubtful &= !(here & is_certain).bits();
                }
                (depths.lanes(), doubtful)
            },
        )
    }
}

/// How a draw's distances can be found in lanes.
enum Ruler {
    /// They are this over the visibility buffer's depths, which are exact on a point's square.
    Flat(f32),
    /// They are linear on each triangle.
    Linear(DistancePlane),
}

/// Its `row` gives the distance to a vertex, from the vertex's position relative to `pivot`.
struct DistancePlane {
    row: [f32; 4],
    pivot: [f32; 3],
}

impl Ruler {
    #[inline(always)]
    fn of(item: &DrawItem<'_>, camera: &View) -> Option<Self> {
        let (instance, [.., z, w]) = (item.surface.instance, item.surface.transform.rows);
        let (ahead, is_perspective) = (camera.distance?[0], camera.eye.w != 0.0);
        if instance.is_stroke() {
            return (is_perspective && instance.mesh.lines().is_empty())
                .then_some(Self::Flat(z[3]));
        }
        // A vertex's own weight becomes `z` in perspective, and `w` in a parallel view.
        let weight = if is_perspective { z } else { w };
        if weight != [0.0, 0.0, 0.0, 1.0] || !instance.mesh.weights().is_empty() || instance.decal {
            return None;
        }
        if is_perspective {
            return Some(Self::Linear(DistancePlane {
                row: w,
                pivot: item.surface.transform.pivot,
            }));
        }
        // A parallel view's own pivot may be far along the view, and measuring from it would cancel.
        let [[x, y, z, _], _] = instance.mesh.clusters().extent();
        let row = camera.local_from(&instance.world_from_model).transpose() * ahead;
        let row = row.with_w(row.dot(DVec4::new(x.into(), y.into(), z.into(), 1.0)));
        Some(Self::Linear(DistancePlane {
            row: unroll!(i in 4 => row[i] as f32),
            pivot: [x, y, z],
        }))
    }
}

/// The distance to where each lane's ray meets its triangle, and the lanes in which it is certain.
#[inline(always)]
fn interpolate<S: Simd>(
    item: &DrawItem<'_>,
    DistancePlane { row, pivot }: &DistancePlane,
    triangles: I32<S>,
    screen: [F32<S>; 2],
) -> (F32<S>, Mask<S>) {
    let (mesh, transform, one) =
        (&item.surface.instance.mesh, &item.surface.transform, F32::splat(1.0));
    let indices: &[[i32; 3]] = bytemuck::must_cast_slice(mesh.triangles());
    let vertices = I32::<S>::gather_rows(indices, &triangles.lanes());
    let (mut clip, mut values) = ([[one; 3]; 3], [one; 3]);
    // The largest of the terms in a value, of the corners' offsets from the ray, and of their `w`.
    let [mut terms, mut offset, mut w] = [F32::<S>::splat(0.0); 3];
    for corner in 0..3 {
        let position = F32::gather_rows(mesh.positions(), &vertices[corner].lanes());
        let shifted = transform.shift(position.into(), one);
        let own = unroll!(axis in [0, 1, 3] => shifted.dot4(one, &transform.rows[axis]));
        let relative = V3::from(position) - *pivot;
        let sizes = V3(unroll!(i in 3 => relative.0[i].abs()));
        terms = terms.max(sizes.dot4(one, &unroll!(i in 4 => row[i].abs())));
        unroll!(axis in 2 => offset = offset.max(own[2].mul_add(-screen[axis], own[axis]).abs()));
        (clip[corner], values[corner], w) = (own, relative.dot4(one, row), w.max(own[2].abs()));
    }
    let (edges, is_certain) = Edges::at(clip, screen);
    let (barycentrics, rises) =
        (edges.barycentrics(), [values[1] - values[0], values[2] - values[0]]);
    let found = barycentrics[1].mul_add(rises[0], barycentrics[2].mul_add(rises[1], values[0]));
    // An edge function is a product of two offsets, each of which is off by a rounding of itself and
    // one of `w`, from the ray's place on the screen.
    let doubt = offset * (offset + w) / edges.sum().abs();
    let rounded = doubt.mul_add(rises[0].abs() + rises[1].abs(), terms);
    (found, is_certain & rounded.lt(found.abs() * MOST_CANCELLATION))
}

/// Gives the distance anywhere on one triangle, in `f64`.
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
        let local = unroll!(i in 3 => {
            local_from_model * DVec4::from(unroll!(axis in 4 => f64::from(corners[i][axis])))
        });
        let rows = camera.distance.unwrap_or_default();
        Self {
            interpolator: Interpolator::new(unroll!(i in 3 => unroll!(axis in 4 => clip[axis][i]))),
            distances: unroll!(row in 2 => unroll!(i in 3 => rows[row].dot(local[i]))),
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
