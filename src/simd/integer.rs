//! Sixteen integers.

use std::ops::{Shl, Shr};

use super::shared::{lane_type, methods, operators};
use super::{LANES, Lanes, Mask, Simd, unroll};

lane_type! {
    /// Sixteen `i32`s, which wrap.
    I32 of i32
}
operators!(I32 of i32: Add add int_add, Sub sub int_sub, Mul mul int_mul);
operators!(I32 of i32: BitAnd bitand and, BitOr bitor or, BitXor bitxor xor);

impl<S: Simd> I32<S> {
    methods! {
        min -> I32 = int_min,
        max -> I32 = int_max,
        lt -> Mask = int_lt,
        eq -> Mask = int_eq
    }

    /// Each lane's own number.
    #[inline(always)]
    pub fn index() -> Self {
        Self(S::load(&Lanes::INDEX))
    }

    /// The four values from `data[index]` on, and the four that are `pitch` farther.
    #[inline(always)]
    pub fn gather_two_rows(data: &[i32], index: &[i32; LANES], pitch: usize) -> [[Self; 4]; 2] {
        let rows = S::gather::<1, 2>(
            bytemuck::must_cast_slice(data),
            bytemuck::must_cast_ref(index),
            pitch,
        );
        unroll!(row in 2 => unroll!(i in 4 => Self(rows[row][i])))
    }

    /// Shifts right, with zeros coming in.
    #[inline(always)]
    pub fn shr_unsigned(self, count: u32) -> Self {
        Self(S::shr_unsigned(self.0, count))
    }
}

impl<S: Simd> Shl<u32> for I32<S> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, count: u32) -> Self {
        Self(S::shl(self.0, count))
    }
}

impl<S: Simd> Shr<u32> for I32<S> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, count: u32) -> Self {
        Self(S::shr(self.0, count))
    }
}
