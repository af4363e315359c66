//! A mesh as clusters (meshlets): a few dozen neighbouring triangles with their own copy of their
//! vertices, which a tile can transform and draw by itself.
//!
//! meshoptimizer's meshlet builder makes tighter ones, but takes longer over a mesh than drawing it
//! a hundred times, and most runs draw it once.

mod builder;
mod topology;

pub use self::topology::Topology;
use super::bvh::{Bounds, Bvh, Leaf};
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
        let (list, leaves): (Vec<_>, Vec<_>) =
            builder::build::<true, _, _>(positions, triangles, |built| {
                let bounds = Bounds::around(built.vertices.iter().copied());
                let cluster = Cluster::new(built.vertices, positions, built.triangles);
                (cluster, Leaf { key: built.key, bounds })
            });
        Self { list, bvh: Bvh::new(&leaves) }
    }

    /// The centre and half the size of a box around every `(x, y, z, w)`.
    pub fn extent(&self) -> [[f32; 4]; 2] {
        self.bvh.extent
    }
}

/// A triangle as its cluster knows it.
#[derive(Clone, Copy)]
pub struct Member {
    /// The cluster's numbers for its three vertices, and a spare byte.
    pub corners: [u8; 4],
    /// Its index in the mesh.
    pub index: u32,
}

/// Up to 64 positions and 128 triangles among them, in one allocation.
pub struct Cluster {
    data: Box<[Lanes<i32>]>,
    position_rows: u8,
    /// Whether its positions have a `w`.
    pub is_homogeneous: bool,
    pub triangle_count: u8,
}

impl Cluster {
    /// A cluster with room for this many vertices and triangles, which are yet to be set.
    pub(super) fn blank(vertices: usize, triangles: usize, is_homogeneous: bool) -> Self {
        let position_rows = vertices.div_ceil(LANES) * (3 + usize::from(is_homogeneous));
        let rows = position_rows + triangles.div_ceil(LANES) * 2;
        Self {
            data: vec![Lanes([0; LANES]); rows].into_boxed_slice(),
            position_rows: position_rows as u8,
            is_homogeneous,
            triangle_count: triangles as u8,
        }
    }

    /// `vertices` are some of the mesh's `positions`.
    fn new(vertices: &[[f32; 4]], positions: Positions<'_>, members: &[Member]) -> Self {
        let mut cluster = Self::blank(vertices.len(), members.len(), !positions.w.is_empty());
        (0..).zip(vertices).for_each(|(number, &vertex)| cluster.set_vertex(number, vertex));
        (0..).zip(members).for_each(|(number, &member)| cluster.set_triangle(number, member));
        cluster
    }

    #[inline(always)]
    pub(super) fn set_vertex(&mut self, number: usize, position: [f32; 4]) {
        let components = 3 + usize::from(self.is_homogeneous);
        let rows = &mut self.data[number / LANES * components..][..components];
        unroll!(axis in 3 => rows[axis][number % LANES] = position[axis].to_bits() as i32);
        if let Some(w) = rows.get_mut(3) {
            w[number % LANES] = position[3].to_bits() as i32;
        }
    }

    #[inline(always)]
    pub(super) fn set_triangle(&mut self, number: usize, Member { corners, index }: Member) {
        let rows = &mut self.data[usize::from(self.position_rows) + number / LANES * 2..][..2];
        rows[0][number % LANES] = i32::from_le_bytes(corners);
        rows[1][number % LANES] = index as i32;
    }

    /// For each sixteen vertices: x, y, z, and `w` if the cluster is homogeneous.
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

/// Zero times a number is zero unless that is infinite or NaN. This form needs no branches.
#[inline(always)]
pub fn is_finite(position: [f32; 4]) -> bool {
    position.iter().fold(0.0, |sum, value| sum + value * 0.0) == 0.0
}
