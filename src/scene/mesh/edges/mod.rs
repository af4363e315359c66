//! The edges of a mesh along which a feature line may run. They do not depend on the camera, so they
//! are found once and kept with the mesh.
//!
//! ```text
//! pairing   finds the faces at each edge, and tells sharp edges from smooth ones
//! stitch    pairs the edges that lie along each other without sharing their ends
//! chains    measures the connected runs of sharp edges, and finds those that are noise
//! bundle    bounds the normals of neighbouring smooth edges, to rule out silhouettes
//! ```

mod bundle;
mod chains;
mod pairing;
mod stitch;

use std::sync::{Arc, Mutex, PoisonError, Weak};

use glam::{DVec3, DVec4, Vec3};

use self::bundle::Bundle;
use self::pairing::JoinedParts;
use super::{Mesh, SharedMesh};
use crate::error::Result;

/// The edges of some meshes, taken together as one surface.
pub(crate) struct FeatureEdges {
    pub positions: Vec<[f32; 3]>,
    /// The diagonal of the box around the faces.
    pub size: f64,
    /// The creases and borders, each with the diagonal of the box around its chain, or with 0 if
    /// that is noise.
    pub sharp: Vec<(Hinge, f32)>,
    /// The other edges that are bent at all. They are silhouettes from some directions.
    pub smooth: Vec<Bundle>,
}

/// An edge and the two faces that meet at it. At a border, both are the same face.
#[derive(Clone, Copy)]
pub(crate) struct Hinge {
    pub ends: [u32; 2],
    /// The third corner of each face.
    pub tips: [u32; 2],
    pub sides: [FaceSides; 2],
}

/// Which sides of a hinge's face are its fronts, and which are drawn. The positive side is the one
/// from which the hinge's ends and then the face's tip run counter-clockwise.
#[derive(Clone, Copy)]
pub(crate) struct FaceSides(u8);

impl FaceSides {
    const DOUBLE_SIDED: u8 = 4;

    fn new(front_is_positive: bool, is_double_sided: bool) -> Self {
        Self(1 << u8::from(front_is_positive) | (Self::DOUBLE_SIDED * u8::from(is_double_sided)))
    }

    /// The same sides, with the hinge's ends swapped.
    fn reversed(self) -> Self {
        Self((self.0 & Self::DOUBLE_SIDED) | (self.0 & 1) << 1 | (self.0 & 2) >> 1)
    }

    /// The sides of two faces that lie on each other.
    fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_front(self, is_positive: bool) -> bool {
        self.0 & 1 << u8::from(is_positive) != 0
    }

    pub fn is_drawn(self, is_positive: bool) -> bool {
        self.is_front(is_positive) || self.0 & Self::DOUBLE_SIDED != 0
    }
}

impl Hinge {
    /// The two ends, then the two tips.
    #[inline]
    pub fn points(&self, positions: &[[f32; 3]]) -> [DVec3; 4] {
        let ([a, b], [c, d]) = (self.ends, self.tips);
        [point(positions, a), point(positions, b), point(positions, c), point(positions, d)]
    }

    /// Whether a homogeneous eye is on the positive side of each face. The faces go opposite ways
    /// from the edge, so it is a silhouette if the answers agree.
    #[inline]
    pub fn sides_seen(&self, positions: &[[f32; 3]], eye: DVec4) -> [bool; 2] {
        let [a, b, first, second] = self.points(positions);
        let across = (eye.truncate() - a * eye.w).cross(b - a);
        [across.dot(first - a) > 0.0, across.dot(second - a) > 0.0]
    }
}

#[inline]
fn point(positions: &[[f32; 3]], vertex: u32) -> DVec3 {
    Vec3::from(positions[vertex as usize]).as_dvec3()
}

/// A mesh, and whether its back faces are drawn.
pub(crate) type SidedMesh<'a> = (&'a Mesh, bool);

/// The edges of each list of meshes that starts with the one that holds this.
#[derive(Default)]
pub(super) struct EdgeCache(Mutex<Vec<KeptEdges>>);

struct KeptEdges {
    /// A weak pointer keeps its address from going to another mesh.
    parts: Vec<(Weak<SharedMesh>, bool)>,
    edges: Arc<FeatureEdges>,
}

impl FeatureEdges {
    /// The edges of the parts of one object, where a seam between two parts is no border. There
    /// must be at least one part, and no vertex may have a `w` of 0 or less.
    pub fn of(parts: &[SidedMesh<'_>]) -> Result<Arc<Self>> {
        let cache = || parts[0].0.0.edges.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_wanted = |kept: &&KeptEdges| {
            let wanted = parts.iter().map(|&(mesh, sided)| (Arc::as_ptr(&mesh.0), sided));
            kept.parts.iter().map(|(mesh, sided)| (mesh.as_ptr(), *sided)).eq(wanted)
        };
        if let Some(kept) = cache().iter().find(is_wanted) {
            return Ok(Arc::clone(&kept.edges));
        }
        // The lock is not held meanwhile, for the reason that `get_or_build` gives.
        let edges = Arc::new(JoinedParts::new(parts)?.into_edges());
        let parts = parts.iter().map(|&(mesh, sided)| (Arc::downgrade(&mesh.0), sided)).collect();
        let mut cache = cache();
        cache.retain(|kept| kept.parts.iter().all(|(mesh, _)| mesh.strong_count() > 0));
        cache.push(KeptEdges { parts, edges: Arc::clone(&edges) });
        Ok(edges)
    }
}
