//! Refitting: clusters for a mesh whose vertices have moved, from the grouping that it had before.
//!
//! Which triangles share a cluster decides how fast they are drawn, and never what they cover.

use rayon::prelude::*;

use super::{Cluster, Clusters, MAX_VERTICES, Member, builder, is_finite};
use crate::raster::Positions;
use crate::raster::bvh::{Bounds, Bvh, Leaf};
use crate::raster::morton::Key;

/// Clusters that have grown this many times, beside their mesh, cost more to draw than to replace.
const MOST_GROWTH: f32 = 3.0;
/// Clusters for one task.
const TASK: usize = 32;

/// Which triangles and vertices make each cluster of a mesh, without their positions.
pub struct Topology {
    groups: Vec<ClusterTopology>,
    /// The [`looseness`] of the clusters at the positions for which they were grouped.
    looseness: f32,
}

struct ClusterTopology {
    /// Indices in the mesh.
    vertices: Box<[u32]>,
    triangles: Box<[Member]>,
    key: Key,
}

impl Topology {
    /// Groups the triangles that are neighbours at these positions. Each index must be in range.
    pub fn new(positions: Positions<'_>, triangles: &[[u32; 3]]) -> Self {
        let (groups, boxes): (Vec<_>, Vec<_>) =
            builder::build::<false, _, _>(positions, triangles, |built| {
                let (vertices, triangles) = (built.indices.into(), built.triangles.into());
                let finite = built.vertices.iter().copied().filter(|&at| is_finite(at));
                (ClusterTopology { vertices, triangles, key: built.key }, Bounds::around(finite))
            });
        Self { groups, looseness: looseness(boxes.into_iter()) }
    }

    /// The clusters of the same triangles at new positions, unless those have scattered them.
    pub fn refit(&self, positions: Positions<'_>) -> Option<Clusters> {
        let groups = self.groups.par_iter().with_min_len(TASK);
        let (list, leaves): (Vec<_>, Vec<_>) =
            groups.filter_map(|group| group.refit(positions)).unzip();
        let is_tight =
            looseness(leaves.iter().map(|leaf| leaf.bounds)) <= MOST_GROWTH * self.looseness;
        is_tight.then(|| Clusters { list, bvh: Bvh::new(&leaves) })
    }
}

impl ClusterTopology {
    /// `None` if none of its triangles can be drawn.
    fn refit(&self, positions: Positions<'_>) -> Option<(Cluster, Leaf)> {
        let (mut vertices, mut finite) = ([[0.0; 4]; MAX_VERTICES], 0_u64);
        for (number, (vertex, &index)) in vertices.iter_mut().zip(&self.vertices).enumerate() {
            *vertex = positions.get(index);
            finite |= u64::from(is_finite(*vertex)) << number;
        }
        // The rasterizer skips a triangle that has collapsed or is not finite. Leaving its vertices
        // out of the box gives the mesh the extent that new clusters would, which shading reads.
        let mut used = 0_u64;
        for Member { corners, .. } in &self.triangles {
            let [a, b, c] = [0, 1, 2].map(|i| usize::from(corners[i]) % MAX_VERTICES);
            let (own, [a, b, c]) = (1 << a | 1 << b | 1 << c, [a, b, c].map(|i| &vertices[i]));
            let is_drawn = own & !finite == 0 && (own & !used == 0 || a != b && b != c && c != a);
            used |= if is_drawn { own } else { 0 };
        }
        let vertices = &vertices[..self.vertices.len()];
        let in_use = (0..).zip(vertices).filter(|&(number, _)| used >> number & 1 == 1);
        let leaf = Leaf { key: self.key, bounds: Bounds::around(in_use.map(|(_, &at)| at)) };
        (used != 0).then(|| (Cluster::new(vertices, positions, &self.triangles), leaf))
    }
}

/// The sum of the boxes' sizes over the size of the box around them all.
fn looseness(boxes: impl Iterator<Item = Bounds> + Clone) -> f32 {
    let size = |Bounds { low, high }| (0..3).map(|i| (high[i] - low[i]).max(0.0)).sum::<f32>();
    let whole = size(boxes.clone().fold(Bounds::empty(), Bounds::union));
    boxes.map(size).sum::<f32>() / whole.max(f32::MIN_POSITIVE)
}
