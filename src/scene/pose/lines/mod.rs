//! Feature lines: the silhouettes, creases and borders of a pose, as one mesh of strokes.
//!
//! They are drawn with everything else, so the depth test hides those that are behind a surface.

mod offset;

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::DMat4;
use rayon::prelude::*;

use self::offset::{LineEnds, LinePlacer};
use super::{Instance, Pose, PosedMaterial};
use crate::color::Color;
use crate::error::Result;
use crate::limits;
use crate::scene::framing::visible::is_clear;
use crate::scene::mesh::edges::{FeatureEdges, Hinge};
use crate::scene::{Alpha, Material, Mesh, Shading, View};

/// A line is a pixel wide up to this length of the picture's shorter side.
const THUMBNAIL: u32 = 256;
/// It gains a pixel for each further length of this many.
const WIDENING: f32 = 800.0;
/// How many edges, or bundles of them, one task takes at least.
const TASK: usize = 1 << 10;

pub(crate) struct FeatureLines {
    /// In the view's local space.
    mesh: Mesh,
    material: Material,
}

impl FeatureLines {
    /// The lines of a pose, in a picture of this size.
    pub fn new(pose: &Pose<'_>, color: Color, size: [u32; 2]) -> Result<Self> {
        let width = 1.0 + size[0].min(size[1]).saturating_sub(THUMBNAIL) as f32 / WIDENING;
        let surfaces: Vec<_> = pose.instances.iter().filter(|one| has_lines(one)).collect();
        // A skin may move one part of an object, and leave another.
        let objects =
            surfaces.par_chunk_by(|a, b| a.id == b.id && a.world_from_model == b.world_from_model);
        let count = AtomicU64::new(0);
        let lines_of = |parts: &[&Instance<'_>]| {
            let placer = LinePlacer::new(&pose.view, &parts[0].world_from_model, width, size);
            let parts: Vec<_> =
                parts.iter().map(|part| (&*part.mesh, part.material.double_sided)).collect();
            let lines = lines(&*FeatureEdges::of(&parts)?, &placer);
            let found = lines.len() as u64;
            limits::FEATURE_LINES.check(count.fetch_add(found, Relaxed) + found).map(|()| lines)
        };
        let ends = objects.map(lines_of).collect::<Result<Vec<_>>>()?.concat().into_flattened();
        let lines = Vec::from_iter((0..ends.len() as u32).step_by(2).map(|end| [end, end + 1]));
        let mesh = Mesh::builder(ends).lines(lines).build()?;
        let material = Material { shading: Shading::Unlit, color, width, ..Material::default() };
        Ok(Self { mesh, material })
    }

    pub fn instance(&self, view: &View, size: [u32; 2]) -> Instance<'_> {
        let ends = Instance {
            mesh: Cow::Borrowed(&self.mesh),
            material: PosedMaterial::Still(&self.material),
            world_from_model: DMat4::from_translation(view.origin),
            id: Instance::NO_OBJECT,
            first_triangle: 0,
            decal: false,
            stroking: None,
        };
        ends.stroked(view, size)
    }
}

/// Whether an instance's outline is that of its triangles, which is not so of a cut-out, of something
/// wholly clear, or of a surface that reaches infinity.
fn has_lines(instance: &Instance<'_>) -> bool {
    let (mesh, material) = (instance.mesh.data(), &*instance.material);
    let is_cut_out = material.cut_out().is_some_and(|map| !map.texture.is_opaque())
        || material.alpha != Alpha::Opaque && material.alpha_map.is_some();
    let is_finite = mesh.w.iter().all(|&w| w > 0.0);
    !(instance.is_stroke() || instance.decal || mesh.triangles.is_empty() || is_cut_out)
        && is_finite
        && !is_clear(mesh, material)
}

fn lines(edges: &FeatureEdges, placer: &LinePlacer) -> Vec<LineEnds> {
    let (positions, Some(eye)) = (&edges.positions[..], placer.eye_in_model()) else {
        return Vec::new();
    };
    let line = |hinge: &Hinge, span: f32| {
        let seen = hinge.sides_seen(positions, eye);
        (0..2).find(|&face| hinge.sides[face].is_drawn(seen[face]))?;
        let fronts = [0, 1].map(|face| hinge.sides[face].is_front(seen[face]));
        let sharp = || placer.sharp(hinge.points(positions), fronts, span.into());
        let silhouette = || placer.silhouette(hinge.points(positions), edges.size);
        // A crease that is too small to draw must still leave no gap in an outline.
        (span > 0.0).then(sharp).flatten().or_else(|| (seen[0] == seen[1]).then(silhouette)?)
    };
    let sharp = edges.sharp.par_iter().with_min_len(TASK);
    let bundles = edges.smooth.par_iter().with_min_len(TASK);
    let bundles = bundles.filter(|bundle| bundle.may_have_silhouette(eye));
    let smooth =
        bundles.flat_map_iter(|bundle| &bundle.hinges).filter_map(|hinge| line(hinge, 0.0));
    sharp.filter_map(|(hinge, span)| line(hinge, *span)).chain(smooth).collect()
}
