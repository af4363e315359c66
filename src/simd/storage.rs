//! Lanes at rest, the same for every instruction set.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

use super::LANES;

/// Sixteen values in one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Lanes<T>(pub [T; LANES]);

impl Lanes<u32> {
    /// Each lane's own number.
    pub const INDEX: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
}

macro_rules! plain_data {
    ($($type:ty),*) => {$(
        // SAFETY: any bits make a number.
        unsafe impl Zeroable for Lanes<$type> {}
        // SAFETY: sixteen 4-byte numbers fill the 64 bytes, with no padding.
        unsafe impl Pod for Lanes<$type> {}
    )*};
}
plain_data!(f32, i32, u32);

impl<T> Deref for Lanes<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &[T; LANES] {
        &self.0
    }
}

impl<T> DerefMut for Lanes<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; LANES] {
        &mut self.0
    }
}

/// Hints that something will soon be used. Any address will do: a hint never faults.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has this instruction, and it reads nothing.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// Hints that `rows[index]` will soon be gathered, for some of the lanes.
#[inline(always)]
pub fn prefetch_rows<T, const N: usize>(rows: &[T], index: &[i32; LANES], lanes: [usize; N]) {
    for lane in lanes {
        prefetch(rows.as_ptr().wrapping_add(reload(bytemuck::must_cast_ref(index), lane)));
    }
}

/// The numbers of the bits that are set, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// One lane of a register that has been stored.
///
/// Left alone, the compiler would pull it out of the register, on the ports that the arithmetic
/// needs. The load ports are idle.
#[inline(always)]
pub fn reload(words: &[u32; LANES], lane: usize) -> usize {
    // SAFETY: the pointer comes from a reference.
    unsafe { std::ptr::read_volatile(&words[lane]) as usize }
}

/// Aligns the calling function's stack. The compiler decides on that before it knows that it will
/// spill registers, and each spill would then straddle two cache lines.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn align_stack() {
    std::hint::black_box(&mut std::mem::MaybeUninit::<Lanes<u32>>::uninit());
}

/// Pushes onto a vector that has room. A call to grow it, even one never made, would have a kernel's
/// loop keep its registers in memory.
#[inline(always)]
pub fn push_reserved<T>(vector: &mut Vec<T>, value: T) {
    assert!(vector.len() < vector.capacity());
    vector.push(value);
}
