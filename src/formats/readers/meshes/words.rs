//! Lines of words and numbers, read in pieces so that each core can take some.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use super::lapses::{Lapse, Lapses};
use super::number::{before_missing_space, parse_number};
use super::truncated;
use crate::error::Error;

/// The size of a piece in bytes. It is tiny for fuzzers, so that their small files are cut too.
const PIECE: usize = if cfg!(fuzzing) { 64 } else { 1 << 18 };
/// How much of a word is quoted in a message.
const QUOTED: usize = 40;
/// How many warnings about one text get a line and a column.
const LOCATED: usize = 100;

/// An error, and the offset in the text that it is about.
///
/// Finding the line means counting from the top, so that is left for the one fault that is shown.
#[derive(Debug)]
pub(in crate::formats) struct Fault(pub Error, pub usize);

pub(in crate::formats) type TextResult<T> = Result<T, Fault>;

impl Fault {
    pub fn locate(self, text: &str) -> Error {
        self.0.at_offset(text.as_bytes(), self.1)
    }
}

/// Adds a line and a column to the first few warnings about one text. Each takes a scan of the
/// text, and there may be a great many.
pub(super) struct Locator<'a> {
    text: Cow<'a, str>,
    left: Cell<usize>,
}

impl<'a> Locator<'a> {
    pub fn new(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), left: Cell::new(LOCATED) }
    }

    pub fn locate(&self, error: Error, offset: usize) -> Error {
        match self.left.replace(self.left.get().saturating_sub(1)) {
            0 => error,
            _ => error.at_offset(self.text.as_bytes(), offset),
        }
    }
}

/// Cuts `text` from `start` on into pieces, each ending with a line that `may_end` one.
pub(in crate::formats) fn pieces(
    text: &str,
    start: usize,
    may_end: fn(&[u8]) -> bool,
) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let line_end = |at: usize| {
        let rest = bytes.get(at..).unwrap_or_default();
        memchr::memchr(b'\n', rest).map_or(bytes.len(), |length| at + length + 1)
    };
    let (mut pieces, mut start) = (Vec::new(), start);
    while start < bytes.len() {
        let mut end = line_end(start + PIECE);
        while end < bytes.len() {
            let line = end..line_end(end);
            end = line.end;
            if may_end(&bytes[line]) {
                break;
            }
        }
        pieces.push(start..end);
        start = end;
    }
    pieces
}

/// A cursor over part of a text. It leaves its line only in the methods named after lines.
#[derive(Clone)]
pub(in crate::formats) struct TextCursor<'a> {
    /// From the top of the file to the end of the part.
    text: &'a str,
    at: usize,
    /// The departures from the format that it has read past.
    pub lapses: Lapses,
}

impl<'a> TextCursor<'a> {
    pub fn new(text: &'a str, part: Range<usize>) -> Self {
        Self { text: &text[..part.end], at: part.start, lapses: Lapses::default() }
    }

    /// The offset of what comes next.
    pub fn offset(&self) -> usize {
        self.at
    }

    /// Moves to an offset, which must be at the start of a character.
    pub fn seek(&mut self, offset: usize) {
        self.at = offset;
    }

    /// Whether nothing at all is left, not even a line's end.
    pub fn is_exhausted(&self) -> bool {
        self.at == self.text.len()
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The next byte, or a line's end if there is none.
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(b'\n')
    }

    /// Steps over `byte` if it comes next.
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    /// Skips spaces, and tells whether the line has more than a comment left.
    #[inline]
    pub fn has_more(&mut self) -> bool {
        loop {
            match self.peek() {
                b' ' | b'\t' | b'\r' | b'\x0c' => self.at += 1,
                // A no-break space from a web page, or the byte-order mark of an appended file.
                0xc2 if self.rest().starts_with("\u{a0}".as_bytes()) => self.at += 2,
                0xef if self.rest().starts_with("\u{feff}".as_bytes()) => self.at += 3,
                byte => return !matches!(byte, b'\n' | b'#'),
            }
        }
    }

    /// As [`Self::has_more`], but a comment in another language's style ends the line too.
    #[inline]
    pub fn has_value(&mut self) -> bool {
        self.has_more() && (self.peek().is_ascii_digit() || !self.at_foreign_comment())
    }

    fn at_foreign_comment(&mut self) -> bool {
        let is_comment = match self.rest() {
            [b';' | b'%' | b'!', ..] | [b'/', b'/' | b'*', ..] => true,
            rest @ [b'c' | b'o', ..] => {
                rest.starts_with(b"comment") || rest.starts_with(b"obj_info")
            }
            _ => false,
        };
        if is_comment {
            self.lapses.note(Lapse::Comment, self.at);
        }
        is_comment
    }

    #[inline]
    pub fn at_word_end(&self) -> bool {
        match self.peek() {
            b' ' | b'\t' | b'\r' | b'\n' | b'\x0c' => true,
            byte => byte == 0xc2 && self.rest().starts_with("\u{a0}".as_bytes()),
        }
    }

    #[inline]
    pub fn next_line(&mut self) {
        let rest = self.rest();
        self.at += match rest {
            [b'\n', ..] => 1,
            _ => memchr::memchr(b'\n', rest).map_or(rest.len(), |length| length + 1),
        };
    }

    /// Moves to the next word, on whichever line, and tells whether there is one.
    #[inline]
    pub fn skip_blank_lines(&mut self) -> bool {
        while !self.has_more() {
            if self.is_exhausted() {
                return false;
            }
            self.next_line();
        }
        true
    }

    /// As [`Self::skip_blank_lines`], but passes over comments in other languages' styles too.
    #[inline]
    pub fn skip_comment_lines(&mut self) -> bool {
        while self.skip_blank_lines() {
            if self.has_value() {
                return true;
            }
            self.next_line();
        }
        false
    }

    /// The next word, which is empty at the end of the line.
    #[inline]
    pub fn word(&mut self) -> &'a str {
        if !self.has_more() {
            return "";
        }
        let start = self.at;
        while !self.at_word_end() {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    /// The next word; or only its start, if that is one of `keywords` with a number stuck to it.
    #[inline]
    pub fn keyword(&mut self, keywords: &[&str]) -> &'a str {
        let word = self.word();
        if word.as_bytes().last().is_none_or(u8::is_ascii_alphabetic) {
            return word;
        }
        let length = word.find(|c| matches!(c, '0'..='9' | '-' | '+' | '.')).unwrap_or(0);
        if !keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(&word[..length])) {
            return word;
        }
        self.at -= word.len() - length;
        self.lapses.note(Lapse::MissingSpace, self.at);
        &word[..length]
    }

    /// Steps over any numbers that come next on the line, and notes that they are spare.
    #[inline]
    pub fn skip_spare_numbers(&mut self) {
        while self.has_more() && matches!(self.peek(), b'0'..=b'9' | b'-' | b'+' | b'.') {
            self.lapses.note(Lapse::SpareValues, self.at);
            self.word();
        }
    }

    /// The rest of the line as one name. `#` is no comment here: 3ds Max writes `Material #25`.
    pub fn name(&mut self) -> &'a str {
        self.name_up_to(self.at + memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len()))
    }

    /// What lies before the offset `end`, as one name.
    pub fn name_up_to(&mut self, end: usize) -> &'a str {
        self.text[std::mem::replace(&mut self.at, end)..end].trim()
    }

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

    /// The fault that the word at `offset` is not `wanted`.
    #[cold]
    pub fn expected(&self, wanted: &str, offset: usize) -> Fault {
        let mut rest = Self { at: offset, ..*self };
        let word = rest.word();
        let error = if rest.is_exhausted() {
            truncated(format!("it ends where {wanted} should be"))
        } else if word.is_empty() {
            Error::invalid(format!("expected {wanted}, but the line ends"))
        } else {
            Error::invalid(format!("expected {wanted}, found {}", quote(word)))
        };
        if word.contains(',') {
            return Fault(error.with_help("put spaces between numbers, and no commas"), offset);
        }
        Fault(error, offset)
    }
}

/// A word from a file, cut to a length that a message can hold.
pub(in crate::formats) fn quote(word: &str) -> String {
    match word.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("\"{}...\"", &word[..end]),
        None => format!("\"{word}\""),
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
