//! Sixteen lanes in four SSE2 registers: the `scalar` path on x86-64, where every CPU has these.
//!
//! Its functions need no target feature, so the compiler is left to inline them. An unoptimised
//! build, which does not, is then much quicker to compile.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::backend::{Simd, Words};
use super::gather::{self, Quarters};
use super::intrinsics::operations;
use super::scalar::Scalar;
use super::unroll;

#[derive(Clone, Copy, Default)]
pub(super) struct Sse2;

type Xmm4 = [__m128; 4];

/// Applies a float instruction to each quarter.
macro_rules! floats {
    ($instruction:expr, $($register:expr),*) => { unroll!(i in 4 => $instruction($($register[i]),*)) };
}

/// Applies an integer instruction to each quarter.
macro_rules! integers {
    ($instruction:expr, $($register:expr),*) => {
        transmute::<[__m128i; 4], Xmm4>(floats!($instruction, $(transmute::<Xmm4, [__m128i; 4]>($register)),*))
    };
}

impl Simd for Sse2 {
    type Reg = Xmm4;
    type Flags = Xmm4;

    #[inline(never)]
    fn vectorize<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    operations! { #[inline]
        fn splat(word: u32) -> Xmm4 { [_mm_set1_ps(f32::from_bits(word)); 4] }
        fn load(words: &Words) -> Xmm4 { transmute::<Words, Xmm4>(*words) }
        fn words(a: Xmm4) -> Words { transmute::<Xmm4, Words>(a) }

        fn add(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_add_ps, a, b) }
        fn sub(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_sub_ps, a, b) }
        fn mul(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_mul_ps, a, b) }
        fn div(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_div_ps, a, b) }
        fn sqrt(a: Xmm4) -> Xmm4 { floats!(_mm_sqrt_ps, a) }
        fn min(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_min_ps, a, b) }
        fn max(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_max_ps, a, b) }
        fn lt(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_cmplt_ps, a, b) }
        fn le(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_cmple_ps, a, b) }
        fn eq(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_cmpeq_ps, a, b) }
        fn truncate(a: Xmm4) -> Xmm4 { unroll!(i in 4 => _mm_castsi128_ps(_mm_cvttps_epi32(a[i]))) }
        fn int_to_float(a: Xmm4) -> Xmm4 { unroll!(i in 4 => _mm_cvtepi32_ps(_mm_castps_si128(a[i]))) }

        fn int_add(a: Xmm4, b: Xmm4) -> Xmm4 { integers!(_mm_add_epi32, a, b) }
        fn int_sub(a: Xmm4, b: Xmm4) -> Xmm4 { integers!(_mm_sub_epi32, a, b) }
        fn int_min(a: Xmm4, b: Xmm4) -> Xmm4 { Self::select(Self::int_lt(a, b), a, b) }
        fn int_max(a: Xmm4, b: Xmm4) -> Xmm4 { Self::select(Self::int_lt(a, b), b, a) }
        fn int_lt(a: Xmm4, b: Xmm4) -> Xmm4 { integers!(_mm_cmplt_epi32, a, b) }
        fn int_eq(a: Xmm4, b: Xmm4) -> Xmm4 { integers!(_mm_cmpeq_epi32, a, b) }
        fn and(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_and_ps, a, b) }
        fn or(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_or_ps, a, b) }
        fn xor(a: Xmm4, b: Xmm4) -> Xmm4 { floats!(_mm_xor_ps, a, b) }
        fn shl(a: Xmm4, count: u32) -> Xmm4 { integers!(_mm_sll_epi32, a, Self::shift_count(count)) }
        fn shr(a: Xmm4, count: u32) -> Xmm4 { integers!(_mm_sra_epi32, a, Self::shift_count(count)) }
        fn shr_unsigned(a: Xmm4, count: u32) -> Xmm4 { integers!(_mm_srl_epi32, a, Self::shift_count(count)) }

        fn select(flags: Xmm4, yes: Xmm4, no: Xmm4) -> Xmm4 { Self::or(Self::and(flags, yes), floats!(_mm_andnot_ps, flags, no)) }
        fn both(a: Xmm4, b: Xmm4) -> Xmm4 { Self::and(a, b) }
        fn either(a: Xmm4, b: Xmm4) -> Xmm4 { Self::or(a, b) }
        fn differ(a: Xmm4, b: Xmm4) -> Xmm4 { Self::xor(a, b) }

        fn to_bits(flags: Xmm4) -> u16 {
            let [a, b, c, d] = transmute::<Xmm4, [__m128i; 4]>(flags);
            _mm_movemask_epi8(_mm_packs_epi16(_mm_packs_epi32(a, b), _mm_packs_epi32(c, d))) as u16
        }

        fn splat_flag(flag: bool) -> Xmm4 { Self::splat(u32::from(flag).wrapping_neg()) }
        fn from_bits(bits: u16) -> Xmm4 {
            let bit = Self::load(&[1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]);
            Self::int_eq(Self::and(Self::splat(bits.into()), bit), bit)
        }

        fn unzip(a: Xmm4, b: Xmm4) -> [Xmm4; 2] {
            let (left, right) = ([a[0], a[2], b[0], b[2]], [a[1], a[3], b[1], b[3]]);
            [floats!(_mm_shuffle_ps::<0x88>, left, right), floats!(_mm_shuffle_ps::<0xdd>, left, right)]
        }

    }

    operations! { #[inline(never)]
        fn floor(a: Xmm4) -> Xmm4 {
            let (sign, whole) = (Self::splat(1 << 31), Self::int_to_float(Self::truncate(a)));
            let below = Self::sub(whole, Self::and(Self::lt(a, whole), Self::splat(1.0_f32.to_bits())));
            // From 2^23 on a float is whole already. Keeping the sign keeps -0.
            let has_fraction = Self::lt(floats!(_mm_andnot_ps, sign, a), Self::splat(8_388_608_f32.to_bits()));
            Self::select(has_fraction, Self::or(below, Self::and(a, sign)), a)
        }
    }

    /// It stays out of line: inlined at each use, it would double the time of a build.
    #[inline(never)]
    fn mul_add(a: Xmm4, b: Xmm4, c: Xmm4) -> Xmm4 {
        let quarters = unroll!(i in 4 => Self::rounded_twice(a[i], b[i], c[i]));
        if Self::to_bits(unroll!(i in 4 => quarters[i].1)) == 0 {
            return unroll!(i in 4 => quarters[i].0);
        }
        Self::load(&Scalar::mul_add(Self::words(a), Self::words(b), Self::words(c)))
    }

    #[inline]
    fn int_mul(a: Xmm4, b: Xmm4) -> Xmm4 {
        Self::load(&Scalar::int_mul(Self::words(a), Self::words(b)))
    }

    operations! { #[inline]
        fn transpose(registers: [Xmm4; 4]) -> [Xmm4; 4] {
            let [a, b, c, d] = registers;
            let low = [floats!(_mm_unpacklo_ps, a, b), floats!(_mm_unpacklo_ps, c, d)];
            let high = [floats!(_mm_unpackhi_ps, a, b), floats!(_mm_unpackhi_ps, c, d)];
            [
                floats!(_mm_movelh_ps, low[0], low[1]),
                floats!(_mm_movehl_ps, low[1], low[0]),
                floats!(_mm_movelh_ps, high[0], high[1]),
                floats!(_mm_movehl_ps, high[1], high[0]),
            ]
        }
    }

    #[inline(never)]
    fn gather<const STRIDE: usize, const ROWS: usize>(
        data: &[u32],
        index: &Words,
        pitch: usize,
    ) -> [[Xmm4; 4]; ROWS] {
        gather::by_quarters::<Self, STRIDE, ROWS>(data, index, pitch)
    }
}

impl Sse2 {
    operations! { #[inline]
        fn shift_count(count: u32) -> Xmm4 { [_mm_castsi128_ps(_mm_cvtsi32_si128(count as i32)); 4] }
    }

    /// `a * b + c` through `f64`, and the lanes in which that may differ from rounding once.
    ///
    /// The product is exact. Rounding the sum to `f64` and then to `f32` is the same as rounding it
    /// once, unless the first step lands exactly half way between two `f32`s. That is rare, and shows
    /// in its low bits. A subnormal result keeps fewer bits, and is always doubted.
    #[inline(always)]
    fn rounded_twice(a: __m128, b: __m128, c: __m128) -> (__m128, __m128) {
        // SAFETY: every x86-64 has these instructions, and they only touch registers.
        unsafe {
            let sums = unroll!(half in 2 => {
                let [a, b, c] = unroll!(i in 3 => {
                    let all = [a, b, c][i];
                    _mm_cvtps_pd(if half == 0 { all } else { _mm_movehl_ps(all, all) })
                });
                _mm_add_pd(_mm_mul_pd(a, b), c)
            });
            let result = _mm_movelh_ps(_mm_cvtpd_ps(sums[0]), _mm_cvtpd_ps(sums[1]));
            let low_words = _mm_shuffle_ps::<0x88>(_mm_castpd_ps(sums[0]), _mm_castpd_ps(sums[1]));
            let dropped = _mm_slli_epi32::<3>(_mm_castps_si128(low_words));
            let is_half_way = _mm_cmpeq_epi32(dropped, _mm_set1_epi32(i32::MIN));
            // Doubling drops the sign, and the bias makes zero the greatest size.
            let doubled = _mm_slli_epi32::<1>(_mm_castps_si128(result));
            let size = _mm_add_epi32(doubled, _mm_set1_epi32(i32::MAX));
            let is_subnormal = _mm_cmplt_epi32(size, _mm_set1_epi32(i32::MIN + (1 << 24)));
            (result, _mm_castsi128_ps(_mm_or_si128(is_half_way, is_subnormal)))
        }
    }
}

impl Quarters for Sse2 {
    #[inline(always)]
    unsafe fn load_quarters(base: *const u32, starts: [usize; 4]) -> Xmm4 {
        // SAFETY: the caller vouches for the addresses.
        unsafe { unroll!(j in 4 => _mm_loadu_ps(base.add(starts[j]).cast())) }
    }
}
