//! Filtering where a blocker meets the receiver, as a wall meets a floor.
//!
//! A window on such a crease is half blocked, whichever side of it the point is on. Plain filtering
//! then leaks light under a thin wall, and draws a dark line in a lit corner. So a plane is fitted
//! to the blockers, and only the texels on the point's own side of that plane are counted.

use super::source::Lookup;
use super::window::{FilterWindow, WINDOW};
use crate::simd::{F32, Simd, V3, unroll};

/// Added to every texel's weight in the fit, so that those outside the bell steady it.
const LEAST_WEIGHT: f32 = 1.0 / 64.0;
/// Added to the variances of the blockers' places, in texels squared, in case they are in one line.
const LEAST_SPREAD: f32 = 1.0 / 65536.0;
/// Blockers are a wall if they are within about this many texels of their plane.
const FLATNESS: f32 = 0.125;
/// A point behind a wall has half of its window blocked, less what falls within the bias.
const MOST_OPEN: f32 = 0.75;

/// 1 where blockers with this mean gap are within 8 radii of the receiver, and 0 from 16. That is
/// high enough for a wall that the light grazes.
#[inline(always)]
pub fn nearness<S: Simd>(lookup: &Lookup<S>, gap: F32<S>) -> F32<S> {
    (2.0 - gap / (8.0 * lookup.radius * lookup.per_height)).clamp(0.0, 1.0)
}

/// The open share of the point's own side of the window. `share` is that of the whole.
pub fn open_share<S: Simd>(window: &FilterWindow<S>, lookup: &Lookup<S>, share: F32<S>) -> F32<S> {
    S::vectorize(
        #[inline(always)]
        move || {
            let (plane, variance) = fit(window);
            let is_behind = (plane.0[2] + lookup.bias).gt(0.0);
            let side = is_behind.select(F32::splat(1.0), -1.0);
            let tolerance = lookup.per_height * FLATNESS;
            let (mut open, mut total) = (F32::<S>::splat(0.0), F32::<S>::splat(0.0));
            for row in 0..WINDOW {
                for column in 0..WINDOW {
                    let (place, weight, gap) = window.texel(column, row);
                    // A texel on the crease itself could go either way.
                    let weight = (plane.dot(place) * side).gt(tolerance).select(weight, 0.0);
                    let blocks = is_behind.select(gap.abs(), gap).gt(0.0);
                    (open, total) = (blocks.select(open, open + weight), total + weight);
                }
            }
            let trust = (2.0 - variance / (tolerance * tolerance)).clamp(0.0, 1.0);
            // Only a wall may darken. The folds of a curved surface would come out speckled.
            let is_wall = lookup.is_flat & share.lt(MOST_OPEN);
            let own = is_behind.select((open / total).min(share), open / total);
            (total.gt(0.0) & (is_wall | !is_behind)).select(share.lerp(own, trust), share)
        },
    )
}

/// The least-squares plane whose dot product with `(x, y, 1)` is a blocker's gap, and the variance
/// that it leaves.
#[inline(always)]
fn fit<S: Simd>(window: &FilterWindow<S>) -> (V3<S>, F32<S>) {
    // The weighted sums of `(x, y, gap)`, alone and times each of its components.
    let (mut sum, mut products, mut total) =
        (V3::<S>::from(0.0), [V3::from(0.0); 3], F32::<S>::splat(0.0));
    for row in 0..WINDOW {
        for column in 0..WINDOW {
            let (V3([x, y, _]), weight, gap) = window.texel(column, row);
            let gap = gap.abs();
            let weight = gap.gt(0.0).select(weight + LEAST_WEIGHT, 0.0);
            let weighted = V3([x, y, gap]) * weight;
            products = unroll!(i in 3 => weighted.mul_add([x, y, gap][i], products[i]));
            (sum, total) = (sum + weighted, total + weight);
        }
    }
    let scale = 1.0 / total;
    let mean = sum * scale;
    let [V3([xx, xy, xg]), V3([_, yy, yg]), V3([.., gg])] =
        unroll!(i in 3 => products[i] * scale - mean * mean.0[i]);
    let (xx, yy) = (xx + LEAST_SPREAD, yy + LEAST_SPREAD);
    let inverse = 1.0 / (xx * yy - xy * xy);
    let (a, b) = ((xg * yy - yg * xy) * inverse, (yg * xx - xg * xy) * inverse);
    let [x, y, gap] = mean.0;
    (V3([a, b, gap - a * x - b * y]), gg - a * xg - b * yg)
}
