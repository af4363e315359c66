//! The instances that a camera can see, as the rasterizer and the shader take them.

use glam::{DMat3, DMat4, DVec3};
use rayon::prelude::*;

use crate::raster::{Bins, Draw, Faces, VertexTransform};
use crate::scene::{Instance, Pose, Transform, TransformKind, View};
use crate::shade::{Lighting, Surface};
use crate::tiles::Band;

/// How much nearer a decal is drawn: this share of its distance, or of a parallel view's height.
/// It is some thousands of roundings, since a vast triangle's plane is off by the rounding of its
/// farthest corner.
const DECAL_LIFT: f64 = 1.0 / 4096.0;
/// Instances for one task.
const TASK: usize = 256;

/// One instance in one view: its draw for the rasterizer, and its surface for the shader.
pub struct DrawItem<'a> {
    pub raster: Draw<'a>,
    pub surface: Surface<'a>,
}

impl<'a> DrawItem<'a> {
    /// `None` if nothing of the instance can reach an image of this size.
    pub fn new(
        instance: &'a Instance<'a>,
        view: &View,
        faces: Faces,
        size: [u32; 2],
    ) -> Option<Self> {
        Self::with(instance, view, |transform, range| {
            Draw::new(instance.primitives(), transform, faces, range, size)
        })
    }

    /// `draw` gets the vertex transform and the range of depths, and may leave the instance out.
    fn with(
        instance: &'a Instance<'a>,
        view: &View,
        draw: impl FnOnce(VertexTransform, [f32; 2]) -> Option<Draw<'a>>,
    ) -> Option<Self> {
        let transform = vertex_transform(instance, view);
        let raster = draw(transform, view.depth_range.map(|depth| depth as f32))?;
        Some(Self { raster, surface: Surface::new(instance, view, transform) })
    }
}

/// The items of one view, in input order. Each parallel task has a vector of its own, since joining
/// them would be serial.
pub struct DrawList<'a>(Vec<Vec<DrawItem<'a>>>);

/// Everything that a tile needs to find what it sees.
pub struct BinnedDraws<'a> {
    pub items: Vec<&'a DrawItem<'a>>,
    pub bins: Bins,
    pub lighting: &'a Lighting,
}

impl<'a> DrawList<'a> {
    pub fn new(pose: &'a Pose<'a>, size: [u32; 2]) -> Self {
        Self::with(pose, |instance, transform, faces, range| {
            Draw::new(instance.primitives(), transform, faces, range, size)
        })
    }

    /// `draw` may leave an instance out.
    pub fn with(
        pose: &'a Pose<'a>,
        draw: impl Fn(&'a Instance<'a>, VertexTransform, Faces, [f32; 2]) -> Option<Draw<'a>> + Sync,
    ) -> Self {
        let prepare = |instance: &'a Instance<'a>| {
            DrawItem::with(instance, &pose.view, |transform, range| {
                draw(instance, transform, faces(instance), range)
            })
        };
        let task = |instances: &'a [Instance<'a>]| {
            let mut items = Vec::with_capacity(instances.len());
            items.extend(instances.iter().filter_map(prepare));
            items
        };
        Self(pose.instances.par_chunks(TASK).map(task).collect())
    }

    /// Adds an instance that is not in the pose, after those that are.
    pub fn push(&mut self, instance: &'a Instance<'a>, view: &View, size: [u32; 2]) {
        self.0.push(DrawItem::new(instance, view, faces(instance), size).into_iter().collect());
    }

    pub fn binned(&'a self, band: &Band, lighting: &'a Lighting) -> BinnedDraws<'a> {
        let items: Vec<_> = self.0.iter().flatten().collect();
        let bins =
            Bins::new(items.iter().map(|item| &item.raster), band.pattern, band.rows.clone());
        BinnedDraws { items, bins, lighting }
    }
}

fn faces(instance: &Instance<'_>) -> Faces {
    let placement = Transform(instance.world_from_model);
    // A flat shadow is cast by whichever side faces the lamp.
    let is_shadow = instance.decal && placement.kind() == TransformKind::Degenerate;
    if instance.material.double_sided || instance.is_stroke() || is_shadow {
        Faces::Both
    } else if placement.mirrors() {
        Faces::Clockwise
    } else {
        Faces::CounterClockwise
    }
}

fn vertex_transform(instance: &Instance<'_>, view: &View) -> VertexTransform {
    let local_from_model = view.local_from(&instance.world_from_model);
    let clip_from_local = if instance.decal { lifted(view) } else { view.clip_from_local };
    VertexTransform::new(clip_from_local * local_from_model, pivot(&local_from_model))
}

/// The view's origin in the mesh's own space, or that space's origin if it has no good place there.
///
/// It depends on the matrix alone, so that meshes which share vertices and a matrix meet exactly.
fn pivot(local_from_model: &DMat4) -> [f32; 3] {
    /// How much larger than their sum the terms of the pivot's image may be. Under a matrix that
    /// nearly flattens they are vast, and their rounding would swamp the mesh.
    const CANCELLATION: f64 = 16.0;
    let (linear, offset) =
        (DMat3::from_mat4(*local_from_model), local_from_model.w_axis.truncate());
    let pivot = linear.inverse() * -offset;
    let is_precise =
        (linear.abs() * pivot.abs()).element_sum() <= CANCELLATION * offset.abs().element_sum();
    let is_usable =
        is_precise && pivot.as_vec3().is_finite() && Transform(*local_from_model).is_affine();
    if is_usable { pivot } else { DVec3::ZERO }.as_vec3().to_array()
}

/// The view's matrix, with every depth a little nearer.
fn lifted(view: &View) -> DMat4 {
    let mut rows = view.clip_from_local.transpose();
    let height = 2.0 * rows.z_axis.truncate().length() / rows.y_axis.truncate().length();
    rows.z_axis += if view.eye.w == 0.0 { rows.w_axis * height } else { rows.z_axis } * DECAL_LIFT;
    rows.transpose()
}
