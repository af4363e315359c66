//! Remembering how the meshes of one frame were clustered, so that the next can refit them.

use std::sync::Arc;

use super::geometry::Geometry;
use crate::raster::{Clusters, Topology};

/// A mesh with fewer triangles than this is clustered as quickly as it is looked up.
const FEWEST_TRIANGLES: usize = 1 << 10;
const MOST_MESHES: usize = 256;

/// A mesh is known by its triangles, which a vertex function cannot change.
#[derive(Clone, Default)]
pub struct RecentMeshes(Vec<RecentMesh>);

#[derive(Clone)]
struct RecentMesh {
    triangles: Arc<[[u32; 3]]>,
    topology: Arc<Topology>,
    is_in_this_frame: bool,
}

impl RecentMeshes {
    /// Forgets the meshes that the frame which has just ended did not draw.
    pub fn start_frame(&mut self) {
        self.0.retain_mut(|mesh| std::mem::take(&mut mesh.is_in_this_frame));
    }

    pub fn clusters(&mut self, geometry: &Geometry<'_>) -> Clusters {
        let &Geometry { positions, triangles, .. } = geometry;
        let known = self.0.iter().position(|mesh| *mesh.triangles == *triangles);
        if let Some(index) = known {
            self.0[index].is_in_this_frame = true;
            if let Some(clusters) = self.0[index].topology.refit(positions) {
                return clusters;
            }
            self.0.swap_remove(index);
        } else if triangles.len() >= FEWEST_TRIANGLES && self.0.len() < MOST_MESHES {
            let topology = Arc::new(Topology::new(positions, triangles));
            let clusters = topology.refit(positions);
            self.0.push(RecentMesh {
                triangles: triangles.into(),
                topology,
                is_in_this_frame: true,
            });
            return clusters.unwrap_or_else(|| geometry.clusters());
        }
        geometry.clusters()
    }
}
