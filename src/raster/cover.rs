//! The inner loop: one triangle against the sixteen samples of one block.

use std::array::from_fn;

use super::setup::{Plane, Triangles};
use super::visibility::Hit;
use super::{Hits, Pattern, TILE_BLOCKS, Tile, Visibility, rule};
use crate::simd::{F32, LANES, Lanes, Mask, Simd, set_bits, unroll};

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
        S::vectorize(
            #[inline(always)]
            move || {
                let (this, blocks) = (self, visibility.blocks_mut());
                for (triangle, block) in this.triangles.blocks.iter() {
                    let (covered, depth) = this.cover::<S>(triangle, block);
                    blocks[block].keep_nearer(
                        covered,
                        depth,
                        this.draw,
                        this.triangles.indices[triangle],
                    );
                }
            },
        );
    }

    /// Lists the covered samples that are in front of `visibility`, and leaves it as it is.
    pub fn collect<S: Simd>(self, visibility: &Visibility, hits: &mut Hits) {
        S::vectorize(
            #[inline(always)]
            move || {
                let (this, blocks) = (self, visibility.blocks());
                for (triangle, block) in this.triangles.blocks.iter() {
                    let (covered, depth) = this.cover::<S>(triangle, block);
                    let (draw, triangle) = (this.draw, this.triangles.indices[triangle]);
                    let samples = blocks[block].loses_to(covered, depth, draw, triangle).bits();
                    if samples != 0 {
                        hits.push(
                            Hit { draw, triangle, block: block as u16, samples },
                            depth.lanes(),
                        );
                    }
                }
            },
        );
    }

    /// Which samples of a block a triangle covers between far and near, and its depth there.
    #[inline(always)]
    fn cover<S: Simd>(&self, triangle: usize, block: usize) -> (Mask<S>, F32<S>) {
        let (setup, lane) = (&self.triangles.setups[triangle / LANES], triangle % LANES);
        let position = self.positions.of::<S>(block);
        let offset = unroll!(axis in 2 => position[axis] - setup.origin[axis][lane]);
        let [e0, e1, e2] = unroll!(i in 3 => evaluate(&setup.edges[i], lane, offset));
        let (least, error) = (e0.min(e1).min(e2), F32::splat(setup.error[lane]));
        let mut covered = least.gt(error);
        let doubtful = least.abs().le(error).bits();
        if doubtful != 0 {
            covered = covered
                | Mask::from_bits(ask_the_rule(
                    self.tile,
                    self.triangles,
                    triangle,
                    block,
                    doubtful,
                ));
        }
        let [farthest, nearest] = &setup.depth_range;
        let depth = evaluate(&setup.depth, lane, offset).clamp(farthest[lane], nearest[lane]);
        (covered & depth.ge(self.depth_range[0]) & depth.le(self.depth_range[1]), depth)
    }
}

#[inline(always)]
fn evaluate<S: Simd>([a, b, c]: &Plane<Lanes<f32>>, lane: usize, [dx, dy]: [F32<S>; 2]) -> F32<S> {
    dx.mul_add(a[lane], dy.mul_add(b[lane], c[lane]))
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
