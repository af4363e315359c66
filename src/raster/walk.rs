//! Finding the clusters of a draw that can show in a tile, nearest first.
//!
//! This is frustum and occlusion culling, by a walk down the BVH, and it only saves time.
//! Every test errs towards drawing, and is written so that a NaN does too.

use super::bins::BinEntry;
use super::bvh::{BvhNode, Child};
use super::draw::Leaves;
use super::tile::BlockRange;
use super::{Draw, TILE_BLOCKS, Tile, Visibility};
use crate::simd::{F32, I32, Mask, Simd, V3, set_bits, unroll};

const HALF_TILE: f32 = TILE_BLOCKS as f32 / 2.0;

/// A box of the BVH that reaches the tile, and waits for its turn.
#[derive(Clone, Copy)]
struct Pending {
    child: Child,
    blocks: BlockRange,
    nearest: f32,
}

impl Pending {
    const UNSET: Self = Self { child: Child::Node(0), blocks: BlockRange::EMPTY, nearest: 0.0 };
}

#[derive(Default)]
pub struct Walk {
    /// The nearest is last.
    pending: Vec<Pending>,
    /// The draw's matrix and margins, with x/w and y/w made to count blocks from the tile's centre.
    /// Measured from there, boxes near the tile stay tight.
    rows: [[f32; 4]; 4],
    slack: [f32; 4],
    overhang: [f32; 4],
}

impl Walk {
    #[inline(always)]
    pub fn start(&mut self, tile: &Tile, draw: &Draw<'_>, entry: BinEntry) {
        (self.rows, self.slack, self.overhang) =
            (draw.box_transform.rows, draw.slack, draw.overhang);
        for (axis, (scale, shift)) in tile.viewport().into_iter().enumerate() {
            let block = (16 * tile.pattern.block[axis]) as f32;
            let (scale, shift) = (scale / block, shift / block - HALF_TILE);
            self.rows[axis] =
                unroll!(i in 4 => self.rows[axis][i] * scale + self.rows[3][i] * shift);
            for margins in [&mut self.slack, &mut self.overhang] {
                margins[axis] = margins[axis] * scale.abs() + margins[3] * (shift.abs() + 1.0);
            }
        }
        let BinEntry { blocks, nearest, .. } = entry;
        self.pending.clear();
        self.pending.extend(draw.bvh.root.map(|child| Pending { child, blocks, nearest }));
    }

    /// The number of the next leaf that is not hidden behind what `visibility` holds.
    pub fn next<S: Simd>(
        &mut self,
        tile: &Tile,
        draw: &Draw<'_>,
        visibility: &mut Visibility,
    ) -> Option<u32> {
        S::vectorize(
            #[inline(always)]
            move || loop {
                let Pending { child, blocks, nearest } = self.pending.pop()?;
                match child {
                    _ if visibility.hides::<S>(blocks, nearest) => {}
                    Child::Node(index) => {
                        self.enter::<S>(tile, draw, &draw.bvh.nodes[index as usize])
                    }
                    Child::Cluster(index) => {
                        if let Some(&Pending { child: Child::Cluster(next), .. }) =
                            self.pending.last()
                        {
                            draw.leaves.prefetch(next);
                        }
                        visibility.touch(blocks);
                        return Some(index);
                    }
                }
            },
        )
    }

    #[inline(always)]
    fn enter<S: Simd>(&mut self, tile: &Tile, draw: &Draw<'_>, node: &BvhNode) {
        let [x, y, [_, z_high], [w_low, w_high]] = self.ranges::<S>(draw, node);
        let edge = w_high * HALF_TILE;
        let is_beside = x[0].gt(edge) | x[1].lt(-edge) | y[0].gt(edge) | y[1].lt(-edge);

        // A box that reaches behind the eye can be anywhere on the screen, and at any depth.
        let is_bounded = w_low.gt(0.0);
        let nearest =
            is_bounded.select(z_high / z_high.gt(0.0).select(w_low, w_high), f32::INFINITY);
        let is_out = is_beside | w_high.le(0.0) | nearest.lt(draw.depth_range[0]);
        let kept = (Mask::first(node.count) & !is_out).bits();

        let (over_w, limit) = ([1.0 / w_low, 1.0 / w_high], tile.last_block());
        let [columns, rows] = unroll!(axis in 2 => {
            let [low, high] = [x, y][axis];
            let first = is_bounded.select((low * over_w[0]).min(low * over_w[1]), -HALF_TILE);
            let last = is_bounded.select((high * over_w[0]).max(high * over_w[1]), HALF_TILE);
            let limit = limit[axis] as f32;
            [(first + HALF_TILE).max(0.0).min(limit), (last + HALF_TILE).min(limit).max(0.0)]
        });
        let [first, last] =
            unroll!(end in 2 => [columns[end].to_int().lanes(), rows[end].to_int().lanes()]);

        let (ranks, nearest) = (ranks(nearest, kept).lanes(), nearest.lanes());
        let base = self.pending.len();
        self.pending.resize(base + kept.count_ones() as usize, Pending::UNSET);
        for lane in set_bits(kept) {
            let blocks = BlockRange {
                first: [first[0][lane], first[1][lane]],
                last: [last[0][lane], last[1][lane]],
            };
            self.pending[base + ranks[lane] as usize] =
                Pending { child: node.children[lane], blocks, nearest: nearest[lane] };
        }
    }

    /// The least and greatest x, y, z and w in each of a node's boxes.
    #[inline(always)]
    fn ranges<S: Simd>(&self, draw: &Draw<'_>, node: &BvhNode) -> [[F32<S>; 2]; 4] {
        let centres = unroll!(i in 4 => F32::<S>::load(&node.centres[i]));
        let reaches = unroll!(i in 4 => F32::<S>::load(&node.reaches[i]));
        let centre = draw.box_transform.shift(centres.into(), centres[3]);
        let reach = V3::from(unroll!(i in 3 => draw.box_transform.pivot[i].abs()))
            .mul_add(reaches[3], reaches);
        let middles = unroll!(i in 4 => centre.dot4(centres[3], &self.rows[i]));
        let mut spreads = unroll!(i in 4 => {
            reach.dot4(reaches[3], &unroll!(j in 4 => self.rows[i][j].abs())) + self.slack[i]
        });
        if let Leaves::Strokes(_) = draw.leaves {
            let w_high = (middles[3] + spreads[3]).max(0.0);
            spreads = unroll!(i in 4 => w_high.mul_add(self.overhang[i], spreads[i]));
        }
        unroll!(i in 4 => [middles[i] - spreads[i], middles[i] + spreads[i]])
    }
}

/// For each of the chosen lanes, how many of them are farther.
#[inline(always)]
fn ranks<S: Simd>(depth: F32<S>, chosen: u16) -> I32<S> {
    // Floats order as their bits do, but for the sign. The lane's number settles ties.
    let bits = depth.max(f32::MIN).to_bits();
    let keys = (bits ^ (bits >> 31).shr_unsigned(1)) & !15 | I32::index();
    let (each, mut ranks) = (keys.lanes(), I32::splat(0));
    for lane in set_bits(chosen) {
        ranks = keys.gt(each[lane]).select(ranks + 1, ranks);
    }
    ranks
}
