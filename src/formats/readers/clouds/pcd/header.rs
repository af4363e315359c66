//! The lines of a PCD file up to `DATA`.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::formats::files::{little_endian, text};
use crate::formats::readers::meshes::truncated;
use crate::formats::readers::meshes::words::{Fault, TextCursor, TextResult, quote};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PcdStorage {
    Text,
    Binary,
    Compressed,
}

/// Where a field's first value is, and how it is stored.
#[derive(Clone, Copy)]
pub(super) struct PcdField {
    /// The values before it in a point.
    pub column: usize,
    /// The bytes before it in a point.
    pub offset: usize,
    /// The bytes of all its values.
    pub length: usize,
    /// The bytes of one value: 1, 2, 4 or 8.
    size: usize,
    /// `F`, `I` or `U`, for a float or an integer that is signed or not.
    kind: u8,
}

impl PcdField {
    #[inline]
    pub fn bits(self, bytes: &[u8]) -> u64 {
        match (self.size, bytes.first_chunk()) {
            (4, Some(&word)) => u32::from_le_bytes(word).into(),
            _ => little_endian(&bytes[..self.size]),
        }
    }

    #[inline]
    pub fn value(self, bytes: &[u8]) -> f64 {
        let (bits, spare) = (self.bits(bytes), 64 - 8 * self.size);
        match (self.kind, self.size) {
            (b'F', 4) => f32::from_bits(bits as u32).into(),
            (b'F', _) => f64::from_bits(bits),
            (b'I', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        }
    }
}

pub(super) struct PcdHeader {
    pub storage: PcdStorage,
    pub points: usize,
    /// Whether the points are in rows, as a sensor took them.
    pub is_grid: bool,
    /// The values in a point.
    pub columns: usize,
    /// The bytes in a point.
    pub point_length: usize,
    pub position: [PcdField; 3],
    pub normal: Option<[PcdField; 3]>,
    pub color: Option<[PcdField; 3]>,
    /// One field that holds `0xRRGGBB`.
    pub packed_color: Option<PcdField>,
}

/// The offset and the other words of each line, by its keyword in upper case.
struct HeaderLines<'a>(BTreeMap<String, (usize, Vec<&'a str>)>);

impl PcdHeader {
    /// The header, and the offset at which a binary body starts.
    pub fn of_file(bytes: &[u8]) -> Result<(Self, usize)> {
        let is_last = |line: &[u8]| {
            line.trim_ascii_start().get(..4).is_some_and(|word| word.eq_ignore_ascii_case(b"DATA"))
        };
        let mut end = 0;
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            end += line.len();
            if is_last(line) {
                break;
            }
        }
        let text = text::decode(&bytes[..end]);
        Ok((Self::parse(&text).map_err(|fault| fault.locate(&text))?.0, end))
    }

    /// The header, and the offset of the line after it.
    pub fn parse(text: &str) -> TextResult<(Self, usize)> {
        let (lines, end) = HeaderLines::new(text)?;
        let storage = match lines.words("DATA").concat().to_ascii_lowercase().as_str() {
            "ascii" => PcdStorage::Text,
            "binary" => PcdStorage::Binary,
            "binary_compressed" => PcdStorage::Compressed,
            _ => return Err(lines.fault("DATA", "must be ascii, binary or binary_compressed")),
        };
        let number = |keyword| lines.number(keyword, 0);
        let height = number("HEIGHT")?.unwrap_or(1);
        let points =
            number("POINTS")?.or(number("WIDTH")?.map(|width| width.saturating_mul(height)));
        let (fields, columns, point_length) = lines.fields()?;
        let field = |name: &str| fields.get(name).copied();
        let triple = |[x, y, z]: [&str; 3]| Some([field(x)?, field(y)?, field(z)?]);
        let header = Self {
            storage,
            points: points.ok_or_else(|| lines.fault("POINTS", "is missing"))?,
            is_grid: height > 1,
            columns,
            point_length,
            position: triple(["x", "y", "z"])
                .ok_or_else(|| lines.fault("FIELDS", "must name x, y and z"))?,
            normal: triple(["normal_x", "normal_y", "normal_z"]).or(triple(["nx", "ny", "nz"])),
            color: triple(["r", "g", "b"]).or(triple(["red", "green", "blue"])),
            packed_color: field("rgb").or(field("rgba")),
        };
        Ok((header, end))
    }

    pub fn body_length(&self) -> usize {
        self.points.saturating_mul(self.point_length)
    }
}

impl<'a> HeaderLines<'a> {
    fn new(text: &'a str) -> TextResult<(Self, usize)> {
        const KEYWORDS: &str = "VERSION FIELDS SIZE TYPE COUNT WIDTH HEIGHT VIEWPOINT POINTS DATA";
        let (mut cursor, mut lines) = (TextCursor::new(text, 0..text.len()), BTreeMap::new());
        while !lines.contains_key("DATA") {
            if !cursor.skip_blank_lines() {
                return Err(Fault(truncated("its header has no DATA line"), text.len()));
            }
            let offset = cursor.offset();
            // Before version 0.7, FIELDS was called COLUMNS.
            let keyword = cursor.word().to_ascii_uppercase().replace("COLUMNS", "FIELDS");
            if !KEYWORDS.split(' ').any(|known| known == keyword) {
                return Err(cursor.expected("a keyword of PCD's header", offset));
            }
            let words = std::iter::from_fn(|| Some(cursor.word()).filter(|word| !word.is_empty()));
            lines.insert(keyword, (offset, words.collect()));
            cursor.next_line();
        }
        Ok((Self(lines), cursor.offset()))
    }

    fn words(&self, keyword: &str) -> &[&'a str] {
        self.0.get(keyword).map_or(&[], |line| &line.1)
    }

    fn fault(&self, keyword: &str, complaint: &str) -> Fault {
        let offset = self.0.get(keyword).map_or(0, |line| line.0);
        Fault(Error::invalid(format!("the header's {keyword} {complaint}")), offset)
    }

    /// One of the words of a line, unless there is no such line.
    fn word(&self, keyword: &str, index: usize) -> TextResult<Option<&'a str>> {
        let word = |line: &(_, Vec<&'a str>)| line.1.get(index).copied();
        let too_few = || self.fault(keyword, "has too few values");
        self.0.get(keyword).map(|line| word(line).ok_or_else(too_few)).transpose()
    }

    fn number(&self, keyword: &str, index: usize) -> TextResult<Option<usize>> {
        let bad = |word| self.fault(keyword, &format!("has {} for a whole number", quote(word)));
        self.word(keyword, index)?.map(|word| word.parse().map_err(|_| bad(word))).transpose()
    }

    /// The fields by their names in lower case; then the values and the bytes in a point.
    fn fields(&self) -> TextResult<(BTreeMap<String, PcdField>, usize, usize)> {
        let (mut fields, mut column, mut offset) = (BTreeMap::new(), 0_usize, 0_usize);
        for (index, name) in self.words("FIELDS").iter().enumerate() {
            let size = self.number("SIZE", index)?.unwrap_or(4);
            let count = self.number("COUNT", index)?.unwrap_or(1);
            let letter = self.word("TYPE", index)?.unwrap_or("F").to_ascii_uppercase();
            let kind = match (letter.as_bytes(), size) {
                (&[kind @ b'F'], 4 | 8) | (&[kind @ (b'I' | b'U')], 1 | 2 | 4 | 8) => kind,
                _ => {
                    return Err(
                        self.fault("TYPE", &format!("has no {} of size {size}", quote(&letter)))
                    );
                }
            };
            let length = size.saturating_mul(count);
            if count > 0 {
                let field = PcdField { column, offset, length, size, kind };
                fields.entry(name.to_ascii_lowercase()).or_insert(field);
            }
            (column, offset) = (column.saturating_add(count), offset.saturating_add(length));
        }
        Ok((fields, column, offset))
    }
}
