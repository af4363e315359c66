//! Sixteen booleans.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::Simd;

/// The result of comparing lanes.
#[derive(Clone, Copy)]
pub struct Mask<S: Simd>(pub(super) S::Flags);

/// Lanes of any type, as a [`Mask`] can choose among them.
pub trait Register<S: Simd>: Copy {
    fn register(self) -> S::Reg;
    fn from_register(register: S::Reg) -> Self;
}

impl<S: Simd> Mask<S> {
    /// Lane `i` is set where bit `i` is.
    #[inline(always)]
    pub fn from_bits(bits: u16) -> Self {
        Self(S::from_bits(bits))
    }

    #[inline(always)]
    pub fn splat(value: bool) -> Self {
        Self(S::splat_flag(value))
    }

    /// The first `count` lanes, or all of them.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self::from_bits(((1_u32 << count.min(super::LANES)) - 1) as u16)
    }

    #[inline(always)]
    pub fn bits(self) -> u16 {
        S::to_bits(self.0)
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    pub fn all(self) -> bool {
        self.bits() == u16::MAX
    }

    /// `yes` in the lanes that are set, and `no` in the rest.
    #[inline(always)]
    pub fn select<T: Register<S>>(self, yes: T, no: impl Into<T>) -> T {
        T::from_register(S::select(self.0, yes.register(), no.into().register()))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operation:ident),*) => {$(
        impl<S: Simd> $trait for Mask<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(S::$operation(self.0, other.0))
            }
        }
    )*};
}
operators!(BitAnd bitand both, BitOr bitor either, BitXor bitxor differ);

impl<S: Simd> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::splat(true)
    }
}

impl<S: Simd> Default for Mask<S> {
    #[inline(always)]
    fn default() -> Self {
        Self::splat(false)
    }
}
