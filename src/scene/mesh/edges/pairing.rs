//! Finding the faces that meet at each edge, and telling sharp edges from smooth ones.
//!
//! Edges are matched by the places of their ends, and not by their vertices, which are split wherever
//! a normal or a texture has a seam. Winding is not trusted to be consistent.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::bundle::Bundle;
use super::{FaceSides, FeatureEdges, Hinge, SidedMesh, chains, point, stitch};
use crate::aabb::Aabb;
use crate::error::Result;
use crate::limits;
use crate::scene::mesh::weld;

/// The cosine of 25 degrees. An edge that is bent more than this is a crease if its shading is too.
const SHADED_CREASE: f64 = 0.906;
/// The cosine of 65 degrees. An edge that is bent more is a crease however it is shaded, as in a
/// model whose normal map restores its corners. A six-sided tube stays smooth.
const ANY_CREASE: f64 = 0.423;
/// The cosine of 20 degrees. Two faces that leave an edge closer together are one, written twice.
const SAME_FACE: f64 = 0.94;
/// An edge whose cosine is above this is flat, and never a silhouette.
const FLAT_EDGE: f64 = 1.0 - 1e-12;
/// How many places one task handles.
const BATCH: usize = 1 << 12;

/// The triangles of some meshes, over one list of vertices.
#[derive(Default)]
pub(super) struct JoinedParts {
    positions: Vec<[f32; 3]>,
    /// Zero for a mesh that has none.
    normals: Vec<[f32; 3]>,
    /// Slivers are left out, since their normals are only rounding.
    triangles: Vec<[u32; 3]>,
    is_double_sided: Vec<bool>,
    /// The first vertex at each vertex's position.
    places: Vec<u32>,
}

/// A face, as seen from one of its edges.
#[derive(Clone, Copy)]
struct Wing {
    /// The edge's vertices in this face.
    ends: [u32; 2],
    tip: u32,
    sides: FaceSides,
    /// The unit normal of its positive side.
    normal: DVec3,
}

/// The edges that one task has sorted out.
#[derive(Default)]
struct SortedEdges {
    sharp: Vec<Hinge>,
    smooth: Vec<Bundle>,
    /// The faces that share this edge with no other.
    lone: Vec<Wing>,
}

impl JoinedParts {
    pub fn new(parts: &[SidedMesh<'_>]) -> Result<Self> {
        let total = |count: fn(&SidedMesh<'_>) -> usize| parts.iter().map(count).sum::<usize>();
        limits::MESH_VERTICES.check(total(|(mesh, _)| mesh.positions().len()) as u64)?;
        limits::MESH_PRIMITIVES.check(total(|(mesh, _)| mesh.triangles().len()) as u64)?;
        let mut all = Self::default();
        parts.iter().for_each(|&part| all.append(part));
        all.places =
            weld::first_equal(all.positions.len(), |vertex| weld::float_key(all.positions[vertex]));
        Ok(all)
    }

    fn append(&mut self, (mesh, is_double_sided): SidedMesh<'_>) {
        let first = self.positions.len();
        self.positions.extend_from_slice(mesh.positions());
        for (position, &w) in self.positions[first..].iter_mut().zip(mesh.weights()) {
            *position = position.map(|coordinate| coordinate / w);
        }
        self.normals.extend_from_slice(mesh.normals());
        self.normals.resize(self.positions.len(), [0.0; 3]);
        let triangles = mesh.triangles().par_iter().with_min_len(BATCH);
        let triangles = triangles.map(|triangle| triangle.map(|vertex| vertex + first as u32));
        self.triangles
            .par_extend(triangles.filter(|&triangle| is_broad(&self.positions, triangle)));
        self.is_double_sided.resize(self.triangles.len(), is_double_sided);
    }

    pub fn into_edges(self) -> FeatureEdges {
        let (starts, corners) = self.corners_by_place();
        let sort = |first: usize| {
            self.sort_out(&starts[first..starts.len().min(first + BATCH + 1)], &corners)
        };
        let batches: Vec<_> =
            (0..self.places.len()).into_par_iter().step_by(BATCH).map(sort).collect();
        let mut all = SortedEdges::default();
        for SortedEdges { sharp, smooth, lone } in batches {
            all.sharp.extend(sharp);
            all.smooth.extend(smooth);
            all.lone.extend(lone);
        }
        self.stitch(&mut all);
        let used = starts.windows(2).zip(&self.positions).filter(|(run, _)| run[0] < run[1]);
        let size = chains::diagonal(Aabb::around(used.map(|(_, &position)| position)));
        let sharp = chains::measured(all.sharp, &self.positions, size);
        FeatureEdges { positions: self.positions, size, sharp, smooth: all.smooth }
    }

    /// The edge that leaves a corner, with the end at the lower place first, and the opposite
    /// vertex. Then whether that is the order of the triangle's winding.
    #[inline]
    fn edge(&self, corner: u32) -> ([u32; 3], bool) {
        let [a, b, c] = self.triangles[corner as usize / 3];
        let [from, to, tip] = [[a, b, c], [b, c, a], [c, a, b]][corner as usize % 3];
        let is_forward = self.place(from) < self.place(to);
        (if is_forward { [from, to, tip] } else { [to, from, tip] }, is_forward)
    }

    #[inline]
    fn place(&self, vertex: u32) -> u32 {
        self.places[vertex as usize]
    }

    /// A counting sort of the corners by the lower place of their edges. Gives where each place's
    /// corners start, with one more for the end, and the corners.
    fn corners_by_place(&self) -> (Vec<u32>, Vec<u32>) {
        let lower_places = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| self.place(vertex) as usize);
            [a.min(b), b.min(c), c.min(a)]
        };
        let mut starts = vec![0; self.places.len() + 1];
        self.triangles.iter().flat_map(lower_places).for_each(|place| starts[place] += 1);
        (1..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
        let mut corners = vec![0; 3 * self.triangles.len()];
        for (corner, place) in (0..).zip(self.triangles.iter().flat_map(lower_places)) {
            starts[place] -= 1;
            corners[starts[place] as usize] = corner;
        }
        (starts, corners)
    }

    /// Sorts out the edges of the places whose corners begin at `starts`.
    fn sort_out(&self, starts: &[u32], corners: &[u32]) -> SortedEdges {
        let (mut sorted, mut smooth) = (SortedEdges::default(), Vec::new());
        let (mut spokes, mut wings) = (Vec::new(), Vec::<Wing>::new());
        for run in starts.windows(2) {
            let spoke = |&corner: &u32| (self.place(self.edge(corner).0[1]), corner);
            spokes.clear();
            spokes.extend(corners[run[0] as usize..run[1] as usize].iter().map(spoke));
            spokes.sort_unstable();
            for edge in spokes.chunk_by(|a, b| a.0 == b.0) {
                wings.clear();
                for wing in edge.iter().map(|&(_, corner)| self.wing(corner)) {
                    match wings.iter_mut().find(|other| other.normal.dot(wing.normal) > SAME_FACE) {
                        Some(twin) => twin.sides = twin.sides.union(wing.sides),
                        None => wings.push(wing),
                    }
                }
                match wings[..] {
                    [lone] => sorted.lone.push(lone),
                    [a, b] => self.join([a, b], &mut sorted.sharp, &mut smooth),
                    _ => {
                        sorted.sharp.extend(wings.windows(2).map(|two| self.hinge(two[0], two[1])))
                    }
                }
            }
        }
        sorted.smooth = Bundle::all(&smooth, &self.positions);
        sorted
    }

    #[inline]
    fn wing(&self, corner: u32) -> Wing {
        let ([from, to, tip], is_forward) = self.edge(corner);
        let at = |vertex| point(&self.positions, vertex);
        Wing {
            ends: [from, to],
            tip,
            sides: FaceSides::new(is_forward, self.is_double_sided[corner as usize / 3]),
            normal: (at(to) - at(from)).cross(at(tip) - at(from)).normalize(),
        }
    }

    #[inline]
    fn hinge(&self, a: Wing, b: Wing) -> Hinge {
        let ends = [self.place(a.ends[0]), self.place(a.ends[1])];
        Hinge { ends, tips: [a.tip, b.tip], sides: [a.sides, b.sides] }
    }

    /// Adds the edge between two faces to the list that it belongs in, unless it is flat.
    #[inline]
    fn join(&self, [a, b]: [Wing; 2], sharp: &mut Vec<Hinge>, smooth: &mut Vec<Hinge>) {
        let bend = -a.normal.dot(b.normal);
        let is_shaded_apart = |end: usize| {
            let [a, b] = [a, b].map(|wing| {
                let own = Vec3::from(self.normals[wing.ends[end] as usize]).as_dvec3();
                own.normalize_or(wing.normal)
            });
            a.dot(b).abs() < SHADED_CREASE
        };
        if bend < ANY_CREASE || bend < SHADED_CREASE && (0..2).any(is_shaded_apart) {
            sharp.push(self.hinge(a, b));
        } else if bend < FLAT_EDGE {
            smooth.push(self.hinge(a, b));
        }
    }

    /// Joins each lone face to one that it touches along its edge. The rest are borders.
    fn stitch(&self, all: &mut SortedEdges) {
        let ends = |wing: &Wing| wing.ends.map(|vertex| point(&self.positions, vertex));
        let segments: Vec<_> = all.lone.iter().map(ends).collect();
        let mut smooth = Vec::new();
        for (own, mate) in stitch::mates(&segments) {
            let (wing, mut other) = (all.lone[own], all.lone[mate]);
            let ([a, b], [c, d]) = (segments[own], segments[mate]);
            if (b - a).dot(d - c) < 0.0 {
                other.ends.reverse();
                (other.sides, other.normal) = (other.sides.reversed(), -other.normal);
            }
            self.join([wing, other], &mut all.sharp, &mut smooth);
        }
        all.smooth.extend(Bundle::all(&smooth, &self.positions));
    }
}

/// Whether a triangle is finite, and wider than the rounding of its corners and of the digits that
/// text files keep.
#[inline]
fn is_broad(positions: &[[f32; 3]], triangle: [u32; 3]) -> bool {
    let [a, b, c] = triangle.map(|vertex| point(positions, vertex));
    let longest =
        a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt();
    let least_height = 1e-6 * longest + f64::from(f32::EPSILON) * a.abs().max_element();
    (b - a).cross(c - a).length() > least_height * longest
}
