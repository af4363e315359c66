//! Binary FBX. A record has the offset of its end, the count and the length of its values, its
//! name, the values, and then any children. A record of zeros ends a list of children.

use super::array::{self, PackedArray};
use super::{FbxFile, FbxRecord, FbxValue};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::truncated;
use crate::limits;

/// A flag for the byte order and the version follow it.
pub(in crate::formats::readers::fbx) const MAGIC: &[u8] = b"Kaydara FBX Binary  \0\x1a";
/// Deflate cannot make more bytes than this of one.
const MOST_GROWTH: u64 = 1032;

impl<'a> FbxFile<'a> {
    pub fn binary(bytes: &'a [u8]) -> Result<Self> {
        let mut parser = BinaryParser { bytes, at: 0, is_big_endian: false, word: 4, unpacked: 0 };
        let mut parse = || {
            parser.take(MAGIC.len() as u64)?;
            parser.is_big_endian = parser.unsigned(1)? != 0;
            let version = parser.unsigned(4)? as u32;
            parser.word = if version >= 7500 { 8 } else { 4 };
            let root = FbxRecord { children: parser.records(usize::MAX, 0)?, ..Default::default() };
            Ok(Self { root, version, text: None })
        };
        parse().map_err(|error: Error| error.at(format!("byte {}", parser.at)))
    }
}

struct BinaryParser<'a> {
    bytes: &'a [u8],
    at: usize,
    is_big_endian: bool,
    /// The bytes in each of the three numbers that start a record.
    word: u64,
    /// What the compressed arrays so far come to, as `f64`.
    unpacked: u64,
}

impl<'a> BinaryParser<'a> {
    fn take(&mut self, length: u64) -> Result<&'a [u8]> {
        let rest = &self.bytes[self.at..];
        let taken = usize::try_from(length).ok().and_then(|length| rest.get(..length));
        let taken = taken.ok_or_else(|| {
            truncated(format!("{length} more bytes are needed, and {} are left", rest.len()))
        })?;
        self.at += taken.len();
        Ok(taken)
    }

    fn unsigned(&mut self, length: u64) -> Result<u64> {
        let (bytes, append) = (self.take(length)?.iter(), |high, &low| high << 8 | u64::from(low));
        Ok(if self.is_big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
    }

    /// The records up to the offset `end`, or up to one of zeros.
    fn records(&mut self, end: usize, depth: u64) -> Result<Vec<FbxRecord<'a>>> {
        limits::FBX_NESTING.check(depth)?;
        let mut records = Vec::new();
        while self.at < end {
            let Some(record) = self.record(end, depth)? else { break };
            records.push(record);
        }
        Ok(records)
    }

    fn record(&mut self, parent_end: usize, depth: u64) -> Result<Option<FbxRecord<'a>>> {
        let (offset, word) = (self.at, self.word);
        let [end, count, length] =
            [self.unsigned(word)?, self.unsigned(word)?, self.unsigned(word)?];
        let name = self.unsigned(1).and_then(|length| self.take(length))?;
        if end == 0 {
            return Ok(None);
        } else if end > self.bytes.len() as u64 {
            return Err(truncated(format!("a record ends at byte {end} of {}", self.bytes.len())));
        }
        let (end, values_end) = (end as usize, self.at.saturating_add(length as usize));
        let values = (0..count).map(|_| self.value()).collect::<Result<_>>()?;
        if self.at > values_end || values_end > end || end > parent_end {
            let error = Error::invalid("a record's lengths do not agree with what it holds");
            return Err(error.at(format!("byte {offset}")));
        }
        self.at = values_end;
        let children = self.records(end, depth + 1)?;
        self.at = end;
        let name = str::from_utf8(name).unwrap_or_default();
        Ok(Some(FbxRecord { name, offset, values, children }))
    }

    fn value(&mut self) -> Result<FbxValue<'a>> {
        Ok(match self.unsigned(1)? as u8 {
            b'B' | b'C' | b'Z' => FbxValue::Byte(self.unsigned(1)? as u8),
            b'Y' => FbxValue::Integer((self.unsigned(2)? as i16).into()),
            b'I' => FbxValue::Integer((self.unsigned(4)? as i32).into()),
            b'L' => FbxValue::Integer(self.unsigned(8)? as i64),
            b'F' => FbxValue::Float(f32::from_bits(self.unsigned(4)? as u32).into()),
            b'D' => FbxValue::Float(f64::from_bits(self.unsigned(8)?)),
            b'S' | b'R' => FbxValue::Bytes(self.unsigned(4).and_then(|length| self.take(length))?),
            kind @ (b'b' | b'c' | b'i' | b'l' | b'f' | b'd') => FbxValue::Array(self.array(kind)?),
            code => return Err(Error::invalid(format!("a value has the unknown type {code}"))),
        })
    }

    fn array(&mut self, kind: u8) -> Result<PackedArray<'a>> {
        let [count, encoding, stored] = [self.unsigned(4)?, self.unsigned(4)?, self.unsigned(4)?];
        let (length, is_deflated) = (count * array::width(kind) as u64, encoding == 1);
        if is_deflated {
            self.unpacked += count * size_of::<f64>() as u64;
            limits::DECOMPRESSED_BYTES.check(self.unpacked)?;
        }
        limits::expansion(self.bytes.len() as u64).check(self.unpacked)?;
        let fits = if is_deflated { length <= stored * MOST_GROWTH } else { length == stored };
        if encoding > 1 || !fits {
            let message =
                format!("{stored} bytes in encoding {encoding} cannot be {count} numbers");
            return Err(Error::invalid(message));
        }
        let (bytes, is_big_endian) = (self.take(stored)?, self.is_big_endian);
        Ok(PackedArray::Binary { bytes, count: count as u32, kind, is_deflated, is_big_endian })
    }
}
