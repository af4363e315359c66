//! The inner loop: one triangle against the sixteen samples of one block.

use std::array::from_fn;

use super::blocks::unpack;
use super::planes::{Plane, Setup};
use super::setup::Triangles;
use super::visibility::Hit;
use super::{BlockSamples, Hits, Pattern, TILE_BLOCKS, Tile, Visibility, rule};
use crate::simd::{F32, I32, LANES, Lanes, Mask, Simd, set_bits, unroll};

/// The x of the samples in each column of blocks, and the y of those in each row.
pub struct SamplePositions([[Lanes<f32>; TILE_BLOCKS]; 2]);

impl SamplePositions {
    pub fn new(pattern: &Pattern) -> Self {
        let first: [_; LANES] = from_fn(|lane| pattern.position(0, lane));
        let at = |axis: usize, block: usize, lane: usize| {
            first[lane][axis] + 16 * pattern.block[axis] * block as u32
        };
        Self(from_fn(|axis| from_fn(|block| Lanes(from_fn(|lane| at(axis, block, lane) as f32)))))
    }

    #[inline(always)]
    pub fn of<S: Simd>(&self, block: usize) -> [F32<S>; 2] {
        [F32::load(&self.0[0][block % TILE_BLOCKS]), F32::load(&self.0[1][block / TILE_BLOCKS])]
    }
}

/// One cluster of one draw, set up for a tile.
#[derive(Clone, Copy)]
pub struct Coverage<'a> {
    pub(super) tile: &'a Tile,
    pub positions: &'a SamplePositions,
    pub(super) triangles: &'a Triangles,
    pub(super) draw: i32,
    pub(super) depth_range: [f32; 2],
}

impl Coverage<'_> {
    /// Keeps each covered sample where it is the nearest so far.
    pub fn write<S: Simd>(self, visibility: &mut Visibility) {
        let blocks = visibility.blocks_mut();
        S::vectorize(
            #[inline(always)]
            move || {
                let draw = I32::splat(self.draw);
                self.for_each_block::<S>(
                    #[inline(always)]
                    |triangle, block| {
                        let surfaces = &mut blocks[block];
                        let (wins, depth) = self.cover(triangle, block, surfaces);
                        surfaces.depth = wins.select(depth, F32::load(&surfaces.depth)).lanes();
                        draw.store_where(wins, &mut surfaces.draw);
                        I32::splat(triangle.index).store_where(wins, &mut surfaces.triangle);
                    },
                );
            },
        );
    }

    /// Lists the covered samples that are in front of `visibility`, and leaves it as it is.
    pub fn collect<S: Simd>(self, visibility: &Visibility, hits: &mut Hits) {
        let blocks = visibility.blocks();
        hits.reserve(self.triangles.blocks.count());
        S::vectorize(
            #[inline(always)]
            move || {
                self.for_each_block::<S>(
                    #[inline(always)]
                    |triangle, block| {
                        let (wins, depth) = self.cover(triangle, block, &blocks[block]);
                        if wins.any() {
                            let (draw, triangle, block) = (self.draw, triangle.index, block as u16);
                            hits.push(
                                Hit { draw, triangle, block, samples: wins.bits() },
                                depth.lanes(),
                            );
                        }
                    },
                );
            },
        );
    }

    #[inline(always)]
    fn for_each_block<S: Simd>(self, mut visit: impl FnMut(&SplatTriangle<S>, usize)) {
        for &pair in self.triangles.blocks.mixed.all() {
            let (place, block) = unpack(pair);
            visit(&SplatTriangle::new(self.triangles, place), block);
        }
        for run in self.triangles.blocks.runs().filter(|run| !run.is_empty()) {
            let triangle = SplatTriangle::new(self.triangles, unpack(run[0]).0);
            for &pair in run {
                visit(&triangle, unpack(pair).1);
            }
        }
    }

    /// Which samples of a block a triangle covers, between far and near and in front of `held`, and
    /// its depth there.
    #[inline(always)]
    fn cover<S: Simd>(
        self,
        triangle: &SplatTriangle<S>,
        block: usize,
        held: &BlockSamples,
    ) -> (Mask<S>, F32<S>) {
        let Setup { origin, edges, error, depth, depth_range: [farthest, nearest] } =
            triangle.setup;
        let offset = unroll!(axis in 2 => self.positions.of::<S>(block)[axis] - origin[axis]);
        let [e0, e1, e2] = unroll!(i in 3 => evaluate(edges[i], offset));
        let (least, depth) = (e0.min(e1).min(e2), evaluate(depth, offset).clamp(farthest, nearest));

        let held_depth = F32::load(&held.depth);
        let is_in_range =
            depth.ge(held_depth.max(self.depth_range[0])) & depth.le(self.depth_range[1]);
        let may_win = is_in_range & least.ge(-error);
        // Samples near an edge and ties in depth are both rare, and share one branch.
        if (may_win & (least.le(error) | depth.eq(held_depth))).any() {
            let doubtful = (may_win & least.le(error)).bits();
            let covered = may_win.bits() ^ doubtful
                | ask_the_rule(self.tile, self.triangles, triangle.place, block, doubtful);
            return (
                held.loses_to(Mask::from_bits(covered), depth, self.draw, triangle.index),
                depth,
            );
        }
        (may_win, depth)
    }
}

/// One of a cluster's triangles, in every lane.
struct SplatTriangle<S: Simd> {
    /// Its place in the cluster's list, and its index in the mesh.
    place: usize,
    index: i32,
    setup: Setup<F32<S>>,
}

impl<S: Simd> SplatTriangle<S> {
    #[inline(always)]
    fn new(triangles: &Triangles, place: usize) -> Self {
        let Setup { origin, edges, error, depth, depth_range } = &triangles.setups;
        let setup = Setup {
            origin: unroll!(axis in 2 => origin[axis].of(place).into()),
            edges: unroll!(i in 3 => unroll!(term in 3 => edges[i][term].of(place).into())),
            error: error.of(place).into(),
            depth: unroll!(term in 3 => depth[term].of(place).into()),
            depth_range: unroll!(end in 2 => depth_range[end].of(place).into()),
        };
        Self { place, index: triangles.indices[place], setup }
    }
}

#[inline(always)]
fn evaluate<S: Simd>([a, b, c]: Plane<F32<S>>, [dx, dy]: [F32<S>; 2]) -> F32<S> {
    dx.mul_add(a, dy.mul_add(b, c))
}

/// Which of these samples are covered, in exact arithmetic.
#[cold]
#[inline(never)]
fn ask_the_rule(
    tile: &Tile,
    triangles: &Triangles,
    triangle: usize,
    block: usize,
    samples: u16,
) -> u16 {
    let triangle = triangles.vertices.triangle(triangles.corners[triangle]);
    let ray = |lane| tile.ray(tile.pattern.position(block, lane).map(f64::from));
    set_bits(samples).map(|lane| u16::from(rule::covers(&triangle, ray(lane))) << lane).sum()
}
