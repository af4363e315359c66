//! One block's share of a scan: its DCT coefficients, or some bits of some of them (T.81, F.2 and G.2).

use super::bits::{BitReader, HuffmanTable};
use super::damaged;
use crate::error::Result;

/// The coefficients of 8x8 samples, in zigzag order.
pub(super) type Coefficients = [i16; 64];

/// Which bits of which coefficients a scan holds. A sequential scan has all of them.
#[derive(Clone, Copy)]
pub(super) struct Selection {
    /// The first and last coefficients. The DC coefficient is 0.
    pub first: usize,
    pub last: usize,
    /// Whether the scan adds one bit to coefficients that an earlier scan began.
    pub refines: bool,
    /// The lowest bit that it holds.
    pub shift: u8,
}

/// The state of a scan between its restart markers.
pub(super) struct BlockReader<'a> {
    pub bits: BitReader<'a>,
    pub selection: Selection,
    /// How many blocks, from this one on, have no new AC coefficient left.
    pub empty_run: u32,
}

impl BlockReader<'_> {
    /// A DC coefficient is coded as its difference from the `previous` one of its component.
    pub fn dc(
        &mut self,
        block: &mut Coefficients,
        table: &HuffmanTable,
        previous: &mut i32,
    ) -> Result<()> {
        if self.selection.refines {
            block[0] |= (self.bits.take(1)? as i16) << self.selection.shift;
        } else {
            let length = self.bits.symbol(table)?;
            *previous = previous.wrapping_add(self.bits.signed(length)?);
            block[0] = (*previous << self.selection.shift) as i16;
        }
        Ok(())
    }

    /// Each symbol gives a run of zeros, and the length of the AC coefficient that ends it.
    pub fn ac(&mut self, block: &mut Coefficients, table: &HuffmanTable) -> Result<()> {
        let Selection { first, last, refines, shift } = self.selection;
        let mut at = first.max(1);
        while self.empty_run == 0 && at <= last {
            let symbol = self.bits.symbol(table)?;
            let (zeros, length) = (symbol >> 4, symbol & 15);
            if length == 0 && zeros < 15 {
                // Only a progressive scan, which never mixes DC with AC, ends many blocks at once.
                let power = if first == 0 { 0 } else { zeros.into() };
                self.empty_run = (1 << power) + self.bits.take(power)?;
                break;
            }
            let value = (self.bits.signed(length)? << shift) as i16;
            at = if refines { self.refine(block, at, zeros)? } else { at + usize::from(zeros) };
            if length > 0 {
                *block[..=last].get_mut(at).ok_or_else(|| damaged("a scan"))? = value;
            }
            at += 1;
        }
        if self.empty_run > 0 {
            self.empty_run -= 1;
            if refines {
                self.refine(block, at, u8::MAX)?;
            }
        }
        Ok(())
    }

    /// Passes so many `zeros` from `start` on, and returns the place of the next. Each coefficient
    /// on the way that is not zero takes one more bit of its magnitude.
    fn refine(&mut self, block: &mut Coefficients, start: usize, mut zeros: u8) -> Result<usize> {
        let Selection { last, shift, .. } = self.selection;
        for (at, value) in block[..=last].iter_mut().enumerate().skip(start) {
            if *value != 0 {
                let bit = (self.bits.take(1)? as i16) << shift;
                *value = value.wrapping_add(value.signum() * bit);
            } else if zeros == 0 {
                return Ok(at);
            } else {
                zeros -= 1;
            }
        }
        Ok(last + 1)
    }
}
