//! Sixteen lanes in four NEON registers.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::backend::{Simd, Words};
use super::gather::{self, Quarters};
use super::intrinsics::operations;
use super::unroll;

#[derive(Clone, Copy, Default)]
pub(super) struct Neon;

impl Neon {
    pub fn is_available() -> bool {
        // The byte-wise table look-ups count on the byte order.
        cfg!(all(target_feature = "neon", target_endian = "little"))
    }
}

/// Applies an instruction to each quarter, taking the bits as whatever type it needs.
macro_rules! quarters {
    ($instruction:expr, $($register:expr),*) => {{
        #[allow(clippy::missing_transmute_annotations, clippy::useless_transmute)]
        let result: Neon4 = unroll!(i in 4 => transmute($instruction($(transmute($register[i])),*)));
        result
    }};
}

type Neon4 = [uint32x4_t; 4];

const BITS: Words = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];

impl Simd for Neon {
    type Reg = Neon4;
    type Flags = Neon4;

    #[inline(never)]
    fn vectorize<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    operations! {
        fn splat(word: u32) -> Neon4 { [vdupq_n_u32(word); 4] }
        fn load(words: &Words) -> Neon4 { transmute::<Words, Neon4>(*words) }
        fn words(a: Neon4) -> Words { transmute::<Neon4, Words>(a) }

        fn add(a: Neon4, b: Neon4) -> Neon4 { quarters!(vaddq_f32, a, b) }
        fn sub(a: Neon4, b: Neon4) -> Neon4 { quarters!(vsubq_f32, a, b) }
        fn mul(a: Neon4, b: Neon4) -> Neon4 { quarters!(vmulq_f32, a, b) }
        fn div(a: Neon4, b: Neon4) -> Neon4 { quarters!(vdivq_f32, a, b) }
        fn mul_add(a: Neon4, b: Neon4, c: Neon4) -> Neon4 { quarters!(vfmaq_f32, c, a, b) }
        fn sqrt(a: Neon4) -> Neon4 { quarters!(vsqrtq_f32, a) }
        fn floor(a: Neon4) -> Neon4 { quarters!(vrndmq_f32, a) }
        fn lt(a: Neon4, b: Neon4) -> Neon4 { quarters!(vcltq_f32, a, b) }
        fn le(a: Neon4, b: Neon4) -> Neon4 { quarters!(vcleq_f32, a, b) }
        fn eq(a: Neon4, b: Neon4) -> Neon4 { quarters!(vceqq_f32, a, b) }
        fn truncate(a: Neon4) -> Neon4 { quarters!(vcvtq_s32_f32, a) }
        fn int_to_float(a: Neon4) -> Neon4 { quarters!(vcvtq_f32_s32, a) }

        fn int_add(a: Neon4, b: Neon4) -> Neon4 { quarters!(vaddq_s32, a, b) }
        fn int_sub(a: Neon4, b: Neon4) -> Neon4 { quarters!(vsubq_s32, a, b) }
        fn int_mul(a: Neon4, b: Neon4) -> Neon4 { quarters!(vmulq_s32, a, b) }
        fn int_min(a: Neon4, b: Neon4) -> Neon4 { quarters!(vminq_s32, a, b) }
        fn int_max(a: Neon4, b: Neon4) -> Neon4 { quarters!(vmaxq_s32, a, b) }
        fn int_lt(a: Neon4, b: Neon4) -> Neon4 { quarters!(vcltq_s32, a, b) }
        fn int_eq(a: Neon4, b: Neon4) -> Neon4 { quarters!(vceqq_s32, a, b) }
        fn and(a: Neon4, b: Neon4) -> Neon4 { quarters!(vandq_u32, a, b) }
        fn or(a: Neon4, b: Neon4) -> Neon4 { quarters!(vorrq_u32, a, b) }
        fn xor(a: Neon4, b: Neon4) -> Neon4 { quarters!(veorq_u32, a, b) }
        fn shl(a: Neon4, count: u32) -> Neon4 { quarters!(vshlq_u32, a, Self::splat(count)) }
        fn shr(a: Neon4, count: u32) -> Neon4 { quarters!(vshlq_s32, a, Self::splat(count.wrapping_neg())) }
        fn shr_unsigned(a: Neon4, count: u32) -> Neon4 { quarters!(vshlq_u32, a, Self::splat(count.wrapping_neg())) }

        fn select(flags: Neon4, yes: Neon4, no: Neon4) -> Neon4 { quarters!(vbslq_u32, flags, yes, no) }
        fn both(a: Neon4, b: Neon4) -> Neon4 { quarters!(vandq_u32, a, b) }
        fn either(a: Neon4, b: Neon4) -> Neon4 { quarters!(vorrq_u32, a, b) }
        fn differ(a: Neon4, b: Neon4) -> Neon4 { quarters!(veorq_u32, a, b) }
        fn splat_flag(flag: bool) -> Neon4 { Self::splat(u32::from(flag).wrapping_neg()) }
        fn from_bits(bits: u16) -> Neon4 { quarters!(vtstq_u32, Self::splat(bits.into()), Self::load(&BITS)) }

        fn to_bits(flags: Neon4) -> u16 {
            let [a, b, c, d] = Self::and(flags, Self::load(&BITS));
            vaddvq_u32(vorrq_u32(vorrq_u32(a, b), vorrq_u32(c, d))) as u16
        }

        fn lookup_16(table: &Words, index: Neon4) -> Neon4 {
            let first_byte = Self::int_mul(Self::and(index, Self::splat(15)), Self::splat(0x0404_0404));
            let bytes = Self::or(first_byte, Self::splat(0x0302_0100));
            let table = transmute::<Words, uint8x16x4_t>(*table);
            unroll!(i in 4 => vreinterpretq_u32_u8(vqtbl4q_u8(table, vreinterpretq_u8_u32(bytes[i]))))
        }

        fn unzip(a: Neon4, b: Neon4) -> [Neon4; 2] {
            let (left, right) = ([a[0], a[2], b[0], b[2]], [a[1], a[3], b[1], b[3]]);
            [quarters!(vuzp1q_u32, left, right), quarters!(vuzp2q_u32, left, right)]
        }
    }

    operations! {
        fn transpose(registers: [Neon4; 4]) -> [Neon4; 4] {
            let [a, b, c, d] = registers;
            let low = [quarters!(vzip1q_u32, a, c), quarters!(vzip1q_u32, b, d)];
            let high = [quarters!(vzip2q_u32, a, c), quarters!(vzip2q_u32, b, d)];
            [
                quarters!(vzip1q_u32, low[0], low[1]),
                quarters!(vzip2q_u32, low[0], low[1]),
                quarters!(vzip1q_u32, high[0], high[1]),
                quarters!(vzip2q_u32, high[0], high[1]),
            ]
        }
    }

    #[inline(always)]
    fn gather<const STRIDE: usize, const ROWS: usize>(
        data: &[u32],
        index: &Words,
        pitch: usize,
    ) -> [[Neon4; 4]; ROWS] {
        gather::by_quarters::<Self, STRIDE, ROWS>(data, index, pitch)
    }
}

impl Quarters for Neon {
    #[inline(always)]
    unsafe fn load_quarters(base: *const u32, starts: [usize; 4]) -> Neon4 {
        // SAFETY: the caller vouches for the addresses, and the instructions have been detected.
        unsafe { unroll!(j in 4 => vld1q_u32(base.add(starts[j]))) }
    }
}
