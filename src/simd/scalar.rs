//! Sixteen lanes in an array, for any CPU. On x86-64, `sse2` stands in for it.

use super::LANES;
use super::backend::{Simd, Words};

#[derive(Clone, Copy, Default)]
pub(super) struct Scalar;

/// Defines functions from what they do to one lane, whose bits they read as `$type`.
///
/// They stay out of line: sixteen copies of each in every kernel would double the build's time.
macro_rules! operations {
    ($type:ty: $(fn $name:ident($($argument:ident),* $(; $count:ident)?) $body:block)*) => {$(
        #[inline(never)]
        fn $name($($argument: Words),* $(, $count: u32)?) -> Words {
            let mut result = [0; LANES];
            for lane in 0..LANES {
                $(let $argument: $type = bytemuck::cast($argument[lane]);)*
                result[lane] = bytemuck::cast($body);
            }
            result
        }
    )*};
}

fn flag(condition: bool) -> i32 {
    -i32::from(condition)
}

/// `a * b + c`, rounded once, with no FMA instruction and no trust in the C library's `fmaf`.
///
/// The product is exact in `f64`. Rounding the sum to the neighbour whose last bit is odd keeps
/// enough of what was lost for the second rounding to be right (Boldo and Melquiond, 2008).
#[inline]
fn fused(a: f32, b: f32, c: f32) -> f32 {
    let (product, c) = (f64::from(a) * f64::from(b), f64::from(c));
    let sum = product + c;
    let c_kept = sum - product;
    let lost = (product - (sum - c_kept)) + (c - c_kept);
    let inexact = u64::from(lost.abs() > 0.0);
    let rounded_outwards = inexact & ((lost.to_bits() ^ sum.to_bits()) >> 63);
    f64::from_bits((sum.to_bits() - rounded_outwards) | inexact) as f32
}

impl Simd for Scalar {
    type Reg = Words;
    type Flags = Words;

    #[inline(never)]
    fn vectorize<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline]
    fn splat(word: u32) -> Words {
        [word; LANES]
    }

    #[inline]
    fn load(words: &Words) -> Words {
        *words
    }

    #[inline]
    fn words(a: Words) -> Words {
        a
    }

    operations! { f32:
        fn add(a, b) { a + b }
        fn sub(a, b) { a - b }
        fn mul(a, b) { a * b }
        fn div(a, b) { a / b }
        fn mul_add(a, b, c) { fused(a, b, c) }
        fn sqrt(a) { a.sqrt() }
        fn floor(a) { a.floor() }
        fn min(a, b) { if a < b { a } else { b } }
        fn max(a, b) { if a > b { a } else { b } }
        fn lt(a, b) { flag(a < b) }
        fn le(a, b) { flag(a <= b) }
        fn eq(a, b) { flag(a == b) }
        fn truncate(a) { a as i32 }
    }

    operations! { i32:
        fn int_to_float(a) { a as f32 }
        fn int_add(a, b) { a.wrapping_add(b) }
        fn int_sub(a, b) { a.wrapping_sub(b) }
        fn int_mul(a, b) { a.wrapping_mul(b) }
        fn int_min(a, b) { a.min(b) }
        fn int_max(a, b) { a.max(b) }
        fn int_lt(a, b) { flag(a < b) }
        fn int_eq(a, b) { flag(a == b) }
        fn and(a, b) { a & b }
        fn or(a, b) { a | b }
        fn xor(a, b) { a ^ b }
        fn shl(a; count) { a << count }
        fn shr(a; count) { a >> count }
        fn shr_unsigned(a; count) { a as u32 >> count }
        fn select(flags, yes, no) { flags & yes | !flags & no }
        fn both(a, b) { a & b }
        fn either(a, b) { a | b }
        fn differ(a, b) { a ^ b }
    }

    #[inline(never)]
    fn to_bits(flags: Words) -> u16 {
        (0..LANES).fold(0, |bits, lane| bits | flags[lane] & 1 << lane) as u16
    }

    #[inline(never)]
    fn from_bits(bits: u16) -> Words {
        std::array::from_fn(|lane| flag(bits & 1 << lane != 0) as u32)
    }
}
