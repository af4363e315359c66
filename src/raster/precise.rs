//! Edge functions for one triangle in `f64`, from the corner of a tile.
//!
//! This is for triangles that are large, that cross `w = 0`, that are slivers, or whose exponents
//! are extreme. It holds for any finite vertices: nothing made of `f32`s can leave `f64`'s range.

use glam::DVec3;

use super::planes::Setup;
use super::{Draw, Faces, Tile, gamma, rule};

/// Each coefficient is rounded to `f32`, and then come two fused steps. One more covers the bound.
const NARROW_ERROR: f64 = gamma(4) as f64;
/// A term of `D` rounds at most eight times in `f64`, and a term of an edge fewer.
const WIDE_ERROR: f64 = 5.0 * f64::EPSILON;

/// `None` if the triangle is culled, edge on, or not finite.
#[inline(never)]
pub fn set_up(tile: &Tile, draw: &Draw<'_>, corners: [[f32; 4]; 3]) -> Option<Setup<f32>> {
    if corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0] {
        return None; // This is common at a sphere's poles, and is the rule's slowest case.
    }
    let viewport = tile.viewport().map(|(scale, shift)| [scale, shift].map(f64::from));
    let vertices = corners.map(|corner| {
        // Both products are exact, so the sum rounds once.
        let [x, y, _, w] = corner.map(f64::from);
        DVec3::new(
            x * viewport[0][0] + w * viewport[0][1],
            y * viewport[1][0] + w * viewport[1][1],
            w,
        )
    });
    let z = corners.map(|corner| f64::from(corner[2]));
    if !(vertices[0] + vertices[1] + vertices[2] + (z[0] + z[1] + z[2])).is_finite() {
        return None;
    }
    let pairs = [(1, 2), (2, 0), (0, 1)].map(|(j, k)| (vertices[j], vertices[k]));
    let edges = pairs.map(|(from, to)| from.cross(to));
    let terms = pairs.map(|(from, to)| cross_terms(from.abs(), to.abs()));

    let mut determinant = vertices[0].dot(edges[0]);
    if determinant.abs() <= WIDE_ERROR * vertices[0].abs().dot(terms[0]) {
        let orientation = rule::orientation(&corners.map(|[x, y, _, w]| [x, y, w]));
        determinant = orientation * viewport[0][0] * viewport[1][0];
    }
    // Here y runs down, which negates `D`.
    let winding = if determinant > 0.0 { Faces::Clockwise } else { Faces::CounterClockwise };
    if determinant == 0.0 || (draw.faces != Faces::Both && draw.faces != winding) {
        return None;
    }

    // Each edge is scaled to make its error 1, which also brings it into the range of `f32`.
    let [width, height] = tile.pattern.tile_size().map(|pixels| f64::from(16 * pixels));
    let reach = DVec3::new(width, height, 1.0);
    let scaled = [0, 1, 2].map(|i| {
        let error = (edges[i].abs() * NARROW_ERROR + terms[i] * WIDE_ERROR).dot(reach);
        (edges[i] * (determinant.signum() / error)).as_vec3().to_array()
    });
    let depth = (edges[0] * z[0] + edges[1] * z[1] + edges[2] * z[2]) * (1.0 / determinant);
    Some(Setup {
        origin: [0.0; 2],
        edges: scaled,
        error: 1.0,
        depth: depth.as_vec3().to_array(),
        depth_range: depth_range(corners, draw.depth_range),
    })
}

/// For each component of a cross product, the sum of its two terms.
fn cross_terms(a: DVec3, b: DVec3) -> DVec3 {
    DVec3::new(a.y * b.z + b.y * a.z, a.z * b.x + b.z * a.x, a.x * b.y + b.x * a.y)
}

/// Bounds on the depth of the part of a triangle that is in front of the eye.
fn depth_range(corners: [[f32; 4]; 3], [far, near]: [f32; 2]) -> [f32; 2] {
    let range = if corners.iter().all(|corner| corner[3] > 0.0) {
        let [a, b, c] = corners.map(|[_, _, z, w]| z / w);
        [a.min(b).min(c), a.max(b).max(c)]
    } else {
        // The corners' `z/w` say nothing now, but a triangle is still on the side of a plane that
        // all its corners are.
        let heights =
            |depth: f32| corners.map(|[_, _, z, w]| f64::from(z) - f64::from(depth) * f64::from(w));
        [
            if heights(far).iter().all(|&height| height >= 0.0) { far } else { f32::MIN },
            if heights(near).iter().all(|&height| height <= 0.0) { near } else { f32::MAX },
        ]
    };
    range.map(|depth| depth.clamp(f32::MIN, f32::MAX))
}
