//! Triangulating a polygon in one sweep from left to right (Hertel and Mehlhorn, 1983).
//!
//! Ear clipping is quadratic on a comb or a star, and cubic on a polygon that crosses itself. The
//! sweep takes `n log n` comparisons whatever the shape, and gives up at once on a crossing.
//!
//! The edges that the sweep line meets are kept from the bottom up, so the inside lies above each
//! even one and below each odd one. Each edge has a chain: the outline of what is not yet cut,
//! from the edge's left end to the latest vertex of the region that it borders. A new vertex cuts
//! triangles off the chains beside it for as long as it can see them.

use std::cmp::Ordering;

/// An edge that the sweep line meets.
#[derive(Clone, Copy)]
struct SweepEdge {
    left: u32,
    right: u32,
    /// The last link of its chain.
    chain: u32,
}

#[derive(Clone, Copy)]
struct Link {
    corner: u32,
    previous: Option<u32>,
}

struct Sweep<'a> {
    points: &'a [[f64; 2]],
    active: Vec<SweepEdge>,
    links: Vec<Link>,
    triangles: Vec<[u32; 3]>,
}

/// Counter-clockwise triangles that fill the polygon, or `None` if it crosses itself.
///
/// It may touch itself, as one with a hole does. The points are finite, and none holds a -0.
pub(super) fn triangulate(points: &[[f64; 2]]) -> Option<Vec<[u32; 3]>> {
    let count = points.len() as u32;
    triangulate_rings(points, |at| [(at + count - 1) % count, (at + 1) % count])
}

/// As [`triangulate`], for a rim and its holes. `neighbours` gives the two beside each corner.
pub(super) fn triangulate_rings(
    points: &[[f64; 2]],
    neighbours: impl Fn(u32) -> [u32; 2],
) -> Option<Vec<[u32; 3]>> {
    let count = points.len() as u32;
    let point = |corner: u32| points[corner as usize];
    let mut order: Vec<u32> = (0..count).collect();
    order.sort_by(|&a, &b| point(a).partial_cmp(&point(b)).unwrap_or(Ordering::Equal));
    let mut sweep = Sweep { points, active: Vec::new(), links: Vec::new(), triangles: Vec::new() };
    let mut ahead = Vec::new();
    for here in order.chunk_by(|&a, &b| point(a) == point(b)) {
        let ends = here.iter().flat_map(|&at| neighbours(at));
        let behind = ends.clone().filter(|&end| point(end) < point(here[0])).count();
        ahead.clear();
        ahead.extend(ends.filter(|&end| point(end) > point(here[0])));
        sweep.visit(here[0], behind, &mut ahead)?;
    }
    Some(sweep.triangles)
}

impl Sweep<'_> {
    /// Moves on to `corner`, where `behind` edges end and edges start to each corner in `ahead`.
    fn visit(&mut self, corner: u32, behind: usize, ahead: &mut Vec<u32>) -> Option<()> {
        let side = |edge: &SweepEdge| self.turn(edge.left, edge.right, corner);
        let low = self.active.partition_point(|edge| side(edge).is_gt());
        let high = low + self.active[low..].iter().take_while(|edge| side(edge).is_eq()).count();
        // An edge that only passes through is cut in two here.
        let passes = |end: &u32| self.points[*end as usize] != self.points[corner as usize];
        let starting = ahead.len();
        ahead.extend(self.active[low..high].iter().map(|edge| edge.right).filter(passes));
        let passing = ahead.len() - starting;
        // An edge that is out of its place has crossed another.
        if high - low - passing != behind || passing > 2 {
            return None;
        }
        for rank in low - low % 2..(high + high % 2).min(self.active.len()) {
            self.active[rank].chain = self.cut(rank, corner);
        }
        ahead.sort_by(|&a, &b| self.turn(corner, b, a));
        let chain = self.link(corner, None);
        self.active
            .splice(low..high, ahead.iter().map(|&right| SweepEdge { left: corner, right, chain }));
        Some(())
    }

    /// Cuts off what `corner` sees of an edge's chain, and gives the chain that now ends in it.
    fn cut(&mut self, rank: usize, corner: u32) -> u32 {
        let mut last = self.active[rank].chain;
        while let Link { corner: b, previous: Some(previous) } = self.links[last as usize] {
            let a = self.links[previous as usize].corner;
            let [a, b] = if rank.is_multiple_of(2) { [b, a] } else { [a, b] };
            if self.turn(a, b, corner).is_le() {
                break;
            }
            self.triangles.push([a, b, corner]);
            last = previous;
        }
        self.link(corner, Some(last))
    }

    fn link(&mut self, corner: u32, previous: Option<u32>) -> u32 {
        self.links.push(Link { corner, previous });
        self.links.len() as u32 - 1
    }

    /// `Greater` if the three corners turn counter-clockwise, in exact arithmetic.
    fn turn(&self, a: u32, b: u32, c: u32) -> Ordering {
        let [a, b, c] = [a, b, c].map(|corner| self.points[corner as usize]);
        let [a, b, c] = [a, b, c].map(|[x, y]| robust::Coord { x, y });
        robust::orient2d(a, b, c).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
    }
}
