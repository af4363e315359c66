//! Sixteen lanes, on whatever vector instructions the CPU has, with the same bits on all of them.
//!
//! A kernel is written once, generic over [`Simd`], with operators on [`F32`], [`I32`] and
//! [`Mask`]. Only operations that IEEE 754 defines to the bit are offered: there is no reciprocal
//! estimate, and `mul_add` is always fused.
//!
//! The portable SIMD crates lack what the rasterizer leans on most (permutes across four registers,
//! transposing gathers, compress and expand), so this module stands directly on `std::arch`.
//!
//! # Writing a kernel
//!
//! Code gets the wide instructions only once it is inlined into [`Simd::vectorize`]. So a kernel's
//! body is one `#[inline(always)]` closure passed to that, each function that it calls on lanes is
//! `#[inline(always)]` too, and [`unroll!`] stands in for `array::map`. Forgetting costs speed,
//! never correctness.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod float;
mod float_mode;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod gather;
mod integer;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod intrinsics;
mod mask;
pub(crate) mod maths;
#[cfg(target_arch = "aarch64")]
mod neon;
mod path;
mod scalar;
mod shared;
#[cfg(target_arch = "x86_64")]
mod sse2;
mod storage;
mod table;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use backend::Simd;
pub(crate) use float::F32;
pub use float_mode::reset_float_mode;
pub(crate) use float_mode::with_default_float_mode;
pub(crate) use integer::I32;
pub(crate) use mask::Mask;
pub(crate) use path::Kernel;
pub use path::SimdPath;
pub(crate) use storage::{Lanes, prefetch, prefetch_rows, push_reserved, set_bits};
pub(crate) use table::Table64;
pub(crate) use vector::{Rgba, V3};

/// How many values a kernel works on at once, on every path.
pub(crate) const LANES: usize = 16;

/// `unroll!(i in 3 => f(i))` is `[f(0), f(1), f(2)]`, with no closure to keep lanes from inlining.
macro_rules! unroll {
    ($i:ident in 2 => $value:expr) => { unroll!($i in [0, 1] => $value) };
    ($i:ident in 3 => $value:expr) => { unroll!($i in [0, 1, 2] => $value) };
    ($i:ident in 4 => $value:expr) => { unroll!($i in [0, 1, 2, 3] => $value) };
    ($i:ident in [$($index:literal),+] => $value:expr) => {
        [$({
            let $i: usize = $index;
            $value
        }),+]
    };
}
pub(crate) use unroll;
