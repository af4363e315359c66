//! A bounding volume hierarchy (BVH) over a mesh's clusters. A node has up to sixteen children, so
//! that one test in lanes covers them all.
//!
//! The boxes are four-dimensional, around `(x, y, z, w)`. A matrix is linear on those, so points at
//! infinity and projective transforms need no case of their own.

use std::array::from_fn;
use std::ops::Range;

use super::morton::Key;
use crate::aabb::Aabb;
use crate::simd::{LANES, Lanes};

pub type Bounds = Aabb<f32, 4>;

/// A box's centre, and how far the box reaches from that centre as it was rounded.
fn extent(Bounds { low, high }: Bounds) -> [[f32; 4]; 2] {
    let centre = from_fn(|i| low[i] / 2.0 + high[i] / 2.0);
    [centre, from_fn(|i| (high[i] - centre[i]).max(centre[i] - low[i]).max(0.0))]
}

/// What the BVH needs to know of a cluster.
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
            (bvh.root, bvh.extent) = (Some(root), extent(bounds));
        }
        bvh
    }

    fn add(&mut self, leaves: &[Leaf], range: Range<usize>) -> (Child, Bounds) {
        if range.len() == 1 {
            return (Child::Cluster(range.start as u32), leaves[range.start].bounds);
        }
        let groups = split(leaves, range);
        let mut bounds = Bounds::empty();
        let mut node = BvhNode {
            centres: Default::default(),
            reaches: Default::default(),
            children: [Child::Cluster(0); LANES],
            count: groups.len(),
        };
        for (lane, group) in groups.into_iter().enumerate() {
            let (child, child_bounds) = self.add(leaves, group);
            let [centre, reach] = extent(child_bounds);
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

/// Cuts a run of leaves into at most sixteen, where the Morton curve through them jumps farthest.
fn split(leaves: &[Leaf], range: Range<usize>) -> Vec<Range<usize>> {
    if range.len() <= LANES {
        return range.map(|leaf| leaf..leaf + 1).collect();
    }
    let mut groups = Vec::from([range]);
    while groups.len() < LANES {
        let too_large = groups.iter_mut().filter(|group| group.len() > LANES);
        let Some(largest) = too_large.max_by_key(|group| group.len()) else { break };
        // Cutting only in the middle half keeps the BVH shallow.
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
