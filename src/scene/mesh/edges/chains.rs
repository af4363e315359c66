//! Chains: the connected runs of sharp edges.
//!
//! On a machined part they close around faces. On a scan, noise makes short stray ones.

use glam::Vec3;

use super::Hinge;
use crate::aabb::Aabb;
use crate::scene::mesh::weld;

/// A chain is open if it has no loop, or fewer than this many edges for each loose end.
const EDGES_FOR_A_LOOSE_END: u32 = 12;
/// An open chain is noise unless it spans this share of the whole surface.
const LEAST_OPEN_CHAIN: f64 = 1.0 / 12.0;

/// What is known of a chain at the root of its tree of places.
#[derive(Clone, Copy)]
struct Chain {
    parent: usize,
    bounds: Aabb<f32, 3>,
    has_loop: bool,
    edges: u32,
    loose_ends: u32,
}

/// Each edge with the size of its chain, or with 0 if that is noise on a surface of this `size`.
pub(super) fn measured(sharp: Vec<Hinge>, positions: &[[f32; 3]], size: f64) -> Vec<(Hinge, f32)> {
    let place = |end: usize| sharp[end / 2].ends[end % 2];
    let (numbers, firsts) = weld::distinct(2 * sharp.len(), |end| [place(end)]);
    let mut degrees = vec![0_u32; firsts.len()];
    numbers.iter().for_each(|&number| degrees[number as usize] += 1);
    let alone = |(parent, &end): (usize, &u32)| {
        let bounds = Aabb::around([positions[place(end as usize) as usize]]);
        Chain {
            parent,
            bounds,
            has_loop: false,
            edges: 0,
            loose_ends: u32::from(degrees[parent] == 1),
        }
    };
    let mut chains: Vec<_> = firsts.iter().enumerate().map(alone).collect();
    let edges = numbers.as_chunks::<2>().0;
    for ends in edges {
        let [a, b] = ends.map(|end| root(&mut chains, end as usize));
        let (kept, joined) = (a.min(b), a.max(b));
        let (other, chain) = (chains[joined], &mut chains[kept]);
        chain.edges += 1;
        chain.has_loop |= a == b || other.has_loop;
        if a != b {
            chain.bounds = chain.bounds.union(other.bounds);
            chain.edges += other.edges;
            chain.loose_ends += other.loose_ends;
            chains[joined].parent = kept;
        }
    }
    let measure = |(&hinge, ends): (&Hinge, &[u32; 2])| {
        let root = root(&mut chains, ends[0] as usize);
        let Chain { bounds, has_loop, edges, loose_ends, .. } = chains[root];
        let is_open = !has_loop || edges / EDGES_FOR_A_LOOSE_END < loose_ends;
        let span = diagonal(bounds);
        (hinge, if is_open && span < LEAST_OPEN_CHAIN * size { 0.0 } else { span as f32 })
    };
    sharp.iter().zip(edges).map(measure).collect()
}

/// The root of a place's tree. The path there is halved on the way.
fn root(chains: &mut [Chain], mut place: usize) -> usize {
    while chains[place].parent != place {
        chains[place].parent = chains[chains[place].parent].parent;
        place = chains[place].parent;
    }
    place
}

pub(super) fn diagonal(Aabb { low, high }: Aabb<f32, 3>) -> f64 {
    Vec3::from(low).as_dvec3().distance(Vec3::from(high).as_dvec3())
}
