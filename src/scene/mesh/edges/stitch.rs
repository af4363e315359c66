//! Pairing the edges that lie along each other without sharing their ends.
//!
//! That happens at a T-junction, where one face's edge spans several of its neighbours', and along
//! a seam whose two sides were rounded differently. Neither is a border.

use glam::DVec3;

use crate::aabb::Aabb;

type LoneEdge = [DVec3; 2];

/// The most midpoints that are each compared with every segment that comes near any of them.
const LEAF: usize = 8;
/// Where there are more segments than this for each midpoint, they are a tangle and not a surface.
/// The search gives up there, which bounds its time.
const TANGLE: usize = 256;
/// The least cosine between two segments that lie along each other.
const ALIGNED: f64 = 0.999;

/// The index of each segment, with that of another along which its midpoint lies, or else its own.
pub(super) fn mates(segments: &[LoneEdge]) -> Vec<(usize, usize)> {
    let mut pairs: Vec<_> = (0..segments.len()).map(|index| (index, index)).collect();
    search(segments, &mut pairs, &Vec::from_iter(0..segments.len()));
    pairs
}

/// Halves the midpoints of `pairs` as a k-d tree does, and takes along the segments that are near.
fn search(segments: &[LoneEdge], pairs: &mut [(usize, usize)], candidates: &[usize]) {
    let middle = |index: usize| segments[index][0].midpoint(segments[index][1]);
    let bounds = Aabb::around(pairs.iter().map(|&(own, _)| middle(own).to_array()));
    let (low, high) = (DVec3::from(bounds.low), DVec3::from(bounds.high));
    let is_near = |&index: &usize| {
        let ([a, b], gap) = (segments[index], widest_gap(segments[index]));
        (a.min(b) - gap).cmple(high).all() && (a.max(b) + gap).cmpge(low).all()
    };
    let near: Vec<_> = candidates.iter().copied().filter(is_near).collect();
    if near.len() > TANGLE * pairs.len() {
        return;
    }
    if pairs.len() <= LEAF {
        for (own, mate) in pairs {
            let is_mate =
                |&&other: &&usize| other != *own && runs_along(segments[*own], segments[other]);
            *mate = *near.iter().find(is_mate).unwrap_or(own);
        }
        return;
    }
    let (axis, half) = ((high - low).max_position(), pairs.len() / 2);
    let order = |&(a, _): &(usize, usize), &(b, _): &(usize, usize)| {
        middle(a)[axis].total_cmp(&middle(b)[axis]).then(a.cmp(&b))
    };
    pairs.select_nth_unstable_by(half, order);
    let (first, second) = pairs.split_at_mut(half);
    rayon::join(|| search(segments, first, &near), || search(segments, second, &near));
}

/// How far from a segment a point may be, and still be on it: the rounding of six digits.
fn widest_gap([a, b]: LoneEdge) -> f64 {
    let length = a.distance(b);
    (1e-4 * length + 1e-5 * a.abs().max_element()).min(length / 32.0)
}

fn runs_along([a, b]: LoneEdge, [c, d]: LoneEdge) -> bool {
    let (along, offset) = (d - c, a.midpoint(b) - c);
    let share = (offset.dot(along) / along.length_squared()).clamp(0.0, 1.0);
    offset.distance(along * share) <= widest_gap([c, d])
        && (b - a).normalize().dot(along.normalize()).abs() >= ALIGNED
}
