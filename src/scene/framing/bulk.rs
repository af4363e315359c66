//! Tells the bulk of a scene from stray vertices, such as a scanner's false returns.

use glam::DVec3;

/// The share of the vertices that is taken to belong to the bulk.
const CORE: f64 = 0.8;
/// How many times farther out than those a vertex must be to count as a stray. An evenly filled
/// box, ball or rod ends within half of that.
const STRAY: f64 = 3.0;

/// A solid sphere in the world.
#[derive(Clone, Copy)]
pub(crate) struct Ball {
    centre: DVec3,
    radius: f64,
}

impl Ball {
    /// A ball that holds all of these primitives' corners but the strays, unless they coincide. It
    /// comes from medians and ranks, on which the distance of a stray has no effect.
    pub fn around_bulk(primitives: &[[DVec3; 3]]) -> Option<Self> {
        let points = primitives.as_flattened();
        let median = |axis: usize| quantile(points.iter().map(|point| point[axis]).collect(), 0.5);
        let centre = DVec3::new(median(0)?, median(1)?, median(2)?);
        // A depth camera puts every pixel that it missed at one point, which says nothing of size.
        let distances = points.iter().map(|point| point.distance(centre)).filter(|&far| far > 0.0);
        Some(Self { centre, radius: STRAY * quantile(distances.collect(), CORE)? })
    }

    pub fn contains(self, point: DVec3) -> bool {
        point.distance(self.centre) <= self.radius
    }
}

/// The value that has this share of the others below it, if there are any.
fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let rank = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}
