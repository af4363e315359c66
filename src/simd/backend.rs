//! What an instruction set must provide.

use super::{LANES, unroll};

/// The bits of one register, in memory.
pub type Words = [u32; LANES];

/// An instruction set. Kernels only pass it along, and call [`Simd::vectorize`].
///
/// The types that implement it are private to this module, and [`SimdPath`](super::SimdPath) names
/// one only after detecting its instructions. That is why these functions are safe to call.
/// Those with a body here are the plain statement of what a faster version must do.
pub trait Simd: Copy + Default + Send + Sync + 'static {
    /// Sixteen 32-bit values of any type.
    type Reg: Copy + Send + Sync;
    /// Sixteen booleans.
    type Flags: Copy + Send + Sync;

    /// Whether [`Simd::lookup_64`] is a permute, and so quicker than a [`Simd::gather`].
    const HAS_WIDE_PERMUTE: bool = false;

    /// Runs `kernel` in a function of its own that is compiled for this instruction set.
    fn vectorize<R>(kernel: impl FnOnce() -> R) -> R;

    fn splat(word: u32) -> Self::Reg;
    fn load(words: &Words) -> Self::Reg;
    fn words(a: Self::Reg) -> Words;

    fn add(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn sub(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn mul(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn div(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    /// `a * b + c`, rounded once.
    fn mul_add(a: Self::Reg, b: Self::Reg, c: Self::Reg) -> Self::Reg;
    fn sqrt(a: Self::Reg) -> Self::Reg;
    fn floor(a: Self::Reg) -> Self::Reg;
    fn lt(a: Self::Reg, b: Self::Reg) -> Self::Flags;
    fn le(a: Self::Reg, b: Self::Reg) -> Self::Flags;
    fn eq(a: Self::Reg, b: Self::Reg) -> Self::Flags;
    /// Rounds towards zero. CPUs disagree on NaN and on what an `i32` cannot hold.
    fn truncate(a: Self::Reg) -> Self::Reg;
    fn int_to_float(a: Self::Reg) -> Self::Reg;

    #[inline(always)]
    fn min(a: Self::Reg, b: Self::Reg) -> Self::Reg {
        Self::select(Self::lt(a, b), a, b)
    }

    #[inline(always)]
    fn max(a: Self::Reg, b: Self::Reg) -> Self::Reg {
        Self::select(Self::lt(b, a), a, b)
    }

    // Integers are signed, and wrap. Shifts are by less than 32.
    fn int_add(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn int_sub(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn int_mul(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn int_min(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn int_max(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn int_lt(a: Self::Reg, b: Self::Reg) -> Self::Flags;
    fn int_eq(a: Self::Reg, b: Self::Reg) -> Self::Flags;
    fn and(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn or(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn xor(a: Self::Reg, b: Self::Reg) -> Self::Reg;
    fn shl(a: Self::Reg, count: u32) -> Self::Reg;
    fn shr(a: Self::Reg, count: u32) -> Self::Reg;
    fn shr_unsigned(a: Self::Reg, count: u32) -> Self::Reg;

    fn select(flags: Self::Flags, yes: Self::Reg, no: Self::Reg) -> Self::Reg;
    fn both(a: Self::Flags, b: Self::Flags) -> Self::Flags;
    fn either(a: Self::Flags, b: Self::Flags) -> Self::Flags;
    fn differ(a: Self::Flags, b: Self::Flags) -> Self::Flags;
    fn to_bits(flags: Self::Flags) -> u16;
    fn from_bits(bits: u16) -> Self::Flags;

    #[inline(always)]
    fn splat_flag(flag: bool) -> Self::Flags {
        Self::from_bits(if flag { u16::MAX } else { 0 })
    }

    /// Loads words that are about to be blended with others and stored back.
    #[inline(always)]
    fn load_to_blend(words: &Words) -> Self::Reg {
        Self::load(words)
    }

    /// Overwrites the words whose flags are set.
    #[inline(always)]
    fn store_where(flags: Self::Flags, a: Self::Reg, words: &mut Words) {
        *words = Self::words(Self::select(flags, a, Self::load_to_blend(words)));
    }

    /// `table[index % 16]` for each lane.
    #[inline]
    fn lookup_16(table: &Words, index: Self::Reg) -> Self::Reg {
        Self::load(&Self::words(index).map(|index| table[index as usize % LANES]))
    }

    /// `table[index % 64]` for each lane.
    #[inline]
    fn lookup_64(table: &[u32; 4 * LANES], index: Self::Reg) -> Self::Reg {
        Self::load(&Self::words(index).map(|index| table[index as usize % table.len()]))
    }

    /// For each lane and each of `ROWS` rows, the four words from `data[STRIDE * index + pitch * row]`
    /// on. Words past the end read as zero.
    #[inline(always)]
    fn gather<const STRIDE: usize, const ROWS: usize>(
        data: &[u32],
        index: &Words,
        pitch: usize,
    ) -> [[Self::Reg; 4]; ROWS] {
        gather_slowly::<Self, ROWS>(data, index, STRIDE, pitch)
    }

    /// Transposes the 4x4 words that four registers have in each quarter.
    #[inline]
    fn transpose(registers: [Self::Reg; 4]) -> [Self::Reg; 4] {
        let words = registers.map(Self::words);
        [0, 1, 2, 3].map(|i| Self::load(&std::array::from_fn(|at| words[at % 4][at / 4 * 4 + i])))
    }

    /// Moves the lanes chosen by `bits` to the front, in order. The rest hold anything.
    #[inline]
    fn compress(bits: u16, a: Self::Reg) -> Self::Reg {
        let (from, mut to) = (Self::words(a), [0; LANES]);
        super::set_bits(bits).zip(&mut to).for_each(|(lane, to)| *to = from[lane]);
        Self::load(&to)
    }

    /// Undoes [`Simd::compress`]. The lanes not chosen are zero.
    #[inline]
    fn expand(bits: u16, a: Self::Reg) -> Self::Reg {
        let (from, mut to) = (Self::words(a), [0; LANES]);
        super::set_bits(bits).zip(from).for_each(|(lane, from)| to[lane] = from);
        Self::load(&to)
    }

    /// The even lanes of `a` then `b`, and their odd lanes.
    #[inline]
    fn unzip(a: Self::Reg, b: Self::Reg) -> [Self::Reg; 2] {
        let both = [Self::words(a), Self::words(b)];
        [0, 1].map(|odd| Self::load(&std::array::from_fn(|i| both.as_flattened()[2 * i + odd])))
    }
}

/// [`Simd::gather`], a word at a time.
#[inline(always)]
pub fn gather_slowly<S: Simd, const ROWS: usize>(
    data: &[u32],
    index: &Words,
    stride: usize,
    pitch: usize,
) -> [[S::Reg; 4]; ROWS] {
    let mut rows = [[S::splat(0); 4]; ROWS];
    for (row, registers) in rows.iter_mut().enumerate() {
        let words = gather_checked(
            data.get(row.saturating_mul(pitch)..).unwrap_or_default(),
            index,
            stride,
        );
        *registers = unroll!(i in 4 => S::load(&words[i]));
    }
    rows
}

#[cold]
#[inline(never)]
fn gather_checked(data: &[u32], index: &Words, stride: usize) -> [Words; 4] {
    let mut columns = [[0; LANES]; 4];
    for (lane, &index) in index.iter().enumerate() {
        let row = data.get((index as usize).saturating_mul(stride)..).unwrap_or_default();
        columns.iter_mut().zip(row).for_each(|(column, &word)| column[lane] = word);
    }
    columns
}
