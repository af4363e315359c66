//! Reading a scan's entropy-coded data: plain bits and Huffman codes (T.81, annex C and F.2.2).

use super::damaged;
use crate::error::Result;
use crate::formats::images::truncated;

/// A canonical Huffman code of up to 16 bits.
#[derive(Clone, Copy)]
pub(super) struct HuffmanTable<'a> {
    /// How many codes there are of each length, from 1.
    counts: &'a [u8; 16],
    /// In the order of their codes.
    symbols: &'a [u8],
}

impl<'a> HuffmanTable<'a> {
    /// The table at the start of `bytes`, and the bytes after it.
    pub fn parse(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (counts, rest) = bytes.split_first_chunk()?;
        let (symbols, rest) =
            rest.split_at_checked(counts.iter().copied().map(usize::from).sum())?;
        Some((Self { counts, symbols }, rest))
    }
}

/// Reads bits from the highest of each byte to the lowest, and never past a marker.
pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    /// The next bits, starting at the top. Those past `count` are zeros.
    buffer: u64,
    count: u32,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, buffer: 0, count: 0 }
    }

    /// The next 16 bits, with zeros for any past the end.
    fn peek(&mut self) -> u32 {
        while self.count < 16 {
            let (byte, rest) = match self.bytes {
                // A zero is stuffed after each 0xff of data, to tell it from a marker.
                [0xff, 0, rest @ ..] => (0xff, rest),
                [] | [0xff, ..] => break,
                [byte, rest @ ..] => (*byte, rest),
            };
            self.buffer |= u64::from(byte) << (56 - self.count);
            (self.bytes, self.count) = (rest, self.count + 8);
        }
        (self.buffer >> 48) as u32
    }

    /// An unsigned number of up to 16 bits.
    pub fn take(&mut self, length: u32) -> Result<u32> {
        let bits = self.peek() >> (16 - length);
        self.count = self.count.checked_sub(length).ok_or_else(truncated)?;
        self.buffer <<= length;
        Ok(bits)
    }

    /// A number whose magnitude has `length` bits. The lower half of the codes are negative.
    pub fn signed(&mut self, length: u8) -> Result<i32> {
        match length {
            0 => Ok(0),
            1..=15 => {
                let bits = self.take(length.into())? as i32;
                Ok(if bits >> (length - 1) == 0 { bits + 1 - (1 << length) } else { bits })
            }
            // Only lossless coding has this length, for just one number.
            16 => Ok(1 << 15),
            _ => Err(damaged("a scan")),
        }
    }

    pub fn symbol(&mut self, table: &HuffmanTable) -> Result<u8> {
        let bits = self.peek();
        // The first code of each length, and the number of shorter codes.
        let (mut first, mut shorter) = (0, 0);
        for (length, &count) in (1..).zip(table.counts) {
            let (rank, count) = ((bits >> (16 - length)) - first, u32::from(count));
            if rank < count {
                self.take(length)?;
                return Ok(table.symbols[(shorter + rank) as usize]);
            }
            (first, shorter) = ((first + count) * 2, shorter + count);
        }
        Err(if self.count < 16 { truncated() } else { damaged("a scan") })
    }

    /// Goes on after the next restart marker.
    pub fn restart(&mut self) -> Result<()> {
        let marker = self.bytes.windows(2).position(|pair| matches!(pair, [0xff, 0xd0..=0xd7]));
        *self = Self::new(&self.bytes[marker.ok_or_else(truncated)? + 2..]);
        Ok(())
    }
}
