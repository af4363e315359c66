//! One thread's rasterizer: a draw in, the coverage of its clusters out.

use super::bins::BinEntry;
use super::clusters::Cluster;
use super::cover::{Coverage, SamplePositions};
use super::draw::Leaves;
use super::setup::Triangles;
use super::walk::Walk;
use super::{Draw, Pattern, Tile, Visibility, strokes};
use crate::simd::Simd;

/// Working memory for drawing tiles of one sample pattern.
pub struct Rasterizer {
    positions: Box<SamplePositions>,
    walk: Walk,
    triangles: Box<Triangles>,
    /// The triangles of the strokes in hand.
    widened: Cluster,
}

impl Rasterizer {
    pub fn new(pattern: &Pattern) -> Self {
        let positions = Box::new(SamplePositions::new(pattern));
        Self {
            positions,
            walk: Walk::default(),
            triangles: Box::default(),
            widened: strokes::blank_cluster(),
        }
    }

    /// Draws an opaque mesh.
    pub fn draw<S: Simd>(
        &mut self,
        tile: &Tile,
        draw: &Draw<'_>,
        entry: BinEntry,
        visibility: &mut Visibility,
    ) {
        self.for_each_cluster::<S>(tile, draw, entry, visibility, |coverage, visibility| {
            coverage.write::<S>(visibility);
        });
    }

    /// Hands over each cluster that `visibility` does not hide, roughly from the nearest.
    pub fn for_each_cluster<S: Simd>(
        &mut self,
        tile: &Tile,
        draw: &Draw<'_>,
        entry: BinEntry,
        visibility: &mut Visibility,
        mut take: impl FnMut(Coverage<'_>, &mut Visibility),
    ) {
        self.walk.start(tile, draw, entry);
        let Self { positions, walk, triangles, widened } = self;
        let mut cover = |cluster: &Cluster, visibility: &mut Visibility| {
            triangles.set_up::<S>(tile, draw, cluster);
            let (depth_range, draw) = (draw.depth_range, entry.index as i32);
            take(Coverage { tile, positions, triangles, draw, depth_range }, visibility);
        };
        while let Some(leaf) = walk.next::<S>(tile, draw, visibility) {
            match &draw.leaves {
                Leaves::Triangles(clusters) => cover(&clusters[leaf as usize], visibility),
                Leaves::Strokes(leaves) => {
                    let mut waiting = leaves.clusters.leaf(leaf);
                    while !waiting.is_empty() {
                        strokes::widen::<S>(leaves, &mut waiting, widened);
                        cover(widened, visibility);
                    }
                }
            }
        }
    }
}
