//! One thread's rasterizer: a draw in, the coverage of its clusters out.

use super::bins::BinEntry;
use super::cover::{Coverage, SamplePositions};
use super::setup::Triangles;
use super::walk::Walk;
use super::{Draw, Pattern, Tile, Visibility};
use crate::simd::Simd;

/// Working memory for drawing tiles of one sample pattern.
pub struct Rasterizer {
    positions: Box<SamplePositions>,
    walk: Walk,
    triangles: Box<Triangles>,
}

impl Rasterizer {
    pub fn new(pattern: &Pattern) -> Self {
        let positions = Box::new(SamplePositions::new(pattern));
        Self { positions, walk: Walk::default(), triangles: Box::default() }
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
        while let Some(cluster) = self.walk.next::<S>(tile, draw, visibility) {
            self.triangles.set_up::<S>(tile, draw, cluster);
            let coverage = Coverage {
                tile,
                positions: &self.positions,
                triangles: &self.triangles,
                draw: entry.index as i32,
                depth_range: draw.depth_range,
            };
            take(coverage, visibility);
        }
    }
}
