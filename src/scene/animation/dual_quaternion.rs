//! Dual-quaternion skinning (Kavan and others, 2007). Blending matrices shrinks a limb where it
//! twists or bends; blending rigid motions does not. Scales are blended apart, and act first.

use glam::{DMat4, DQuat, DVec3};

/// A scaling, and then the rigid motion `real + epsilon dual`.
pub(super) struct DualQuaternion {
    scale: DVec3,
    /// The rotation.
    real: DQuat,
    /// Half the translation, times the rotation.
    dual: DQuat,
}

impl DualQuaternion {
    pub fn new(matrix: &DMat4) -> Self {
        let (scale, real, translation) = matrix.to_scale_rotation_translation();
        Self { scale, real, dual: DQuat::from_vec4((translation / 2.0).extend(0.0)) * real }
    }
}

/// The blend of some of `joints`, each given by its index and its weight. There is none if nothing
/// has weight, or if a joint is flat and so has no rotation.
pub(super) fn blend(
    joints: &[DualQuaternion],
    weights: impl Iterator<Item = (u32, f32)>,
) -> Option<DMat4> {
    let zero = DQuat::from_array([0.0; 4]);
    let (mut scale, mut real, mut dual, mut total) = (DVec3::ZERO, zero, zero, 0.0);
    for (joint, weight) in weights.filter(|&(_, weight)| weight > 0.0) {
        let (joint, weight) = (joints.get(joint as usize)?, f64::from(weight));
        // A quaternion and its negative are one rotation. The nearer of them takes the short way.
        let signed = if real.dot(joint.real) < 0.0 { -weight } else { weight };
        (real, dual) = (real + joint.real * signed, dual + joint.dual * signed);
        (scale, total) = (scale + joint.scale * weight, total + weight);
    }
    let (real, dual) = (real / real.length(), dual / real.length());
    let translation = (dual * real.conjugate()).xyz() * 2.0;
    Some(DMat4::from_scale_rotation_translation(scale / total, real, translation))
        .filter(DMat4::is_finite)
}
