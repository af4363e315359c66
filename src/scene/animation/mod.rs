//! What moves an object, bends its meshes, and changes materials, lights and cameras.

pub(crate) mod drivers;
mod dual_quaternion;
pub(crate) mod keyframes;
pub(crate) mod morph;
pub(crate) mod skin;

use std::fmt;
use std::sync::Arc;

use self::drivers::Drivers;
use self::keyframes::{Animated, Motion, Track};
use self::morph::MorphTarget;
use self::skin::{Influences, Skin};

/// The moving side of an object. Most have none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rig {
    /// Acts before the object's transform.
    pub motion: Option<Arc<Motion>>,
    /// The weight of each morph target.
    pub weights: Option<Arc<Animated<Arc<[f32]>>>>,
    /// Each replaces one of `weights`.
    pub weight_drivers: Drivers<Vec<f32>>,
    pub skin: Option<Skin>,
    /// Whether the object, and all that it carries, is drawn. With none it always is.
    pub visibility: Option<Arc<Animated<bool>>>,
}

impl Rig {
    pub fn weights_at(&self, time: Option<f64>) -> Vec<f32> {
        let mut weights = self.weights.as_ref().map_or_else(Vec::new, |weights| weights.at(time));
        self.weight_drivers.apply(&mut weights, time);
        weights
    }

    pub fn hides_at(&self, time: Option<f64>) -> bool {
        self.visibility.as_ref().is_some_and(|visibility| !visibility.at(time))
    }

    pub fn tracks(&self) -> impl Iterator<Item = &Track> {
        let weights = self.weights.iter().flat_map(|weights| &weights.track);
        let visibility = self.visibility.iter().flat_map(|visibility| &visibility.track);
        let motion = self.motion.iter().flat_map(|motion| motion.tracks());
        motion.chain(weights).chain(self.weight_drivers.tracks()).chain(visibility)
    }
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
