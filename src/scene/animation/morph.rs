//! Morph targets: other shapes of a mesh, as differences that are blended in by weight.

use rayon::prelude::*;

use crate::scene::MeshBuilder;

/// Whether these weights change a mesh, which then needs a copy of its own.
pub(crate) fn has_weight(weights: &[f32]) -> bool {
    weights.iter().any(|&weight| weight != 0.0)
}

/// What one target adds to each vertex at a weight of 1. An empty array adds nothing.
#[derive(Debug, Default)]
pub(crate) struct MorphTarget {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    /// With a `w` of 0, since handedness cannot be blended.
    pub tangents: Vec<[f32; 4]>,
    pub uvs: Vec<Vec<[f32; 2]>>,
    pub colors: Vec<[f32; 4]>,
}

/// Adds `weight x difference` for each target, in order.
pub(in crate::scene) fn morph(mesh: &mut MeshBuilder, targets: &[MorphTarget], weights: &[f32]) {
    for (target, &weight) in targets.iter().zip(weights).filter(|&(_, &weight)| weight != 0.0) {
        add(&mut mesh.positions, &target.positions, weight);
        add(&mut mesh.normals, &target.normals, weight);
        add(&mut mesh.tangents, &target.tangents, weight);
        add(&mut mesh.colors, &target.colors, weight);
        for (uvs, differences) in mesh.uvs.iter_mut().zip(&target.uvs) {
            add(uvs, differences, weight);
        }
    }
    for channel in mesh.colors.as_flattened_mut() {
        *channel = channel.clamp(0.0, 1.0);
    }
    // A blend of unit vectors is shorter, and would count for less when it is interpolated.
    let directions = mesh.normals.par_iter_mut().map(|normal| &mut normal[..]);
    let directions = directions.chain(mesh.tangents.par_iter_mut().map(|xyzw| &mut xyzw[..3]));
    directions.with_min_len(CHUNK).for_each(|direction| {
        glam::Vec3::from_slice(direction).normalize_or_zero().write_to_slice(direction);
    });
}

/// Enough numbers to be worth handing to another thread.
const CHUNK: usize = 1 << 14;

fn add<const N: usize>(values: &mut [[f32; N]], differences: &[[f32; N]], weight: f32) {
    let chunks = values.as_flattened_mut().par_chunks_mut(CHUNK);
    chunks.zip(differences.as_flattened().par_chunks(CHUNK)).for_each(|(values, differences)| {
        for (value, difference) in values.iter_mut().zip(differences) {
            *value += weight * difference;
        }
    });
}
