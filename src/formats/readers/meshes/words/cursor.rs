//! Stepping through the words and the lines of a text.

use std::ops::Range;

use super::{Fault, quote};
use crate::error::Error;
use crate::formats::readers::meshes::lapses::{Lapse, Lapses};
use crate::formats::readers::meshes::truncated;

/// A cursor over part of a text. It leaves its line only in the methods named after lines.
#[derive(Clone)]
pub(in crate::formats) struct TextCursor<'a> {
    /// From the top of the file to the end of the part.
    pub(super) text: &'a str,
    pub(super) at: usize,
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

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The next byte, or a line's end if there is none.
    pub(super) fn peek(&self) -> u8 {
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

    /// The rest of the line as one name. `#` is no comment here: 3ds Max writes `Material #25`.
    pub fn name(&mut self) -> &'a str {
        self.name_up_to(self.at + memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len()))
    }

    /// What lies before the offset `end`, as one name.
    pub fn name_up_to(&mut self, end: usize) -> &'a str {
        self.text[std::mem::replace(&mut self.at, end)..end].trim()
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
