//! Edge functions for sixteen triangles at a time, in `f32`, with a bound on their error.
//!
//! Written as in the textbook, `x_j y_k - x_k y_j` cancels to noise on a small triangle far from the
//! centre of the screen. So the origin is first moved to the triangle's own corner, without rounding.
//! The error is then relative to the triangle's size, and only about one sample in a hundred
//! thousand is too close to an edge to call.

use super::blocks::Blocks;
use super::clusters::{Cluster, MAX_TRIANGLES};
use super::planes::{Field, Setup};
use super::tile::BlockRange;
use super::vertices::{Boxes, Vertices};
use super::{Draw, Faces, Tile, gamma, precise};
use crate::simd::{F32, I32, LANES, Mask, Simd, set_bits, unroll};

/// The longest side, in sixteenths, of a triangle that is set up in `f32`.
const LONGEST: i32 = 256 * 16;
/// The widest block, in sixteenths. Samples this far outside a triangle's box are tested too.
const BLOCK: f32 = 64.0;
/// Nine roundings for each term of an edge function, as [`error_bound`] counts them, and three for
/// those in working out the bound itself.
const EDGE_ERROR: f32 = gamma(12);
/// A triangle whose edge functions, which sum to 1, could be off by more than this is a sliver, and
/// is set up in `f64`.
const SLIVER_ERROR: f32 = 1.0 / 64.0;

/// Room for a whole register after a cluster's last triangle.
type TriangleColumn = [i32; MAX_TRIANGLES + LANES];

/// The triangles of one cluster that may cover samples of a tile.
pub struct Triangles {
    pub vertices: Vertices,
    /// For each triangle, the cluster's numbers for its corners, a byte each, and its index in the mesh.
    pub corners: TriangleColumn,
    pub indices: TriangleColumn,
    boxes: [[TriangleColumn; 2]; 2],
    pub setups: Setup<Field>,
    pub blocks: Blocks,
}

impl Default for Triangles {
    fn default() -> Self {
        let column = [0; MAX_TRIANGLES + LANES];
        Self {
            vertices: Vertices::default(),
            corners: column,
            indices: column,
            boxes: [[column; 2]; 2],
            setups: Default::default(),
            blocks: Blocks::default(),
        }
    }
}

impl Triangles {
    pub fn set_up<S: Simd>(&mut self, tile: &Tile, draw: &Draw<'_>, cluster: &Cluster) {
        S::vectorize(
            #[inline(always)]
            move || {
                let tile = &tile.clone();
                self.vertices.transform::<S>(tile, draw.transform(), cluster);
                let count = self.select::<S>(tile, cluster);
                self.blocks.clear();
                for first in (0..count).step_by(LANES) {
                    self.set_up_batch::<S>(tile, draw, first, Mask::first(count - first));
                }
            },
        );
    }

    /// Packs together the triangles whose boxes hold a sample, and counts them.
    #[inline(always)]
    fn select<S: Simd>(&mut self, tile: &Tile, cluster: &Cluster) -> usize {
        let (mut left, mut count) = (usize::from(cluster.triangle_count), 0);
        for [corners, indices] in cluster.triangles() {
            let corners = I32::<S>::load(corners);
            let (boxes, is_behind) = self.vertices.boxes(corners);
            let [first, last] = samples_in(tile, boxes);
            let is_empty = first[0].gt(last[0]) | first[1].gt(last[1]) | is_behind;
            let kept = Mask::<S>::first(left).bits() & !is_empty.bits();
            corners.compress(kept).store_at(&mut self.corners, count);
            I32::<S>::load(indices).compress(kept).store_at(&mut self.indices, count);
            for axis in 0..2 {
                boxes.low[axis].compress(kept).store_at(&mut self.boxes[0][axis], count);
                boxes.high[axis].compress(kept).store_at(&mut self.boxes[1][axis], count);
            }
            left = left.saturating_sub(LANES);
            count += kept.count_ones() as usize;
        }
        count
    }

    #[inline(always)]
    fn set_up_batch<S: Simd>(&mut self, tile: &Tile, draw: &Draw<'_>, first: usize, live: Mask<S>) {
        let [low, high] =
            unroll!(end in 2 => unroll!(axis in 2 => I32::load_at(&self.boxes[end][axis], first)));
        let boxes = Boxes { low, high };
        let (mut setup, is_certain, is_clockwise) =
            set_up_lanes(tile, &self.vertices, I32::load_at(&self.corners, first), boxes);
        let (batch, fields, values) =
            (first % MAX_TRIANGLES / LANES, self.setups.fields(), setup.fields());
        unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16] => fields[i].0[batch] = values[i].lanes());
        let is_drawn = match draw.faces {
            Faces::Both => live,
            Faces::Clockwise => live & is_clockwise,
            Faces::CounterClockwise => live & !is_clockwise,
        };
        let mut kept = (is_drawn & is_certain).bits();
        for lane in set_bits((live & !is_certain).bits()) {
            let corners = self.vertices.corners(self.corners[first + lane]);
            if let Some(mut setup) = precise::set_up(tile, draw, corners) {
                for (field, value) in self.setups.fields().into_iter().zip(setup.fields()) {
                    field.0[batch][lane] = *value;
                }
                kept |= 1 << lane;
            }
        }

        let samples = samples_in(tile, boxes);
        let [from, to] = unroll!(end in 2 => unroll!(axis in 2 => {
            samples[end][axis] >> (16 * tile.pattern.block[axis]).ilog2()
        }));
        let larger = self.blocks.add_small(first, kept, from, to);
        let larger = self.blocks.add_middling(tile, (first, larger), &self.setups, [from, to]);
        let [from, to] = unroll!(end in 2 => unroll!(axis in 2 => [from, to][end][axis].lanes()));
        for lane in set_bits(larger) {
            let range = BlockRange {
                first: [from[0][lane], from[1][lane]],
                last: [to[0][lane], to[1][lane]],
            };
            self.blocks.add_large::<S>(tile, first + lane, &self.setups, range);
        }
    }
}

/// Shrinks each box to the samples that it holds within the tile. The low corner moves up to the
/// next column and row of samples, so a box that holds none ends before it starts.
#[inline(always)]
fn samples_in<S: Simd>(tile: &Tile, boxes: Boxes<S>) -> [[I32<S>; 2]; 2] {
    let round = tile.pattern.pitch() as i32 - 1;
    [
        unroll!(axis in 2 => (boxes.low[axis].max(0) + round) & !round),
        unroll!(axis in 2 => boxes.high[axis].min(16 * tile.size[axis] as i32 - 1)),
    ]
}

/// Sets up sixteen triangles. Also says for which of them `f32` is enough, so that the error bound
/// holds, and which are clockwise.
#[inline(always)]
fn set_up_lanes<S: Simd>(
    tile: &Tile,
    vertices: &Vertices,
    corners: I32<S>,
    Boxes { low, high }: Boxes<S>,
) -> (Setup<F32<S>>, Mask<S>, Mask<S>) {
    let origin = unroll!(axis in 2 => (low[axis] + tile.pattern.pitch() as i32 / 2).to_float());
    let [clip_x, clip_y, w, depth] = vertices.at_corners(corners);
    let [x, y] = unroll!(axis in 2 => {
        let (scale, shift) = tile.viewport()[axis];
        let clip = [clip_x, clip_y][axis];
        unroll!(i in 3 => sum_of_products(clip[i], scale, w[i], shift - origin[axis]))
    });
    let edges = unroll!(i in 3 => {
        let (j, k) = ((i + 1) % 3, (i + 2) % 3);
        [y[j].mul_add(w[k], -(y[k] * w[j])), w[j].mul_add(x[k], -(w[k] * x[j])), x[j].mul_add(y[k], -(x[k] * y[j]))]
    });

    // Scaled by `w_i / D`, the edges are positive inside, sum to 1, and share one error bound.
    let determinant = edges[0][2].mul_add(w[0], edges[1][2].mul_add(w[1], edges[2][2] * w[2]));
    let over_determinant = 1.0 / determinant;
    let edges = unroll!(i in 3 => unroll!(term in 3 => edges[i][term] * (w[i] * over_determinant)));
    let sides = unroll!(axis in 2 => high[axis] - low[axis]);
    let error = error_bound(sides, w[0] * w[1] * w[2] * over_determinant.abs());

    // Depth is linear on the screen. Differences keep its error relative to its own range.
    let rises = [depth[1] - depth[0], depth[2] - depth[0]];
    let mut plane =
        unroll!(term in 3 => edges[1][term].mul_add(rises[0], edges[2][term] * rises[1]));
    plane[2] += depth[0];

    let depth_range = [depth[0].min(depth[1]).min(depth[2]), depth[0].max(depth[1]).max(depth[2])];

    // `D` has three of the edges' constant terms, so a small `error` vouches for its sign too.
    // Here y runs down, which negates it.
    let fits_f32 =
        rises[0].eq(rises[0]) & rises[1].eq(rises[1]) & sides[0].max(sides[1]).lt(LONGEST);
    let is_certain = fits_f32 & error.lt(SLIVER_ERROR) & error.gt(0.0);
    (Setup { origin, edges, error, depth: plane, depth_range }, is_certain, determinant.gt(0.0))
}

/// How far rounding can move an edge function, at any sample that a triangle is tested against.
///
/// The origin is in the triangle's box, whose sides are at most `W` and `H` once the rounding of
/// both ends is allowed for. Each `w` is positive, so `|x_i| <= W w_i` and `|y_i| <= H w_i`. The
/// edge opposite corner `i` is `a dx + b dy + c`, and each coefficient is a difference of two terms:
///
/// ```text
/// a = y_j w_k - y_k w_j      whose sizes sum to at most  2 H   w_j w_k
/// b = w_j x_k - w_k x_j                                  2 W   w_j w_k
/// c = x_j y_k - x_k y_j                                  2 W H w_j w_k
/// ```
///
/// A sample is at most a block `B` outside the box, so `|dx| <= W + B` and `|dy| <= H + B`. The
/// sizes of all six terms of the edge function therefore sum to at most
///
/// ```text
/// 2 (H (W + B) + W (H + B) + W H) w_j w_k  =  2 (3 W H + B (W + H)) w_j w_k
/// ```
///
/// The edge is then multiplied by `w_i / D`, which turns `w_j w_k` into `scale = w0 w1 w2 / |D|`
/// for all three edges. That factor's own error is the same in every term, and changes no sign.
///
/// A term is rounded at most nine times: twice in each of its two shifted coordinates, twice in the
/// difference, once in scaling and twice in evaluating. A sum whose terms are each rounded `n` times
/// is off by at most `gamma(n)` times the sum of their sizes (Higham's bound).
#[inline(always)]
fn error_bound<S: Simd>(sides: [I32<S>; 2], scale: F32<S>) -> F32<S> {
    let [width, height] = unroll!(axis in 2 => sides[axis].to_float() + 2.0);
    let terms = (3.0 * width).mul_add(height, (width + height) * BLOCK);
    terms * (2.0 * EDGE_ERROR) * scale
}

/// `a * b + c * d`, within two roundings of the result however much the products cancel.
#[inline(always)]
fn sum_of_products<S: Simd>(a: F32<S>, b: f32, c: F32<S>, d: F32<S>) -> F32<S> {
    let product = c * d;
    a.mul_add(b, product) + c.mul_add(d, -product)
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use glam::DMat4;

    use super::*;
    use crate::raster::{Clusters, Pattern, Positions, Primitives, VertexTransform, rule};
    use crate::simd::{Kernel, SimdPath};

    /// Gives the largest error of any edge function of a triangle, as a share of its bound.
    struct WorstError(Tile, rule::Triangle);

    impl Kernel for WorstError {
        type Output = Option<f64>;

        fn run<S: Simd>(self) -> Option<f64> {
            let Self(tile, corners) = self;
            let (xyz, w) = (corners.map(|[x, y, _]| [x, y, 0.0]), corners.map(|[.., w]| w));
            let clusters = Clusters::new(Positions { xyz: &xyz, w: &w }, &[[0, 1, 2]]);
            let identity = VertexTransform::new(DMat4::IDENTITY, [0.0; 3]);
            let draw = Draw::unculled(
                Primitives::Triangles(&clusters),
                identity,
                Faces::Both,
                [-1.0, 1.0],
            );
            let mut triangles = Box::<Triangles>::default();
            triangles.set_up::<S>(&tile, &draw, clusters.list.first()?);
            let Setup { origin, edges, error, .. } = &triangles.setups;
            let error = Some(f64::from(error.of(0))).filter(|&error| 0.0 < error && error < 1.0)?;
            let blocks =
                triangles.blocks.mixed.all().iter().chain(triangles.blocks.runs().flatten());
            let blocks = blocks.map(|&pair| crate::raster::blocks::unpack(pair).1);
            let samples = blocks.flat_map(|block| (0..LANES).map(move |lane| (block, lane)));
            let shares = samples.flat_map(|(block, lane)| {
                let position = tile.pattern.position(block, lane);
                let ray = tile.ray(position.map(f64::from));
                let [dx, dy] = from_fn(|axis| position[axis] as f32 - origin[axis].of(0));
                let (exact, scale) =
                    (rule::edges(&corners, ray), rule::orientation(&corners) * ray[2]);
                [0, 1, 2].map(|i| {
                    let [a, b, c] = edges[i].each_ref().map(|term| term.of(0));
                    let exact = exact[i] * f64::from(w[i]) / scale;
                    // `D` is off by up to three times the bound, which scales the whole edge.
                    let allowed = error * (1.0 + 3.0 * exact.abs());
                    (f64::from(dx.mul_add(a, dy.mul_add(b, c))) - exact).abs() / allowed
                })
            });
            shares.reduce(f64::max)
        }
    }

    #[test]
    fn edge_functions_are_within_their_error_bound_which_is_not_idle() {
        let (mut rng, mut shares) = (fastrand::Rng::with_seed(1), Vec::new());
        for _ in 0..300 {
            let (image, size) = ([rng.u32(200..65_536); 2], [128; 2]);
            let origin = from_fn(|_| rng.u32(..image[0] / 128) * 128);
            let tile = Tile { pattern: Pattern::CENTRE, image, origin, size };
            let reach = libm::exp2(3.0 + rng.f64() * 6.0);
            let corners = from_fn(|_| {
                let ray = tile.ray(from_fn(|_| 1024.0 + (rng.f64() - 0.5) * reach));
                let w = libm::exp2(rng.f64() * 20.0 - 10.0);
                ray.map(|value| (value / ray[2] * w) as f32)
            });
            shares.extend(SimdPath::available()[0].run(WorstError(tile, corners)));
        }
        let worst = shares.iter().copied().fold(0.0, f64::max);
        assert!(shares.len() > 150 && 0.01 < worst && worst <= 1.0, "{worst} of {}", shares.len());
    }
}
