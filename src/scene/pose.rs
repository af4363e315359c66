//! A scene at one moment, flattened: every part, light and camera in the world.

use std::borrow::Cow;

use glam::DMat4;

use super::{Light, Material, Mesh, Scene, View};
use crate::error::Result;

/// A scene with its hierarchy and animation worked out.
pub(crate) struct Pose<'a> {
    pub view: View,
    /// In input order, which settles ties in depth.
    pub instances: Vec<Instance<'a>>,
    /// In the world, with no parent, and with `w` either 0 or 1.
    pub lights: Vec<Light>,
}

/// One part of one object, in the world.
#[derive(Clone)]
pub(crate) struct Instance<'a> {
    /// Owned when it was made for this moment, as by a skin.
    pub mesh: Cow<'a, Mesh>,
    pub material: &'a Material,
    pub world_from_model: DMat4,
    /// The value of the id pass: the object's index among those that have parts.
    pub id: u32,
    /// What the triangle-id pass adds: the triangles in the object's earlier parts.
    pub first_triangle: u32,
    pub decal: bool,
}

impl Scene {
    pub(crate) fn pose(&self) -> Result<Pose<'_>> {
        let mut instances = Vec::new();
        for (id, object) in (0..).zip(self.objects.iter().filter(|object| !object.parts.is_empty()))
        {
            let mut first_triangle = 0;
            for part in &object.parts {
                instances.push(Instance {
                    mesh: Cow::Borrowed(&part.mesh),
                    material: &part.material,
                    world_from_model: object.transform.0,
                    id,
                    first_triangle,
                    decal: object.decal,
                });
                first_triangle += part.mesh.triangles().len() as u32;
            }
        }
        Ok(Pose {
            view: self.camera.view(self.image.size)?,
            instances,
            lights: self.lights.clone(),
        })
    }
}
