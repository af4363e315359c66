//! Reading numbers at a cursor.

use super::{Fault, TextCursor, TextResult, quote};
use crate::error::Error;
use crate::formats::readers::meshes::lapses::Lapse;
use crate::formats::readers::meshes::number::{before_missing_space, parse_number};

impl TextCursor<'_> {
    /// The next word as a number.
    #[inline]
    pub fn number(&mut self) -> TextResult<f64> {
        self.has_more();
        let start = self.at;
        if let Ok((number, length)) = fast_float2::parse_partial(self.rest()) {
            self.at += length;
            if self.at_word_end() {
                return Ok(number);
            }
        }
        self.at = start;
        self.unusual_number()
    }

    #[cold]
    fn unusual_number(&mut self) -> TextResult<f64> {
        let start = self.at;
        let word = self.word();
        if let Some((number, length)) = before_missing_space(word) {
            self.at = start + length;
            self.lapses.note(Lapse::MissingSpace, self.at);
            return Ok(number);
        }
        let number = parse_number(word).ok_or_else(|| self.expected("a number", start))?;
        let may_part_thousands = word.split_once(',').is_some_and(|(_, digits)| digits.len() == 3);
        if may_part_thousands && self.has_decimal_point_beside(start) {
            let message = format!("{} has a comma, on a line with a decimal point", quote(word));
            let help = "write numbers with one kind of decimal mark, and nothing between thousands";
            return Err(Fault(Error::invalid(message).with_help(help), start));
        }
        Ok(number)
    }

    /// Whether a number near `offset`, on the same line, has a decimal point.
    fn has_decimal_point_beside(&self, offset: usize) -> bool {
        /// How many bytes are searched each way. With no bound, one long line takes quadratic time.
        const REACH: usize = 64;
        let (before, after) = self.text.as_bytes().split_at(offset);
        let is_on_line = |byte: &&u8| !matches!(byte, b'\n' | b'#');
        let before = before.iter().rev().take(REACH).take_while(is_on_line);
        before.chain(after.iter().take(REACH).take_while(is_on_line)).any(|&byte| byte == b'.')
    }

    /// The next `N` numbers.
    #[inline]
    pub fn numbers<const N: usize>(&mut self) -> TextResult<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    /// The whole number that starts right here, if there is one. One too large saturates.
    #[inline]
    pub fn integer(&mut self) -> Option<i64> {
        let is_negative = self.eat(b'-');
        if !is_negative {
            self.eat(b'+');
        }
        let (start, mut value) = (self.at, 0_i64);
        while let digit @ b'0'..=b'9' = self.peek() {
            value = value.min(i64::MAX / 16) * 10 + i64::from(digit - b'0');
            self.at += 1;
        }
        let has_digits = self.at > start;
        // NumPy writes 3 as 3.0 when it shares an array with floats.
        if self.eat(b'.') {
            while self.eat(b'0') {}
        }
        has_digits.then_some(if is_negative { -value } else { value })
    }

    /// Steps over any numbers that come next on the line, and notes that they are spare.
    #[inline]
    pub fn skip_spare_numbers(&mut self) {
        while self.has_more() && matches!(self.peek(), b'0'..=b'9' | b'-' | b'+' | b'.') {
            self.lapses.note(Lapse::SpareValues, self.at);
            self.word();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_in_every_spelling() {
        let text = "1e+003 .5\t-2. +3 1,25 -1,5E-1 2D2 4, 7#seven";
        let numbers = TextCursor::new(text, 0..text.len()).numbers().unwrap();
        assert_eq!(numbers, [1000.0, 0.5, -2.0, 3.0, 1.25, -0.15, 200.0, 4.0, 7.0]);
        for word in ["nan", "-inf", "1.#INF", "-1.#IND00", "1,#QNAN", "-nan(ind)"] {
            assert!(!parse_number(word).unwrap().is_finite(), "{word}");
        }
    }
}
