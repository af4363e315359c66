//! LAZ's points, which are compressed in chunks that can be decoded side by side.
//!
//! The `laz` crate does the decoding. It reserves memory by the counts that it reads, so each is
//! checked against the file's length first.

use std::io::Cursor;

use laz::laszip::ChunkTable;
use laz::record::{
    LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor,
};
use laz::{DecompressionSelection, LazItemType, LazVlr};

use super::LasPoint;
use super::header::{LasHeader, unsigned};
use crate::error::{Error, Result};
use crate::formats::images::panics;
use crate::formats::readers::meshes::{concatenate, truncated};
use crate::parallel;

type LazResult<T> = Result<T, Box<dyn std::error::Error>>;

struct LazChunk<'a> {
    /// Where it starts in the file.
    offset: usize,
    bytes: &'a [u8],
    points: usize,
}

/// Exactly as many points as the header declares.
pub(super) fn decompress(header: &LasHeader, bytes: &[u8]) -> Result<Vec<LasPoint>> {
    let (offset, record) = settings_record(bytes)?;
    let settings = LazVlr::from_buffer(record).map_err(|cause| damaged(cause, offset))?;
    if settings.items_size() != header.record_length as u64 {
        return Err(damaged("its fields do not add up to a point", offset));
    }
    // The oldest compressor, number 1, has no chunks.
    let chunks = if record.starts_with(&[1, 0]) {
        vec![LazChunk {
            offset: header.start,
            bytes: &bytes[header.start..],
            points: header.points,
        }]
    } else {
        chunks(header, &settings, bytes)?
    };
    let decode = |chunk: &LazChunk| attempt(chunk.offset, || chunk.decode(header, &settings));
    parallel::try_map(&chunks, decode).map(concatenate)
}

/// Runs the decoder on what starts at `offset`. Damage can make it panic.
fn attempt<T>(offset: usize, decode: impl FnOnce() -> LazResult<T>) -> Result<T> {
    let result = panics::catch(decode).unwrap_or_else(|| Err("it cannot be decoded".into()));
    result.map_err(|cause| damaged(cause, offset))
}

fn damaged(cause: impl std::fmt::Display, offset: usize) -> Error {
    Error::invalid(format!("the LAZ data is damaged: {cause}")).at(format!("byte {offset}"))
}

/// The variable-length record that says how the points are compressed, and its offset.
fn settings_record(bytes: &[u8]) -> Result<(usize, &[u8])> {
    const RECORD_HEADER: usize = 54;
    let mut offset = unsigned(bytes, 94, 2)? as usize;
    for _ in 0..unsigned(bytes, 100, 4)? {
        let (id, length) = (unsigned(bytes, offset + 18, 2)?, unsigned(bytes, offset + 20, 2)?);
        let is_wanted = id == u64::from(LazVlr::RECORD_ID)
            && bytes[offset + 2..].starts_with(LazVlr::USER_ID.as_bytes());
        offset += RECORD_HEADER;
        if is_wanted {
            return Ok((offset, bytes.get(offset..).unwrap_or_default()));
        }
        offset += length as usize;
    }
    Err(damaged("no record says how it is compressed", offset))
}

fn chunks<'a>(header: &LasHeader, settings: &LazVlr, bytes: &'a [u8]) -> Result<Vec<LazChunk<'a>>> {
    // A writer that cannot seek puts the table's offset at the end of the file instead.
    let table = match unsigned(bytes, header.start, 8)? {
        u64::MAX => unsigned(bytes, bytes.len() - 8, 8)?,
        table => table,
    } as usize;
    // Each chunk starts with a whole record, though the last may be empty.
    let count = unsigned(bytes, table.saturating_add(4), 4)? as usize;
    if count > bytes.len() / header.record_length {
        return Err(damaged(format!("the file is too short for {count} chunks"), table));
    }
    let is_variable = settings.uses_variable_size_chunks();
    let entries =
        attempt(table, || Ok(ChunkTable::read(&mut Cursor::new(&bytes[table..]), is_variable)?))?;
    let (mut chunks, mut offset, mut left) = (Vec::new(), header.start + 8, header.points);
    for entry in entries.as_ref() {
        let points = if is_variable { entry.point_count } else { settings.chunk_size().into() };
        let points = left.min(points as usize);
        let bytes = bytes[offset..].get(..entry.byte_count as usize);
        let bytes =
            bytes.ok_or_else(|| damaged("a chunk runs past the end of the file", offset))?;
        chunks.extend((points > 0).then_some(LazChunk { offset, bytes, points }));
        (offset, left) = (offset + bytes.len(), left - points);
    }
    if left > 0 {
        let detail = format!("its chunks lack {left} of its {} points", header.points);
        return Err(truncated(detail).at(format!("byte {table}")));
    }
    Ok(chunks)
}

impl LazChunk<'_> {
    fn decode(&self, header: &LasHeader, settings: &LazVlr) -> LazResult<Vec<LasPoint>> {
        let input = Cursor::new(self.bytes);
        let mut decoder: Box<dyn RecordDecompressor<_>> = match settings.items().first() {
            Some(item) if item.version() >= 3 => {
                self.check_layers(header, settings)?;
                Box::new(LayeredPointRecordDecompressor::new(input))
            }
            _ => Box::new(SequentialPointRecordDecompressor::new(input)),
        };
        decoder.set_fields_from(settings.items())?;
        if decoder.record_size() != header.record_length {
            return Err("its fields have the wrong sizes".into());
        }
        decoder.set_selection(DecompressionSelection::base().decompress_z().decompress_rgb());
        let mut record = vec![0; header.record_length];
        let point = |_| decoder.decompress_next(&mut record).map(|()| header.point(&record));
        Ok((0..self.points).map(point).collect::<Result<_, _>>()?)
    }

    /// A chunk of LAS 1.4's points has a record, a count, and then the length of each layer.
    fn check_layers(&self, header: &LasHeader, settings: &LazVlr) -> LazResult<()> {
        let layers = settings.items().iter().map(|item| match item.item_type() {
            LazItemType::Point14 => 9,
            LazItemType::RGBNIR14 => 2,
            LazItemType::Byte14(count) => usize::from(count),
            _ => 1,
        });
        let lengths = self.bytes.get(header.record_length + 4..).unwrap_or_default().as_chunks().0;
        let lengths = lengths.iter().take(layers.sum()).map(|&word| u32::from_le_bytes(word));
        if lengths.map(u64::from).sum::<u64>() > self.bytes.len() as u64 {
            return Err("a chunk's layers are longer than it is".into());
        }
        Ok(())
    }
}
