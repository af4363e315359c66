//! Keeping the detail of a model that lies far from its origin.
//!
//! Five million metres out, as a survey may be, neighbouring `f32` values are half a metre apart.
//! So such a file has one point subtracted from its positions while they are still `f64`, and
//! added back by its objects' transforms.

use glam::DVec3;

use crate::error::Error;
use crate::parallel;

/// How many positions are looked at to choose the origin.
const SAMPLES: usize = 1024;
/// A model this many times its own size away has lost 10 of its 24 bits.
const FAR_FOR_ITS_SIZE: f64 = 1024.0;
/// At this many times its size, `f32` steps by up to a five-hundredth of it, which can be seen.
const BLURRED_FOR_ITS_SIZE: f64 = 16384.0;
/// From here on `f32` steps by 1/128 of a unit, which a close look at even a large model shows.
const FAR: f64 = 65536.0;

/// An origin for `count` positions, and each of them relative to it. The origin is zero unless
/// they are far enough out to lose detail.
pub(in crate::formats) fn localize(
    count: usize,
    position: impl Fn(usize) -> [f64; 3] + Sync,
    warn: impl Fn(Error),
) -> (DVec3, Vec<[f32; 3]>) {
    let origin = choose(count, &position, &warn);
    (origin, relative_to(origin, count, position))
}

pub(in crate::formats) fn relative_to(
    origin: DVec3,
    count: usize,
    position: impl Fn(usize) -> [f64; 3] + Sync,
) -> Vec<[f32; 3]> {
    let local = |index| (DVec3::from(position(index)) - origin).as_vec3().into();
    parallel::tabulate(count, local)
}

/// The origin that suits most of the positions. It warns if the rest are too far from there.
pub(in crate::formats) fn choose(
    count: usize,
    position: &dyn Fn(usize) -> [f64; 3],
    warn: &dyn Fn(Error),
) -> DVec3 {
    // Scans have vertices at zero for the points that they missed.
    let is_real = |point: &DVec3| point.as_vec3().is_finite() && *point != DVec3::ZERO;
    let samples = (0..count).step_by((count / SAMPLES) | 1).map(position);
    let samples: Vec<DVec3> = samples.map(DVec3::from).filter(is_real).collect();
    let is_far = |bulk: &Bulk| {
        bulk.sizes_away() > FAR_FOR_ITS_SIZE || bulk.distance() > FAR.max(16.0 * bulk.spread)
    };
    let origin = Bulk::of(&samples).filter(is_far).map_or(DVec3::ZERO, |bulk| bulk.middle);

    let is_blurred =
        |local: &DVec3| local.abs().max_element() > FAR && local.as_vec3().as_dvec3() != *local;
    let blurred = Vec::from_iter(samples.iter().map(|sample| sample - origin).filter(is_blurred));
    if Bulk::of(&blurred)
        .is_some_and(|bulk| bulk.size > 0.0 && bulk.sizes_away() > BLURRED_FOR_ITS_SIZE)
    {
        let error =
            Error::invalid("a part of the model is so far from the rest that it loses detail");
        warn(error.with_help("give that part a file of its own"));
    }
    origin
}

/// The middle and the size of some points, measured so that a few strays do not count.
struct Bulk {
    middle: DVec3,
    /// The longest side of the box from the first decile to the last.
    size: f64,
    /// Half of the points are within this of the middle.
    spread: f64,
}

impl Bulk {
    fn of(points: &[DVec3]) -> Option<Self> {
        let (last, tenth) = (points.len().checked_sub(1)?, points.len() / 10);
        let sorted = |value: &dyn Fn(&DVec3) -> f64| {
            let mut values = Vec::from_iter(points.iter().map(value));
            values.sort_unstable_by(f64::total_cmp);
            values
        };
        let axes = [0, 1, 2].map(|axis| sorted(&|point| point[axis]));
        let at = |rank: usize| DVec3::from(axes.each_ref().map(|values| values[rank]));
        let middle = at(points.len() / 2);
        let spread = sorted(&|point| (point - middle).abs().max_element())[points.len() / 2];
        Some(Self { middle, size: (at(last - tenth) - at(tenth)).max_element(), spread })
    }

    fn distance(&self) -> f64 {
        self.middle.abs().max_element()
    }

    fn sizes_away(&self) -> f64 {
        self.distance() / self.size
    }
}
