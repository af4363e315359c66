//! From a fragment to the point of its triangle that it sees: the triangle's corners, and the
//! barycentric coordinates by which later stages interpolate their attributes.
//!
//! Here `q` is the homogeneous coordinate of a position in the mesh, and `w` is that of clip space.

use super::Surface;
use crate::raster::{Clip, Edges, StrokeTriangle, Varying, Viewport};
use crate::simd::{F32, I32, LANES, Lanes, Mask, Simd, V3, prefetch_rows, unroll};
use crate::tiles::Fragments;

/// A mesh with more vertices than this is not likely to be in the cache.
const CACHED_VERTICES: usize = 1 << 13;
const EVERY_OTHER: [usize; 8] = [0, 2, 5, 7, 8, 10, 13, 15];

/// The vertices of sixteen triangles.
#[derive(Clone, Copy, Default)]
pub struct Corners<S: Simd> {
    /// Each triangle's vertices in rising order, so that no value depends on how a file happened to list them.
    indices: [Lanes<i32>; 3],
    /// These stand in for `indices` if all lanes have the same triangle.
    shared: Option<[u32; 3]>,
    /// Whether all lanes have the one triangle that the register before had. What was worked out
    /// from its corners then still holds.
    pub repeats: bool,
    /// The lanes in which rising order runs against the triangle's winding.
    pub is_reversed: Mask<S>,
}

/// The triangle that filled the last register, if one did.
#[derive(Default)]
struct SharedTriangle {
    triangle: Option<i32>,
    vertices: [u32; 3],
    is_reversed: bool,
}

impl<S: Simd> Corners<S> {
    #[inline(always)]
    fn find(&mut self, triangles: &[[u32; 3]], index: &[i32; LANES], last: &mut SharedTriangle) {
        let is_shared = I32::<S>::load(index).eq(index[0]).all();
        self.repeats = is_shared && last.triangle == Some(index[0]);
        if is_shared {
            if !self.repeats {
                let [a, b, c] = triangles[index[0] as usize];
                let (least, greatest) = (a.min(b).min(c), a.max(b).max(c));
                let vertices = [least, a ^ b ^ c ^ least ^ greatest, greatest];
                *last = SharedTriangle {
                    triangle: Some(index[0]),
                    vertices,
                    is_reversed: (a > b) ^ (a > c) ^ (b > c),
                };
            }
            (self.shared, self.is_reversed) = (Some(last.vertices), Mask::splat(last.is_reversed));
        } else {
            last.triangle = None;
            let [a, b, c, _] =
                I32::<S>::gather_rows::<3>(bytemuck::must_cast_slice(triangles), index);
            let (least, greatest) = (a.min(b).min(c), a.max(b).max(c));
            self.indices =
                [least.lanes(), (a ^ b ^ c ^ least ^ greatest).lanes(), greatest.lanes()];
            (self.shared, self.is_reversed) = (None, a.gt(b) ^ a.gt(c) ^ b.gt(c));
        }
    }

    /// For each of an attribute's `N` components, its value at each corner. The rest are anything.
    #[inline(always)]
    pub fn fetch<const N: usize>(&self, attribute: &[[f32; N]]) -> [[F32<S>; 3]; 4] {
        let values = match self.shared {
            Some(vertices) => unroll!(corner in 3 => {
                let value = &attribute[vertices[corner] as usize];
                unroll!(i in 4 => F32::splat(value[i % N]))
            }),
            None => {
                unroll!(corner in 3 => F32::gather_rows(attribute, &self.indices[corner]))
            }
        };
        unroll!(i in 4 => unroll!(corner in 3 => values[corner][i]))
    }

    /// The homogeneous position of each corner in the mesh's own space.
    #[inline(always)]
    pub fn positions(&self, surface: &Surface<'_>) -> ([V3<S>; 3], [F32<S>; 3]) {
        let [x, y, z, _] = self.fetch(&surface.mesh.positions);
        let qs = match surface.is_homogeneous() {
            true => self.fetch(surface.mesh.w.as_chunks::<1>().0)[0],
            false => [F32::splat(1.0); 3],
        };
        (unroll!(i in 3 => V3([x[i], y[i], z[i]])), qs)
    }
}

/// Sixteen points on a surface.
#[derive(Clone, Copy, Default)]
pub struct SurfacePoint<S: Simd> {
    pub corners: Corners<S>,
    /// The perspective-correct barycentric coordinates of the second and third corners.
    pub barycentrics: [Varying<S>; 2],
    /// The point's own homogeneous coordinate. It is set only for a homogeneous mesh.
    pub q: Varying<S>,
    /// Relative to the transform's pivot, and not yet divided by `q`.
    pub shifted: V3<S>,
    /// `(x/w, y/w)`.
    pub screen: [F32<S>; 2],
    pub is_back: Mask<S>,
}

/// Moves the points to the other side of their surface.
pub fn turn_round<S: Simd>(points: &mut [SurfacePoint<S>]) {
    S::vectorize(
        #[inline(always)]
        move || {
            for point in points {
                point.is_back = !point.is_back;
            }
        },
    );
}

impl<S: Simd> SurfacePoint<S> {
    /// An attribute at the points, from its value at each corner. In this form a value that
    /// is the same at each corner comes back exactly.
    #[inline(always)]
    pub fn interpolate(&self, [a, b, c]: [F32<S>; 3]) -> F32<S> {
        self.barycentrics[0].value.mul_add(b - a, self.barycentrics[1].value.mul_add(c - a, a))
    }

    #[inline(always)]
    pub fn interpolate_3(&self, components: [[F32<S>; 3]; 4]) -> V3<S> {
        V3(unroll!(i in 3 => self.interpolate(components[i])))
    }

    #[inline(always)]
    pub fn vary(&self, [a, b, c]: [F32<S>; 3]) -> Varying<S> {
        self.barycentrics[0]
            .mul_add(b - a, self.barycentrics[1].mul_add(c - a, Varying::constant(a)))
    }

    #[inline(always)]
    pub fn q(&self, surface: &Surface<'_>) -> Varying<S> {
        if surface.is_homogeneous() { self.q } else { Varying::constant(1.0) }
    }
}

/// What a draw needs beyond the barycentrics. Fields of
/// [`SurfacePoint`] that it does not need are stale.
#[derive(Clone, Copy)]
pub struct Needs {
    pub slopes: bool,
    pub position: bool,
}

/// Fills one of `points` from each register of `fragments`.
pub fn locate<S: Simd>(
    surface: &Surface<'_>,
    viewport: &Viewport,
    needs: Needs,
    fragments: &Fragments,
    points: &mut [SurfacePoint<S>],
) {
    S::vectorize(
        #[inline(always)]
        move || {
            let mesh = surface.mesh;
            let is_large = mesh.positions.len() > CACHED_VERTICES;
            if is_large {
                for index in 0..points.len() {
                    prefetch_rows(&mesh.triangles, fragments.triangles(index), EVERY_OTHER);
                }
            }
            let (viewport, mut last) = (&viewport.clone(), SharedTriangle::default());
            for (index, point) in (0..).zip(&mut *points) {
                point.corners.find(&mesh.triangles, fragments.triangles(index), &mut last);
                point.screen = viewport.screen(fragments.positions(index));
                if is_large && point.corners.shared.is_none() {
                    let [least, _, greatest] = &point.corners.indices;
                    for attribute in [&mesh.positions, &mesh.normals] {
                        prefetch_rows(attribute, least, [0, 6, 8, 14]);
                        prefetch_rows(attribute, greatest, [3, 5, 11, 13]);
                    }
                }
            }
            let mut is_certain = Mask::splat(true);
            for run in points.chunk_by_mut(|_, next| next.corners.repeats) {
                let placed = ClipTriangles::new(surface, &run[0].corners);
                for point in run {
                    let (edges, certain) = Edges::at(placed.clip, point.screen);
                    point.set_barycentrics(surface, viewport, needs, &placed, edges);
                    is_certain = is_certain & certain;
                }
            }
            if !is_certain.all() {
                recompute_exactly(surface, viewport, needs, fragments, points);
            }
        },
    );
}

/// As [`locate`] for a mesh's points, where only the attributes of their vertices are needed.
pub fn locate_points<S: Simd>(
    surface: &Surface<'_>,
    fragments: &Fragments,
    points: &mut [SurfacePoint<S>],
) {
    S::vectorize(
        #[inline(always)]
        move || {
            let is_cloud = surface.instance.mesh.strokes().is_cloud;
            let vertices: &[i32] = bytemuck::must_cast_slice(&surface.mesh.points);
            for (index, point) in (0..).zip(points) {
                let strokes = (I32::<S>::load(fragments.triangles(index)) & i32::MAX)
                    >> StrokeTriangle::PLACE_BITS;
                let vertex =
                    if is_cloud { strokes } else { I32::gather(vertices, strokes)[0] }.lanes();
                prefetch_rows(
                    &surface.mesh.colors,
                    &vertex,
                    std::array::from_fn::<_, LANES, _>(|lane| lane),
                );
                point.corners = Corners { indices: [vertex; 3], ..Corners::default() };
                point.barycentrics = Default::default();
            }
        },
    );
}

/// The corners of sixteen triangles, transformed.
#[derive(Clone, Copy, Default)]
struct ClipTriangles<S: Simd> {
    shifted: [V3<S>; 3],
    corner_qs: [F32<S>; 3],
    clip: Clip<S>,
}

impl<S: Simd> ClipTriangles<S> {
    #[inline(always)]
    fn new(surface: &Surface<'_>, corners: &Corners<S>) -> Self {
        let ((positions, corner_qs), rows) = (corners.positions(surface), &surface.transform.rows);
        let shifted = unroll!(i in 3 => surface.transform.shift(positions[i], corner_qs[i]));
        let clip = unroll!(i in 3 => unroll!(row in [0, 1, 3] => shifted[i].dot4(corner_qs[i], &rows[row])));
        Self { shifted, corner_qs, clip }
    }
}

/// Finds the barycentrics again, with the rule's own edge functions where `f32` was not enough.
fn recompute_exactly<S: Simd>(
    surface: &Surface<'_>,
    viewport: &Viewport,
    needs: Needs,
    fragments: &Fragments,
    points: &mut [SurfacePoint<S>],
) {
    S::vectorize(
        #[inline(always)]
        move || {
            for (index, point) in (0..).zip(points) {
                let placed = ClipTriangles::new(surface, &point.corners);
                let edges = Edges::exact(placed.clip, fragments.positions(index), viewport);
                point.set_barycentrics(surface, viewport, needs, &placed, edges);
            }
        },
    );
}

impl<S: Simd> SurfacePoint<S> {
    #[inline(always)]
    fn set_barycentrics(
        &mut self,
        surface: &Surface<'_>,
        viewport: &Viewport,
        needs: Needs,
        placed: &ClipTriangles<S>,
        edges: Edges<S>,
    ) {
        let values = edges.barycentrics();
        (self.barycentrics[0].value, self.barycentrics[1].value) = (values[1], values[2]);
        self.is_back =
            edges.sum().lt(0.0) ^ self.corners.is_reversed ^ Mask::splat(surface.is_mirrored);
        if needs.slopes {
            [self.barycentrics[0].slopes, self.barycentrics[1].slopes] = edges.slopes(viewport);
        }
        if surface.is_homogeneous() {
            // Summed directly, since differences would cancel at the horizon.
            self.q = Varying {
                value: V3(values).dot(V3(placed.corner_qs)),
                ..self.vary(placed.corner_qs)
            };
        }
        if needs.position {
            self.shifted = V3(
                unroll!(axis in 3 => self.interpolate(unroll!(i in 3 => placed.shifted[i].0[axis]))),
            );
        }
    }
}
