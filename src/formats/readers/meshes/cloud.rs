//! Making a sparse point cloud that is drawn alone large enough to see.

use std::sync::Arc;

use crate::scene::Scene;

/// A cloud of this many points or more reads well at the usual width.
const DENSE: usize = 40_000;
/// The share of a square picture that a sparse cloud's points would cover if none overlapped.
const COVERAGE: f32 = 0.1;
/// The widest that a point becomes, as a share of the picture's shorter side.
const WIDEST: f32 = 1.0 / 80.0;

/// Widens the points of a model that has nothing else, the more the fewer they are.
pub(in crate::formats) fn widen_points(model: &mut Scene) {
    let meshes = || model.objects.iter().flat_map(|o| &o.parts).map(|part| part.mesh.data());
    let points: usize = meshes().map(|mesh| mesh.points.len()).sum();
    if points >= DENSE || meshes().any(|mesh| mesh.triangles.len() + mesh.lines.len() > 0) {
        return;
    }
    let width = (COVERAGE / points as f32).sqrt().min(WIDEST);
    for part in model.objects.iter_mut().flat_map(|object| &mut object.parts) {
        Arc::make_mut(&mut part.material).least_relative_width = width;
    }
}
