//! Finding the faces that are written twice, once for each side, as SketchUp and ShapeNet do.
//!
//! Drawn from both sides, two such faces fight for each pixel. Drawn from the front alone, the one
//! that faces the camera shows.
//!
//! The two may have vertices of their own, and a polygon may be cut along other diagonals on its
//! back, so triangles cannot simply be matched. A corner is *covered* if the corners at the same
//! position that face the other way fill its angle. A triangle is a twin if all three of its
//! corners are covered by triangles of which the same is true.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::{MeshBuilder, weld};

/// Two unit normals face opposite ways if their dot product is below this. It is well short of -1
/// because the two sides of a warped quad that are cut along different diagonals are not parallel.
pub(super) const OPPOSITE: f64 = -0.8;
/// A mesh of up to this many triangles is always searched in full.
const SMALL_MESH: usize = 1 << 14;
/// A larger one is searched only if there is a twin among about this many, evenly spread.
const SAMPLES: usize = 1 << 10;
/// Corners at one position are compared in pairs. Where there are more than this, as at the hub of
/// a large fan, they are not compared, and each triangle's other corners decide.
const CROWD: usize = 512;
/// The fewest vertices or corners that are worth a task of their own.
const GRAIN: usize = 1 << 14;

impl MeshBuilder {
    /// The triangles that lie back to back with others, in ascending order.
    ///
    /// A large mesh is only sampled unless that finds a twin, so that a clean one loads quickly.
    /// The sample includes `suspects`, such as the first triangle of each material. All indices
    /// must be in range, and no vertex may have a weight.
    pub(crate) fn twin_triangles(&self, suspects: impl Iterator<Item = usize>) -> Vec<u32> {
        let count = self.triangles.len();
        if count > SMALL_MESH {
            let sample = (0..count).step_by((count / SAMPLES) | 1).chain([count - 1]);
            if self.covered_triangles(&self.corners_around(sample.chain(suspects))).is_empty() {
                return Vec::new();
            }
        }
        let covered = self.covered_triangles(&Vec::from_iter(0..3 * count as u32));
        let corners = covered.iter().flat_map(|triangle| 3 * triangle..3 * triangle + 3);
        self.covered_triangles(&Vec::from_iter(corners))
    }

    /// Every corner of the mesh that is at the same position as a corner of one of `triangles`.
    fn corners_around(&self, triangles: impl Iterator<Item = usize>) -> Vec<u32> {
        const FILTER_BITS: u32 = 18;
        let slot = |key: [u32; 3]| (weld::hash(0, key) >> (64 - FILTER_BITS)) as usize;
        let vertices = triangles.flat_map(|triangle| self.triangles[triangle]);
        let mut keys = Vec::from_iter(vertices.map(|vertex| self.position_key(vertex)));
        keys.sort_unstable();
        // A table of hashes turns nearly every vertex away before the binary search.
        let mut filter = vec![false; 1 << FILTER_BITS];
        keys.iter().for_each(|&key| filter[slot(key)] = true);
        let is_wanted = |&position: &[f32; 3]| {
            let key = weld::float_key(position);
            filter[slot(key)] && keys.binary_search(&key).is_ok()
        };
        let wanted: Vec<_> = self.positions.par_iter().with_min_len(GRAIN).map(is_wanted).collect();
        let batches = self.triangles.as_flattened().par_chunks(GRAIN).enumerate();
        let search = |(batch, vertices): (usize, &[u32])| {
            let corners = ((batch * GRAIN) as u32..).zip(vertices);
            Vec::from_iter(corners.filter(|(_, v)| wanted[**v as usize]).map(|(corner, _)| corner))
        };
        batches.map(search).collect::<Vec<_>>().concat()
    }

    fn position_key(&self, vertex: u32) -> [u32; 3] {
        weld::float_key(self.positions[vertex as usize])
    }

    /// The triangles whose three corners are among `corners`, and covered by others among them.
    fn covered_triangles(&self, corners: &[u32]) -> Vec<u32> {
        let vertices = self.triangles.as_flattened();
        let key = |at: usize| self.position_key(vertices[corners[at] as usize]);
        let places = weld::first_equal(corners.len(), key);
        let mut by_place = Vec::from_iter(places.into_iter().zip(corners.iter().copied()));
        by_place.par_sort_unstable_by_key(|&(place, _)| place);
        // Each covered corner, and whether it was really compared.
        let covered_at = |sectors: &mut Vec<Sector>, place: &[(u32, u32)]| {
            let corners = place.iter().map(|&(_, corner)| corner);
            if place.len() > CROWD {
                return Vec::from_iter(corners.map(|corner| (corner, false)));
            }
            sectors.clear();
            sectors.extend(corners.filter_map(|corner| Sector::new(self, corner)));
            let covered = sectors.iter().filter(|sector| sector.is_covered_by(sectors));
            covered.map(|sector| (sector.corner, true)).collect()
        };
        let places = by_place.par_chunk_by(|a, b| a.0 == b.0);
        let mut covered: Vec<_> = places.map_init(Vec::new, covered_at).flatten_iter().collect();
        covered.par_sort_unstable();
        let triangles = covered.chunk_by(|a, b| a.0 / 3 == b.0 / 3);
        let is_whole = |corners: &&[(u32, bool)]| {
            corners.len() == 3 && corners.iter().any(|&(_, was_compared)| was_compared)
        };
        triangles.filter(is_whole).map(|corners| corners[0].0 / 3).collect()
    }
}

/// The angle that a triangle fills at one of its corners.
struct Sector {
    /// Three times the triangle's index, plus 0, 1 or 2.
    corner: u32,
    /// From the corner to the triangle's other two, counter-clockwise about `normal`.
    edges: [DVec3; 2],
    normal: DVec3,
}

impl Sector {
    /// `None` if the triangle has no area.
    fn new(mesh: &MeshBuilder, corner: u32) -> Option<Self> {
        let point = |vertex: usize| Vec3::from(mesh.positions[vertex]).as_dvec3();
        let [a, b, c] = mesh.vertices_from(corner).map(point);
        let edges = [b - a, c - a];
        Some(Self { corner, edges, normal: edges[0].cross(edges[1]).try_normalize()? })
    }

    /// Whether both its edges and its middle lie in sectors that face the other way.
    ///
    /// All are seen along this sector's own normal. An edge that two of the others share then gets
    /// the same test from both, so that no direction can slip between them.
    fn is_covered_by(&self, others: &[Self]) -> bool {
        let behind = || others.iter().filter(|other| other.normal.dot(self.normal) < OPPOSITE);
        let is_inside = |direction: DVec3| {
            let side = |edge: DVec3| edge.cross(direction).dot(self.normal);
            behind().any(|other| side(other.edges[0]) <= 0.0 && side(other.edges[1]) >= 0.0)
        };
        let [first, last] = self.edges;
        is_inside(first) && is_inside(last) && is_inside(first.normalize() + last.normalize())
    }
}
