//! What moves an object and bends its meshes.

mod dual_quaternion;
pub(crate) mod keyframes;
pub(crate) mod morph;
pub(crate) mod skin;

use std::fmt;
use std::sync::Arc;

use self::keyframes::{Animated, Motion};
use self::morph::MorphTarget;
use self::skin::{Influences, Skin};

/// The moving side of an object. Most have none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rig {
    /// Acts before the object's transform.
    pub motion: Option<Arc<Motion>>,
    /// The weight of each morph target.
    pub weights: Option<Arc<Animated<Arc<[f32]>>>>,
    pub skin: Option<Skin>,
}

/// The ways in which the mesh of a part can bend. Each array has one value a vertex, or none.
#[derive(Default)]
pub(crate) struct Deformation {
    /// The number of vertices in the mesh that this was made for.
    pub vertices: usize,
    pub targets: Vec<MorphTarget>,
    pub influences: Vec<Influences>,
    /// The UVs that the mesh's tangents were generated from, and must be again after a morph.
    pub tangent_uv_set: Option<usize>,
}

impl fmt::Debug for Deformation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (targets, sets) = (self.targets.len(), self.influences.len());
        write!(f, "Deformation({targets} morph targets, {sets} sets of joints)")
    }
}
