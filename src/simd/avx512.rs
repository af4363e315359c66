//! Sixteen lanes in one AVX-512 register.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::backend::{Simd, Words};
use super::gather::{self, Quarters};
use super::intrinsics::operations;
use super::storage::align_stack;
use super::unroll;

#[derive(Clone, Copy, Default)]
pub(super) struct Avx512;

impl Avx512 {
    pub fn is_available() -> bool {
        super::avx2::Avx2::is_available()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
    }
}

/// Applies an integer instruction to float registers.
macro_rules! on_integers {
    ($instruction:ident($($register:expr),*)) => {
        _mm512_castsi512_ps($instruction($(_mm512_castps_si512($register)),*))
    };
}

type Zmm = __m512;

impl Simd for Avx512 {
    type Reg = Zmm;
    type Flags = u16;

    const HAS_WIDE_PERMUTE: bool = true;

    #[inline(always)]
    fn vectorize<R>(kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,fma,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn run<R>(kernel: impl FnOnce() -> R) -> R {
            align_stack();
            kernel()
        }
        // SAFETY: `Avx512` is only named once these instructions have been detected.
        unsafe { run(kernel) }
    }

    operations! {
        fn splat(word: u32) -> Zmm { _mm512_set1_ps(f32::from_bits(word)) }
        fn load(words: &Words) -> Zmm { transmute::<Words, Zmm>(*words) }
        fn words(a: Zmm) -> Words { transmute::<Zmm, Words>(a) }

        fn add(a: Zmm, b: Zmm) -> Zmm { _mm512_add_ps(a, b) }
        fn sub(a: Zmm, b: Zmm) -> Zmm { _mm512_sub_ps(a, b) }
        fn mul(a: Zmm, b: Zmm) -> Zmm { _mm512_mul_ps(a, b) }
        fn div(a: Zmm, b: Zmm) -> Zmm { _mm512_div_ps(a, b) }
        fn mul_add(a: Zmm, b: Zmm, c: Zmm) -> Zmm { _mm512_fmadd_ps(a, b, c) }
        fn sqrt(a: Zmm) -> Zmm { _mm512_sqrt_ps(a) }
        fn floor(a: Zmm) -> Zmm { _mm512_roundscale_ps::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>(a) }
        fn min(a: Zmm, b: Zmm) -> Zmm { _mm512_min_ps(a, b) }
        fn max(a: Zmm, b: Zmm) -> Zmm { _mm512_max_ps(a, b) }
        fn lt(a: Zmm, b: Zmm) -> u16 { _mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b) }
        fn le(a: Zmm, b: Zmm) -> u16 { _mm512_cmp_ps_mask::<_CMP_LE_OQ>(a, b) }
        fn eq(a: Zmm, b: Zmm) -> u16 { _mm512_cmp_ps_mask::<_CMP_EQ_OQ>(a, b) }
        fn truncate(a: Zmm) -> Zmm { _mm512_castsi512_ps(_mm512_cvttps_epi32(a)) }
        fn int_to_float(a: Zmm) -> Zmm { _mm512_cvtepi32_ps(_mm512_castps_si512(a)) }

        fn int_add(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_add_epi32(a, b)) }
        fn int_sub(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_sub_epi32(a, b)) }
        fn int_mul(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_mullo_epi32(a, b)) }
        fn int_min(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_min_epi32(a, b)) }
        fn int_max(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_max_epi32(a, b)) }
        fn int_lt(a: Zmm, b: Zmm) -> u16 { _mm512_cmplt_epi32_mask(_mm512_castps_si512(a), _mm512_castps_si512(b)) }
        fn int_eq(a: Zmm, b: Zmm) -> u16 { _mm512_cmpeq_epi32_mask(_mm512_castps_si512(a), _mm512_castps_si512(b)) }
        fn and(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_and_epi32(a, b)) }
        fn or(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_or_epi32(a, b)) }
        fn xor(a: Zmm, b: Zmm) -> Zmm { on_integers!(_mm512_xor_epi32(a, b)) }
        fn shl(a: Zmm, count: u32) -> Zmm { on_integers!(_mm512_sllv_epi32(a, Self::splat(count))) }
        fn shr(a: Zmm, count: u32) -> Zmm { on_integers!(_mm512_srav_epi32(a, Self::splat(count))) }
        fn shr_unsigned(a: Zmm, count: u32) -> Zmm { on_integers!(_mm512_srlv_epi32(a, Self::splat(count))) }

        fn select(flags: u16, yes: Zmm, no: Zmm) -> Zmm { _mm512_mask_blend_ps(flags, no, yes) }
        fn both(a: u16, b: u16) -> u16 { _kand_mask16(a, b) }
        fn either(a: u16, b: u16) -> u16 { _kor_mask16(a, b) }
        fn differ(a: u16, b: u16) -> u16 { _kxor_mask16(a, b) }

        fn store_where(flags: u16, a: Zmm, words: &mut Words) -> () { _mm512_mask_storeu_ps(words.as_mut_ptr().cast(), flags, a) }
        fn compress(bits: u16, a: Zmm) -> Zmm { _mm512_mask_compress_ps(a, bits, a) }
        fn expand(bits: u16, a: Zmm) -> Zmm { _mm512_maskz_expand_ps(bits, a) }

        fn lookup_16(table: &Words, index: Zmm) -> Zmm {
            _mm512_permutexvar_ps(_mm512_castps_si512(index), Self::load(table))
        }

        fn lookup_64(table: &[u32; 64], index: Zmm) -> Zmm {
            let ([a, b, c, d], index) = (transmute::<[u32; 64], [Zmm; 4]>(*table), _mm512_castps_si512(index));
            let upper = _mm512_test_epi32_mask(index, _mm512_set1_epi32(32));
            Self::select(upper, _mm512_permutex2var_ps(c, index, d), _mm512_permutex2var_ps(a, index, b))
        }

        fn unzip(a: Zmm, b: Zmm) -> [Zmm; 2] {
            let even = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
            let odd = _mm512_or_epi32(even, _mm512_set1_epi32(1));
            [_mm512_permutex2var_ps(a, even, b), _mm512_permutex2var_ps(a, odd, b)]
        }
    }

    #[inline(always)]
    fn to_bits(flags: u16) -> u16 {
        flags
    }

    #[inline(always)]
    fn from_bits(bits: u16) -> u16 {
        bits
    }

    operations! {
        fn transpose(registers: [Zmm; 4]) -> [Zmm; 4] {
            let [a, b, c, d] = registers;
            let low = [_mm512_unpacklo_ps(a, b), _mm512_unpacklo_ps(c, d)];
            let high = [_mm512_unpackhi_ps(a, b), _mm512_unpackhi_ps(c, d)];
            [
                _mm512_shuffle_ps::<0x44>(low[0], low[1]),
                _mm512_shuffle_ps::<0xee>(low[0], low[1]),
                _mm512_shuffle_ps::<0x44>(high[0], high[1]),
                _mm512_shuffle_ps::<0xee>(high[0], high[1]),
            ]
        }
    }

    #[inline(always)]
    fn gather<const STRIDE: usize, const ROWS: usize>(
        data: &[u32],
        index: &Words,
        pitch: usize,
    ) -> [[Zmm; 4]; ROWS] {
        gather::by_quarters::<Self, STRIDE, ROWS>(data, index, pitch)
    }
}

impl Quarters for Avx512 {
    #[inline(always)]
    unsafe fn load_quarters(base: *const u32, starts: [usize; 4]) -> Zmm {
        // SAFETY: the caller vouches for the addresses, and the instructions have been detected.
        unsafe {
            let rows = unroll!(j in 4 => _mm_loadu_ps(base.add(starts[j]).cast()));
            let half = _mm512_insertf32x4::<1>(_mm512_castps128_ps512(rows[0]), rows[1]);
            _mm512_insertf32x4::<3>(_mm512_insertf32x4::<2>(half, rows[2]), rows[3])
        }
    }
}
