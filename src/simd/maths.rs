//! Functions that a C library would give differently on each CPU, built from exact operations.
//!
//! The polynomials are minimax fits, lowest power first. The tests hold each to its stated error.

use super::{F32, Simd, V3, unroll};

/// Horner's rule.
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: F32<S>, coefficients: [f32; N]) -> F32<S> {
    let mut sum = F32::splat(coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[power]);
    }
    sum
}

/// The base-2 logarithm, within 1e-5 of itself, so that high powers of numbers near 1 are sound.
/// It is -126 for zero, negative numbers and NaN.
#[inline(always)]
#[allow(clippy::approx_constant, reason = "the fit is near the Taylor series, but is not it")]
pub fn log2<S: Simd>(x: F32<S>) -> F32<S> {
    // x = 2^exponent * (1 + t), with 1 + t between the square roots of 1/2 and 2.
    let bits = x.max(f32::MIN_POSITIVE).to_bits();
    let exponent = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let t = (bits - (exponent << 23)).to_float_bits() - 1.0;
    let fit = [1.442703, -0.7212235, 0.47967088, -0.3658555, 0.31983122, -0.21153767];
    polynomial(t, fit).mul_add(t, exponent.to_float())
}

/// Two to the power `x`, within 4e-6 of itself. `x` is first limited to 60 either way, which keeps
/// later products clear of the subnormal numbers that some CPUs take a hundred cycles over.
#[inline(always)]
pub fn exp2<S: Simd>(x: F32<S>) -> F32<S> {
    let x = x.clamp(-60.0, 60.0);
    let whole = x.floor();
    let fraction = polynomial(x - whole, [1.0, 0.6930455, 0.24127655, 0.052248374, 0.013423751]);
    (fraction.to_bits() + (whole.to_int() << 23)).to_float_bits()
}

/// `x` to the power `y`, for `x` from 0 up.
#[inline(always)]
pub fn pow<S: Simd>(x: F32<S>, y: impl Into<F32<S>>) -> F32<S> {
    exp2(log2(x) * y)
}

/// The cosine of an angle in whole turns, within 2e-4.
#[inline(always)]
pub fn cos_turns<S: Simd>(turns: F32<S>) -> F32<S> {
    // It is the sine of this, which is within a quarter of a turn of zero.
    let x = (turns - turns.floor() - 0.5).abs() - 0.25;
    x * polynomial(x * x, [6.28128, -41.09524, 73.58551])
}

/// Linear red, green and blue as sRGB codes from 0 to 255, within 0.012 and not yet rounded.
#[inline(always)]
pub fn srgb_codes<S: Simd>(linear: V3<S>) -> V3<S> {
    // The curve is nearly straight as a function of the square root.
    const FIT: [f32; 9] = [
        -11.467446, 424.90683, -758.7608, 2545.987, -6031.444, 9194.848, -8547.356, 4393.037,
        -954.75885,
    ];
    let linear = linear.clamp(0.0, 1.0);
    // Each step of Horner's rule waits for the last, so the channels take their steps together.
    let (root, mut curve) = (V3(unroll!(i in 3 => linear.0[i].sqrt())), V3::from(FIT[8]));
    for power in (0..8).rev() {
        curve = curve.mul_add(root, FIT[power]);
    }
    V3(
        unroll!(i in 3 => linear.0[i].le(0.0031308).select(linear.0[i] * (12.92 * 255.0), curve.0[i])),
    )
}
