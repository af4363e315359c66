//! Lines and points, as triangles that are some pixels wide.
//!
//! Those triangles depend on the camera, and there are two to six for each stroke, so they are never
//! stored. The strokes themselves are put under a BVH once, and a tile widens the few that it sees.

mod pen;

use rayon::prelude::*;

pub use self::pen::{End, Pen, strip_triangle};
use super::Positions;
use super::bvh::{Bounds, Bvh, Leaf};
use super::clusters::{Cluster, MAX_VERTICES, Member, is_finite};
use super::morton::{self, Key};
use crate::simd::{Simd, prefetch};

/// The most strokes in a leaf of the BVH.
const LEAF: usize = 64;
/// How many strokes ahead their positions are asked for.
const AHEAD: usize = 16;

/// A mesh's lines and then its points, numbered as one list.
#[derive(Clone, Copy)]
pub struct Strokes<'a> {
    pub positions: Positions<'a>,
    pub lines: &'a [[u32; 2]],
    pub points: &'a [u32],
    /// Whether point `i` is vertex `i`, as in a cloud. Reading `points` would miss the cache.
    pub is_cloud: bool,
}

impl Strokes<'_> {
    pub fn count(&self) -> usize {
        self.lines.len() + self.points.len()
    }

    /// The vertex at each end of a stroke. A point has the same at both.
    #[inline(always)]
    pub fn ends(&self, stroke: usize) -> [u32; 2] {
        match self.lines.get(stroke) {
            Some(&line) => line,
            None if self.is_cloud => [(stroke - self.lines.len()) as u32; 2],
            None => [self.points[stroke - self.lines.len()]; 2],
        }
    }

    /// Hints that a stroke's position will soon be read.
    #[inline(always)]
    fn prefetch(&self, stroke: u32) {
        prefetch(self.positions.xyz.as_ptr().wrapping_add(self.ends(stroke as usize)[0] as usize));
    }
}

/// What the visibility buffer holds for a triangle of a stroke, in place of an index in the mesh.
///
/// It is negative, and rises with the stroke's number, so that the earlier stroke wins a tie in depth.
#[derive(Clone, Copy)]
pub struct StrokeTriangle(pub i32);

impl StrokeTriangle {
    /// The low bits, which say which of its stroke's triangles it is.
    pub const PLACE_BITS: u32 = 3;

    #[inline(always)]
    fn new(stroke: u32, place: usize) -> Self {
        Self(i32::MIN | (stroke << Self::PLACE_BITS | place as u32) as i32)
    }

    #[inline(always)]
    pub fn stroke(self) -> usize {
        (self.0 & i32::MAX) as usize >> Self::PLACE_BITS
    }

    #[inline(always)]
    pub fn place(self) -> usize {
        self.0 as usize % (1 << Self::PLACE_BITS)
    }
}

/// A mesh's strokes, in groups of neighbours under a BVH.
pub struct StrokeClusters {
    /// The strokes' numbers, leaf after leaf.
    order: Vec<u32>,
    /// Each leaf's range of `order`.
    leaves: Vec<[u32; 2]>,
    pub(super) bvh: Bvh,
}

impl StrokeClusters {
    /// Each index must be in range.
    pub fn new(strokes: Strokes<'_>) -> Self {
        // A fixed size keeps the result the same on any number of threads.
        const TASK: usize = 1 << 13;
        let keys = morton::sorted(strokes.positions, strokes.count(), |at| strokes.ends(at)[0]);
        let tasks = keys.par_chunks(TASK).enumerate();
        let (leaves, boxes): (Vec<_>, Vec<_>) =
            tasks.flat_map_iter(|(task, keys)| leaves(strokes, task * TASK, keys)).unzip();
        let order = keys.par_iter().with_min_len(TASK).map(|key| key.index() as u32).collect();
        Self { order, leaves, bvh: Bvh::new(&boxes) }
    }

    /// The centre and half the size of a box around every `(x, y, z, w)`.
    pub fn extent(&self) -> [[f32; 4]; 2] {
        self.bvh.extent
    }

    /// The numbers of a leaf's strokes.
    #[inline(always)]
    pub(super) fn leaf(&self, leaf: u32) -> &[u32] {
        let [first, end] = self.leaves[leaf as usize];
        &self.order[first as usize..end as usize]
    }

    /// Hints that a leaf will soon be widened.
    pub(super) fn prefetch(&self, leaf: u32, strokes: &Strokes<'_>) {
        self.leaf(leaf).iter().take(AHEAD).for_each(|&stroke| strokes.prefetch(stroke));
    }
}

/// Cuts the `keys` that start at `first` into leaves. One with no finite vertex is left out.
fn leaves(strokes: Strokes<'_>, mut first: usize, mut keys: &[Key]) -> Vec<([u32; 2], Leaf)> {
    let positions = |(at, key): (usize, &Key)| {
        keys.get(at + AHEAD).into_iter().for_each(|ahead| strokes.prefetch(ahead.index() as u32));
        strokes.ends(key.index()).map(|end| strokes.positions.get(end))
    };
    let positions: Vec<_> = keys.iter().enumerate().map(positions).collect();
    let (mut leaves, mut positions) = (Vec::new(), positions.as_flattened());
    while let Some(&key) = keys.first() {
        let count =
            if keys.len() > LEAF { morton::best_cut(LEAF + 1, |at| keys[at]) } else { keys.len() };
        let bounds =
            Bounds::around(positions[..2 * count].iter().copied().filter(|&at| is_finite(at)));
        if bounds.low[0] <= bounds.high[0] {
            leaves.push(([first, first + count].map(|at| at as u32), Leaf { key, bounds }));
        }
        (first, keys, positions) = (first + count, &keys[count..], &positions[2 * count..]);
    }
    leaves
}

/// A cluster that [`widen`] can fill.
pub(super) fn blank_cluster() -> Cluster {
    // A strip has fewer triangles than vertices.
    Cluster::blank(MAX_VERTICES, MAX_VERTICES, true)
}

/// Fills `cluster` with the triangles of as many strokes as fit, and takes those off `numbers`.
pub(super) fn widen<S: Simd>(
    pen: &Pen,
    strokes: &Strokes<'_>,
    numbers: &mut &[u32],
    cluster: &mut Cluster,
) {
    S::vectorize(
        #[inline(always)]
        move || {
            let most =
                if strokes.lines.is_empty() { Pen::POINT_CORNERS } else { Pen::MOST_CORNERS };
            let (mut vertices, mut triangles) = (0, 0);
            while vertices + most <= MAX_VERTICES
                && let Some(&stroke) = numbers.split_off_first()
            {
                numbers.get(AHEAD - 1).into_iter().for_each(|&ahead| strokes.prefetch(ahead));
                let first = vertices;
                pen.outline(
                    strokes,
                    stroke as usize,
                    #[inline(always)]
                    |_, corners| {
                        for &corner in corners {
                            cluster.set_vertex(vertices, corner);
                            vertices += 1;
                        }
                    },
                );
                for place in 0..(vertices - first).saturating_sub(2) {
                    let [a, b, c] = strip_triangle(place).map(|corner| (first + corner) as u8);
                    let index = StrokeTriangle::new(stroke, place).0 as u32;
                    cluster.set_triangle(triangles, Member { corners: [a, b, c, 0], index });
                    triangles += 1;
                }
            }
            cluster.triangle_count = triangles as u8;
        },
    );
}
