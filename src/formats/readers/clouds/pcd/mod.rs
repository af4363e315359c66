//! The Point Cloud Library's PCD: text, binary, and binary compressed with LZF.

mod header;
mod lzf;

use std::path::Path;

use self::header::{PcdField, PcdHeader, PcdStorage};
use super::{Cloud, RawPoints};
use crate::error::{Error, Result};
use crate::formats::UpAxis;
use crate::formats::checks::size::{Size, count};
use crate::formats::files::text;
use crate::formats::format::ReaderOutput;
use crate::formats::readers::meshes::lapses::Lapses;
use crate::formats::readers::meshes::truncated;
use crate::formats::readers::meshes::words::{self, TextCursor, TextResult};
use crate::formats::sources::Sources;
use crate::limits;
use crate::parallel;

pub(in crate::formats) fn read(
    path: &Path,
    bytes: Vec<u8>,
    sources: &Sources,
) -> Result<ReaderOutput> {
    let warn = |warning: Error| sources.warn(warning.in_file(path));
    let (header, start) = PcdHeader::of_file(&bytes)?;
    let body = &bytes[start..];
    let at_body = |error: Error| error.at(format!("byte {start}"));
    let pieces = match header.storage {
        PcdStorage::Text => read_text(&text::decode(&bytes), warn)?,
        PcdStorage::Binary => read_binary(&header, body).map_err(at_body)?,
        PcdStorage::Compressed => {
            let columns = lzf::unpack(body, header.body_length());
            columns.and_then(|columns| read_binary(&header, &columns)).map_err(at_body)?
        }
    };
    drop(bytes);
    // A grid of points that all lie ahead is a depth camera's picture, whose y runs down.
    let is_ahead = |piece: &RawPoints| piece.positions.iter().all(|position| position[2] >= 0.0);
    let is_picture = header.is_grid && pieces.iter().all(is_ahead);
    let up = if is_picture { UpAxis::NegativeY } else { UpAxis::Z };
    let white = header.packed_color.map(|_| 255.0);
    let scene = Cloud::join(pieces, white, warn)?.into_scene(up, path, sources)?;
    Ok(ReaderOutput { up: Some(up), ..scene.into() })
}

/// The points that the header at the `start` of a file of that `length` declares.
pub(in crate::formats) fn estimate(start: &[u8], length: usize) -> Result<Size> {
    let header = PcdHeader::of_file(start)?.0;
    // A grid may be mostly gaps, and a count that the file cannot hold is truncation.
    let points = if header.is_grid || header.points > length { 0 } else { header.points };
    limits::MESH_VERTICES.check(points as u64)?;
    Ok(Size { primitives: count(points), ..Size::default() })
}

impl PcdHeader {
    /// Adds one point, given the value and the bits of any of its fields.
    #[inline]
    fn add_point(
        &self,
        points: &mut RawPoints,
        value: impl Fn(PcdField) -> f64,
        bits: impl Fn(PcdField) -> u32,
    ) {
        let position = self.position.map(&value);
        // NaN is the format's mark for a ray that met nothing.
        if position.iter().any(|coordinate| coordinate.is_nan()) {
            return;
        }
        let narrow = |fields: [PcdField; 3]| fields.map(|field| value(field) as f32);
        let unpack = |field| {
            let [_, r, g, b] = bits(field).to_be_bytes();
            [r, g, b].map(f32::from)
        };
        points.positions.push(position);
        points.normals.extend(self.normal.map(narrow));
        points.colors.extend(self.packed_color.map(unpack).or_else(|| self.color.map(narrow)));
    }
}

/// A binary body has one point after another. A compressed one unpacks to one field after another.
fn read_binary(header: &PcdHeader, body: &[u8]) -> Result<Vec<RawPoints>> {
    let (points, needed) = (header.points, header.body_length());
    if body.len() < needed {
        return Err(truncated(format!("{points} points need {needed} bytes, not {}", body.len())));
    }
    limits::MESH_VERTICES.check(points as u64)?;
    let bytes = |field: PcdField, point: usize| match header.storage {
        PcdStorage::Compressed => &body[field.offset * points + point * field.length..],
        _ => &body[point * header.point_length + field.offset..],
    };
    Ok(parallel::map_ranges(points, |range| {
        let mut piece = RawPoints::default();
        for point in range {
            let value = |field: PcdField| field.value(bytes(field, point));
            header.add_point(&mut piece, value, |field| field.bits(bytes(field, point)) as u32);
        }
        piece
    }))
}

fn read_text(text: &str, warn: impl Fn(Error)) -> Result<Vec<RawPoints>> {
    let (header, start) = PcdHeader::parse(text).map_err(|fault| fault.locate(text))?;
    let piece = |part| text_piece(&header, TextCursor::new(text, part));
    let pieces = parallel::try_map(words::pieces(text, start, |_| true), piece);
    let pieces = pieces.map_err(|fault| fault.locate(text))?;
    let (declared, found) = (header.points, pieces.iter().map(|piece| piece.1).sum::<usize>());
    if found < declared {
        let error = truncated(format!("it declares {declared} points and has {found}"));
        return Err(error.at_offset(text.as_bytes(), text.len()));
    } else if found > declared {
        warn(Error::invalid(format!("the file declares {declared} points and has {found}")));
    }
    Lapses::of_all(pieces.iter().map(|piece| piece.2)).warnings(text).for_each(warn);
    Ok(pieces.into_iter().map(|piece| piece.0).collect())
}

/// The points of a piece of text, its number of lines, and its lapses.
fn text_piece(
    header: &PcdHeader,
    mut cursor: TextCursor,
) -> TextResult<(RawPoints, usize, Lapses)> {
    let (mut points, mut lines, mut values) = (RawPoints::default(), 0, Vec::new());
    let color_column = header.packed_color.map(|field| field.column);
    while cursor.skip_comment_lines() {
        let mut color = 0;
        values.clear();
        for column in 0..header.columns {
            // A packed colour is written either as an integer or as the float with the same bits.
            let integer =
                (Some(column) == color_column).then(|| cursor.clone().word().parse::<i64>());
            values.push(cursor.number()?);
            if let Some(integer) = integer {
                color = integer.map_or((values[column] as f32).to_bits(), |bits| bits as u32);
            }
        }
        header.add_point(&mut points, |field| values[field.column], |_| color);
        cursor.skip_spare_numbers();
        cursor.next_line();
        lines += 1;
    }
    Ok((points, lines, cursor.lapses))
}
