//! A tree of boxes over a mesh's clusters, sixteen to a node so that one test covers a node.
//!
//! The boxes are four-dimensional, around `(x, y, z, w)`. A matrix is linear on those, so points at
//! infinity and projective transforms need no case of their own.

use std::array::from_fn;
use std::ops::Range;

use super::morton::Key;
use crate::simd::{LANES, Lanes};

#[derive(Clone, Copy)]
pub struct Bounds {
    low: [f32; 4],
    high: [f32; 4],
}

impl Bounds {
    pub const EMPTY: Self = Self { low: [f32::MAX; 4], high: [f32::MIN; 4] };

    #[inline]
    pub fn union(self, other: Self) -> Self {
        let pick = |wins: bool, new, old| if wins { new } else { old };
        Self {
            low: from_fn(|i| pick(other.low[i] < self.low[i], other.low[i], self.low[i])),
            high: from_fn(|i| pick(other.high[i] > self.high[i], other.high[i], self.high[i])),
        }
    }

    /// The centre, and the reach from that centre as it was rounded.
    fn extent(self) -> [[f32; 4]; 2] {
        let centre = from_fn(|i| self.low[i] / 2.0 + self.high[i] / 2.0);
        [centre, from_fn(|i| (self.high[i] - centre[i]).max(centre[i] - self.low[i]).max(0.0))]
    }
}

impl From<[f32; 4]> for Bounds {
    #[inline]
    fn from(point: [f32; 4]) -> Self {
        Self { low: point, high: point }
    }
}

/// What the tree needs to know of a cluster.
pub struct Leaf {
    pub key: Key,
    pub bounds: Bounds,
}

#[derive(Clone, Copy, Debug)]
pub enum Child {
    Node(u32),
    Cluster(u32),
}

pub struct BvhNode {
    pub centres: [Lanes<f32>; 4],
    pub reaches: [Lanes<f32>; 4],
    pub children: [Child; LANES],
    pub count: usize,
}

pub struct Bvh {
    pub nodes: Vec<BvhNode>,
    pub root: Option<Child>,
    pub extent: [[f32; 4]; 2],
}

impl Bvh {
    pub fn new(leaves: &[Leaf]) -> Self {
        let mut bvh = Self { nodes: Vec::new(), root: None, extent: [[0.0; 4]; 2] };
        if !leaves.is_empty() {
            let (root, bounds) = bvh.add(leaves, 0..leaves.len());
            (bvh.root, bvh.extent) = (Some(root), bounds.extent());
        }
        bvh
    }

    fn add(&mut self, leaves: &[Leaf], range: Range<usize>) -> (Child, Bounds) {
        if range.len() == 1 {
            return (Child::Cluster(range.start as u32), leaves[range.start].bounds);
        }
        let groups = split(leaves, range);
        let mut bounds = Bounds::EMPTY;
        let mut node = BvhNode {
            centres: Default::default(),
            reaches: Default::default(),
            children: [Child::Cluster(0); LANES],
            count: groups.len(),
        };
        for (lane, group) in groups.into_iter().enumerate() {
            let (child, child_bounds) = self.add(leaves, group);
            let [centre, reach] = child_bounds.extent();
            for axis in 0..4 {
                (node.centres[axis][lane], node.reaches[axis][lane]) = (centre[axis], reach[axis]);
            }
            node.children[lane] = child;
            bounds = bounds.union(child_bounds);
        }
        self.nodes.push(node);
        (Child::Node(self.nodes.len() as u32 - 1), bounds)
    }
}

/// Cuts a run of leaves into at most sixteen, where the curve through them jumps farthest.
fn split(leaves: &[Leaf], range: Range<usize>) -> Vec<Range<usize>> {
    if range.len() <= LANES {
        return range.map(|leaf| leaf..leaf + 1).collect();
    }
    let mut groups = Vec::from([range]);
    while groups.len() < LANES {
        let too_large = groups.iter_mut().filter(|group| group.len() > LANES);
        let Some(largest) = too_large.max_by_key(|group| group.len()) else { break };
        // Keeping off the ends bounds the tree's depth.
        let margin = largest.len() / 4;
        let gap = |&cut: &usize| leaves[cut - 1].key.gap(leaves[cut].key);
        let Some(cut) = (largest.start + margin..largest.end - margin).max_by_key(gap) else {
            break;
        };
        let rest = cut..std::mem::replace(&mut largest.end, cut);
        groups.push(rest);
    }
    groups
}
