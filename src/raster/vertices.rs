//! A cluster's vertices in clip space, and roughly where they fall in a tile.

use super::clusters::Cluster;
use super::{Tile, VertexTransform, rule};
use crate::simd::{F32, I32, LANES, Lanes, Mask, Simd, Table64, V3, unroll};

/// One value for each vertex of a cluster.
type PerVertex<T> = [Lanes<T>; 4];

/// Stands in for the screen position of a vertex with `w <= 0`.
const BEHIND: i32 = i32::MIN;
/// Stands in for that of a vertex whose `w` is too extreme to divide by.
const EXTREME: i32 = i32::MIN + 1;
const LARGEST: f32 = 1e30;
/// Edge functions multiply three `w`s and two lengths of up to 2^13, which must stay in range.
const SAFE_W: [f32; 2] = [1.0 / (1 << 30) as f32, (1 << 30) as f32];

#[derive(Default)]
pub struct Vertices {
    /// Clip-space x, y, z and w, for the triangles that are looked at one by one.
    clip: [PerVertex<f32>; 4],
    /// x, y, w and `z/w`. The last is NaN if the vertex is too extreme for edge functions in `f32`.
    for_setup: Table64,
    /// The position from the tile's first column and row of samples, rounded and limited to 16
    /// bits, with x in the high half. It bounds the work, and never decides coverage.
    screen_positions: PerVertex<i32>,
}

/// For each of sixteen triangles, a box on the screen that holds every sample that it covers.
///
/// A rounded screen position is off by at most 0.5, plus three roundings of a number below 2^20, so
/// by less than 1. Samples lie on whole numbers, so the box of the corners needs no margin.
#[derive(Clone, Copy)]
pub struct Boxes<S: Simd> {
    pub low: [I32<S>; 2],
    pub high: [I32<S>; 2],
}

impl Vertices {
    #[inline(always)]
    pub fn transform<S: Simd>(
        &mut self,
        tile: &Tile,
        transform: &VertexTransform,
        cluster: &Cluster,
    ) {
        // The bias makes screen positions positive, so that truncating them rounds to nearest.
        let bias = 32768.5 - (tile.pattern.pitch() / 2) as f32;
        let viewport = tile.viewport();
        let (mut rows, components) = (cluster.positions(), 3 + usize::from(cluster.is_homogeneous));
        for group in 0..4 {
            let Some((position, rest)) = rows.split_at_checked(components) else { break };
            rows = rest;
            let model_w =
                if cluster.is_homogeneous { F32::load(&position[3]) } else { F32::splat(1.0) };
            let [x, y, z, w] =
                transform.apply(V3(unroll!(i in 3 => F32::<S>::load(&position[i]))), model_w);
            let (depth, over_w) = (z / w, 1.0 / w);
            let [column, row] = unroll!(axis in 2 => {
                let (scale, shift) = viewport[axis];
                ([x, y][axis] * over_w).mul_add(scale, shift + bias).clamp(1.0, 65535.0).to_int()
            });
            let packed = (column << 16 | row) ^ 0x8000_8000_u32 as i32;
            let fits_f32 = w.ge(SAFE_W[0]) & w.le(SAFE_W[1]) & depth.abs().le(LARGEST);
            let (depth, has_position) =
                (fits_f32.select(depth, f32::NAN), w.ge(1.0 / LARGEST) & w.le(LARGEST));
            self.screen_positions[group] =
                has_position.select(packed, w.le(0.0).select(I32::splat(BEHIND), EXTREME)).lanes();
            unroll!(axis in 4 => self.clip[axis][group] = [x, y, z, w][axis].lanes());
            self.for_setup.set(group, [x, y, w, depth]);
        }
    }

    /// The boxes of the triangles with these packed corners, and which are wholly behind the eye.
    #[inline(always)]
    pub fn boxes<S: Simd>(&self, corners: I32<S>) -> (Boxes<S>, Mask<S>) {
        let xs =
            unroll!(i in 3 => I32::lookup_64(&self.screen_positions, corners >> (8 * i as u32)));
        let ys = unroll!(i in 3 => xs[i] << 16);
        let low = unroll!(axis in 2 => { let [a, b, c] = [xs, ys][axis]; a.min(b).min(c) });
        let high = unroll!(axis in 2 => { let [a, b, c] = [xs, ys][axis]; a.max(b).max(c) });
        // With a vertex that has no screen position, the triangle can be anywhere.
        let is_bounded = low[0].gt(EXTREME);
        let boxes = Boxes {
            low: unroll!(axis in 2 => is_bounded.select(low[axis] >> 16, i32::from(i16::MIN))),
            high: unroll!(axis in 2 => is_bounded.select(high[axis] >> 16, i32::from(i16::MAX))),
        };
        (boxes, high[0].eq(BEHIND))
    }

    /// Each of x, y, w and `z/w`, at the three packed corners of sixteen triangles.
    #[inline(always)]
    pub fn at_corners<S: Simd>(&self, corners: I32<S>) -> [[F32<S>; 3]; 4] {
        let values = unroll!(i in 3 => self.for_setup.look_up(corners >> (8 * i as u32)));
        unroll!(number in 4 => unroll!(i in 3 => values[i][number]))
    }

    /// The `(x, y, z, w)` of each of one triangle's packed corners.
    pub fn corners(&self, corners: i32) -> [[f32; 4]; 3] {
        [0, 8, 16].map(|shift| {
            let vertex = (corners >> shift) as usize % (4 * LANES);
            self.clip.each_ref().map(|table| table[vertex / LANES][vertex % LANES])
        })
    }

    pub fn triangle(&self, corners: i32) -> rule::Triangle {
        self.corners(corners).map(|[x, y, _, w]| [x, y, w])
    }
}
