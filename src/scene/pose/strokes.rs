//! Lines and points, as triangles that are some pixels wide.
//!
//! A step of `k` pixels on the screen is a step of `k w` in clip space, for any `w`. Widening is
//! therefore linear, needs no division, and holds for a vertex at infinity as for any other.

use std::borrow::Cow;
use std::ops::Range;

use glam::{DMat4, DVec2, DVec3, DVec4, Vec2, Vec3, Vec4Swizzles};
use rayon::prelude::*;

use super::{Instance, Pose};
use crate::scene::transform::vector::unit;
use crate::scene::{MeshBuilder, Transform, View};

/// How many lines and points go into one mesh, which is one piece of parallel work.
const BATCH: usize = 1 << 14;

impl Pose<'_> {
    /// Follows each instance that has lines or points with instances that draw them, for a picture
    /// of this size.
    pub fn expand_strokes(&mut self, size: [u32; 2]) {
        let batches = self.instances.iter().enumerate().flat_map(|(index, instance)| {
            let count = instance.mesh.data().lines.len() + instance.mesh.data().points.len();
            (0..count).step_by(BATCH).map(move |first| (index, first..count.min(first + BATCH)))
        });
        let batches: Vec<_> = batches.collect();
        if batches.is_empty() {
            return;
        }
        let strokes = batches.into_par_iter().filter_map(|(index, batch)| {
            let source = &self.instances[index];
            let mesh = Pen::new(source, &self.view, size).draw(batch);
            let stroke = Instance {
                mesh: Cow::Owned(
                    Some(mesh).filter(|mesh| !mesh.triangles.is_empty())?.build().ok()?,
                ),
                world_from_model: DMat4::from_translation(self.view.origin),
                decal: true,
                stroke: true,
                ..*source
            };
            Some((index, stroke))
        });
        let mut strokes = strokes.collect::<Vec<_>>().into_iter().peekable();
        for (index, instance) in std::mem::take(&mut self.instances).into_iter().enumerate() {
            self.instances.push(instance);
            while let Some((_, stroke)) = strokes.next_if(|&(source, _)| source == index) {
                self.instances.push(stroke);
            }
        }
    }
}

/// Draws the lines and points of one instance.
struct Pen<'a> {
    source: &'a MeshBuilder,
    local_from_model: DMat4,
    planes_from_model: DMat4,
    clip_from_local: DMat4,
    /// Half the picture's size in pixels.
    half_size: DVec2,
    half_width: f64,
    /// The steps in local space that move a vertex with `w = 1` half a width right, and up.
    steps: [DVec3; 2],
}

/// A point, or one end of a line.
#[derive(Clone, Copy)]
struct End {
    local: DVec4,
    /// Clip x and y, scaled to count pixels from the middle of the picture, and then w.
    screen: DVec3,
    /// Its attributes are those of the first vertex, `share` of the way to the second's.
    vertices: [usize; 2],
    share: f32,
}

impl<'a> Pen<'a> {
    fn new(instance: &'a Instance<'_>, view: &View, size: [u32; 2]) -> Self {
        let half_size = DVec2::from(size.map(f64::from)) / 2.0;
        let least = instance.material.least_relative_width * size[0].min(size[1]) as f32;
        let half_width = f64::from(instance.material.width.max(least)) / 2.0;
        let local_from_clip = view.clip_from_local.inverse();
        Self {
            source: instance.mesh.data(),
            local_from_model: view.local_from(&instance.world_from_model),
            planes_from_model: Transform(instance.world_from_model).for_planes(),
            clip_from_local: view.clip_from_local,
            half_size,
            half_width,
            steps: [0, 1]
                .map(|axis| local_from_clip.col(axis).xyz() * half_width / half_size[axis]),
        }
    }

    /// The triangles for some of the lines and then the points, counted as one list.
    fn draw(&self, batch: Range<usize>) -> MeshBuilder {
        let MeshBuilder { lines, points, uvs, .. } = self.source;
        let mut mesh = MeshBuilder { uvs: vec![Vec::new(); uvs.len()], ..MeshBuilder::default() };
        for index in batch {
            match lines.get(index) {
                Some(line) => self.add_line(&mut mesh, line.map(|vertex| self.end(vertex))),
                None => self.add_point(&mut mesh, self.end(points[index - lines.len()])),
            }
        }
        if mesh.w.iter().all(|&w| w == 1.0) {
            mesh.w = Vec::new();
        }
        mesh
    }

    fn end(&self, vertex: u32) -> End {
        let vertex = vertex as usize;
        let local =
            self.local_from_model * DVec4::from(self.source.position(vertex).map(f64::from));
        let screen = (self.clip_from_local * local).xyw() * self.half_size.extend(1.0);
        End { local, screen, vertices: [vertex; 2], share: 0.0 }
    }

    /// False if both ends are behind the eye or past one side of the picture, or one is not finite.
    fn may_show(&self, a: &End, b: &End) -> bool {
        // A cap reaches half a width times the root of 2.
        let reach = self.half_size + 2.0 * self.half_width;
        let past =
            |end: &End, sign: f64| (end.screen.truncate() * sign).cmpgt(reach * end.screen.z);
        let is_outside = [1.0, -1.0].into_iter().any(|sign| (past(a, sign) & past(b, sign)).any());
        (a.screen + b.screen).is_finite() && a.screen.z.max(b.screen.z) > 0.0 && !is_outside
    }

    fn add_point(&self, mesh: &mut MeshBuilder, point: End) {
        if self.may_show(&point, &point) {
            let first = mesh.positions.len() as u32;
            let (right, up) = (DVec2::X, DVec2::Y);
            self.add_corners(mesh, &point, &[up - right, -up - right, up + right, right - up]);
            join(mesh, first);
        }
    }

    fn add_line(&self, mesh: &mut MeshBuilder, [a, b]: [End; 2]) {
        if !self.may_show(&a, &b) {
            return;
        }
        let [a, b] = if a.screen.z > 0.0 { [a, b] } else { [b, a] };
        // `b/w_b - a/w_a` times `w_a w_b`: the way the line leaves `a`, even if `b` is behind.
        let along = b.screen.truncate() * a.screen.z - a.screen.truncate() * b.screen.z;
        let along = unit(along.extend(0.0)).map_or(DVec2::X, DVec3::truncate);
        let (left, first) = (along.perp(), mesh.positions.len() as u32);
        // Square caps close the corners between lines. They have vertices of their own, since
        // stretching the line instead would sink its near half into any floor that it lies on.
        self.add_corners(mesh, &a, &[left - along, -left - along, left, -left]);
        if b.screen.z > 0.0 {
            self.add_corners(mesh, &b, &[left, -left, along + left, along - left]);
        } else {
            // Where `w = 0` the two sides meet in space, while they stay a width apart on the screen.
            let share = a.screen.z / (a.screen.z - b.screen.z);
            let crossing = End {
                local: a.local * (1.0 - share) + b.local * share,
                screen: DVec3::ZERO,
                vertices: [a.vertices[0], b.vertices[0]],
                share: share as f32,
            };
            self.add_corners(mesh, &crossing, &[DVec2::ZERO]);
        }
        join(mesh, first);
    }

    /// Adds vertices at `offsets` from an end, counted in half widths on the screen.
    fn add_corners(&self, mesh: &mut MeshBuilder, end: &End, offsets: &[DVec2]) {
        let (source, count) = (self.source, offsets.len());
        for offset in offsets {
            let step = (self.steps[0] * offset.x + self.steps[1] * offset.y) * end.screen.z;
            mesh.positions.push((end.local.xyz() + step).as_vec3().into());
            mesh.w.push(end.local.w as f32);
        }
        if !source.normals.is_empty() {
            let [from, to] = end.vertices.map(|vertex| self.normal(vertex));
            mesh.normals.extend(std::iter::repeat_n(end.mix(from, to), count));
        }
        if !source.tangents.is_empty() {
            let [from, to] = end.vertices.map(|vertex| self.tangent(vertex));
            mesh.tangents.extend(std::iter::repeat_n(end.mix(from, to), count));
        }
        if !source.colors.is_empty() {
            let [from, to] = end.vertices.map(|vertex| source.colors[vertex]);
            mesh.colors.extend(std::iter::repeat_n(end.mix(from, to), count));
        }
        for (uvs, set) in mesh.uvs.iter_mut().zip(&source.uvs).filter(|(_, set)| !set.is_empty()) {
            let [from, to] = end.vertices.map(|vertex| self.uv(set[vertex], vertex));
            uvs.extend(std::iter::repeat_n(end.mix(from, to), count));
        }
    }

    fn normal(&self, vertex: usize) -> [f32; 3] {
        let normal = Vec3::from(self.source.normals[vertex]).as_dvec3();
        let at = DVec4::from(self.source.position(vertex).map(f64::from));
        let offset = if at.w == 0.0 { 0.0 } else { -normal.dot(at.xyz()) / at.w };
        let plane = self.planes_from_model * normal.extend(offset);
        unit(plane.xyz()).unwrap_or_default().as_vec3().into()
    }

    fn tangent(&self, vertex: usize) -> [f32; 4] {
        let [x, y, z, sign] = self.source.tangents[vertex];
        let along = self.local_from_model * Vec3::new(x, y, z).as_dvec3().extend(0.0);
        let [x, y, z] = unit(along.xyz()).unwrap_or_default().as_vec3().into();
        [x, y, z, if Transform(self.local_from_model).mirrors() { -sign } else { sign }]
    }

    /// Texture coordinates are divided by their vertex's `w`, which a projective matrix changes.
    fn uv(&self, uv: [f32; 2], vertex: usize) -> [f32; 2] {
        let at = DVec4::from(self.source.position(vertex).map(f64::from));
        let gain = self.local_from_model.row(3).dot(at) / at.w;
        (Vec2::from(uv) * if gain.is_normal() { gain as f32 } else { 1.0 }).into()
    }
}

/// Makes a counter-clockwise strip of the vertices from `first` on, which go left, right, left.
fn join(mesh: &mut MeshBuilder, first: u32) {
    for at in first..mesh.positions.len() as u32 - 2 {
        let is_left = (at - first).is_multiple_of(2);
        mesh.triangles.push(if is_left { [at, at + 1, at + 2] } else { [at + 1, at, at + 2] });
    }
}

impl End {
    fn mix<const N: usize>(&self, from: [f32; N], to: [f32; N]) -> [f32; N] {
        std::array::from_fn(|index| from[index] + (to[index] - from[index]) * self.share)
    }
}
