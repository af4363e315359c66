//! The things in a scene, and how they hang together.

use std::sync::Arc;

use glam::DMat4;

use super::animation::{Deformation, Rig};
use super::{Material, Mesh, Transform};

/// A named thing with a place of its own. One with no parts is a group.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Object {
    /// What reports call it.
    pub name: String,
    /// The index of the object that carries this one.
    pub parent: Option<usize>,
    /// From the object's own space to its parent's, or to the world. A model's animated node has a
    /// motion too, which acts first; [`Scene::world_transforms`](crate::Scene::world_transforms)
    /// gives them together.
    pub transform: Transform,
    /// What is drawn.
    pub parts: Vec<Part>,
    /// Draws the object just in front of any surface that it lies in, as a flat shadow needs.
    pub decal: bool,
    pub(crate) rig: Rig,
}

impl Object {
    /// An object of one part, at the origin.
    pub fn new(mesh: Mesh, material: impl Into<Arc<Material>>) -> Self {
        Self { parts: vec![Part::new(mesh, material)], ..Self::default() }
    }

    /// From the object's own space to its parent's at `time`: its motion, then its transform.
    pub(crate) fn parent_from_object(&self, time: Option<f64>) -> DMat4 {
        match &self.rig.motion {
            Some(motion) => self.transform.0 * motion.at(time),
            None => self.transform.0,
        }
    }

    /// Whether it is always drawn, and its transform alone places it within its parent.
    #[inline]
    pub(crate) fn is_still(&self) -> bool {
        self.rig.motion.is_none() && self.rig.skin.is_none() && self.rig.visibility.is_none()
    }
}

/// A mesh and its material.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The shape.
    pub mesh: Mesh,
    /// The look.
    pub material: Arc<Material>,
    pub(crate) deformation: Option<Arc<Deformation>>,
}

impl Part {
    /// Pairs a mesh with a material.
    pub fn new(mesh: Mesh, material: impl Into<Arc<Material>>) -> Self {
        Self { mesh, material: material.into(), deformation: None }
    }
}
