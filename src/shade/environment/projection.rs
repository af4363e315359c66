//! From a direction to its place in an equirectangular picture.
//!
//! The polynomials are 4.4.45 and 4.4.47 of Abramowitz and Stegun.

use std::f32::consts::{FRAC_1_PI, FRAC_PI_2, PI, TAU};

use crate::simd::{F32, Simd, V3, maths};

/// Across from -x by way of -z, and up from -y, each from 0 to 1. `direction` is of unit length.
#[inline(always)]
pub fn place<S: Simd>(direction: V3<S>) -> [F32<S>; 2] {
    let [x, y, z] = direction.0;
    [atan2(z, x).mul_add(1.0 / TAU, 0.5), asin(y).mul_add(FRAC_1_PI, 0.5)]
}

/// Within 2e-5.
#[inline(always)]
fn atan2<S: Simd>(y: F32<S>, x: F32<S>) -> F32<S> {
    let (rise, run) = (y.abs(), x.abs());
    let slope = rise.min(run) / rise.max(run).max(f32::MIN_POSITIVE);
    let fit = [0.999866, -0.3302995, 0.180141, -0.085133, 0.0208351];
    let in_octant = maths::polynomial(slope * slope, fit) * slope;
    let in_quadrant = rise.gt(run).select(FRAC_PI_2 - in_octant, in_octant);
    x.lt(0.0).select(PI - in_quadrant, in_quadrant).times_sign_of(y)
}

/// Within 7e-5.
#[inline(always)]
fn asin<S: Simd>(x: F32<S>) -> F32<S> {
    let size = x.abs().min(1.0);
    let fit = maths::polynomial(size, [-1.5707288, 0.2121144, -0.074261, 0.0187293]);
    (1.0 - size).sqrt().mul_add(fit, FRAC_PI_2).times_sign_of(x)
}
