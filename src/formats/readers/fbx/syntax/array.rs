//! An array of numbers as the file stores it. It is unpacked only if it is needed, by the thread
//! that needs it.

use crate::error::{Error, Result};
use crate::formats::readers::meshes::concatenate;
use crate::formats::readers::meshes::number::parse_number;
use crate::formats::readers::meshes::words::{cut, quote};
use crate::parallel;

/// A type that an array can be unpacked to. What does not fit is rounded, or saturates.
pub(in crate::formats::readers::fbx) trait ArrayNumber:
    Copy + Send
{
    fn from_f64(number: f64) -> Self;
}

impl ArrayNumber for f64 {
    fn from_f64(number: f64) -> Self {
        number
    }
}

impl ArrayNumber for f32 {
    fn from_f64(number: f64) -> Self {
        number as f32
    }
}

impl ArrayNumber for i32 {
    fn from_f64(number: f64) -> Self {
        number as i32
    }
}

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
    pub(super) fn unpack<T: ArrayNumber>(self) -> Result<Vec<T>> {
        let (bytes, count, kind, is_deflated, swap) = match self {
            Self::Text(text) => {
                return parallel::try_map(cut(text, |&byte| byte == b','), parse).map(concatenate);
            }
            Self::Binary { bytes, count, kind, is_deflated, is_big_endian } => {
                (bytes, count, kind, is_deflated, is_big_endian)
            }
        };
        let inflated =
            is_deflated.then(|| inflate(bytes, count as usize * width(kind))).transpose()?;
        let bytes = inflated.as_deref().unwrap_or(bytes);
        Ok(match kind {
            b'd' => each(bytes, swap, |word| T::from_f64(f64::from_le_bytes(word))),
            b'l' => each(bytes, swap, |word| T::from_f64(i64::from_le_bytes(word) as f64)),
            b'f' => each(bytes, swap, |word| T::from_f64(f32::from_le_bytes(word).into())),
            b'i' => each(bytes, swap, |word| T::from_f64(i32::from_le_bytes(word).into())),
            _ => each(bytes, swap, |[byte]| T::from_f64(byte.into())),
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

fn parse<T: ArrayNumber>(mut text: &str) -> Result<Vec<T>> {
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
        numbers.push(T::from_f64(number));
        text = &text[end..];
    }
    Ok(numbers)
}
