//! LAS's public header block. Its offsets are the same in every version.

use glam::DVec3;

use crate::error::{Error, ErrorKind, Result};
use crate::formats::files::little_endian;
use crate::formats::readers::meshes::truncated;

/// The offset of the point format, whose top two bits LAZ uses to mark compression.
const FORMAT: usize = 104;
/// For each point format, the least length of a record and the offset of its colour.
const RECORDS: [(usize, Option<usize>); 11] = [
    (20, None),
    (28, None),
    (26, Some(20)),
    (34, Some(28)),
    (57, None),
    (63, Some(28)),
    (30, None),
    (36, Some(30)),
    (38, Some(30)),
    (59, None),
    (67, Some(30)),
];

pub(super) struct LasHeader {
    pub is_compressed: bool,
    /// The offset of the first point.
    pub start: usize,
    pub points: usize,
    pub record_length: usize,
    pub color_offset: Option<usize>,
    pub scale: DVec3,
    pub offset: DVec3,
}

/// Whether a file starts with `LASF`, and has version 1.0 to 1.4 or a little later.
pub(in crate::formats) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(b"LASF") && matches!(start.get(24..26), Some([1, 0..=9]))
}

/// Whether a file that starts so is LAZ.
pub(in crate::formats) fn is_compressed(start: &[u8]) -> bool {
    start.get(FORMAT).is_some_and(|format| format & 0xc0 != 0)
}

/// The little-endian number of `length` bytes at `offset`.
pub(super) fn unsigned(bytes: &[u8], offset: usize, length: usize) -> Result<u64> {
    let field = bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
        truncated(format!("it has no byte {offset}")).at(format!("byte {}", bytes.len()))
    })?;
    Ok(little_endian(field))
}

impl LasHeader {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        if !b"LASF".starts_with(&bytes[..bytes.len().min(4)]) {
            return Err(Error::invalid("the file does not start with \"LASF\"").at("byte 0"));
        }
        let number = |offset, length| unsigned(bytes, offset, length).map(|n| n as usize);
        let float = |offset| unsigned(bytes, offset, 8).map(f64::from_bits);
        let vector = |at| Ok::<_, Error>(DVec3::new(float(at)?, float(at + 8)?, float(at + 16)?));
        let (format, record_length) = (number(FORMAT, 1)? & 0x3f, number(105, 2)?);
        let &(least, color_offset) = RECORDS.get(format).ok_or_else(|| {
            let message = format!("point format {format} is not one of LAS 1.4's, 0 to 10");
            Error::new(ErrorKind::Unsupported, message).at(format!("byte {FORMAT}"))
        })?;
        if record_length < least {
            let message =
                format!("a point of format {format} has {least} bytes, not {record_length}");
            return Err(Error::invalid(message).at("byte 105"));
        }
        let (scale, offset) = (vector(131)?, vector(155)?);
        if !scale.is_finite() || !offset.is_finite() || scale == DVec3::ZERO {
            return Err(Error::invalid("the scale is zero, or it or the offset is not finite")
                .at("byte 131"));
        }
        // LAS 1.4 has a longer count, and may leave the old one at zero.
        let has_long_count = number(25, 1)? >= 4 && number(94, 2)? >= 255;
        let long_count = if has_long_count { number(247, 8)? } else { 0 };
        Ok(Self {
            is_compressed: is_compressed(bytes),
            start: number(96, 4)?,
            points: if long_count > 0 { long_count } else { number(107, 4)? },
            record_length,
            color_offset,
            scale,
            offset,
        })
    }
}
