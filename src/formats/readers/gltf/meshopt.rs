//! Buffer views that meshoptimizer compressed.
//!
//! KHR_meshopt_compression is EXT_meshopt_compression plus a second version of the attribute codec
//! and a filter for colours. A stream names its own version, so both are read in the same way.

use meshoptimizer_rs::codec::{self, Filter, Mode};
use meshoptimizer_rs::{Limits, Workspace};

use super::json::{Meshopt, Whole};
use crate::error::{Error, Result};

/// The densest stream spends two bits on a byte that stays the same through 256 vertices.
const BEST_RATIO: usize = 1024;

/// Decodes `bytes`, which must give a view of `length` bytes.
pub fn decompress(packed: &Meshopt, bytes: &[u8], length: usize) -> Result<Vec<u8>> {
    let (Whole(count), Whole(stride)) = (packed.count, packed.byte_stride);
    if count.checked_mul(stride) != Some(length) || length / BEST_RATIO > bytes.len() {
        return Err(Error::invalid(format!(
            "{count} elements of {stride} bytes cannot come from {} bytes of meshopt data and \
             fill a view of {length}",
            bytes.len()
        )));
    }
    decode(packed, bytes)
        .map_err(|cause| Error::invalid(format!("the meshopt data is damaged: {cause}")))
}

fn decode(packed: &Meshopt, bytes: &[u8]) -> Result<Vec<u8>, meshoptimizer_rs::Error> {
    let (Whole(count), Whole(stride)) = (packed.count, packed.byte_stride);
    let work = &mut Workspace::new(Limits { max_bytes: usize::MAX, max_work: u64::MAX });
    let (mode, filter) = (Mode::parse(&packed.mode)?, packed.filter.as_deref().unwrap_or("NONE"));
    if mode != Mode::Attributes {
        return codec::decode_buffer_view(mode, Filter::parse(filter)?, count, stride, bytes, work);
    }
    // `decode_buffer_view` holds attributes to the older extension's codec and filters.
    let mut data = codec::decode_vertex_buffer(count, stride, bytes, work)?;
    let undo_filter = match filter {
        "NONE" => return Ok(data),
        "OCTAHEDRAL" => codec::decode_filter_oct,
        "QUATERNION" => codec::decode_filter_quat,
        "EXPONENTIAL" => codec::decode_filter_exp,
        "COLOR" => codec::decode_filter_color,
        _ => return Err(meshoptimizer_rs::Error::InvalidParameter),
    };
    undo_filter(&mut data, count, stride, work)?;
    Ok(data)
}
