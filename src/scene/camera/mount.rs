//! Places a camera that an object carries.

use glam::{DMat3, DMat4};

use super::Camera;
use crate::scene::Scene;

/// Axes that differ by less than this are the same, but for a file's rounding to `f32`.
const SAME_AXIS: f64 = 1e-5;

impl Scene {
    /// The scene's camera in the world, given its parent's matrix. The hierarchy has no cycle.
    pub(in crate::scene) fn mounted_camera(&self, world_from_parent: DMat4) -> Camera {
        let carry = |matrix| Camera { parent: None, ..self.camera.moved(matrix) };
        let scaled = carry(world_from_parent);
        if !self.camera.ignores_scale {
            return scaled;
        }
        let rotation = DMat4::from_mat3(self.camera_rotation());
        let unscaled = carry(DMat4 { w_axis: world_from_parent.w_axis, ..rotation });
        // A scale that does not turn the camera is kept, since it also sets how far away the target
        // is, about which a turntable goes.
        let is_turned = match (scaled.stance(), unscaled.stance()) {
            (Ok(a), Ok(b)) => (0..3).any(|axis| !a.axes[axis].abs_diff_eq(b.axes[axis], SAME_AXIS)),
            (_, unscaled) => unscaled.is_ok(),
        };
        let is_affine = world_from_parent.row(3) == glam::DVec4::W;
        if is_turned && is_affine { unscaled } else { scaled }
    }

    /// The linear part of the camera's parent's matrix, without the scale of any node's motion.
    fn camera_rotation(&self) -> DMat3 {
        let carriers =
            std::iter::successors(self.camera.parent, |&index| self.objects[index].parent);
        carriers.map(|index| &self.objects[index]).fold(DMat3::IDENTITY, |below, object| {
            let turn = object.rig.motion.as_ref().map(|motion| motion.rotation_at(self.time));
            DMat3::from_mat4(object.transform.0)
                * turn.map_or(DMat3::IDENTITY, DMat3::from_quat)
                * below
        })
    }
}
