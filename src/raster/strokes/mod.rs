//! Lines and points, as triangles that are some pixels wide.
//!
//! Those triangles depend on the camera, and there are two to six for each stroke, so they are never
//! stored. The strokes themselves are put under a BVH once, and a tile widens the few that it sees.

mod pen;

use std::ops::Range;

use rayon::prelude::*;

pub use self::pen::{End, Pen, strip_triangle};
use super::Positions;
use super::bvh::{Bounds, Bvh, Leaf};
use super::clusters::{Cluster, MAX_VERTICES, Member, is_finite};
use super::draw::StrokeLeaves;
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
    /// In a mesh of points alone, with no `w`, their positions in that order. Reading them from the mesh
    /// would miss the cache for each, if they are shuffled. Otherwise it is empty.
    places: Vec<[f32; 3]>,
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
        let cuts: Vec<_> = tasks.flat_map_iter(|(task, keys)| cut(task * TASK, keys)).collect();
        let order: Vec<_> =
            keys.par_iter().with_min_len(TASK).map(|key| key.index() as u32).collect();
        drop(keys);

        let place = |at: usize| {
            order.get(at + AHEAD).into_iter().for_each(|&ahead| strokes.prefetch(ahead));
            strokes.positions.xyz[strokes.ends(order[at] as usize)[0] as usize]
        };
        let is_plain = strokes.lines.is_empty() && strokes.positions.w.is_empty();
        let kept = if is_plain { order.len() } else { 0 };
        let places: Vec<_> = (0..kept).into_par_iter().with_min_len(TASK).map(place).collect();
        let leaf = |&(range @ [first, end], key): &([u32; 2], Key)| {
            let at = first as usize..end as usize;
            let is_kept = |position: &[f32; 4]| is_finite(*position);
            let bounds = match places.get(at.clone()) {
                Some(places) => {
                    Bounds::around(places.iter().map(|&[x, y, z]| [x, y, z, 1.0]).filter(is_kept))
                }
                None => {
                    let ends = order[at].iter().flat_map(|&stroke| strokes.ends(stroke as usize));
                    Bounds::around(ends.map(|end| strokes.positions.get(end)).filter(is_kept))
                }
            };
            // A leaf with no finite vertex is left out.
            (bounds.low[0] <= bounds.high[0]).then_some((range, Leaf { key, bounds }))
        };
        let (leaves, boxes): (Vec<_>, Vec<_>) =
            cuts.par_iter().with_min_len(TASK / LEAF).filter_map(leaf).unzip();
        Self { order, places, leaves, bvh: Bvh::new(&boxes) }
    }

    /// The centre and half the size of a box around every `(x, y, z, w)`.
    pub fn extent(&self) -> [[f32; 4]; 2] {
        self.bvh.extent
    }

    /// A leaf's range of the list of strokes.
    #[inline(always)]
    pub(super) fn leaf(&self, leaf: u32) -> Range<usize> {
        let [first, end] = self.leaves[leaf as usize];
        first as usize..end as usize
    }

    /// Hints that a leaf will soon be widened.
    pub(super) fn prefetch(&self, leaf: u32, strokes: &Strokes<'_>) {
        let first = self.leaf(leaf).start;
        match self.places.get(first) {
            Some(place) => prefetch(place),
            None => self.order[first..].iter().take(AHEAD).for_each(|&next| strokes.prefetch(next)),
        }
    }
}

/// Cuts the `keys` that start at `first` into leaves, each with its range and its first key.
fn cut(mut first: usize, mut keys: &[Key]) -> impl Iterator<Item = ([u32; 2], Key)> {
    std::iter::from_fn(move || {
        let &key = keys.first()?;
        let count =
            if keys.len() > LEAF { morton::best_cut(LEAF + 1, |at| keys[at]) } else { keys.len() };
        let range = [first, first + count].map(|at| at as u32);
        (first, keys) = (first + count, &keys[count..]);
        Some((range, key))
    })
}

/// A cluster that [`widen`] can fill.
pub(super) fn blank_cluster() -> Cluster {
    // A strip has fewer triangles than vertices.
    Cluster::blank(MAX_VERTICES, MAX_VERTICES, true)
}

/// Fills `cluster` with the triangles of as many strokes as fit, and takes those off `waiting`.
pub(super) fn widen<S: Simd>(
    StrokeLeaves { pen, strokes, clusters, .. }: &StrokeLeaves<'_>,
    waiting: &mut Range<usize>,
    cluster: &mut Cluster,
) {
    S::vectorize(
        #[inline(always)]
        move || {
            let most =
                if strokes.lines.is_empty() { Pen::POINT_CORNERS } else { Pen::MOST_CORNERS };
            let (mut vertices, mut triangles) = (0, 0);
            while vertices + most <= MAX_VERTICES
                && let Some(at) = waiting.next()
            {
                let (stroke, first) = (clusters.order[at], vertices);
                let place = clusters.places.get(at);
                if place.is_none() {
                    let ahead = clusters.order.get(at + AHEAD);
                    ahead.into_iter().for_each(|&ahead| strokes.prefetch(ahead));
                }
                pen.outline(
                    strokes,
                    (stroke as usize, place),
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
