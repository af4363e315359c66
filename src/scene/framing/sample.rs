//! A small sample of a scene's primitives, for questions that need not read millions of them.

use glam::{DVec3, DVec4};

use super::visible::{Visibilities, has_area};
use crate::scene::MeshBuilder;
use crate::scene::pose::Instance;

const SAMPLES: u64 = 1024;

/// The corners in the world of up to [`SAMPLES`] primitives, spread evenly through the instances.
/// A line repeats its end, and a point itself. Those that cannot be seen, or that reach infinity,
/// are left out.
pub(crate) fn sample_corners(instances: &[&Instance<'_>]) -> Vec<[DVec3; 3]> {
    let count = |instance: &Instance<'_>| {
        let MeshBuilder { triangles, lines, points, .. } = instance.mesh.data();
        (triangles.len() + lines.len() + points.len()) as u64
    };
    let total: u64 = instances.iter().map(|instance| count(instance)).sum();
    let samples = total.min(SAMPLES);
    // One pick from each equal run of primitives. Its place in the run varies, so that the picks do
    // not keep to one column of a grid.
    let pick = |run: u64| run * total / samples + run * 2_654_435_761 % (total / samples);
    let mut picks = (0..samples).map(pick).peekable();
    let (mut found, mut visibilities, mut first) = (Vec::new(), Visibilities::default(), 0);
    for instance in instances {
        let end = first + count(instance);
        while let Some(pick) = picks.next_if(|&pick| pick < end) {
            if visibilities.may_show(instance) {
                found.extend(corners(instance, (pick - first) as usize));
            }
        }
        first = end;
    }
    found
}

/// The corners of one primitive, counting the triangles, then the lines, then the points.
fn corners(instance: &Instance<'_>, index: usize) -> Option<[DVec3; 3]> {
    let mesh = instance.mesh.data();
    let vertices = match index.checked_sub(mesh.triangles.len()) {
        None => Some(mesh.triangles[index]).filter(|triangle| has_area(mesh, triangle))?,
        Some(index) => match mesh.lines.get(index) {
            Some(&[a, b]) => [a, b, b],
            None => [mesh.points[index - mesh.lines.len()]; 3],
        },
    };
    let [a, b, c] = vertices.map(|vertex| {
        let at =
            instance.world_from_model * DVec4::from(mesh.position(vertex as usize).map(f64::from));
        Some(at.truncate() / at.w).filter(|point| at.w > 0.0 && point.is_finite())
    });
    Some([a?, b?, c?])
}
