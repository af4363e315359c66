//! LZF, which compresses PCD's columns. A decoder is too short to be worth a dependency.

use crate::error::{Error, Result};
use crate::formats::readers::meshes::truncated;
use crate::limits;

/// The longest copy makes 264 bytes of 3.
const MOST_GROWTH: usize = 88;

/// Unpacks a body that starts with its packed and unpacked lengths, and must come to `length`.
pub(super) fn unpack(body: &[u8], length: usize) -> Result<Vec<u8>> {
    limits::DECOMPRESSED_BYTES.check(length as u64)?;
    let [packed, unpacked, ..] = *body.as_chunks().0 else {
        return Err(truncated("it ends before the lengths of its compressed data"));
    };
    let [packed, unpacked] = [packed, unpacked].map(|word| u32::from_le_bytes(word) as usize);
    let stream = body[8..].get(..packed).ok_or_else(|| {
        truncated(format!("it has {} of its {packed} compressed bytes", body.len() - 8))
    })?;
    if unpacked != length {
        let message = format!("the points need {length} bytes, but the data unpacks to {unpacked}");
        return Err(Error::invalid(message));
    }
    expand(stream, length).ok_or_else(|| Error::invalid("the compressed data is damaged"))
}

fn expand(mut stream: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut output = Vec::with_capacity(length.min(stream.len().saturating_mul(MOST_GROWTH)));
    while let Some(&control) = stream.split_off_first().filter(|_| output.len() <= length) {
        // The top three bits are a copy's length, or 0 for a run of bytes as they are.
        let (mut count, low) = (usize::from(control >> 5), usize::from(control & 31));
        if count == 0 {
            output.extend_from_slice(stream.split_off(..=low)?);
            continue;
        } else if count == 7 {
            count += usize::from(*stream.split_off_first()?);
        }
        let distance = (low << 8 | usize::from(*stream.split_off_first()?)) + 1;
        let (from, end) = (output.len().checked_sub(distance)?, output.len() + count + 2);
        // A copy may overlap what it makes, which repeats a pattern.
        while output.len() < end {
            output.extend_from_within(from..output.len().min(from + end - output.len()));
        }
    }
    (output.len() == length).then_some(output)
}
