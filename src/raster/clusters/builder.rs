//! Cutting a mesh's triangles, in Morton order, into runs that each fit in a cluster.

use rayon::prelude::*;

use super::{MAX_TRIANGLES, MAX_VERTICES, Member, is_finite};
use crate::raster::Positions;
use crate::raster::morton::{self, Key};
use crate::simd::{LANES, prefetch, unroll};

/// The makings of one cluster.
pub struct Built<'a> {
    pub vertices: &'a [[f32; 4]],
    /// For each of `vertices`, the first index in the mesh that it was met under.
    pub indices: &'a [u32],
    pub triangles: &'a [Member],
    /// Where on the curve its first triangle is.
    pub key: Key,
}

/// Collects what `finish` makes of each cluster, in the curve's order.
///
/// If `WELDS`, vertices are told apart by position, so that seams and unwelded triangles cost
/// nothing, and triangles that can never be drawn are left out. Otherwise they are told apart by
/// index, and the clusters hold for any positions.
pub fn build<const WELDS: bool, T: Send, C: FromParallelIterator<T>>(
    positions: Positions<'_>,
    triangles: &[[u32; 3]],
    finish: impl Fn(Built<'_>) -> T + Sync,
) -> C {
    // A fixed size keeps the result the same on any number of threads.
    const TASK: usize = 1 << 13;
    // Sorting triangles by one corner brings together those that share it.
    let corner = |index: usize| triangles[index].into_iter().fold(u32::MAX, u32::min);
    let (keys, finish) = (morton::sorted(positions, triangles.len(), corner), &finish);
    let clusters = keys.par_chunks(TASK).flat_map_iter(|mut keys| {
        let mut builder = ClusterBuilder::<WELDS>::new();
        std::iter::from_fn(move || builder.take_from(&mut keys, positions, triangles).map(finish))
    });
    clusters.collect()
}

/// A cluster as it grows.
struct ClusterBuilder<const WELDS: bool> {
    vertices: Vec<[f32; 4]>,
    indices: [u32; 256],
    /// Hash tables from an index and from a position to a place in `vertices`. They are never
    /// cleared, since each answer is checked, and a collision only repeats a vertex.
    by_index: [u8; SLOTS],
    by_position: [u8; SLOTS],
    triangles: Vec<Member>,
    /// One for each of `triangles`.
    checkpoints: Vec<Checkpoint>,
}

const SLOTS: usize = 4096;

/// The state before a triangle was added, to which a cut there goes back.
#[derive(Clone, Copy)]
struct Checkpoint {
    key: Key,
    keys_before: usize,
    vertices_before: usize,
}

impl<const WELDS: bool> ClusterBuilder<WELDS> {
    fn new() -> Self {
        Self {
            vertices: Vec::new(),
            indices: [0; _],
            by_index: [0; _],
            by_position: [0; _],
            triangles: Vec::new(),
            checkpoints: Vec::new(),
        }
    }

    /// Makes a cluster from the front of `keys`, unless none of them can be drawn.
    fn take_from(
        &mut self,
        keys: &mut &[Key],
        positions: Positions<'_>,
        triangles: &[[u32; 3]],
    ) -> Option<Built<'_>> {
        self.vertices.clear();
        self.triangles.clear();
        self.checkpoints.clear();
        let mut used = keys.len();
        for (keys_before, &key) in keys.iter().enumerate() {
            if let Some(ahead) = keys.get(keys_before + LANES) {
                prefetch(triangles.as_ptr().wrapping_add(ahead.index()));
            }
            let vertices_before = self.vertices.len();
            let corners = match unroll!(i in 3 => self.place(triangles[key.index()][i], positions))
            {
                [Some(a), Some(b), Some(c)] if a != b && b != c && c != a => [a, b, c, 0],
                _ => {
                    self.vertices.truncate(vertices_before);
                    continue;
                }
            };
            self.triangles.push(Member { corners, index: key.index() as u32 });
            self.checkpoints.push(Checkpoint { key, keys_before, vertices_before });
            if self.vertices.len() > MAX_VERTICES || self.triangles.len() > MAX_TRIANGLES {
                used = self.cut();
                break;
            }
        }
        *keys = &keys[used..];
        Some(Built {
            key: self.checkpoints.first()?.key,
            vertices: &self.vertices,
            indices: &self.indices[..self.vertices.len()],
            triangles: &self.triangles,
        })
    }

    /// The cluster's number for a vertex of the mesh, which is added if it is new.
    #[inline(always)]
    fn place(&mut self, index: u32, positions: Positions<'_>) -> Option<u8> {
        let slot =
            |key: u64| (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize;
        let (known, next) = (&mut self.by_index[slot(index.into())], self.vertices.len());
        if usize::from(*known) < next && self.indices[usize::from(*known)] == index {
            return Some(*known);
        }
        let position = positions.get(index);
        if WELDS {
            let [x, y, z] = unroll!(i in 3 => u64::from(position[i].to_bits()));
            let place = &mut self.by_position[slot((x | y << 32) ^ (z << 15))];
            if self.vertices.get(usize::from(*place)) == Some(&position) {
                return Some(*place);
            } else if !is_finite(position) {
                return None;
            }
            *place = next as u8;
        }
        (*known, self.indices[next]) = (next as u8, index);
        self.vertices.push(position);
        Some(next as u8)
    }

    /// Ends an overfull cluster, and returns the number of keys that it has used.
    fn cut(&mut self) -> usize {
        let checkpoints = &self.checkpoints;
        let end = morton::best_cut(checkpoints.len(), |at| checkpoints[at].key);
        let Checkpoint { keys_before, vertices_before, .. } = checkpoints[end];
        self.vertices.truncate(vertices_before);
        self.triangles.truncate(end);
        keys_before
    }
}
