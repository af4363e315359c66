//! An array of numbers as the file stores it. It is unpacked only if it is needed, by the thread
//! that needs it.

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::formats::readers::meshes::concatenate;
use crate::formats::readers::meshes::number::parse_number;
use crate::formats::readers::meshes::words::quote;

/// The bytes of text that one task parses.
const PIECE: usize = if cfg!(fuzzing) { 64 } else { 1 << 18 };

#[derive(Clone, Copy)]
pub(in crate::formats::readers::fbx) enum PackedArray<'a> {
    /// Numbers with commas between.
    Text(&'a str),
    Binary {
        bytes: &'a [u8],
        count: u32,
        kind: u8,
        is_deflated: bool,
        is_big_endian: bool,
    },
}

/// The bytes in one number of an array with this type code.
pub(super) fn width(kind: u8) -> usize {
    match kind {
        b'd' | b'l' => 8,
        b'f' | b'i' => 4,
        _ => 1,
    }
}

impl PackedArray<'_> {
    pub(super) fn unpack<T: Copy + Send>(
        self,
        convert: impl Fn(f64) -> T + Sync,
    ) -> Result<Vec<T>> {
        let (bytes, count, kind, is_deflated, swap) = match self {
            Self::Text(text) => return parse(text, convert),
            Self::Binary { bytes, count, kind, is_deflated, is_big_endian } => {
                (bytes, count, kind, is_deflated, is_big_endian)
            }
        };
        let inflated =
            is_deflated.then(|| inflate(bytes, count as usize * width(kind))).transpose()?;
        let bytes = inflated.as_deref().unwrap_or(bytes);
        Ok(match kind {
            b'd' => each(bytes, swap, |word| convert(f64::from_le_bytes(word))),
            b'l' => each(bytes, swap, |word| convert(i64::from_le_bytes(word) as f64)),
            b'f' => each(bytes, swap, |word| convert(f32::from_le_bytes(word).into())),
            b'i' => each(bytes, swap, |word| convert(i32::from_le_bytes(word).into())),
            _ => each(bytes, swap, |[byte]| convert(byte.into())),
        })
    }
}

fn each<const N: usize, T>(bytes: &[u8], swap: bool, read: impl Fn([u8; N]) -> T) -> Vec<T> {
    let in_order = |mut word: [u8; N]| {
        if swap {
            word.reverse();
        }
        read(word)
    };
    bytes.as_chunks().0.iter().copied().map(in_order).collect()
}

fn inflate(packed: &[u8], length: usize) -> Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    let (written, status) = zlib_rs::decompress_slice(&mut bytes, packed, Default::default());
    if length > 0 && (status != zlib_rs::ReturnCode::Ok || written.len() != length) {
        return Err(Error::invalid("the compressed array is damaged"));
    }
    Ok(bytes)
}

fn parse<T: Copy + Send>(mut text: &str, convert: impl Fn(f64) -> T + Sync) -> Result<Vec<T>> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let comma = text.as_bytes().get(PIECE..).and_then(|rest| memchr::memchr(b',', rest));
        let piece;
        (piece, text) = text.split_at(comma.map_or(text.len(), |comma| PIECE + comma));
        pieces.push(piece);
    }
    let parsed: Vec<_> = pieces.into_par_iter().map(|piece| parse_piece(piece, &convert)).collect();
    Ok(concatenate(parsed.into_iter().collect::<Result<_>>()?))
}

fn parse_piece<T>(mut text: &str, convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
    let is_gap = |byte: &u8| *byte == b',' || byte.is_ascii_whitespace();
    let mut numbers = Vec::new();
    while let Some(start) = text.bytes().position(|byte| !is_gap(&byte)) {
        text = &text[start..];
        let (number, end) = match fast_float2::parse_partial(text) {
            Ok((number, end)) if text.as_bytes().get(end).is_none_or(is_gap) => (number, end),
            _ => {
                let word = &text[..text.bytes().take_while(|byte| !is_gap(byte)).count()];
                let bad = || Error::invalid(format!("expected a number, found {}", quote(word)));
                (parse_number(word).ok_or_else(bad)?, word.len())
            }
        };
        numbers.push(convert(number));
        text = &text[end..];
    }
    Ok(numbers)
}
