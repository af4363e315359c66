//! Sixteen lanes in two AVX2 registers.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::backend::{Simd, Words};
use super::gather::{self, Quarters};
use super::intrinsics::operations;
use super::storage::align_stack;
use super::unroll;

#[derive(Clone, Copy, Default)]
pub(super) struct Avx2;

impl Avx2 {
    pub fn is_available() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    }
}

/// Applies a float instruction to both halves.
macro_rules! floats {
    ($instruction:expr, $($register:expr),*) => { unroll!(i in 2 => $instruction($($register[i]),*)) };
}

/// Applies an integer instruction to both halves.
macro_rules! integers {
    ($instruction:expr, $($register:expr),*) => {
        unroll!(i in 2 => _mm256_castsi256_ps($instruction($(_mm256_castps_si256($register[i])),*)))
    };
}

type Ymm2 = [__m256; 2];

/// For each choice of eight lanes, the permutes that compress and expand them, a byte a lane.
static PERMUTES: [[[u8; 8]; 2]; 256] = {
    let mut table = [[[0; 8]; 2]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (bits, lane) = (entry / 8, entry % 8);
        let rank = (bits & ((1 << lane) - 1) as usize).count_ones() as usize;
        table[bits][0][rank] = lane as u8;
        table[bits][1][lane] = rank as u8;
        entry += 1;
    }
    table
};

impl Avx2 {
    operations! {
        fn permute(a: __m256, lanes: [u8; 8]) -> __m256 {
            _mm256_permutevar8x32_ps(a, _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(lanes))))
        }

        fn lookup_half(table: &Words, index: __m256) -> __m256 {
            let (index, [low, high]) = (_mm256_castps_si256(index), Self::load(table));
            let upper = _mm256_castsi256_ps(_mm256_slli_epi32::<28>(index));
            _mm256_blendv_ps(_mm256_permutevar8x32_ps(low, index), _mm256_permutevar8x32_ps(high, index), upper)
        }

        fn unzip_half(a: Ymm2) -> Ymm2 {
            let picked = [_mm256_shuffle_ps::<0x88>(a[0], a[1]), _mm256_shuffle_ps::<0xdd>(a[0], a[1])];
            integers!(_mm256_permute4x64_epi64::<0xd8>, picked)
        }
    }
}

impl Simd for Avx2 {
    type Reg = Ymm2;
    type Flags = Ymm2;

    #[inline(always)]
    fn vectorize<R>(kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn run<R>(kernel: impl FnOnce() -> R) -> R {
            align_stack();
            kernel()
        }
        // SAFETY: `Avx2` is only named once these instructions have been detected.
        unsafe { run(kernel) }
    }

    operations! {
        fn splat(word: u32) -> Ymm2 { [_mm256_set1_ps(f32::from_bits(word)); 2] }
        fn load(words: &Words) -> Ymm2 { transmute::<Words, Ymm2>(*words) }
        fn words(a: Ymm2) -> Words { transmute::<Ymm2, Words>(a) }

        fn add(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_add_ps, a, b) }
        fn sub(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_sub_ps, a, b) }
        fn mul(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_mul_ps, a, b) }
        fn div(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_div_ps, a, b) }
        fn mul_add(a: Ymm2, b: Ymm2, c: Ymm2) -> Ymm2 { floats!(_mm256_fmadd_ps, a, b, c) }
        fn sqrt(a: Ymm2) -> Ymm2 { floats!(_mm256_sqrt_ps, a) }
        fn floor(a: Ymm2) -> Ymm2 { floats!(_mm256_floor_ps, a) }
        fn min(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_min_ps, a, b) }
        fn max(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_max_ps, a, b) }
        fn lt(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_cmp_ps::<_CMP_LT_OQ>, a, b) }
        fn le(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_cmp_ps::<_CMP_LE_OQ>, a, b) }
        fn eq(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_cmp_ps::<_CMP_EQ_OQ>, a, b) }
        fn truncate(a: Ymm2) -> Ymm2 { unroll!(i in 2 => _mm256_castsi256_ps(_mm256_cvttps_epi32(a[i]))) }
        fn int_to_float(a: Ymm2) -> Ymm2 { unroll!(i in 2 => _mm256_cvtepi32_ps(_mm256_castps_si256(a[i]))) }

        fn int_add(a: Ymm2, b: Ymm2) -> Ymm2 { integers!(_mm256_add_epi32, a, b) }
        fn int_sub(a: Ymm2, b: Ymm2) -> Ymm2 { integers!(_mm256_sub_epi32, a, b) }
        fn int_mul(a: Ymm2, b: Ymm2) -> Ymm2 { integers!(_mm256_mullo_epi32, a, b) }
        fn int_min(a: Ymm2, b: Ymm2) -> Ymm2 { integers!(_mm256_min_epi32, a, b) }
        fn int_max(a: Ymm2, b: Ymm2) -> Ymm2 { integers!(_mm256_max_epi32, a, b) }
        fn int_lt(a: Ymm2, b: Ymm2) -> Ymm2 { integers!(_mm256_cmpgt_epi32, b, a) }
        fn int_eq(a: Ymm2, b: Ymm2) -> Ymm2 { integers!(_mm256_cmpeq_epi32, a, b) }
        fn and(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_and_ps, a, b) }
        fn or(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_or_ps, a, b) }
        fn xor(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_xor_ps, a, b) }
        fn shl(a: Ymm2, count: u32) -> Ymm2 { integers!(_mm256_sllv_epi32, a, Self::splat(count)) }
        fn shr(a: Ymm2, count: u32) -> Ymm2 { integers!(_mm256_srav_epi32, a, Self::splat(count)) }
        fn shr_unsigned(a: Ymm2, count: u32) -> Ymm2 { integers!(_mm256_srlv_epi32, a, Self::splat(count)) }

        fn select(flags: Ymm2, yes: Ymm2, no: Ymm2) -> Ymm2 { floats!(_mm256_blendv_ps, no, yes, flags) }
        fn both(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_and_ps, a, b) }
        fn either(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_or_ps, a, b) }
        fn differ(a: Ymm2, b: Ymm2) -> Ymm2 { floats!(_mm256_xor_ps, a, b) }
        fn to_bits(flags: Ymm2) -> u16 { (_mm256_movemask_ps(flags[0]) | _mm256_movemask_ps(flags[1]) << 8) as u16 }

        fn splat_flag(flag: bool) -> Ymm2 { Self::splat(u32::from(flag).wrapping_neg()) }
        fn from_bits(bits: u16) -> Ymm2 {
            let bit = Self::load(&[1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]);
            integers!(_mm256_cmpeq_epi32, Self::and(Self::splat(bits.into()), bit), bit)
        }

        fn lookup_64(table: &[u32; 64], index: Ymm2) -> Ymm2 {
            // The mask keeps each index within the table.
            let index = Self::and(index, Self::splat(63));
            unroll!(i in 2 => _mm256_i32gather_ps::<4>(table.as_ptr().cast(), _mm256_castps_si256(index[i])))
        }
    }

    /// The compiler would turn a plain load, blend and store into `vmaskmovps`, which AMD's CPUs
    /// run in microcode, at more than the cost of testing a triangle against a block.
    #[inline(always)]
    fn load_to_blend(words: &Words) -> Ymm2 {
        #[derive(Clone, Copy)]
        #[repr(C, packed(4))]
        struct Half(__m256);

        // SAFETY: the two halves are the 64 bytes of `words`, and need no more alignment than it has.
        unroll!(i in 2 => unsafe { words.as_ptr().cast::<Half>().add(i).read_volatile() }.0)
    }

    #[inline(always)]
    fn lookup_16(table: &Words, index: Ymm2) -> Ymm2 {
        unroll!(i in 2 => Self::lookup_half(table, index[i]))
    }

    #[inline(always)]
    fn unzip(a: Ymm2, b: Ymm2) -> [Ymm2; 2] {
        let (a, b) = (Self::unzip_half(a), Self::unzip_half(b));
        unroll!(i in 2 => [a[i], b[i]])
    }

    #[inline(always)]
    fn compress(bits: u16, a: Ymm2) -> Ymm2 {
        let halves = bits.to_le_bytes();
        let [low, high] =
            unroll!(i in 2 => Self::permute(a[i], PERMUTES[usize::from(halves[i])][0]));
        // Rotated by the length of the low half, the high one lines up after it in both registers.
        let length = halves[0].count_ones();
        let lanes = u64::from_le_bytes([0, 1, 2, 3, 4, 5, 6, 7]).rotate_left(8 * length);
        let high = Self::permute(high, lanes.to_le_bytes());
        Self::select(Self::from_bits((1 << length) - 1), [low; 2], [high; 2])
    }

    #[inline(always)]
    fn expand(bits: u16, a: Ymm2) -> Ymm2 {
        let halves = bits.to_le_bytes();
        let after_low =
            Self::int_add(Self::load(&super::Lanes::INDEX.0), Self::splat(halves[0].count_ones()));
        let a = [a[0], Self::lookup_half(&Self::words(a), after_low[0])];
        let spread = unroll!(i in 2 => Self::permute(a[i], PERMUTES[usize::from(halves[i])][1]));
        Self::and(spread, Self::from_bits(bits))
    }

    operations! {
        fn transpose(registers: [Ymm2; 4]) -> [Ymm2; 4] {
            let [a, b, c, d] = registers;
            let low = [floats!(_mm256_unpacklo_ps, a, b), floats!(_mm256_unpacklo_ps, c, d)];
            let high = [floats!(_mm256_unpackhi_ps, a, b), floats!(_mm256_unpackhi_ps, c, d)];
            [
                floats!(_mm256_shuffle_ps::<0x44>, low[0], low[1]),
                floats!(_mm256_shuffle_ps::<0xee>, low[0], low[1]),
                floats!(_mm256_shuffle_ps::<0x44>, high[0], high[1]),
                floats!(_mm256_shuffle_ps::<0xee>, high[0], high[1]),
            ]
        }
    }

    #[inline(always)]
    fn gather<const STRIDE: usize, const ROWS: usize>(
        data: &[u32],
        index: &Words,
        pitch: usize,
    ) -> [[Ymm2; 4]; ROWS] {
        gather::by_quarters::<Self, STRIDE, ROWS>(data, index, pitch)
    }
}

impl Quarters for Avx2 {
    #[inline(always)]
    unsafe fn load_quarters(base: *const u32, starts: [usize; 4]) -> Ymm2 {
        // SAFETY: the caller vouches for the addresses, and the instructions have been detected.
        unsafe {
            unroll!(half in 2 => _mm256_loadu2_m128(base.add(starts[2 * half + 1]).cast(), base.add(starts[2 * half]).cast()))
        }
    }
}
