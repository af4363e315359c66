//! Errors and warnings about a place in a text.

use std::borrow::Cow;
use std::cell::Cell;

use crate::error::Error;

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
pub(in crate::formats) struct Locator<'a> {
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

/// A word from a file, cut to a length that a message can hold.
pub(in crate::formats) fn quote(word: &str) -> String {
    match word.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("\"{}...\"", &word[..end]),
        None => format!("\"{word}\""),
    }
}
