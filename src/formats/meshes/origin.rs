//! Keeping the detail of a model that lies far from its origin.
//!
//! Five million metres out, as a survey may be, neighbouring `f32` values are half a metre apart.
//! So such a file has one point subtracted from its positions while they are still `f64`, and
//! added back by its objects' transforms.

use glam::DVec3;
use rayon::prelude::*;

use super::GRAIN;

/// How many positions are looked at to choose the origin.
const SAMPLES: usize = 1024;
/// A model this many times its own size away has lost 10 of its 24 bits.
const FAR_FOR_ITS_SIZE: f64 = 1024.0;
/// From here on `f32` steps by 1/128 of a unit, which a close look at even a large model shows.
const FAR: f64 = 65536.0;

/// The origin for `count` positions, which is zero unless it has to be more, and each of them
/// relative to it.
pub(super) fn localize(
    count: usize,
    position: impl Fn(usize) -> [f64; 3] + Sync,
) -> (DVec3, Vec<[f32; 3]>) {
    let origin = choose(count, &position);
    let local = |index| (DVec3::from(position(index)) - origin).as_vec3().into();
    (origin, (0..count).into_par_iter().with_min_len(GRAIN).map(local).collect())
}

/// Goes by medians and deciles, since scans often have a few stray vertices at zero.
pub(super) fn choose(count: usize, position: impl Fn(usize) -> [f64; 3]) -> DVec3 {
    let samples = (0..count).step_by((count / SAMPLES) | 1).map(position);
    let samples: Vec<DVec3> =
        samples.map(DVec3::from).filter(|p| p.as_vec3().is_finite()).collect();
    if samples.is_empty() {
        return DVec3::ZERO;
    }
    let (mut middle, mut size) = (DVec3::ZERO, 0.0_f64);
    for axis in 0..3 {
        let mut values: Vec<f64> = samples.iter().map(|sample| sample[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        let tenth = values.len() / 10;
        middle[axis] = values[values.len() / 2];
        size = size.max(values[values.len() - 1 - tenth] - values[tenth]);
    }
    let distance = middle.abs().max_element();
    let is_far = distance > FAR_FOR_ITS_SIZE * size || distance > FAR.max(4.0 * size);
    if is_far { middle } else { DVec3::ZERO }
}
