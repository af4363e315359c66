//! Percentage-closer filtering: the weighted share of a window of texels that lets light through.
//!
//! Every texel in the window is read, under a smooth bell, so there is no noise. Each is compared
//! with the receiver's plane at that texel's own centre, and not with the point's depth.

use super::address::PAGE;
use super::crease;
use super::pages::Page;
use super::source::Lookup;
use super::window::{FilterWindow, WINDOW};
use crate::simd::{F32, Mask, Simd, unroll};

/// A gap is counted as no more than this many texels, so that its square is finite.
const WIDEST_GAP: f32 = 1e9;
/// A texel that sees this many radii under the receiver's plane has missed the receiver, and so
/// has one that sees something above it.
const MISSED: f32 = 3.0;
/// Light that misses the receiver counts this much. In full, it would leak along a closed room's
/// edges; but a receiver thinner than a texel has nothing else to go by.
const MISSED_WEIGHT: f32 = 1.0 / 1024.0;

/// The share of the light that gets through, in the lanes of `wanted`.
pub fn open_share<S: Simd>(page: &Page, lookup: &Lookup<S>, wanted: Mask<S>) -> F32<S> {
    S::vectorize(
        #[inline(always)]
        move || {
            let first = unroll!(axis in 2 => (lookup.at[axis] - (WINDOW - 1) as f32 / 2.0).floor());
            // Most windows are wholly behind the point, or wholly in front of its plane.
            let [farthest, nearest] = page.range(unroll!(axis in 2 => first[axis].to_int()));
            let slope = lookup.slopes[0].abs() + lookup.slopes[1].abs();
            let highest = slope.mul_add((WINDOW / 2 + 1) as f32, lookup.bias);
            let is_covered = ((farthest - lookup.depth) * lookup.per_depth).gt(highest);
            if !(wanted & nearest.gt(lookup.depth) & !is_covered).any() {
                return is_covered.select(F32::splat(0.0), 1.0);
            }
            let window = FilterWindow::read(page, lookup, first);
            let (mut open, mut blocked, mut gap) =
                (F32::<S>::splat(0.0), F32::<S>::splat(0.0), F32::splat(0.0));
            for (gaps, &down) in window.gaps.iter().zip(&window.weights[1]) {
                for (&own, &across) in gaps.iter().zip(&window.weights[0]) {
                    let (weight, blocks) = (across * down, own.gt(0.0));
                    open = blocks.select(open, open + weight);
                    blocked = blocks.select(blocked + weight, blocked);
                    gap = own.max(0.0).mul_add(weight, gap);
                }
            }
            let open = window.missed.mul_add(MISSED_WEIGHT, (open - window.missed).max(0.0));
            // In this form, full light and full shadow are exact.
            let share = open / (open + blocked);
            let nearness = crease::nearness(lookup, gap / blocked);
            let is_near = wanted & nearness.gt(0.0) & open.gt(0.0);
            if !is_near.any() {
                return share;
            }
            is_near.select(share.lerp(crease::open_share(&window, lookup, share), nearness), share)
        },
    )
}

impl<S: Simd> FilterWindow<S> {
    #[inline(always)]
    fn read(page: &Page, lookup: &Lookup<S>, first: [F32<S>; 2]) -> Self {
        let offsets = unroll!(axis in 2 => {
            unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] => first[axis] - lookup.at[axis] + (i as f32 + 0.5))
        });
        let weights = unroll!(axis in 2 => bell(offsets[axis], lookup.radius));
        // The receiver's own texels have a gap of minus the bias.
        let (under, over) = (lookup.radius * lookup.per_height * -MISSED, lookup.bias * -0.75);
        let (mut gaps, mut missed) = ([[F32::splat(0.0); WINDOW]; WINDOW], F32::splat(0.0));
        let mut start = first[1].mul_add(PAGE as f32, first[0]).to_int();
        for ((gaps, down), weight) in gaps.iter_mut().zip(offsets[1]).zip(weights[1]) {
            let depths =
                unroll!(half in 2 => F32::<S>::gather(&page.depths, start + 4 * half as i32));
            let plane = down.mul_add(lookup.slopes[1], lookup.bias);
            for (i, &depth) in depths.as_flattened().iter().enumerate() {
                let rise = (depth - lookup.depth) * lookup.per_depth;
                let gap = rise - offsets[0][i].mul_add(lookup.slopes[0], plane);
                let blocks = rise.gt(0.0) & gap.gt(0.0);
                let misses = (gap.lt(under) | gap.gt(over)) & !blocks;
                missed = misses.select(weights[0][i].mul_add(weight, missed), missed);
                let gap = gap.clamp(0.0, WIDEST_GAP);
                gaps[i] = blocks.select(gap, -gap);
            }
            start = start + PAGE as i32;
        }
        Self { offsets, weights, gaps, missed: lookup.is_on_page.select(missed, 0.0) }
    }
}

/// `(1 - (x/radius)^2)^2`, scaled to sum to 1.
#[inline(always)]
fn bell<S: Simd>(mut values: [F32<S>; WINDOW], radius: F32<S>) -> [F32<S>; WINDOW] {
    let mut sum = F32::splat(0.0);
    for value in &mut values {
        let inside = value.mul_add(-*value, radius * radius).max(0.0);
        *value = inside * inside;
        sum += *value;
    }
    let scale = 1.0 / sum;
    unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] => values[i] * scale)
}
