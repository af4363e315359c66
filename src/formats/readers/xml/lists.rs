//! Long lists, of numbers in an element's text or of small elements, parsed on all cores.

use super::XmlElement;
use super::tokens::{Tag, Token, Tokens};
use super::tree::has_only_tags;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::concatenate;
use crate::formats::readers::meshes::number::parse_number;
use crate::formats::readers::meshes::words::{cut, quote};
use crate::parallel;

/// An error, and the text that starts at its place.
type PieceFault<'a> = (Error, &'a str);

impl<'a> XmlElement<'a> {
    /// Each word of the text, through `parse`.
    pub fn words<T: Copy + Send>(self, parse: impl Fn(&str) -> Result<T> + Sync) -> Result<Vec<T>> {
        let text = self.text();
        self.join(cut(&text, u8::is_ascii_whitespace), &|piece| {
            let mut values = Vec::new();
            for word in piece.split_ascii_whitespace() {
                values.push(parse(word).map_err(|error| (error, word))?);
            }
            Ok(values)
        })
    }

    /// The text as exactly `N` finite numbers.
    pub fn floats<const N: usize>(self) -> Result<[f64; N]> {
        let numbers = <[f64; N]>::try_from(self.words(parse_float)?).ok();
        numbers.filter(|numbers| numbers.iter().all(|number| number.is_finite())).ok_or_else(|| {
            self.invalid(format!("<{}> should hold {N} finite numbers", self.name()))
        })
    }

    /// Each tag called `name` inside the element, through `parse`.
    pub fn records<T: Copy + Send>(
        self,
        name: &str,
        parse: impl Fn(Tag<'a>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let text = &self.file.text[self.span().content.clone()];
        let can_cut = has_only_tags(text.as_bytes());
        let pieces = if can_cut { cut(text, |&byte| byte == b'<') } else { vec![text] };
        self.join(pieces, &|piece| {
            let mut records = Vec::new();
            for_each_tag(piece, name, &mut |tag| parse(tag).map(|record| records.push(record)))?;
            Ok(records)
        })
    }

    /// Parses the pieces in parallel. Of several errors, the first in the file is reported.
    fn join<'t, T: Copy + Send>(
        self,
        pieces: Vec<&'t str>,
        parse: &(dyn Fn(&'t str) -> Result<Vec<T>, PieceFault<'t>> + Sync),
    ) -> Result<Vec<T>> {
        let list = match pieces[..] {
            [piece] => parse(piece),
            _ => parallel::try_map(pieces, parse).map(concatenate),
        };
        list.map_err(|fault| self.locate(fault))
    }

    fn locate(self, (error, place): PieceFault) -> Error {
        // Text that had entities or comments in it is a copy, which lies outside the file's.
        match place.as_ptr().addr().checked_sub(self.file.text.as_ptr().addr()) {
            Some(offset) if offset < self.file.text.len() => self.file.locate(error, offset),
            _ => self.blame(error),
        }
    }
}

fn for_each_tag<'a>(
    text: &'a str,
    name: &str,
    visit: &mut dyn FnMut(Tag<'a>) -> Result<()>,
) -> Result<(), PieceFault<'a>> {
    let mut tokens = Tokens { text, at: 0 };
    loop {
        let here = &text[tokens.at..];
        match tokens.read().map_err(|error| (error, here))? {
            Some(Token::Open(tag, _)) if tag.name() == name => {
                visit(tag).map_err(|error| (error, here))?
            }
            Some(_) => {}
            None => return Ok(()),
        }
    }
}

#[inline]
pub(in crate::formats) fn parse_float(word: &str) -> Result<f64> {
    let number = fast_float2::parse(word).ok().or_else(|| parse_number(word.trim_ascii()));
    number.ok_or_else(|| Error::invalid(format!("{} is not a number", quote(word))))
}

/// A count, an index or an id.
#[inline]
pub(in crate::formats) fn parse_index(word: &str) -> Result<u32> {
    let index = word.trim_ascii().parse().ok().filter(|&index| index < u32::MAX);
    index.ok_or_else(|| Error::invalid(format!("{} is not a whole number from 0 up", quote(word))))
}
