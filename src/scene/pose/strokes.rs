//! The instances that draw a pose's lines and points, and the attributes at their corners.

use std::iter::repeat_n;

use glam::{DMat4, DVec4, Vec2, Vec3, Vec4Swizzles};

use super::{Instance, Pose};
use crate::raster::{End, Pen, strip_triangle};
use crate::scene::transform::vector::unit;
use crate::scene::{Mesh, MeshBuilder, Transform, View};

impl Pose<'_> {
    /// Follows each instance that has lines or points with one that draws them, in a picture of
    /// this size.
    pub fn add_strokes(&mut self, size: [u32; 2]) {
        let has_strokes = |instance: &Instance<'_>| instance.mesh.strokes().count() > 0;
        if !self.instances.iter().any(has_strokes) {
            return;
        }
        for instance in std::mem::take(&mut self.instances) {
            let strokes = has_strokes(&instance)
                .then(|| Instance { decal: true, ..instance.stroked(&self.view, size) });
            self.instances.extend([Some(instance), strokes].into_iter().flatten());
        }
    }
}

impl Instance<'_> {
    /// The instance that draws this one's lines and points, in a picture of this size.
    pub(super) fn stroked(&self, view: &View, size: [u32; 2]) -> Self {
        let local_from_model = view.local_from(&self.world_from_model);
        let least = self.material.least_relative_width * size[0].min(size[1]) as f32;
        let width = self.material.width.max(least);
        let stroking = Stroking {
            pen: Pen::new(local_from_model, view.clip_from_local, width, size),
            planes_from_model: Transform(self.world_from_model).for_planes(),
        };
        Instance {
            world_from_model: DMat4::from_translation(view.origin),
            stroking: Some(Box::new(stroking)),
            ..self.clone()
        }
    }
}

/// How an instance's lines and points become triangles in the view's local space.
#[derive(Clone)]
pub struct Stroking {
    pub pen: Pen,
    planes_from_model: DMat4,
}

impl Stroking {
    /// Whether any corner may have a `w` other than 1.
    pub fn is_homogeneous(&self, source: &Mesh) -> bool {
        !source.weights().is_empty() || !Transform(self.pen.local_from_model).is_affine()
    }

    /// Appends the triangles of one of `source`'s strokes to `mesh`, with all their attributes.
    #[inline]
    pub fn append(&self, source: &Mesh, stroke: usize, mesh: &mut MeshBuilder) {
        let (first, is_homogeneous) = (mesh.positions.len(), self.is_homogeneous(source));
        self.pen.outline(&source.strokes(), (stroke, None), |end, corners| {
            mesh.positions.extend(corners.iter().map(|&[x, y, z, _]| [x, y, z]));
            if is_homogeneous {
                mesh.w.extend(corners.iter().map(|&[.., w]| w));
            }
            self.append_attributes(source.data(), end, corners.len(), mesh);
        });
        let places = 0..(mesh.positions.len() - first).saturating_sub(2);
        let triangle = |place| strip_triangle(place).map(|corner| (first + corner) as u32);
        mesh.triangles.extend(places.map(triangle));
    }

    /// Appends `count` copies of each attribute at one end.
    #[inline]
    fn append_attributes(
        &self,
        source: &MeshBuilder,
        end: &End,
        count: usize,
        mesh: &mut MeshBuilder,
    ) {
        if !source.normals.is_empty() {
            mesh.normals.extend(repeat_n(at_end(end, |vertex| self.normal(source, vertex)), count));
        }
        if !source.tangents.is_empty() {
            mesh.tangents
                .extend(repeat_n(at_end(end, |vertex| self.tangent(source, vertex)), count));
        }
        if !source.colors.is_empty() {
            mesh.colors.extend(repeat_n(at_end(end, |vertex| source.colors[vertex]), count));
        }
        mesh.uvs.resize_with(source.uvs.len(), Vec::new);
        for (uvs, set) in mesh.uvs.iter_mut().zip(&source.uvs).filter(|(_, set)| !set.is_empty()) {
            uvs.extend(repeat_n(at_end(end, |vertex| self.uv(source, set[vertex], vertex)), count));
        }
    }

    fn normal(&self, source: &MeshBuilder, vertex: usize) -> [f32; 3] {
        let normal = Vec3::from(source.normals[vertex]).as_dvec3();
        let at = DVec4::from(source.position(vertex).map(f64::from));
        let offset = if at.w == 0.0 { 0.0 } else { -normal.dot(at.xyz()) / at.w };
        let plane = self.planes_from_model * normal.extend(offset);
        unit(plane.xyz()).unwrap_or_default().as_vec3().into()
    }

    fn tangent(&self, source: &MeshBuilder, vertex: usize) -> [f32; 4] {
        let ([x, y, z, sign], matrix) = (source.tangents[vertex], self.pen.local_from_model);
        let along = matrix * Vec3::new(x, y, z).as_dvec3().extend(0.0);
        let [x, y, z] = unit(along.xyz()).unwrap_or_default().as_vec3().into();
        [x, y, z, if Transform(matrix).mirrors() { -sign } else { sign }]
    }

    /// Texture coordinates are divided by their vertex's `w`, which a projective matrix changes.
    fn uv(&self, source: &MeshBuilder, uv: [f32; 2], vertex: usize) -> [f32; 2] {
        let at = DVec4::from(source.position(vertex).map(f64::from));
        let gain = self.pen.local_from_model.row(3).dot(at) / at.w;
        (Vec2::from(uv) * if gain.is_normal() { gain as f32 } else { 1.0 }).into()
    }
}

/// An attribute at an end, from its value at a vertex.
#[inline]
fn at_end<const N: usize>(end: &End, at_vertex: impl Fn(usize) -> [f32; N]) -> [f32; N] {
    let [first, second] = end.vertices;
    let from = at_vertex(first);
    let to = if first == second { from } else { at_vertex(second) };
    std::array::from_fn(|index| from[index] + (to[index] - from[index]) * end.share)
}
