//! The arrays of a mesh, while they can still be changed.

use rayon::prelude::*;

use super::Mesh;
use crate::error::{Error, Result};
use crate::limits;

/// The arrays of a [`Mesh`], not yet checked. Each attribute has one value a vertex, or none.
#[derive(Clone, Debug, Default)]
pub struct MeshBuilder {
    pub(crate) positions: Vec<[f32; 3]>,
    /// The homogeneous `w` of each position: 1 for a point, 0 at infinity. Empty if all are 1.
    pub(crate) w: Vec<f32>,
    pub(crate) normals: Vec<[f32; 3]>,
    pub(crate) tangents: Vec<[f32; 4]>,
    pub(crate) uvs: Vec<Vec<[f32; 2]>>,
    pub(crate) colors: Vec<[f32; 4]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// What the triangle-id pass calls each triangle, if a reader had to change their order.
    pub(crate) triangle_ids: Vec<u32>,
    pub(crate) lines: Vec<[u32; 2]>,
    pub(crate) points: Vec<u32>,
    /// The mesh that these arrays were copied from. Once built, its triangles, over these
    /// positions, have the same corners as these triangles.
    pub(crate) original: Option<Mesh>,
}

impl MeshBuilder {
    /// Replaces the x, y and z of each vertex.
    #[must_use]
    pub fn positions(self, positions: impl Into<Vec<[f32; 3]>>) -> Self {
        Self { positions: positions.into(), ..self }
    }

    /// Sets the triangles. Their fronts are counter-clockwise.
    #[must_use]
    pub fn triangles(self, triangles: impl Into<Vec<[u32; 3]>>) -> Self {
        Self { triangles: triangles.into(), ..self }
    }

    /// Sets the line segments.
    #[must_use]
    pub fn lines(self, lines: impl Into<Vec<[u32; 2]>>) -> Self {
        Self { lines: lines.into(), ..self }
    }

    /// Sets the vertices that are drawn as points.
    #[must_use]
    pub fn points(self, points: impl Into<Vec<u32>>) -> Self {
        Self { points: points.into(), ..self }
    }

    /// Sets the normals. Without them, each triangle is flat, and lines and points are unlit.
    #[must_use]
    pub fn normals(self, normals: impl Into<Vec<[f32; 3]>>) -> Self {
        Self { normals: normals.into(), ..self }
    }

    /// Sets the tangents for normal maps: the direction of increasing u, then the sign that takes
    /// `normal x tangent` to the map's +y. Without them, each triangle's UVs give its own.
    #[must_use]
    pub fn tangents(self, tangents: impl Into<Vec<[f32; 4]>>) -> Self {
        Self { tangents: tangents.into(), ..self }
    }

    /// Adds a set of texture coordinates. Call it again for a second set.
    #[must_use]
    pub fn uvs(mut self, uvs: impl Into<Vec<[f32; 2]>>) -> Self {
        self.uvs.push(uvs.into());
        self
    }

    /// Sets the vertex colours, as linear RGBA.
    #[must_use]
    pub fn colors(self, colors: impl Into<Vec<[f32; 4]>>) -> Self {
        Self { colors: colors.into(), ..self }
    }

    /// Checks the arrays. A primitive with a position that is not finite is kept, and never drawn.
    ///
    /// # Errors
    ///
    /// If an index is out of range, or an attribute has the wrong number of values.
    pub fn build(mut self) -> Result<Mesh> {
        self.check()?;
        self.original = self.original.take().filter(|original| self.has_corners_of(original));
        Ok(Mesh::new(self))
    }

    /// Whether each corner uses the vertex that it does in `original`, or one in the same place,
    /// such as the copy that a crease makes. Clusters hold only positions, so those of the one
    /// mesh then serve for the other.
    fn has_corners_of(&self, original: &Mesh) -> bool {
        let [own, old] = [&self.triangles, original.triangles()].map(<[_]>::as_flattened);
        let place = |vertex: u32| self.position(vertex as usize).map(f32::to_bits);
        let is_alike = |(&own, &old): (&u32, &u32)| {
            own == old || (old as usize) < self.positions.len() && place(own) == place(old)
        };
        own == old || own.len() == old.len() && own.iter().zip(old).all(is_alike)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let vertices = self.positions.len();
        limits::MESH_VERTICES.check(vertices as u64)?;
        let primitives = self.triangles.len() + self.lines.len() + self.points.len();
        limits::MESH_PRIMITIVES.check(primitives as u64)?;
        let attributes = [
            ("weights", self.w.len()),
            ("normals", self.normals.len()),
            ("tangents", self.tangents.len()),
            ("colors", self.colors.len()),
        ];
        let uvs = self.uvs.iter().map(|set| ("uvs", set.len()));
        for (name, count) in attributes.into_iter().chain(uvs) {
            if count != 0 && count != vertices {
                return Err(Error::invalid(format!(
                    "there are {count} {name} for {vertices} positions"
                )));
            }
        }
        check_indices("triangle", &self.triangles, vertices)?;
        check_indices("line", &self.lines, vertices)?;
        check_indices("point", self.points.as_chunks::<1>().0, vertices)
    }

    /// The homogeneous position of each corner of a triangle.
    #[inline]
    pub(crate) fn corners(&self, triangle: usize) -> [[f32; 4]; 3] {
        self.triangles[triangle].map(|vertex| self.position(vertex as usize))
    }

    /// The homogeneous position of a vertex.
    #[inline]
    pub(crate) fn position(&self, vertex: usize) -> [f32; 4] {
        let [x, y, z] = self.positions[vertex];
        [x, y, z, self.w.get(vertex).copied().unwrap_or(1.0)]
    }
}

pub(crate) fn check_indices<const N: usize>(
    kind: &str,
    primitives: &[[u32; N]],
    vertices: usize,
) -> Result<()> {
    let indices = primitives.as_flattened();
    let largest = |chunk: &[u32]| chunk.iter().copied().max();
    match indices.par_chunks(1 << 16).filter_map(largest).max() {
        Some(index) if index as usize >= vertices => {
            let primitive = indices.iter().take_while(|&&other| other != index).count() / N;
            Err(Error::invalid(format!(
                "{kind} {primitive} uses vertex {index}, but there are only {vertices} vertices"
            )))
        }
        _ => Ok(()),
    }
}

impl MeshBuilder {
    /// Empties the vertices and the triangles, and keeps their memory.
    pub(crate) fn clear(&mut self) {
        self.positions.clear();
        self.w.clear();
        self.normals.clear();
        self.tangents.clear();
        self.colors.clear();
        self.uvs.iter_mut().for_each(Vec::clear);
        self.triangles.clear();
    }

    /// Adds a copy of each of these vertices, with all its attributes.
    pub(crate) fn copy_vertices(&mut self, originals: &[u32]) {
        copy_values(&mut self.positions, originals);
        copy_values(&mut self.w, originals);
        copy_values(&mut self.normals, originals);
        copy_values(&mut self.tangents, originals);
        copy_values(&mut self.colors, originals);
        self.uvs.iter_mut().for_each(|set| copy_values(set, originals));
    }
}

/// Appends the value of each of `originals` to an attribute, unless the mesh lacks it.
pub(in crate::scene) fn copy_values<T: Copy>(values: &mut Vec<T>, originals: &[u32]) {
    if !values.is_empty() {
        values.reserve(originals.len());
        originals.iter().for_each(|&vertex| values.push(values[vertex as usize]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mesh_is_refitted_while_its_corners_are_copies_of_the_originals() {
        let positions = [[0.0, 1.0, 0.0], [0.0, 1.0, 1.0], [1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]];
        let roof = Mesh::builder(positions).triangles([[0, 1, 2], [1, 0, 3]]).build().unwrap();
        let is_refitted = |builder: MeshBuilder| builder.build().unwrap().data().original.is_some();
        let mut creased = roof.to_builder().generate_normals(30.0);
        assert!(creased.positions.len() == 6 && is_refitted(creased.clone()));
        creased.positions[5][1] = 2.0;
        assert!(!is_refitted(creased));
        let fewer = roof.to_builder().positions(&positions[..3]).triangles([[0, 1, 2], [1, 0, 2]]);
        assert!(!is_refitted(fewer));
    }
}
