//! Linear blend skinning: each vertex follows a weighted sum of its joints' matrices.

use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3, Vec3};
use rayon::prelude::*;

use super::dual_quaternion::{self, DualQuaternion};
use crate::scene::{MeshBuilder, cofactors};

/// The joints that move an object's mesh.
///
/// A skin numbers objects from its model's root, which comes before all the others, so that the
/// model can be appended to any scene as it is.
#[derive(Clone, Debug)]
pub(crate) struct Skin {
    /// The number of the object that has this skin.
    pub owner: usize,
    pub joints: Arc<[Joint]>,
    /// Whether the joints are blended as dual quaternions, not as matrices.
    pub uses_dual_quaternions: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    pub object: usize,
    /// The inverse bind matrix.
    pub joint_from_mesh: DMat4,
}

/// Four of the joints that move each vertex, as indices into [`Skin::joints`], and by how much.
#[derive(Debug, Default)]
pub(crate) struct Influences {
    pub joints: Vec<[u32; 4]>,
    pub weights: Vec<[f32; 4]>,
}

impl Influences {
    /// How many joints a skin must have. The index beside a weight of zero may be anything.
    pub fn joints_needed(&self) -> usize {
        let pairs = self.joints.as_flattened().iter().zip(self.weights.as_flattened());
        let used = pairs.filter(|&(_, &weight)| weight > 0.0);
        used.map(|(&joint, _)| (joint as usize).saturating_add(1)).max().unwrap_or(0)
    }
}

/// A skin at one moment.
pub(in crate::scene) struct PosedSkin {
    /// Where the skinned vertices belong in the model.
    pub root_from_skinned: DMat4,
    skinned_from_mesh: Vec<DMat4>,
    /// The same transforms, if the skin blends them so.
    dual_quaternions: Option<Vec<DualQuaternion>>,
}

impl Skin {
    /// Poses the skin, given each object's matrix to the model's root. `None` if one is missing.
    pub(in crate::scene) fn pose(&self, root_from_object: &[DMat4]) -> Option<PosedSkin> {
        // Vertices are kept relative to the first joint, so that `f32` is precise enough wherever
        // that is. They share their owner's handedness, which decides what a front face is.
        let origin = root_from_object.get(self.joints.first()?.object)?.w_axis.truncate();
        let mirror = if root_from_object.get(self.owner)?.determinant() < 0.0 { -1.0 } else { 1.0 };
        let mirror = DMat4::from_scale(DVec3::new(mirror, 1.0, 1.0));
        let skinned_from_root = mirror * DMat4::from_translation(-origin);
        let matrices = self.joints.iter().map(|joint| {
            Some(skinned_from_root * *root_from_object.get(joint.object)? * joint.joint_from_mesh)
        });
        let skinned_from_mesh: Vec<_> = matrices.collect::<Option<_>>()?;
        let dual_quaternions = self
            .uses_dual_quaternions
            .then(|| skinned_from_mesh.iter().map(DualQuaternion::new).collect());
        Some(PosedSkin {
            root_from_skinned: DMat4::from_translation(origin) * mirror,
            skinned_from_mesh,
            dual_quaternions,
        })
    }
}

impl PosedSkin {
    /// Moves the positions, normals and tangents of `mesh`.
    pub fn apply(&self, mesh: &mut MeshBuilder, influences: &[Influences]) {
        const CHUNK: usize = 1 << 10;
        let (mut normals, mut tangents) =
            (mesh.normals.chunks_mut(CHUNK), mesh.tangents.chunks_mut(CHUNK));
        let chunks = mesh.positions.chunks_mut(CHUNK).map(|positions| {
            (positions, normals.next().unwrap_or_default(), tangents.next().unwrap_or_default())
        });
        let chunks = chunks.collect::<Vec<_>>().into_par_iter().enumerate();
        chunks.for_each(|(chunk, (positions, normals, tangents))| {
            for (vertex, position) in positions.iter_mut().enumerate() {
                let matrix = self.blend(influences, chunk * CHUNK + vertex);
                *position = matrix.transform_point3(widen(position)).as_vec3().into();
                let linear = DMat3::from_mat4(matrix);
                if let Some(normal) = normals.get_mut(vertex) {
                    turn(normal, cofactors(linear) * 1.0_f64.copysign(linear.determinant()));
                }
                if let Some(tangent) = tangents.get_mut(vertex) {
                    turn(&mut tangent[..3], linear);
                }
            }
        });
    }

    /// The matrix of one vertex. Weights that do not add up to 1 are scaled until they do, and a
    /// vertex with none follows the first joint.
    fn blend(&self, influences: &[Influences], vertex: usize) -> DMat4 {
        let blend = |joints: &Vec<_>| {
            let pairs = influences
                .iter()
                .flat_map(|set| set.joints[vertex].into_iter().zip(set.weights[vertex]));
            dual_quaternion::blend(joints, pairs)
        };
        if let Some(matrix) = self.dual_quaternions.as_ref().and_then(blend) {
            return matrix;
        }
        let (mut sum, mut total) = (DMat4::ZERO, 0.0);
        for set in influences {
            for (joint, weight) in set.joints[vertex].into_iter().zip(set.weights[vertex]) {
                if let Some(matrix) = self.skinned_from_mesh.get(joint as usize)
                    && weight > 0.0
                {
                    sum += *matrix * f64::from(weight);
                    total += f64::from(weight);
                }
            }
        }
        if total > 0.0 { sum * (1.0 / total) } else { self.skinned_from_mesh[0] }
    }
}

fn turn(direction: &mut [f32], matrix: DMat3) {
    (matrix * widen(direction)).normalize_or_zero().as_vec3().write_to_slice(direction);
}

fn widen(xyz: &[f32]) -> DVec3 {
    Vec3::from_slice(xyz).as_dvec3()
}
