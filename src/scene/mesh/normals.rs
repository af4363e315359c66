//! Normals for a mesh that has none: smooth across gentle edges, sharp at creases.
//!
//! A *place* is a position in space, which several vertices may share, as along a seam in the
//! texture. The corners that meet at one place are sorted into [`fans`]. Each fan gets one normal,
//! and a vertex that is in several fans is copied.

use glam::{DVec3, DVec4, Vec3};
use rayon::prelude::*;

use super::MeshBuilder;
use super::fans::{self, BY_ANGLE, FLAT, FanCorner, Spoke};
use super::weld;

/// The crease angle for models, in degrees. A ten-sided prism is smooth, and an eight-sided one
/// has flat sides.
pub(crate) const CREASE_DEGREES: f64 = 40.0;

/// How many places one task handles.
const BATCH: usize = 1 << 10;
/// Ends a list of corners.
const END: u32 = u32::MAX;

impl MeshBuilder {
    /// Replaces the normals with ones worked out from the triangles. An edge stays sharp where its
    /// faces differ by more than `crease_degrees`: 0 gives flat faces, and 180 smooths everything.
    /// Neighbours are smooth even if they are wound in opposite ways; each gets normals that point
    /// to its own front.
    ///
    /// Call it last. Vertices on a crease are copied to the end; triangles keep their order.
    ///
    /// ```
    /// let roof = vec![[0.0, 1.0, 0.0], [0.0, 1.0, 1.0], [1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]];
    /// let roof = clipless::Mesh::builder(roof).triangles(vec![[0, 1, 2], [1, 0, 3]]);
    /// assert_eq!(roof.clone().generate_normals(30.0).build()?.normals().len(), 6);
    /// assert_eq!(roof.generate_normals(120.0).build()?.normals()[0], [0.0, 1.0, 0.0]);
    /// # Ok::<(), clipless::Error>(())
    /// ```
    #[must_use]
    pub fn generate_normals(self, crease_degrees: f64) -> Self {
        self.generate_grouped_normals(crease_degrees, &[])
    }

    /// As `generate_normals`, given the smoothing group of each triangle, or of none.
    pub(crate) fn generate_grouped_normals(mut self, crease_degrees: f64, groups: &[u32]) -> Self {
        self.normals = Vec::new();
        // `build` reports a fault.
        if self.triangles.is_empty() || self.check().is_err() {
            return self;
        }
        let mut normals = vec![[0.0; 3]; self.positions.len()];
        let surface = Adjacency::new(&self, crease_degrees, groups);
        let batches = normals.par_chunks_mut(BATCH).enumerate();
        let changes: Vec<VertexEdits> =
            batches.map(|(batch, normals)| surface.shade(batch * BATCH, normals)).collect();
        drop(surface);
        self.normals = normals;
        changes.into_iter().for_each(|changes| self.apply(changes));
        self
    }

    /// A corner's vertex, then its triangle's other two in order.
    #[inline]
    pub(super) fn vertices_from(&self, corner: u32) -> [usize; 3] {
        let [a, b, c] = self.triangles[corner as usize / 3];
        let [a, b, c] = [a as usize, b as usize, c as usize];
        [[a, b, c], [b, c, a], [c, a, b]][corner as usize % 3]
    }

    fn apply(&mut self, changes: VertexEdits) {
        let VertexEdits { duplicates, copies, moves } = changes;
        for (vertex, normal) in duplicates {
            self.normals[vertex as usize] = normal;
        }
        for (corner, copy) in moves {
            self.triangles.as_flattened_mut()[corner as usize] = self.positions.len() as u32 + copy;
        }
        let (originals, normals): (Vec<u32>, Vec<[f32; 3]>) = copies.into_iter().unzip();
        let count = self.positions.len();
        self.copy_vertices(&originals);
        self.normals[count..].copy_from_slice(&normals);
    }
}

/// The changes that one batch of places makes outside its own slice of the normals. They are
/// applied after the batches, which run in parallel.
#[derive(Default)]
struct VertexEdits {
    /// The normals of vertices that are not the first at their place.
    duplicates: Vec<(u32, [f32; 3])>,
    /// Vertices to copy, each with its copy's normal.
    copies: Vec<(u32, [f32; 3])>,
    /// Corners, each with the index in `copies` of its new vertex.
    moves: Vec<(u32, u32)>,
}

/// A mesh, and the corners that meet at each place. A place has the index of its first vertex.
struct Adjacency<'a> {
    mesh: &'a MeshBuilder,
    groups: &'a [u32],
    cos_crease: f64,
    cos_half_crease: f64,
    place_of_vertex: Vec<u32>,
    /// The head of each place's linked list of corners, which `next_corner` continues.
    first_corner: Vec<u32>,
    next_corner: Vec<u32>,
}

impl<'a> Adjacency<'a> {
    fn new(mesh: &'a MeshBuilder, crease_degrees: f64, groups: &'a [u32]) -> Self {
        let (count, vertices) = (mesh.positions.len(), mesh.triangles.as_flattened());
        let places = weld::first_equal(count, |vertex| weld::float_key(mesh.position(vertex)));
        let (mut first_corner, mut next_corner) = (vec![END; count], vec![0; vertices.len()]);
        for (corner, (&vertex, next)) in vertices.iter().zip(&mut next_corner).enumerate().rev() {
            let first = &mut first_corner[places[vertex as usize] as usize];
            *next = std::mem::replace(first, corner as u32);
        }
        let crease = crease_degrees.clamp(0.0, 180.0).to_radians();
        let (cos_crease, cos_half_crease) = (libm::cos(crease), libm::cos(crease / 2.0));
        let place_of_vertex = places;
        Self {
            mesh,
            groups,
            cos_crease,
            cos_half_crease,
            place_of_vertex,
            first_corner,
            next_corner,
        }
    }

    /// Works out the normals at the places from `start` on. `normals` receives those of their
    /// first vertices.
    fn shade(&self, start: usize, normals: &mut [[f32; 3]]) -> VertexEdits {
        let (mut changes, mut corners, mut spokes) =
            (VertexEdits::default(), Vec::new(), Vec::new());
        for (place, own) in (start..).zip(normals) {
            corners.clear();
            let mut index = self.first_corner[place];
            while index != END {
                corners.push(self.corner(index, corners.len()));
                index = self.next_corner[index as usize];
            }
            let mean = corners.iter().map(|corner| corner.normal * corner.weight).sum::<DVec3>();
            let mean = mean.normalize_or_zero();
            *own = self.or_fallback(mean, place);
            if self.is_one_fan(&corners, mean) {
                let others = corners.iter().filter(|corner| corner.vertex as usize != place);
                changes.duplicates.extend(others.map(|corner| (corner.vertex, *own)));
            } else {
                self.join_fans(&mut corners, &mut spokes);
                self.split(place, &mut corners, own, &mut changes);
            }
        }
        changes
    }

    #[inline]
    fn corner(&self, index: u32, fan: usize) -> FanCorner {
        let vertices = self.mesh.vertices_from(index);
        let (normal, weight) = if self.mesh.w.is_empty() {
            let point = |vertex: usize| Vec3::from(self.mesh.positions[vertex]).as_dvec3();
            weighted_normal([point(vertices[0]), point(vertices[1]), point(vertices[2])])
        } else {
            homogeneous_normal(vertices.map(|v| self.mesh.position(v).map(f64::from).into()))
        };
        let group = self.groups.get(index as usize / 3).copied().unwrap_or(BY_ANGLE);
        FanCorner {
            index,
            vertex: vertices[0] as u32,
            group,
            normal,
            weight,
            fan,
            is_reversed: false,
        }
    }

    /// The usual case: faces within half the crease angle of their mean have no crease.
    fn is_one_fan(&self, corners: &[FanCorner], mean: DVec3) -> bool {
        corners.iter().all(|corner| {
            let is_near = corner.normal.dot(mean) >= self.cos_half_crease;
            corner.group == corners[0].group && corner.group != FLAT && is_near
        })
    }

    fn join_fans(&self, corners: &mut [FanCorner], spokes: &mut Vec<Spoke>) {
        spokes.clear();
        for (at, corner) in corners.iter().enumerate().filter(|(_, corner)| corner.weight > 0.0) {
            let [_, next, previous] = self.mesh.vertices_from(corner.index);
            spokes.extend([(next, true), (previous, false)].map(|(end, is_outward)| Spoke {
                end: self.place_of_vertex[end],
                corner: at,
                is_outward,
            }));
        }
        fans::join(corners, spokes, self.cos_crease);
    }

    /// Gives each vertex the normal of the first fan that uses it, and a copy for each other fan.
    fn split(
        &self,
        place: usize,
        corners: &mut [FanCorner],
        own: &mut [f32; 3],
        out: &mut VertexEdits,
    ) {
        fans::share_normals(corners);
        let side = |corner: &FanCorner| (corner.fan, corner.is_reversed);
        corners.sort_unstable_by_key(|corner| (corner.vertex, corner.weight == 0.0, side(corner)));
        for of_vertex in corners.chunk_by(|a, b| a.vertex == b.vertex) {
            // A triangle with no area is never seen, so it stays with the fan before it.
            let fans = of_vertex.chunk_by(|a, b| side(a) == side(b) || b.weight == 0.0);
            for (rank, fan) in fans.enumerate() {
                let (vertex, normal) = (fan[0].vertex, self.or_fallback(fan[0].normal, place));
                if rank > 0 {
                    let copy = out.copies.len() as u32;
                    out.moves.extend(fan.iter().map(|corner| (corner.index, copy)));
                    out.copies.push((vertex, normal));
                } else if vertex as usize == place {
                    *own = normal;
                } else {
                    out.duplicates.push((vertex, normal));
                }
            }
        }
    }

    /// Where no face gives a normal, a vertex at infinity faces inwards, and any other faces up.
    fn or_fallback(&self, normal: DVec3, vertex: usize) -> [f32; 3] {
        let normal = match self.mesh.position(vertex) {
            _ if normal != DVec3::ZERO => normal,
            [x, y, z, 0.0] => (-Vec3::new(x, y, z).as_dvec3()).normalize_or(DVec3::Y),
            _ => DVec3::Y,
        };
        normal.as_vec3().into()
    }
}

/// A triangle's unit normal, and its weight at corner `a`: its area times its angle there.
///
/// By area, a large flat face stays flat beside a small bevel. By angle, it does not matter along
/// which diagonal a quad was cut.
#[inline]
fn weighted_normal([a, b, c]: [DVec3; 3]) -> (DVec3, f64) {
    let cross = (b - a).cross(c - a);
    let (sine, cosine) = (cross.length(), (b - a).dot(c - a));
    if !(sine > 0.0 && sine.is_finite()) {
        return (DVec3::ZERO, 0.0);
    }
    // This is the angle in units of 90 degrees, to within 5 degrees. Two complementary angles
    // still sum to exactly 1.
    let acute = sine / (sine + cosine.abs());
    (cross * sine.recip(), sine * if cosine < 0.0 { 2.0 - acute } else { acute })
}

/// As [`weighted_normal`], for corners that may be at infinity.
fn homogeneous_normal(corners: [DVec4; 3]) -> (DVec3, f64) {
    if corners.iter().all(|corner| corner.w != 0.0) {
        return weighted_normal(corners.map(|corner| corner.truncate() / corner.w));
    }
    // (b - a) x (c - a) over the common denominator. An infinite face has no area, so weighs 1.
    let ([a, b, c], [wa, wb, wc]) = (corners.map(DVec4::truncate), corners.map(|corner| corner.w));
    let normal = (b.cross(c) * wa + c.cross(a) * wb + a.cross(b) * wc).normalize_or_zero();
    (normal, if normal == DVec3::ZERO { 0.0 } else { 1.0 })
}
