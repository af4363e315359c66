//! Long lists, of numbers in an element's text or of small elements, parsed on all cores.

use rayon::prelude::*;

use super::XmlElement;
use super::tokens::{Tag, Token, Tokens};
use super::tree::has_only_tags;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::concatenate;
use crate::formats::readers::meshes::number::parse_number;
use crate::formats::readers::meshes::words::quote;

/// About how many bytes one task parses.
const PIECE: usize = 1 << 18;

/// The items in a piece of text, or an error and the text that starts at its place.
type ParsedPiece<'a, T> = Result<Vec<T>, (Error, &'a str)>;

impl<'a> XmlElement<'a> {
    /// Each word of the text, through `parse`.
    pub fn words<T: Copy + Send>(self, parse: impl Fn(&str) -> Result<T> + Sync) -> Result<Vec<T>> {
        let text = self.text();
        self.join(cut(&text, |byte| byte.is_ascii_whitespace()), |piece| {
            let words = piece.split_ascii_whitespace();
            words.map(|word| parse(word).map_err(|error| (error, word))).collect()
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
        self.join(cut(text, |byte| can_cut && byte == b'<'), |text| {
            let (mut tokens, mut records) = (Tokens { text, at: 0 }, Vec::new());
            loop {
                let here = &text[tokens.at..];
                match tokens.read().map_err(|error| (error, here))? {
                    Some(Token::Open(tag, _)) if tag.name() == name => {
                        records.push(parse(tag).map_err(|error| (error, here))?);
                    }
                    Some(_) => {}
                    None => return Ok(records),
                }
            }
        })
    }

    /// Parses the pieces in parallel. Of several errors, the first in the file is reported.
    fn join<'t, T: Copy + Send>(
        self,
        pieces: Vec<&'t str>,
        parse: impl Fn(&'t str) -> ParsedPiece<'t, T> + Sync,
    ) -> Result<Vec<T>> {
        let lists = match pieces[..] {
            [piece] => parse(piece),
            _ => {
                let lists: Vec<_> = pieces.into_par_iter().map(&parse).collect();
                lists.into_iter().collect::<Result<_, _>>().map(concatenate)
            }
        };
        lists.map_err(|(error, place)| {
            // Text that had entities or comments in it is a copy, which lies outside the file's.
            match place.as_ptr().addr().checked_sub(self.file.text.as_ptr().addr()) {
                Some(offset) if offset < self.file.text.len() => self.file.locate(error, offset),
                _ => self.blame(error),
            }
        })
    }
}

/// Cuts text into pieces, each of which but the first starts with an ASCII byte that `is_start`.
fn cut(mut text: &str, is_start: impl Fn(u8) -> bool) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(extra) = text.bytes().skip(PIECE).position(&is_start) {
        let (piece, rest) = text.split_at(PIECE + extra);
        pieces.push(piece);
        text = rest;
    }
    pieces.push(text);
    pieces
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
