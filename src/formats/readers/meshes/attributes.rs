//! Turning the attributes that a file gives to vertices, corners or faces into one set a vertex.

use std::sync::LazyLock;

use glam::Vec3;

use super::concatenate;
use crate::color::linear_from_srgb;
use crate::parallel::{self, GRAIN};
use crate::scene::MeshBuilder;
use crate::scene::mesh::normals::CREASE_DEGREES;
use crate::scene::mesh::weld;

/// In place of an index, where there is none.
pub(in crate::formats) const NONE: u32 = u32::MAX;

/// Copies each vertex whose corners differ in their `key`, once for each other key.
///
/// Gives a corner of each vertex to take its attributes from, or [`NONE`] if it has no corner.
pub(in crate::formats) fn split_vertices<const N: usize>(
    mesh: &mut MeshBuilder,
    key: impl Fn(usize) -> [u32; N] + Sync,
) -> Vec<u32> {
    let vertices = mesh.triangles.as_flattened_mut();
    let mut examples = vec![NONE; mesh.positions.len()];
    for (corner, &vertex) in vertices.iter().enumerate().rev() {
        examples[vertex as usize] = corner as u32;
    }
    // Most corners agree with their vertex's first, and need no hashing.
    let differs =
        |&corner: &usize| key(corner) != key(examples[vertices[corner] as usize] as usize);
    let others: Vec<usize> =
        concatenate(parallel::map_ranges(vertices.len(), |run| run.filter(differs).collect()));
    let (keys, _) = weld::distinct(others.len(), |other| key(others[other]));
    let (copies, firsts) =
        weld::distinct(others.len(), |other| [vertices[others[other]], keys[other]]);
    let first_corners = firsts.iter().map(|&first| others[first as usize]);
    let originals: Vec<u32> = first_corners.clone().map(|corner| vertices[corner]).collect();
    for (&corner, copy) in others.iter().zip(copies) {
        vertices[corner] = examples.len() as u32 + copy;
    }
    examples.extend(first_corners.map(|corner| corner as u32));
    mesh.copy_vertices(&originals);
    examples
}

/// The attribute of each vertex, from the corners that [`split_vertices`] gave.
pub(in crate::formats) fn from_corners<T: Clone + Default + Send>(
    examples: &[u32],
    value: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    parallel::tabulate(examples.len(), |vertex| match examples[vertex] {
        NONE => T::default(),
        corner => value(corner as usize),
    })
}

/// Whether a normal has a direction. Exporters write zero or NaN for one that they do not know.
#[inline]
pub(in crate::formats) fn is_usable(normal: [f32; 3]) -> bool {
    Vec3::from(normal).length_squared().is_normal()
}

/// Makes a normal one unit long. One that is off only by rounding is left exactly as it is.
#[inline]
pub(in crate::formats) fn unit(normal: [f32; 3]) -> [f32; 3] {
    let vector = Vec3::from(normal);
    if vector.is_normalized() { normal } else { vector.normalize_or_zero().into() }
}

/// Keeps the normals that are usable, on the front of each triangle, and generates the rest.
pub(in crate::formats) fn complete_normals(mut mesh: MeshBuilder) -> MeshBuilder {
    let mend = |normal: &mut [f32; 3]| {
        *normal = unit(*normal);
        usize::from(is_usable(*normal))
    };
    let mend_all = |run: &mut [[f32; 3]]| run.iter_mut().map(mend).sum::<usize>();
    let usable: usize = parallel::map(mesh.normals.chunks_mut(GRAIN), mend_all).into_iter().sum();
    if usable == mesh.positions.len() {
        mesh.align_normals();
        return mesh;
    }
    let given = std::mem::take(&mut mesh.normals);
    let before = if usable == 0 { Vec::new() } else { mesh.triangles.clone() };
    let mut mesh = mesh.generate_normals(CREASE_DEGREES);
    for (&old, &new) in before.as_flattened().iter().zip(mesh.triangles.as_flattened()) {
        if is_usable(given[old as usize]) {
            mesh.normals[new as usize] = given[old as usize];
        }
    }
    if usable > 0 {
        mesh.align_normals();
    }
    mesh
}

/// Gives each of `vertices`, which are the ends of lines or points, a copy of its own. Returns the
/// index of the first copy; the rest follow in order.
pub(super) fn detach<'a>(
    mesh: &mut MeshBuilder,
    vertices: impl Iterator<Item = &'a mut u32>,
) -> usize {
    let first = mesh.positions.len();
    let redirect = |(copy, vertex)| std::mem::replace(vertex, copy);
    mesh.copy_vertices(&Vec::from_iter((first as u32..).zip(vertices).map(redirect)));
    first
}

/// A texture coordinate, or zero if it is not finite.
#[inline]
pub(in crate::formats) fn finite_uv([u, v]: [f32; 2]) -> [f32; 2] {
    if u.is_finite() && v.is_finite() { [u, v] } else { [0.0; 2] }
}

/// Turns sRGB colours with channels from 0 to `white` into linear ones from 0 to 1.
pub(in crate::formats) fn decode_colors(colors: &mut [[f32; 4]], white: f32) {
    static BYTES: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|code| linear_from_srgb(code as f64 / 255.0) as f32));
    let bytes = &*BYTES;
    let fraction = |value: f32| if value > 0.0 { (value / white).min(1.0) } else { 0.0 };
    let linear = |value: f32| match value as u8 {
        code if white == 255.0 && f32::from(code) == value => bytes[usize::from(code)],
        _ => linear_from_srgb(fraction(value).into()) as f32,
    };
    parallel::update(colors, |_, color| {
        let [r, g, b, a] = *color;
        *color = [linear(r), linear(g), linear(b), fraction(a)];
    });
}

/// The value of white among colours whose file does not say.
pub(in crate::formats) fn guess_white(colors: &[[f32; 4]]) -> f32 {
    let amounts = || colors.iter().flat_map(|color| &color[..3]).copied();
    let full = guess_full(amounts());
    // If most of what is lit lies below 1, the few values far above it are highlights or strays.
    let count = |range: std::ops::Range<f32>| amounts().filter(|a| range.contains(a)).count();
    if full > 1.0 && count(f32::MIN_POSITIVE..1.0) > count(2.0..f32::MAX) { 1.0 } else { full }
}

/// The top of the range that some amounts are in: 1, or the largest integer of 8, 16 or 32 bits.
pub(super) fn guess_full(amounts: impl Iterator<Item = f32>) -> f32 {
    // A little over the top of one range is a filter's overshoot, not near black in the next.
    match amounts.filter(|amount| amount.is_finite()).fold(0.0, f32::max) {
        ..2.0 => 1.0,
        ..512.0 => 255.0,
        ..131_072.0 => 65535.0,
        _ => u32::MAX as f32,
    }
}

/// Tells whether any colour is translucent. An alpha that is 0 everywhere is only padding, and is
/// set to 1 first.
pub(super) fn settle_alpha(colors: &mut [[f32; 4]]) -> bool {
    if colors.iter().all(|color| color[3] == 0.0) {
        colors.iter_mut().for_each(|color| color[3] = 1.0);
    }
    colors.iter().any(|color| color[3] < 1.0)
}
