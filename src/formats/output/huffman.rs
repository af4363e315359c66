//! Prefix codes, and the stream of bits that they are written to (RFC 1951, section 3.2.2).
//!
//! They serve `deflate`, which says why no crate does this.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Up to 56 bits, the first in the lowest place.
#[derive(Clone, Copy, Default)]
pub(super) struct Bits {
    pub value: u64,
    pub length: u32,
}

impl Bits {
    pub const fn new(value: usize, length: u32) -> Self {
        Self { value: value as u64, length }
    }

    /// These bits, and then `next`.
    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self { value: self.value | next.value << self.length, length: self.length + next.length }
    }
}

/// The code for symbols that occur `counts` times, two or more of them at least once. No symbol
/// takes more than `longest` bits, and one that never occurs takes none.
pub(super) fn code<const N: usize>(mut counts: [u32; N], longest: u32) -> [Bits; N] {
    loop {
        let lengths = optimal_lengths(&counts);
        if lengths.iter().all(|&length| length <= longest) {
            return canonical(lengths);
        }
        // Only rare symbols get codes that are too long. Dividing the counts, rounding up, makes
        // them look less rare, and costs next to nothing in size.
        counts = counts.map(|count| count.div_ceil(4));
    }
}

/// Huffman's method: join the two rarest trees until one is left.
fn optimal_lengths<const N: usize>(counts: &[u32; N]) -> [u32; N] {
    let leaves = counts.iter().copied().zip(0..).filter(|&(count, _)| count > 0);
    let mut trees: BinaryHeap<_> = leaves.map(Reverse).collect();
    let mut joins = Vec::new();
    while let (Some(Reverse(a)), Some(Reverse(b))) = (trees.pop(), trees.pop()) {
        trees.push(Reverse((a.0 + b.0, N + joins.len())));
        joins.push([a.1, b.1]);
    }
    let mut depths = vec![0; N + joins.len()];
    for (join, [a, b]) in joins.into_iter().enumerate().rev() {
        [depths[a], depths[b]] = [depths[N + join] + 1; 2];
    }
    std::array::from_fn(|symbol| depths[symbol])
}

/// The one code with these lengths that counts up by length and then by symbol.
fn canonical<const N: usize>(lengths: [u32; N]) -> [Bits; N] {
    let mut order: Vec<_> = (0..N).filter(|&symbol| lengths[symbol] > 0).collect();
    order.sort_by_key(|&symbol| lengths[symbol]);
    // The next code is kept in the top bits. Its highest bit is sent first, so it is reversed.
    let mut next = 0_u64;
    let mut code = [Bits::default(); N];
    for symbol in order {
        code[symbol] = Bits { value: next.reverse_bits(), length: lengths[symbol] };
        next = next.wrapping_add(1 << (u64::BITS - lengths[symbol]));
    }
    code
}

pub(super) struct BitWriter {
    bytes: Vec<u8>,
    /// The bits that do not yet fill a byte.
    pending: Bits,
}

impl BitWriter {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), pending: Bits::default() }
    }

    #[inline]
    pub fn write(&mut self, bits: Bits) {
        // Appending all eight bytes, and then dropping the unfinished ones, needs no loop or branch.
        let Bits { value, length } = self.pending.then(bits);
        let end = self.bytes.len() + length as usize / 8;
        self.bytes.extend_from_slice(&value.to_le_bytes());
        self.bytes.truncate(end);
        self.pending = Bits { value: value >> (length / 8 * 8), length: length % 8 };
    }

    /// Fills the last byte with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        self.write(Bits::new(0, 7));
        self.bytes
    }
}
