//! Chains: the connected runs of sharp edges.
//!
//! On a machined part they close around faces. On a scan, noise makes short stray ones.

use glam::Vec3;

use super::Hinge;
use crate::aabb::Aabb;
use crate::scene::mesh::weld;

/// A chain with no loop is noise unless it spans this share of the whole surface.
const LEAST_OPEN_CHAIN: f64 = 1.0 / 12.0;

/// What is known of a chain at the root of its tree of places.
#[derive(Clone, Copy)]
struct Chain {
    parent: usize,
    bounds: Aabb<f32, 3>,
    has_loop: bool,
}

/// The edges that are not noise on a surface of this `size`, each with the size of its chain.
pub(super) fn measured(sharp: Vec<Hinge>, positions: &[[f32; 3]], size: f64) -> Vec<(Hinge, f32)> {
    let place = |end: usize| sharp[end / 2].ends[end % 2];
    let (numbers, firsts) = weld::distinct(2 * sharp.len(), |end| [place(end)]);
    let alone = |(parent, &end): (usize, &u32)| {
        let bounds = Aabb::around([positions[place(end as usize) as usize]]);
        Chain { parent, bounds, has_loop: false }
    };
    let mut chains: Vec<_> = firsts.iter().enumerate().map(alone).collect();
    let edges = numbers.as_chunks::<2>().0;
    for ends in edges {
        let [a, b] = ends.map(|end| root(&mut chains, end as usize));
        let (kept, joined) = (a.min(b), a.max(b));
        chains[joined].parent = kept;
        chains[kept].bounds = chains[kept].bounds.union(chains[joined].bounds);
        chains[kept].has_loop |= a == b || chains[joined].has_loop;
    }
    let measure = |(&hinge, ends): (&Hinge, &[u32; 2])| {
        let root = root(&mut chains, ends[0] as usize);
        let span = diagonal(chains[root].bounds);
        (chains[root].has_loop || span >= LEAST_OPEN_CHAIN * size).then_some((hinge, span as f32))
    };
    sharp.iter().zip(edges).filter_map(measure).collect()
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
