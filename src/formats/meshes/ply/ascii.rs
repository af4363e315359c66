//! The body of a text PLY file, rewritten as a little-endian one so that one reader serves both.

use std::ops::Range;

use rayon::prelude::*;

use super::header::{Element, Header, Property, Scalar};
use crate::error::{Error, Result};
use crate::formats::meshes::truncated;
use crate::formats::meshes::words::{self, Fault, Parsed, Words, quote};

/// The body in pieces, with `header` changed to describe it. Also whether text is left after it.
pub(super) fn to_binary(text: &str, header: &mut Header) -> Result<(Vec<Vec<u8>>, bool)> {
    header.elements.retain(|element| !element.properties.is_empty());
    header.elements.iter_mut().flat_map(|element| &mut element.properties).for_each(widen);
    by_lines(text, header).or_else(|fault| {
        // Nearly every file has a record on each line, but the format does not ask for that.
        let body = by_words(text, header).ok_or_else(|| fault.locate(text))?;
        Ok((vec![body], false))
    })
}

/// Text holds what it holds, whatever type is declared: a `float` position may have 12 digits.
fn widen(property: &mut Property) {
    // Indices must be whole, and a colour's type says what white is.
    let name = property.name.trim_start_matches("diffuse_");
    let needs_its_type = name.starts_with("vertex")
        || matches!(name, "r" | "g" | "b" | "red" | "green" | "blue" | "alpha");
    property.length = property.length.map(|_| Scalar::U32);
    property.scalar = match property.scalar {
        _ if matches!(property.name.as_str(), "x" | "y" | "z") => Scalar::F64,
        Scalar::F64 => Scalar::F32,
        _ if !needs_its_type => Scalar::F32,
        Scalar::I64 | Scalar::U64 => Scalar::F64,
        scalar => scalar,
    };
}

fn by_lines(text: &str, header: &Header) -> Parsed<(Vec<Vec<u8>>, bool)> {
    let parts = words::pieces(text, header.end, |_| true);
    let counts: Vec<usize> = parts.par_iter().map(|part| count_lines(text, part.clone())).collect();
    let (starts, ends) = (running_sum(&counts), record_ends(header));
    let (lines, records) = (counts.iter().sum::<usize>(), ends.last().copied().unwrap_or(0));
    if lines < records {
        let element = &header.elements[ends.partition_point(|&end| end <= lines)];
        let (count, name) = (element.count, quote(&element.name));
        let error = truncated(format!("it ends before the last of its {count} of {name}"));
        return Err(Fault(error, text.trim_end().len()));
    }
    let convert = |(part, mut record): (Range<usize>, usize)| {
        let mut writer = Writer { words: Words::new(text, part), bytes: Vec::new(), wraps: false };
        while record < records && writer.words.skip_blank_lines() {
            writer.line(&header.elements[ends.partition_point(|&end| end <= record)])?;
            record += 1;
        }
        writer.bytes.shrink_to_fit();
        Ok(writer.bytes)
    };
    let pieces: Vec<_> = parts.into_par_iter().zip(starts).map(convert).collect();
    Ok((pieces.into_iter().collect::<Parsed<_>>()?, lines > records))
}

/// The body, if the text has just the numbers that the header declares, on whatever lines.
fn by_words(text: &str, header: &Header) -> Option<Vec<u8>> {
    // Each record takes a digit and a space at the least.
    if record_ends(header).last().is_some_and(|&records| records > text.len() / 2) {
        return None;
    }
    let words = Words::new(text, header.end..text.len());
    let mut writer = Writer { words, bytes: Vec::new(), wraps: true };
    for element in &header.elements {
        (0..element.count).try_for_each(|_| writer.record(element)).ok()?;
    }
    (!writer.words.skip_blank_lines()).then_some(writer.bytes)
}

/// For each element, how many records there are up to its last.
fn record_ends(header: &Header) -> Vec<usize> {
    let add = |sum: &mut usize, element: &Element| {
        *sum = sum.saturating_add(element.count);
        Some(*sum)
    };
    header.elements.iter().scan(0, add).collect()
}

/// For each count, the sum of those before it.
fn running_sum(counts: &[usize]) -> Vec<usize> {
    counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect()
}

fn count_lines(text: &str, part: Range<usize>) -> usize {
    let (mut words, mut count) = (Words::new(text, part), 0);
    while words.skip_blank_lines() {
        words.next_line();
        count += 1;
    }
    count
}

struct Writer<'a> {
    words: Words<'a>,
    bytes: Vec<u8>,
    /// Whether a record may go on past the end of its line.
    wraps: bool,
}

impl Writer<'_> {
    fn line(&mut self, element: &Element) -> Parsed<()> {
        self.record(element)?;
        if self.words.has_more() {
            let message = format!("this {} has more values than the header declares", element.name);
            return Err(Fault(Error::invalid(message), self.words.offset()));
        }
        Ok(())
    }

    fn record(&mut self, element: &Element) -> Parsed<()> {
        for property in &element.properties {
            match property.length {
                None => self.value(property.scalar).map(drop)?,
                // A header edited by hand may be left with a list that no vertex has.
                Some(_) if !self.wraps && element.name == "vertex" && !self.words.has_more() => {
                    self.bytes.extend([0; 4]);
                }
                Some(length) => {
                    for _ in 0..self.value(length)? {
                        self.value(property.scalar)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Converts one number, and gives it too if it is whole.
    #[inline]
    fn value(&mut self, scalar: Scalar) -> Parsed<i64> {
        if self.wraps {
            self.words.skip_blank_lines();
        }
        match scalar {
            Scalar::F32 => self.bytes.extend((self.words.number()? as f32).to_le_bytes()),
            Scalar::F64 => self.bytes.extend(self.words.number()?.to_le_bytes()),
            _ => return self.whole(scalar),
        }
        Ok(0)
    }

    #[inline]
    fn whole(&mut self, scalar: Scalar) -> Parsed<i64> {
        self.words.has_more();
        let start = self.words.clone();
        let mut value = self.words.integer().filter(|_| self.words.at_word_end());
        if value.is_none() {
            // NumPy's usual spelling of 3 is 3.000e+00.
            self.words = start.clone();
            value = Some(self.words.number()?).filter(|n| n.fract() == 0.0).map(|n| n as i64);
        }
        let span = 1_i64 << (8 * scalar.size());
        let is_signed = matches!(scalar, Scalar::I8 | Scalar::I16 | Scalar::I32);
        let range = if is_signed { -span / 2..span / 2 } else { 0..span };
        let Some(value) = value.filter(|value| range.contains(value)) else {
            let wanted = format!("a whole number from {} to {}", range.start, range.end - 1);
            return Err(start.expected(&wanted, start.offset()));
        };
        // A copy of a fixed size is much the quicker.
        self.bytes.extend((value as u32).to_le_bytes());
        self.bytes.truncate(self.bytes.len() - 4 + scalar.size());
        Ok(value)
    }
}
