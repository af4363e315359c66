//! MikkTSpace tangents, the ones that normal maps are baked against, as glTF lays them out.
//!
//! They come from meshoptimizer's compatible generator, which takes linear time whatever the mesh.
//! The tests hold it against a port of the reference code.

use std::collections::BTreeMap;

use meshoptimizer_rs::{Limits, Positions, TANGENT_COMPATIBLE, Workspace, generate_tangents};

use super::MeshBuilder;
use super::copy_values;
use crate::scene::animation::Deformation;

/// Gives a checked mesh tangents, if it has triangles and that set of UVs. Vertices whose
/// corners disagree, as on the seam of a mirrored texture, are split in both arguments.
pub(crate) fn generate(mesh: &mut MeshBuilder, deformation: &mut Deformation, uv_set: usize) {
    let Some(corners) = at_corners(mesh, uv_set) else { return };
    let vertices = mesh.positions.len();
    // A tangent's `w` is 1 or -1, so 0 marks a vertex that no corner has claimed.
    mesh.tangents = vec![[0.0; 4]; vertices];
    let (mut originals, mut copies) = (Vec::new(), BTreeMap::new());
    for (vertex, tangent) in mesh.triangles.as_flattened_mut().iter_mut().zip(corners) {
        let claimed = &mut mesh.tangents[*vertex as usize];
        if claimed[3] == 0.0 {
            *claimed = tangent;
        } else if *claimed != tangent {
            *vertex = *copies.entry((*vertex, tangent.map(f32::to_bits))).or_insert_with(|| {
                originals.push(*vertex);
                mesh.tangents.push(tangent);
                mesh.tangents.len() as u32 - 1
            });
        }
    }
    copy_vertices(mesh, deformation, &originals);
    deformation.tangent_uv_set = Some(uv_set);
}

/// Brings the tangents that [`generate`] made up to date, after the mesh has been morphed.
pub(in crate::scene) fn refresh(mesh: &mut MeshBuilder, uv_set: usize) {
    // A caller may have given the part a mesh of its own, which has none.
    if mesh.tangents.is_empty() {
        return;
    }
    let corners = at_corners(mesh, uv_set).unwrap_or_default();
    for (&vertex, tangent) in mesh.triangles.as_flattened().iter().zip(corners) {
        mesh.tangents[vertex as usize] = tangent;
    }
}

fn at_corners(mesh: &MeshBuilder, uv_set: usize) -> Option<Vec<[f32; 4]>> {
    if mesh.triangles.is_empty() {
        return None;
    } else if mesh.normals.is_empty() {
        return at_corners(&faceted(mesh, uv_set)?, 0);
    }
    // glTF's v runs down the image, while a normal map's +y is up it.
    let uvs: Vec<_> = mesh.uvs.get(uv_set)?.iter().map(|&[u, v]| finite([u, -v])).collect();
    let positions: Vec<_> = mesh.positions.iter().copied().map(finite).collect();
    let unit = |&normal: &[f32; 3]| glam::Vec3::from(normal).normalize_or_zero().into();
    let normals: Vec<[f32; 3]> = mesh.normals.iter().map(unit).collect();
    let indices = mesh.triangles.as_flattened();
    let corners = generate_tangents(
        Some(indices),
        indices.len(),
        Positions::from_packed(&positions),
        &normals,
        &uvs,
        TANGENT_COMPATIBLE,
        &mut Workspace::new(Limits { max_bytes: usize::MAX, max_work: u64::MAX }),
    );
    corners.ok()
}

/// A copy of `mesh` with one set of UVs, in which each triangle has its own vertices and normal.
fn faceted(mesh: &MeshBuilder, uv_set: usize) -> Option<MeshBuilder> {
    let uvs = mesh.uvs.get(uv_set).filter(|uvs| !uvs.is_empty())?;
    let corners = mesh.triangles.as_flattened().iter().map(|&vertex| vertex as usize);
    let normals = mesh.triangles.iter().flat_map(|triangle| {
        let [a, b, c] =
            triangle.map(|vertex| glam::Vec3::from(mesh.positions[vertex as usize]).as_dvec3());
        [(b - a).cross(c - a).normalize_or_zero().as_vec3().to_array(); 3]
    });
    Some(MeshBuilder {
        positions: corners.clone().map(|vertex| mesh.positions[vertex]).collect(),
        uvs: vec![corners.map(|vertex| uvs[vertex]).collect()],
        normals: normals.collect(),
        triangles: (0..mesh.triangles.len() as u32)
            .map(|face| [0, 1, 2].map(|corner| 3 * face + corner))
            .collect(),
        ..MeshBuilder::default()
    })
}

/// The generator gives up on a whole mesh for one number that is not finite.
fn finite<const N: usize>(vector: [f32; N]) -> [f32; N] {
    vector.map(|x| if x.is_finite() { x } else { 0.0 })
}

/// Appends a copy of each of `originals` to every array but the mesh's tangents.
fn copy_vertices(mesh: &mut MeshBuilder, deformation: &mut Deformation, originals: &[u32]) {
    let tangents = std::mem::take(&mut mesh.tangents);
    mesh.copy_vertices(originals);
    mesh.tangents = tangents;
    for target in &mut deformation.targets {
        copy_values(&mut target.positions, originals);
        copy_values(&mut target.normals, originals);
        copy_values(&mut target.colors, originals);
        target.uvs.iter_mut().for_each(|uvs| copy_values(uvs, originals));
        target.tangents = Vec::new();
    }
    for set in &mut deformation.influences {
        copy_values(&mut set.joints, originals);
        copy_values(&mut set.weights, originals);
    }
}

#[cfg(test)]
mod tests {
    use bevy_mikktspace::{Geometry, TangentSpace};
    use glam::Vec3;

    use super::*;
    use crate::scene::Mesh;

    struct Reference<'a> {
        mesh: &'a MeshBuilder,
        corners: Vec<[f32; 4]>,
    }

    impl Geometry for Reference<'_> {
        fn num_faces(&self) -> usize {
            self.mesh.triangles.len()
        }

        fn num_vertices_of_face(&self, _: usize) -> usize {
            3
        }

        fn position(&self, face: usize, corner: usize) -> [f32; 3] {
            self.mesh.positions[self.mesh.triangles[face][corner] as usize]
        }

        fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
            self.mesh.normals[self.mesh.triangles[face][corner] as usize]
        }

        fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
            let [u, v] = self.mesh.uvs[0][self.mesh.triangles[face][corner] as usize];
            [u, 1.0 - v]
        }

        fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
            self.corners[face * 3 + corner] = space.unwrap().tangent_encoded();
        }
    }

    const SIDE: u32 = 9;

    /// A bumpy sheet whose texture is mirrored about its middle column.
    fn sheet() -> MeshBuilder {
        let mut random = fastrand::Rng::with_seed(6);
        let mut jitter = || random.f32() * 0.4 - 0.2;
        let grid = || (0..SIDE * SIDE).map(|i| [(i % SIDE) as f32, (i / SIDE) as f32]);
        let positions: Vec<_> =
            grid().map(|[x, y]| [x + jitter(), y + jitter(), jitter()]).collect();
        let normals = grid().map(|_| Vec3::new(jitter(), jitter(), 1.0).normalize().into());
        let normals: Vec<_> = normals.collect();
        let uvs: Vec<_> = grid().map(|[x, y]| [(x - 4.0).abs(), jitter() - y]).collect();
        let cells = (0..SIDE * (SIDE - 1)).filter(|i| i % SIDE != SIDE - 1);
        let triangles = cells.flat_map(|i| [[i, i + 1, i + SIDE], [i + 1, i + SIDE + 1, i + SIDE]]);
        Mesh::builder(positions).normals(normals).uvs(uvs).triangles(Vec::from_iter(triangles))
    }

    #[test]
    fn tangents_match_the_reference_code_and_split_only_the_mirror_seam() {
        let (original, mut mesh) = (sheet(), sheet());
        let corners = vec![[0.0; 4]; original.triangles.len() * 3];
        let mut reference = Reference { mesh: &original, corners };
        bevy_mikktspace::generate_tangents(&mut reference).unwrap();
        generate(&mut mesh, &mut Deformation::default(), 0);
        mesh.check().unwrap();
        assert_eq!(mesh.positions.len() as u32, SIDE * SIDE + SIDE);
        for (&vertex, expected) in mesh.triangles.as_flattened().iter().zip(reference.corners) {
            let found = mesh.tangents[vertex as usize];
            // A quarter of one step in an 8-bit normal map.
            let close =
                Vec3::from_slice(&found).distance(Vec3::from_slice(&expected)) < 0.5 / 255.0;
            assert!(close && found[3] == expected[3], "{found:?} for {expected:?}");
        }
    }

    #[test]
    fn a_vertex_that_is_not_finite_leaves_the_others_their_tangents() {
        let (mut sound, mut damaged) = (sheet(), sheet());
        damaged.positions[0] = [f32::NAN; 3];
        generate(&mut sound, &mut Deformation::default(), 0);
        generate(&mut damaged, &mut Deformation::default(), 0);
        assert_eq!(sound.tangents[30..], damaged.tangents[30..]);
    }
}
