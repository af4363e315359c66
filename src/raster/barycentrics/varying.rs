//! A value, with how it changes from pixel to pixel.

use crate::simd::{F32, Simd, unroll};

/// The slopes come from the edge functions, so no neighbouring pixel is shaded to find them.
#[derive(Clone, Copy, Default)]
pub struct Varying<S: Simd> {
    pub value: F32<S>,
    /// The change over one pixel to the right, and over one pixel down.
    pub slopes: [F32<S>; 2],
}

impl<S: Simd> Varying<S> {
    #[inline(always)]
    pub fn constant(value: impl Into<F32<S>>) -> Self {
        Self { value: value.into(), slopes: [F32::splat(0.0); 2] }
    }

    /// `self * factor + addend`, for a `factor` that is the same at neighbouring pixels.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Into<F32<S>>, addend: Self) -> Self {
        let factor = factor.into();
        Self {
            value: self.value.mul_add(factor, addend.value),
            slopes: unroll!(axis in 2 => self.slopes[axis].mul_add(factor, addend.slopes[axis])),
        }
    }

    /// Each of `numerators` over `self`, by the quotient rule.
    #[inline(always)]
    pub fn divide(self, numerators: [Self; 2]) -> [Self; 2] {
        let inverse = 1.0 / self.value;
        unroll!(i in 2 => {
            let value = numerators[i].value * inverse;
            let slopes = unroll!(axis in 2 => self.slopes[axis].mul_add(-value, numerators[i].slopes[axis]) * inverse);
            Self { value, slopes }
        })
    }
}
