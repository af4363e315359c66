//! The body of a text PLY file, rewritten as a little-endian one so that one reader serves both.

use std::ops::Range;

use super::colors::PACKED;
use super::header::{Element, NumberType, PlyHeader, PlyProperty};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::lapses::{Lapse, Lapses};
use crate::formats::readers::meshes::truncated;
use crate::formats::readers::meshes::words::{self, Fault, TextCursor, TextResult, quote};
use crate::parallel;

/// The binary body in pieces, with `header` changed to describe it.
pub(super) fn to_binary(
    text: &str,
    header: &mut PlyHeader,
    warn: impl Fn(Error),
) -> Result<Vec<Vec<u8>>> {
    header.elements.retain(|element| !element.properties.is_empty());
    header.elements.iter_mut().flat_map(|element| &mut element.properties).for_each(widen);
    let body = read_body(text, header).or_else(|fault| {
        // Scripts often declare colours as `uchar`, and then print floats.
        let properties = header.elements.iter_mut().flat_map(|element| &mut element.properties);
        properties.filter(|p| is_channel(p)).for_each(|property| property.scalar = NumberType::F32);
        let Ok(body) = read_body(text, header) else { return Err(fault.locate(text)) };
        let message = "a colour does not fit its declared type, so colours are read as floats";
        warn(Fault(Error::invalid(message), fault.1).locate(text));
        Ok(body)
    })?;
    body.lapses.warnings(text).for_each(&warn);
    if body.has_spare_lines {
        warn(Error::invalid("the file has more lines than its header declares"));
    }
    Ok(body.pieces)
}

/// The records of a text file in binary form, and what was wrong with the text.
struct BinaryBody {
    pieces: Vec<Vec<u8>>,
    lapses: Lapses,
    has_spare_lines: bool,
}

/// Nearly every file has one record on each line, but the format does not ask for that.
fn read_body(text: &str, header: &PlyHeader) -> TextResult<BinaryBody> {
    match by_lines(text, header) {
        Ok(body) if body.lapses.first(Lapse::SpareValues).is_none() => Ok(body),
        doubtful => by_words(text, header).map_or(doubtful, Ok),
    }
}

fn is_channel(property: &PlyProperty) -> bool {
    let name = property.name.trim_start_matches("diffuse_");
    matches!(name, "r" | "g" | "b" | "red" | "green" | "blue" | "alpha")
}

/// Picks a type that holds whatever the text may have: a `float` position may have 12 digits.
fn widen(property: &mut PlyProperty) {
    // Indices must be whole, and a colour's type says what white is.
    let name = property.name.as_str();
    let needs_its_type = name.starts_with("vertex") || is_channel(property);
    property.length = property.length.map(|_| NumberType::U32);
    property.scalar = match property.scalar {
        _ if matches!(name, "x" | "y" | "z") => NumberType::F64,
        scalar if PACKED.contains(&name) && scalar.size() >= 4 => NumberType::F64,
        NumberType::F64 => NumberType::F32,
        _ if !needs_its_type => NumberType::F32,
        NumberType::I64 | NumberType::U64 => NumberType::F64,
        scalar => scalar,
    };
}

fn by_lines(text: &str, header: &PlyHeader) -> TextResult<BinaryBody> {
    let ((parts, lines), ends) = (words::numbered_pieces(text, header.end), record_ends(header));
    let records = ends.last().copied().unwrap_or(0);
    if lines < records {
        let element = &header.elements[ends.partition_point(|&end| end <= lines)];
        let (count, name) = (element.count, quote(&element.name));
        let error = truncated(format!("it ends before the last of its {count} of {name}"));
        return Err(Fault(error, text.trim_end().len()));
    }
    let convert = |(part, mut record): (Range<usize>, usize)| {
        let mut writer =
            Writer { words: TextCursor::new(text, part), bytes: Vec::new(), wraps: false };
        while record < records && writer.words.skip_comment_lines() {
            writer.line(&header.elements[ends.partition_point(|&end| end <= record)])?;
            record += 1;
        }
        writer.words.skip_comment_lines();
        writer.bytes.shrink_to_fit();
        Ok((writer.bytes, writer.words.lapses))
    };
    let pieces = parallel::map(parts, convert);
    let (pieces, lapses): (_, Vec<_>) = pieces.into_iter().collect::<TextResult<_>>()?;
    let (lapses, has_spare_lines) = (Lapses::of_all(lapses), lines > records);
    // With both faults, it is likely that one element's lines have been read as another's.
    if let Some(offset) = lapses.first(Lapse::SpareValues).filter(|_| has_spare_lines) {
        let message =
            "the file has more lines, and this line more values, than the header declares";
        return Err(Fault(Error::invalid(message), offset));
    }
    Ok(BinaryBody { pieces, lapses, has_spare_lines })
}

/// The body, if the text has just the numbers that the header declares, on whatever lines.
fn by_words(text: &str, header: &PlyHeader) -> Option<BinaryBody> {
    // Each record takes a digit and a space at the least.
    if record_ends(header).last().is_some_and(|&records| records > text.len() / 2) {
        return None;
    }
    let words = TextCursor::new(text, header.end..text.len());
    let mut writer = Writer { words, bytes: Vec::new(), wraps: true };
    for element in &header.elements {
        (0..element.count).try_for_each(|_| writer.record(element)).ok()?;
    }
    let is_exact = !writer.words.skip_comment_lines();
    let (pieces, lapses) = (vec![writer.bytes], writer.words.lapses);
    is_exact.then_some(BinaryBody { pieces, lapses, has_spare_lines: false })
}

/// For each element, how many records there are up to its last.
fn record_ends(header: &PlyHeader) -> Vec<usize> {
    let add = |sum: &mut usize, element: &Element| {
        *sum = sum.saturating_add(element.count);
        Some(*sum)
    };
    header.elements.iter().scan(0, add).collect()
}

struct Writer<'a> {
    words: TextCursor<'a>,
    bytes: Vec<u8>,
    /// Whether a record may go on past the end of its line.
    wraps: bool,
}

impl Writer<'_> {
    fn line(&mut self, element: &Element) -> TextResult<()> {
        self.record(element)?;
        if self.words.has_value() {
            self.words.lapses.note(Lapse::SpareValues, self.words.offset());
        }
        self.words.next_line();
        Ok(())
    }

    fn record(&mut self, element: &Element) -> TextResult<()> {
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

    /// Converts one number. Returns its value if `scalar` is an integer type, and otherwise 0.
    #[inline]
    fn value(&mut self, scalar: NumberType) -> TextResult<i64> {
        if self.wraps {
            self.words.skip_comment_lines();
        }
        match scalar {
            NumberType::F32 => self.bytes.extend((self.words.number()? as f32).to_le_bytes()),
            NumberType::F64 => self.bytes.extend(self.words.number()?.to_le_bytes()),
            _ => return self.whole(scalar),
        }
        Ok(0)
    }

    #[inline]
    fn whole(&mut self, scalar: NumberType) -> TextResult<i64> {
        self.words.has_more();
        let start = self.words.offset();
        let mut value = self.words.integer().filter(|_| self.words.at_word_end());
        if value.is_none() {
            // NumPy's usual spelling of 3 is 3.000e+00.
            self.words.seek(start);
            value = Some(self.words.number()?).filter(|n| n.fract() == 0.0).map(|n| n as i64);
        }
        let span = 1_i64 << (8 * scalar.size());
        let is_signed = matches!(scalar, NumberType::I8 | NumberType::I16 | NumberType::I32);
        let range = if is_signed { -span / 2..span / 2 } else { 0..span };
        let Some(value) = value.filter(|value| range.contains(value)) else {
            let wanted = format!("a whole number from {} to {}", range.start, range.end - 1);
            return Err(self.words.expected(&wanted, start));
        };
        // Copying four bytes and dropping some is much quicker than a copy of variable length.
        self.bytes.extend((value as u32).to_le_bytes());
        self.bytes.truncate(self.bytes.len() - 4 + scalar.size());
        Ok(value)
    }
}
