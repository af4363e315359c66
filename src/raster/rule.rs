//! The rule: which samples a triangle covers, in exact arithmetic.
//!
//! This is 2D homogeneous rasterization (Olano and Greer, 1997). Take each clip-space vertex as the
//! vector `u = (x, y, w)`, and a sample as the ray `p` from the eye through it. The ray meets the
//! triangle exactly when it is a mixture of the three vertices with no negative part:
//!
//! ```text
//! p = (e0 u0 + e1 u1 + e2 u2) / D        by Cramer's rule, where
//! D = det[u0, u1, u2]                    and
//! e0 = det[p, u1, u2],  e1 = det[p, u2, u0],  e2 = det[p, u0, u1]
//! ```
//!
//! So a sample is covered when each `e` has the sign of `D`. Nothing was divided by a vertex's `w`,
//! so its sign needs no cases: the part of a triangle behind the eye fails the same test, and
//! nothing is ever clipped.

use robust::{Coord3D, orient3d};

/// The clip-space `(x, y, w)` of each corner. All must be finite.
pub type Triangle = [[f32; 3]; 3];

/// A direction in `(x, y, w)`. Only its sense matters, not its length.
pub type Ray = [f64; 3];

const RIGHT: Ray = [1.0, 0.0, 0.0];
const DOWN: Ray = [0.0, -1.0, 0.0];

/// The ray through a point given in sixteenths of a pixel from the top left of an image.
///
/// It is `(2 sx/W - 1, 1 - 2 sy/H, 1)`, scaled by `8 W H` so that for a sample it is whole numbers.
#[inline]
pub fn ray([x, y]: [f64; 2], [width, height]: [u32; 2]) -> Ray {
    let (width, height) = (f64::from(width), f64::from(height));
    [(x - 8.0 * width) * height, (8.0 * height - y) * width, 8.0 * width * height]
}

/// `D`: positive if the triangle is counter-clockwise, and zero if it is edge on.
pub fn orientation(triangle: &Triangle) -> f64 {
    determinant(triangle.map(|corner| corner.map(f64::from)))
}

/// The three edge functions `e`, each opposite its corner.
pub fn edges(triangle: &Triangle, ray: Ray) -> [f64; 3] {
    [0, 1, 2].map(|corner| edge(triangle, corner, ray))
}

/// Whether the triangle covers the sample.
///
/// A sample exactly on an edge is moved right by an infinitesimal, then down by a smaller one. Edge
/// functions are linear, so that only brings in their signs at `RIGHT` and then at `DOWN`. This is
/// the top-left rule: of two triangles that share an edge, exactly one gets the sample.
pub fn covers(triangle: &Triangle, ray: Ray) -> bool {
    let orientation = orientation(triangle);
    let is_inside = |corner| {
        let mut nudged = [ray, RIGHT, DOWN].into_iter().map(|ray| edge(triangle, corner, ray));
        nudged.find(|&e| e != 0.0).is_some_and(|e| (e > 0.0) == (orientation > 0.0))
    };
    orientation != 0.0 && (0..3).all(is_inside)
}

/// The perspective-correct barycentric coordinates of a covered sample, and its `w`.
///
/// This is the only division. It is safe, and `w` is positive, since every term has the sign of `D`.
#[cfg_attr(not(test), expect(dead_code, reason = "the fast forms are tested against it"))]
pub fn interpolate(triangle: &Triangle, ray: Ray) -> ([f64; 3], f64) {
    let edges = edges(triangle, ray);
    let scale = 1.0 / edges.iter().sum::<f64>();
    (edges.map(|e| e * scale), orientation(triangle) * ray[2] * scale)
}

fn edge(triangle: &Triangle, corner: usize, ray: Ray) -> f64 {
    let [from, to] = [1, 2].map(|step| triangle[(corner + step) % 3].map(f64::from));
    determinant([ray, from, to])
}

/// A determinant whose sign is exact (Shewchuk, 1997). Products of `f32`s cannot leave `f64`'s range.
fn determinant(rows: [[f64; 3]; 3]) -> f64 {
    let [a, b, c] = rows.map(|[x, y, z]| Coord3D { x, y, z });
    orient3d(a, b, c, Coord3D { x: 0.0, y: 0.0, z: 0.0 })
}
