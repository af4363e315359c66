//! Gathering four words a lane by plain loads and a transpose, which beat even one hardware gather.

use super::backend::{Simd, Words, gather_slowly};
use super::storage::reload;
use super::unroll;

/// An instruction set whose registers are made of quarters of four words.
pub trait Quarters: Simd {
    /// Fills each quarter from `base + starts[quarter]`.
    ///
    /// # Safety
    ///
    /// Four words must be readable at each of those addresses.
    unsafe fn load_quarters(base: *const u32, starts: [usize; 4]) -> Self::Reg;
}

/// [`Simd::gather`].
#[inline(always)]
pub fn by_quarters<S: Quarters, const STRIDE: usize, const ROWS: usize>(
    data: &[u32],
    index: &Words,
    pitch: usize,
) -> [[S::Reg; 4]; ROWS] {
    if !can_gather::<S>(data, index, STRIDE, pitch.saturating_mul(ROWS - 1)) {
        return gather_slowly::<S, ROWS>(data, index, STRIDE, pitch);
    }
    // Register `i` of a row takes lanes `i`, `i + 4`, `i + 8` and `i + 12`.
    let mut rows = [[S::splat(0); 4]; ROWS];
    for i in 0..4 {
        let starts = unroll!(j in 4 => STRIDE * reload(index, 4 * j + i));
        for (row, registers) in rows.iter_mut().enumerate() {
            // SAFETY: four words can be read from each start of each row.
            registers[i] = unsafe { S::load_quarters(data.as_ptr().add(row * pitch), starts) };
        }
    }
    for registers in &mut rows {
        *registers = S::transpose(*registers);
    }
    rows
}

/// Whether four words can be read from `data[stride * index + offset]` on, for each lane.
#[inline(always)]
fn can_gather<S: Simd>(data: &[u32], index: &Words, stride: usize, offset: usize) -> bool {
    let end = data.len().saturating_sub(offset).saturating_sub(3).div_ceil(stride) as u32;
    let sign = S::splat(1 << 31); // Flipping it compares as unsigned.
    S::to_bits(S::int_lt(S::xor(S::load(index), sign), S::xor(S::splat(end), sign))) == u16::MAX
}
