//! Vertices that are NaN or infinite. Only the triangles, lines and points that use them are lost.

use glam::Vec3;

use crate::error::{Error, Result};
use crate::formats::readers::meshes::counted;
use crate::parallel::{self, GRAIN};
use crate::scene::MeshBuilder;

/// A warning that counts the lost primitives, or an error if none is left. The meshes' indices must
/// be known to be in range.
pub(in crate::formats) fn check_finite(meshes: &[&MeshBuilder]) -> Result<Option<Error>> {
    let is_bad = |position: &[f32; 3]| !Vec3::from(*position).is_finite();
    let runs = meshes.iter().flat_map(|mesh| mesh.positions.chunks(GRAIN));
    let counts = parallel::map(runs, |run| run.iter().filter(|position| is_bad(position)).count());
    let bad: usize = counts.into_iter().sum();
    if bad == 0 {
        return Ok(None);
    }
    let (mut lost, mut is_any_left) = ([0; 3], false);
    for mesh in meshes {
        let lists = [&mesh.points, mesh.lines.as_flattened(), mesh.triangles.as_flattened()];
        for (kind, indices) in lists.into_iter().enumerate() {
            for corners in indices.chunks(kind + 1) {
                let is_lost =
                    corners.iter().any(|&vertex| is_bad(&mesh.positions[vertex as usize]));
                lost[kind] += usize::from(is_lost);
                is_any_left |= !is_lost;
            }
        }
    }
    if !is_any_left {
        return Err(Error::invalid("every face, line and point has a vertex that is not finite"));
    }
    let mut message = counted(bad, "vertex is not finite", "vertices are not finite");
    let kinds = lost.into_iter().zip(["point", "line", "triangle"]).rev();
    for (count, kind) in kinds.filter(|&(count, _)| count > 0) {
        message += &format!("; {} left out", counted(count, kind, &format!("{kind}s")));
    }
    Ok(Some(Error::invalid(message)))
}
