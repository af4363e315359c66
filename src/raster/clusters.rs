//! A mesh as small patches, each of which a tile can transform and draw by itself.
//!
//! meshoptimizer's meshlet builder makes tighter patches, but takes longer over a mesh than drawing
//! it a hundred times, and most runs draw it once.

use rayon::prelude::*;

use super::bvh::{Bounds, Bvh, Leaf};
use super::morton::{self, Key};
use super::positions::Positions;
use crate::simd::{LANES, Lanes, prefetch, unroll};

/// Four registers hold one component of every vertex, so a permute does the work of a gather.
pub const MAX_VERTICES: usize = 4 * LANES;
pub const MAX_TRIANGLES: usize = 8 * LANES;

/// Every triangle of a mesh that could ever cover a sample.
pub struct Clusters {
    pub(super) list: Vec<Cluster>,
    pub(super) bvh: Bvh,
}

impl Clusters {
    /// Each index must be in range.
    pub fn new(positions: Positions<'_>, triangles: &[[u32; 3]]) -> Self {
        // A fixed size keeps the result the same on any number of threads.
        const TASK: usize = 1 << 13;
        let keys = morton::sorted(positions, triangles);
        let built = keys.par_chunks(TASK).flat_map_iter(|mut keys| {
            let mut builder = ClusterBuilder::new();
            std::iter::from_fn(move || builder.take_from(&mut keys, positions, triangles))
        });
        let (list, leaves): (Vec<_>, Vec<_>) = built.unzip();
        Self { list, bvh: Bvh::new(&leaves) }
    }

    /// The centre and half the size of a box around every `(x, y, z, w)`.
    pub fn extent(&self) -> [[f32; 4]; 2] {
        self.bvh.extent
    }
}

/// Up to 64 positions and 128 triangles among them, in one allocation.
pub struct Cluster {
    data: Box<[Lanes<i32>]>,
    position_rows: u8,
    pub is_homogeneous: bool,
    pub triangle_count: u8,
}

impl Cluster {
    /// For each sixteen vertices: x, y, z, and the weight if the cluster has them.
    #[inline(always)]
    pub fn positions(&self) -> &[Lanes<f32>] {
        bytemuck::must_cast_slice(&self.data[..usize::from(self.position_rows)])
    }

    /// For each sixteen triangles: their corners, a byte each, and their indices in the mesh.
    #[inline(always)]
    pub fn triangles(&self) -> &[[Lanes<i32>; 2]] {
        self.data[usize::from(self.position_rows)..].as_chunks().0
    }

    #[inline(always)]
    pub fn prefetch(&self) {
        self.data.iter().for_each(|line| prefetch(line));
    }
}

/// A cluster as it grows.
struct ClusterBuilder {
    /// Vertices are told apart by position, so seams and unwelded triangles cost nothing.
    vertices: Vec<[f32; 4]>,
    /// The index in the mesh that each was first met under.
    indices: [u32; 256],
    /// Hash tables from an index and from a position to a place in `vertices`. They are never
    /// cleared, since each answer is checked, and a collision only repeats a vertex.
    by_index: [u8; Self::SLOTS],
    by_position: [u8; Self::SLOTS],
    triangles: Vec<Member>,
}

struct Member {
    corners: i32,
    key: Key,
    /// The keys and vertices used before this triangle, which is all that a cut here leaves.
    keys_before: usize,
    vertices_before: usize,
}

impl ClusterBuilder {
    const SLOTS: usize = 4096;

    fn new() -> Self {
        Self {
            vertices: Vec::new(),
            indices: [0; _],
            by_index: [0; _],
            by_position: [0; _],
            triangles: Vec::new(),
        }
    }

    /// Makes a cluster from the front of `keys`, unless none of them can be drawn.
    fn take_from(
        &mut self,
        keys: &mut &[Key],
        positions: Positions<'_>,
        triangles: &[[u32; 3]],
    ) -> Option<(Cluster, Leaf)> {
        self.vertices.clear();
        self.triangles.clear();
        let mut used = keys.len();
        for (keys_before, &key) in keys.iter().enumerate() {
            if let Some(ahead) = keys.get(keys_before + LANES) {
                prefetch(triangles.as_ptr().wrapping_add(ahead.triangle()));
            }
            let vertices_before = self.vertices.len();
            let corners = match unroll!(i in 3 => self.place(triangles[key.triangle()][i], positions))
            {
                [Some(a), Some(b), Some(c)] if a != b && b != c && c != a => {
                    i32::from_le_bytes([a, b, c, 0])
                }
                _ => {
                    self.vertices.truncate(vertices_before);
                    continue;
                }
            };
            self.triangles.push(Member { corners, key, keys_before, vertices_before });
            if self.vertices.len() > MAX_VERTICES || self.triangles.len() > MAX_TRIANGLES {
                used = self.cut();
                break;
            }
        }
        *keys = &keys[used..];
        let key = self.triangles.first()?.key;
        let bounds =
            self.vertices.iter().fold(Bounds::EMPTY, |bounds, &at| bounds.union(at.into()));
        Some((self.pack(!positions.w.is_empty()), Leaf { key, bounds }))
    }

    /// A vertex's place in the patch, unless it is not finite.
    #[inline(always)]
    fn place(&mut self, index: u32, positions: Positions<'_>) -> Option<u8> {
        let slot = |key: u64| {
            (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::SLOTS.ilog2())) as usize
        };
        let known = &mut self.by_index[slot(index.into())];
        if usize::from(*known) < self.vertices.len() && self.indices[usize::from(*known)] == index {
            return Some(*known);
        }
        let position = positions.get(index);
        let [x, y, z] = unroll!(i in 3 => u64::from(position[i].to_bits()));
        let place = &mut self.by_position[slot((x | y << 32) ^ (z << 15))];
        if self.vertices.get(usize::from(*place)) != Some(&position) {
            if position.iter().fold(0.0, |sum, value| sum + value * 0.0) != 0.0 {
                return None;
            }
            (*place, *known) = (self.vertices.len() as u8, self.vertices.len() as u8);
            self.indices[self.vertices.len()] = index;
            self.vertices.push(position);
        }
        Some(*place)
    }

    /// Ends an overfull patch where the curve jumps farthest in its last third, which keeps its box
    /// tight. Returns the number of keys used.
    fn cut(&mut self) -> usize {
        let members = &self.triangles;
        let gap = |&end: &usize| members[end - 1].key.gap(members[end].key);
        let end =
            (members.len() * 2 / 3..members.len()).max_by_key(gap).unwrap_or(members.len() - 1);
        let Member { keys_before, vertices_before, .. } = members[end];
        self.vertices.truncate(vertices_before);
        self.triangles.truncate(end);
        keys_before
    }

    fn pack(&self, is_homogeneous: bool) -> Cluster {
        let components = 3 + usize::from(is_homogeneous);
        let position_rows = self.vertices.len().div_ceil(LANES) * components;
        let rows = position_rows + self.triangles.len().div_ceil(LANES) * 2;
        let mut data = vec![Lanes([0; LANES]); rows].into_boxed_slice();
        let (positions, triangles) = data.split_at_mut(position_rows);
        for (rows, vertices) in positions.chunks_mut(components).zip(self.vertices.chunks(LANES)) {
            for (axis, row) in (0..4).zip(rows) {
                row.iter_mut()
                    .zip(vertices)
                    .for_each(|(lane, vertex)| *lane = vertex[axis].to_bits() as i32);
            }
        }
        for ([corners, indices], members) in
            triangles.as_chunks_mut().0.iter_mut().zip(self.triangles.chunks(LANES))
        {
            for (lane, member) in (0..LANES).zip(members) {
                (corners[lane], indices[lane]) = (member.corners, member.key.triangle() as i32);
            }
        }
        let (position_rows, triangle_count) = (position_rows as u8, self.triangles.len() as u8);
        Cluster { data, position_rows, is_homogeneous, triangle_count }
    }
}
