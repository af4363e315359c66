//! Sixteen floats.

use std::ops::{AddAssign, MulAssign, Neg};

use super::shared::{lane_type, methods, operators};
use super::{I32, LANES, Lanes, Mask, Simd};

lane_type! {
    /// Sixteen `f32`s. CPUs give a NaN different bits, so clamp before looking at them.
    F32 of f32
}
operators!(F32 of f32: Add add add, Sub sub sub, Mul mul mul, Div div div);

impl<S: Simd> F32<S> {
    methods! {
        /// `other` where either is NaN.
        min -> F32 = min,
        /// `other` where either is NaN.
        max -> F32 = max,
        lt -> Mask = lt,
        le -> Mask = le,
        eq -> Mask = eq
    }

    #[inline(always)]
    pub fn ge(self, other: impl Into<Self>) -> Mask<S> {
        other.into().le(self)
    }

    /// `self * factor + addend`, rounded once.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Into<Self>, addend: impl Into<Self>) -> Self {
        Self(S::mul_add(self.0, factor.into().0, addend.into().0))
    }

    /// From `self` at `t = 0` to `other` at `t = 1`.
    #[inline(always)]
    pub fn lerp(self, other: impl Into<Self>, t: impl Into<Self>) -> Self {
        (other.into() - self).mul_add(t, self)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(S::sqrt(self.0))
    }

    #[inline(always)]
    pub fn floor(self) -> Self {
        Self(S::floor(self.0))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        (self.to_bits() & i32::MAX).to_float_bits()
    }

    /// Negated in the lanes where `other` is below zero. A NaN's sign, which varies, is not read.
    #[inline(always)]
    pub fn times_sign_of(self, other: Self) -> Self {
        other.lt(0.0).select(-self, self)
    }

    /// Rounds towards zero. Each lane must already be a number that an `i32` holds: clamp first.
    #[inline(always)]
    pub fn to_int(self) -> I32<S> {
        debug_assert!(self.abs().lt(i32::MAX as f32).all(), "CPUs would disagree");
        I32(S::truncate(self.0))
    }

    #[inline(always)]
    pub fn to_bits(self) -> I32<S> {
        I32(self.0)
    }
}

impl<S: Simd> I32<S> {
    /// The nearest float.
    #[inline(always)]
    pub fn to_float(self) -> F32<S> {
        F32(S::int_to_float(self.0))
    }

    /// The float with these bits.
    #[inline(always)]
    pub fn to_float_bits(self) -> F32<S> {
        F32(self.0)
    }
}

impl<S: Simd> Neg for F32<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        (self.to_bits() ^ i32::MIN).to_float_bits()
    }
}

impl<S: Simd, T: Into<Self>> AddAssign<T> for F32<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<S: Simd, T: Into<Self>> MulAssign<T> for F32<S> {
    #[inline(always)]
    fn mul_assign(&mut self, other: T) {
        *self = *self * other;
    }
}
