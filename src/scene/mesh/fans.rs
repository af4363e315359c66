//! Sorting the corners that meet at one position into fans, each of which shares one normal.
//!
//! Two triangles are in one fan if an edge between them is smooth. They need not be wound the same
//! way: one that is reversed takes its fan's normal reversed, so that the surface shades evenly.

use glam::DVec3;

use super::twins::OPPOSITE;

/// The smoothing group of a triangle that is smooth with no other.
pub(crate) const FLAT: u32 = 0;
/// The smoothing group of a triangle that is smooth up to the crease angle. Those of any other
/// group are smooth with each other at any angle, where they share their vertices.
pub(crate) const BY_ANGLE: u32 = u32::MAX;

/// How many triangles on one edge are compared with each other. A sound surface has two.
const EDGE_REACH: usize = 4;
/// Two unit normals lie along one line if their dot product is further than this from 0.
const PARALLEL: f64 = 0.99;

/// One triangle's corner at the position in hand.
pub(super) struct FanCorner {
    /// Three times the triangle's index, plus 0, 1 or 2.
    pub index: u32,
    pub vertex: u32,
    pub group: u32,
    /// The triangle's unit normal, or zero if it has no area.
    pub normal: DVec3,
    /// How much that normal counts towards its fan's.
    pub weight: f64,
    /// Another corner of the same fan, earlier in the list; or this one, if it is the first.
    pub fan: usize,
    /// Whether this corner is wound against the corner that `fan` names.
    pub is_reversed: bool,
}

/// One of the two edges of a corner's triangle that meet at the position in hand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spoke {
    /// The first vertex that is at the same position as the edge's other end.
    pub end: u32,
    /// The corner's index in the list.
    pub corner: usize,
    /// Whether the triangle's winding runs along the edge away from the corner.
    pub is_outward: bool,
}

/// Points every corner at the first of its fan, by union and find.
pub(super) fn join(corners: &mut [FanCorner], spokes: &mut [Spoke], cos_crease: f64) {
    spokes.sort_unstable();
    let edges = || spokes.chunk_by(|a, b| a.end == b.end);
    // A doubled sheet has four triangles on each inner edge. Where it has no inner edge, at a
    // corner of its outline, it has at most three triangles.
    let may_be_doubled = corners.len() <= 3 || edges().any(|edge| edge.len() > 3);
    let cos_fold = if may_be_doubled { OPPOSITE } else { -PARALLEL };
    let smoothness = Smoothness { cos_crease, cos_fold };
    for edge in edges() {
        for [a, b] in pairs(edge) {
            let pair = [&corners[a.corner], &corners[b.corner]];
            let is_consistent = a.is_outward != b.is_outward;
            if let Some(is_reversed) = smoothness.link(pair, is_consistent, edge.len()) {
                unite(corners, [a.corner, b.corner], is_reversed);
            }
        }
    }
    for at in 0..corners.len() {
        (corners[at].fan, corners[at].is_reversed) = find(corners, at);
    }
    // At the rim of a doubled patch, both sides of a face are in one fan. Only one of them counts.
    for [a, b] in edges().filter(|edge| edge.len() > 2).flat_map(pairs) {
        let (first, second) = (&corners[a.corner], &corners[b.corner]);
        let is_twin = a.is_outward != b.is_outward && first.normal.dot(second.normal) < -PARALLEL;
        if is_twin && first.fan == second.fan && first.is_reversed != second.is_reversed {
            corners[b.corner].normal = DVec3::ZERO;
        }
    }
}

/// The pairs of triangles on one edge that are compared.
fn pairs(edge: &[Spoke]) -> impl Iterator<Item = [Spoke; 2]> {
    let after = |rank: usize| edge[rank + 1..].iter().take(EDGE_REACH - 1);
    edge.iter().enumerate().flat_map(move |(rank, &a)| after(rank).map(move |&b| [a, b]))
}

/// The cosines of the widest angles at which two triangles are smooth.
struct Smoothness {
    cos_crease: f64,
    /// Within a smoothing group. Past it they are the two sides of a sheet, and would cancel.
    cos_fold: f64,
}

impl Smoothness {
    /// `None` if two of the `count` triangles on an edge are not smooth, and otherwise whether one
    /// is reversed. They are consistent if they run along the edge in opposite directions.
    fn link(&self, [a, b]: [&FanCorner; 2], is_consistent: bool, count: usize) -> Option<bool> {
        let cosine = a.normal.dot(b.normal);
        let is_grouped = a.group != BY_ANGLE && a.vertex == b.vertex;
        let is_smooth = |cosine: f64| match is_grouped {
            true => cosine > self.cos_fold,
            false => cosine >= self.cos_crease,
        };
        if a.group != b.group {
            None
        } else if a.group == FLAT {
            (a.normal == b.normal).then_some(false)
        } else if is_consistent || cosine > PARALLEL {
            // The second case is a face that is repeated with the same winding.
            is_smooth(cosine).then_some(false)
        } else {
            match count {
                2 => is_smooth(-cosine).then_some(true),
                // The rim of a doubled patch continues its neighbour. A fin does not.
                3 => (-cosine >= self.cos_crease).then_some(true),
                // Two surfaces meet here, and each triangle has a consistent partner in its own.
                _ => None,
            }
        }
    }
}

/// The first corner of the fan that `at` is in, and whether `at` is wound against it.
fn find(corners: &mut [FanCorner], mut at: usize) -> (usize, bool) {
    let mut is_reversed = false;
    while corners[at].fan != at {
        let FanCorner { fan, is_reversed: is_parent_reversed, .. } = corners[corners[at].fan];
        corners[at].fan = fan;
        corners[at].is_reversed ^= is_parent_reversed;
        is_reversed ^= corners[at].is_reversed;
        at = fan;
    }
    (at, is_reversed)
}

fn unite(corners: &mut [FanCorner], pair: [usize; 2], is_reversed: bool) {
    let [(a, is_a_reversed), (b, is_b_reversed)] = pair.map(|at| find(corners, at));
    if a != b {
        let later = &mut corners[a.max(b)];
        (later.fan, later.is_reversed) = (a.min(b), is_reversed ^ is_a_reversed ^ is_b_reversed);
    }
}

/// Replaces each corner's normal with its fan's, after [`join`]. It is zero if they cancel.
pub(super) fn share_normals(corners: &mut [FanCorner]) {
    let sign = |corner: &FanCorner| if corner.is_reversed { -1.0 } else { 1.0 };
    // The first corner of each fan gathers the sum.
    for at in 0..corners.len() {
        let corner = &corners[at];
        let (share, fan) = (corner.normal * (corner.weight * sign(corner)), corner.fan);
        corners[fan].normal = if fan == at { share } else { corners[fan].normal + share };
    }
    for at in 0..corners.len() {
        let corner = &corners[at];
        corners[at].normal = match corner.fan {
            fan if fan == at => corner.normal.normalize_or_zero(),
            fan => corners[fan].normal * sign(corner),
        };
    }
}
