//! Making a file's normals agree with the winding of its triangles.
//!
//! The shader reverses a normal where its triangle is seen from behind, which lights the visible
//! side only if the normal points to the triangle's front. Marching cubes often gives the opposite,
//! and so does a program that mirrors a part or doubles its faces and keeps the normals.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::MeshBuilder;

/// A triangle plainly opposes its normals if the mean cosine between them is below this.
const PLAINLY_OPPOSED: f64 = -0.5;
/// The share of a mesh's area that must plainly oppose its normals for the mesh to be repaired.
/// A sound scan has a few slivers that are folded over, and is left as it is.
const LEAST_SHARE: f64 = 1e-4;
/// That share is measured on every triangle, or in a large mesh on at least this many.
const SAMPLES: usize = 1 << 14;

impl MeshBuilder {
    /// Reverses the normals of the triangles whose winding they oppose. A vertex that other
    /// triangles use too is copied. Triangles keep their order and their winding.
    ///
    /// All indices must be in range, each vertex must have a unit normal, and none a weight.
    pub(crate) fn align_normals(&mut self) {
        if !self.has_opposed_normals() {
            return;
        }
        let triangles = self.triangles.par_iter().with_min_len(SAMPLES);
        let opposed: Vec<bool> = triangles.map(|&t| self.area_and_cosine(t).1 < 0.0).collect();
        let mut is_kept = vec![false; self.positions.len()];
        for (triangle, _) in self.triangles.iter().zip(&opposed).filter(|(_, opposed)| !**opposed) {
            triangle.iter().for_each(|&vertex| is_kept[vertex as usize] = true);
        }
        // For each vertex, the one that is to have its normal reversed: itself, or a copy.
        let (mut reversed, mut originals) = (vec![None; is_kept.len()], Vec::new());
        let triangles = self.triangles.iter_mut().zip(&opposed).filter(|(_, opposed)| **opposed);
        for vertex in triangles.flat_map(|(triangle, _)| triangle) {
            let original = *vertex;
            *vertex = *reversed[original as usize].get_or_insert_with(|| {
                if !is_kept[original as usize] {
                    return original;
                }
                originals.push(original);
                (is_kept.len() + originals.len() - 1) as u32
            });
        }
        self.copy_vertices(&originals);
        for vertex in reversed.into_iter().flatten() {
            let normal = &mut self.normals[vertex as usize];
            *normal = normal.map(|part| -part);
        }
    }

    fn has_opposed_normals(&self) -> bool {
        let sample = self.triangles.iter().step_by((self.triangles.len() / SAMPLES) | 1);
        let (mut total, mut opposed) = (0.0, 0.0);
        for (area, cosine) in sample.map(|&triangle| self.area_and_cosine(triangle)) {
            total += area;
            opposed += if cosine < PLAINLY_OPPOSED { area } else { 0.0 };
        }
        opposed > LEAST_SHARE * total
    }

    /// Twice a triangle's area, and the mean cosine between its own normal and its vertices'.
    /// Both are 0 if it has no finite area.
    fn area_and_cosine(&self, triangle: [u32; 3]) -> (f64, f64) {
        let at_corners = |values: &[[f32; 3]]| {
            triangle.map(|vertex| Vec3::from(values[vertex as usize]).as_dvec3())
        };
        let [a, b, c] = at_corners(&self.positions);
        let (cross, normal) =
            ((b - a).cross(c - a), at_corners(&self.normals).iter().sum::<DVec3>());
        let area = cross.length();
        if area.is_normal() { (area, cross.dot(normal) / (3.0 * area)) } else { (0.0, 0.0) }
    }
}
