//! Sixteen directions, points or colours.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use super::{F32, Mask, Simd, unroll};

/// Linear red, green, blue and alpha in each lane.
pub type Rgba<S> = [F32<S>; 4];

/// Three components in each lane.
#[derive(Clone, Copy, Default)]
pub struct V3<S: Simd>(pub [F32<S>; 3]);

impl<S: Simd> V3<S> {
    #[inline(always)]
    pub fn dot(self, other: impl Into<Self>) -> F32<S> {
        let ([x, y, z], other) = (self.0, other.into().0);
        x.mul_add(other[0], y.mul_add(other[1], z * other[2]))
    }

    #[inline(always)]
    pub fn cross(self, other: impl Into<Self>) -> Self {
        let (a, b) = (self.0, other.into().0);
        Self(unroll!(i in 3 => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]))
    }

    /// The greatest of the three components.
    #[inline(always)]
    pub fn greatest(self) -> F32<S> {
        self.0[0].max(self.0[1]).max(self.0[2])
    }

    /// One over the length, kept finite so that a zero vector stays zero.
    #[inline(always)]
    pub fn inverse_length(self) -> F32<S> {
        1.0 / self.dot(self).max(f32::MIN_POSITIVE).sqrt()
    }

    #[inline(always)]
    pub fn normalize(self) -> Self {
        self * self.inverse_length()
    }

    /// `self * factor + addend`, rounded once.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Into<Self>, addend: impl Into<Self>) -> Self {
        let (factor, addend) = (factor.into().0, addend.into().0);
        Self(unroll!(i in 3 => self.0[i].mul_add(factor[i], addend[i])))
    }

    /// From `self` at `t = 0` to `other` at `t = 1`.
    #[inline(always)]
    pub fn lerp(self, other: impl Into<Self>, t: impl Into<Self>) -> Self {
        (other.into() - self).mul_add(t, self)
    }

    /// Limits each component to a range. NaN becomes `low`.
    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        Self(unroll!(i in 3 => self.0[i].clamp(low, high)))
    }

    /// `self` in the lanes that `mask` sets, and `other` in the rest.
    #[inline(always)]
    pub fn or_else(self, mask: Mask<S>, other: impl Into<Self>) -> Self {
        let other = other.into().0;
        Self(unroll!(i in 3 => mask.select(self.0[i], other[i])))
    }

    /// The matrix with these rows, times `self`.
    #[inline(always)]
    pub fn transform(self, rows: &[[f32; 3]; 3]) -> Self {
        Self(unroll!(i in 3 => self.dot(rows[i])))
    }

    /// `row . (self, w)`: one row of a 4x4 matrix, times a homogeneous point.
    #[inline(always)]
    pub fn dot4(self, w: F32<S>, row: &[f32; 4]) -> F32<S> {
        let [x, y, z] = self.0;
        x.mul_add(row[0], y.mul_add(row[1], z.mul_add(row[2], w * row[3])))
    }
}

impl<S: Simd> From<[f32; 3]> for V3<S> {
    #[inline(always)]
    fn from(value: [f32; 3]) -> Self {
        Self(unroll!(i in 3 => F32::splat(value[i])))
    }
}

/// The first three of four: RGB from RGBA.
impl<S: Simd> From<[F32<S>; 4]> for V3<S> {
    #[inline(always)]
    fn from([x, y, z, _]: [F32<S>; 4]) -> Self {
        Self([x, y, z])
    }
}

impl<S: Simd> From<F32<S>> for V3<S> {
    #[inline(always)]
    fn from(value: F32<S>) -> Self {
        Self([value; 3])
    }
}

impl<S: Simd> From<f32> for V3<S> {
    #[inline(always)]
    fn from(value: f32) -> Self {
        F32::splat(value).into()
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<S: Simd, T: Into<Self>> $trait<T> for V3<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                let other = other.into().0;
                Self(unroll!(i in 3 => self.0[i].$method(other[i])))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul);

impl<S: Simd, T: Into<Self>> AddAssign<T> for V3<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<S: Simd> Neg for V3<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(unroll!(i in 3 => -self.0[i]))
    }
}
