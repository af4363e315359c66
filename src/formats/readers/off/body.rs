//! The vertices and faces, one to a line. The lines of each piece of the text are counted first,
//! so that all pieces can then be parsed at once.

use std::ops::Range;

use super::header::{OffHeader, whole_number};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::attributes::finite_uv;
use crate::formats::readers::meshes::lapses::{Lapse, Lapses};
use crate::formats::readers::meshes::polygon::Fans;
use crate::formats::readers::meshes::truncated;
use crate::formats::readers::meshes::words::{self, Fault, TextCursor, TextResult};
use crate::limits;
use crate::parallel;

/// Stands for the colour of a vertex or a face that has none.
pub(super) const UNCOLORED: [f32; 4] = [-1.0; 4];

/// What one piece of the text holds. Colours are as written.
#[derive(Default)]
pub(super) struct OffPiece {
    pub positions: Vec<[f64; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub vertex_colors: Vec<[f32; 4]>,
    pub uvs: Vec<[f32; 2]>,
    pub fans: Fans<u32>,
    /// It stops at the last triangle that has a colour.
    pub triangle_colors: Vec<[f32; 4]>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    pub uses_color_map: bool,
    pub lapses: Lapses,
}

pub(super) fn parse(text: &str, header: &OffHeader, warn: impl Fn(Error)) -> Result<Vec<OffPiece>> {
    let (parts, found) = words::numbered_pieces(text, header.end);
    let declared = header.vertices.saturating_add(header.faces);
    if declared > found {
        let OffHeader { vertices, faces, .. } = header;
        let detail = format!("{vertices} vertices and {faces} faces need more than {found} lines");
        return Err(truncated(detail).at_offset(text.as_bytes(), text.len()));
    } else if declared < found {
        warn(Error::invalid("the file has more lines than its header declares"));
    }
    limits::MESH_VERTICES.check(header.vertices as u64)?;
    limits::MESH_PRIMITIVES.check(header.faces as u64)?;
    let piece = |(part, first)| OffPiece::new(TextCursor::new(text, part), first..declared, header);
    parallel::try_map(parts, piece).map_err(|fault| fault.locate(text))
}

impl OffPiece {
    /// `records` numbers the lines from the cursor on, counting from the file's first vertex.
    fn new(mut cursor: TextCursor, records: Range<usize>, header: &OffHeader) -> TextResult<Self> {
        let (mut piece, mut corners) = (Self::default(), Vec::new());
        for record in records {
            if !cursor.skip_comment_lines() {
                break;
            } else if record < header.vertices {
                piece.add_vertex(&mut cursor, header)?;
            } else {
                piece.add_face(&mut cursor, header.vertices, &mut corners)?;
            }
            cursor.skip_spare_numbers();
            cursor.next_line();
        }
        Ok(Self { lapses: cursor.lapses, ..piece })
    }

    fn add_vertex(&mut self, cursor: &mut TextCursor, header: &OffHeader) -> TextResult<()> {
        let [x, y] = cursor.numbers()?;
        let z = if header.dimensions == 3 { cursor.number()? } else { 0.0 };
        let w = if header.has_w { cursor.number()? } else { 1.0 };
        self.positions.push([x / w, y / w, z / w]);
        if header.has_normals {
            self.normals.push(cursor.numbers()?.map(|part| part as f32));
        }
        if header.has_colors || header.has_uvs {
            // A colour's length varies, so the UVs after it are found from the end of the line.
            let (rest, count) = rest_of_line::<6>(cursor)?;
            let uv_count = if header.has_uvs { 2 } else { 0 };
            let missing = || cursor.expected("a texture coordinate", cursor.offset());
            let color_count = count.checked_sub(uv_count).ok_or_else(missing)?;
            if header.has_uvs {
                self.uvs.push(finite_uv([rest[color_count], rest[color_count + 1]]));
            }
            if header.has_colors {
                let color = self.color(&rest[..color_count], cursor);
                self.vertex_colors.push(color);
            }
        }
        Ok(())
    }

    fn add_face(
        &mut self,
        cursor: &mut TextCursor,
        vertices: usize,
        corners: &mut Vec<u32>,
    ) -> TextResult<()> {
        let start = cursor.offset();
        corners.clear();
        for _ in 0..whole_number(cursor, "the number of a face's corners")? {
            let vertex = whole_number(cursor, "a vertex's index")?;
            if vertex >= vertices {
                let message =
                    format!("a face uses vertex {vertex}, but there are only {vertices} vertices");
                return Err(Fault(Error::invalid(message).with_help("they count from 0"), start));
            }
            corners.push(vertex as u32);
        }
        let first = self.fans.triangles.len();
        match corners[..] {
            [point] => self.points.push(point),
            [from, to] => self.lines.push([from, to]),
            _ => self.fans.push(corners).map_err(|error| Fault(error, start))?,
        }
        let (rest, count) = rest_of_line::<4>(cursor)?;
        let color = self.color(&rest[..count], cursor);
        if color != UNCOLORED {
            self.triangle_colors.resize(first, UNCOLORED);
            self.triangle_colors.resize(self.fans.triangles.len(), color);
        }
        Ok(())
    }

    fn color(&mut self, numbers: &[f32], cursor: &mut TextCursor) -> [f32; 4] {
        self.uses_color_map |= numbers.len() == 1;
        if matches!(numbers.len(), 2 | 5..) {
            cursor.lapses.note(Lapse::SpareValues, cursor.offset());
        }
        match *numbers {
            // Infinity is opaque whatever the range of the other channels turns out to be.
            [r, g, b] => [r, g, b, f32::INFINITY],
            [r, g, b, a, ..] => [r, g, b, a],
            _ => UNCOLORED,
        }
    }
}

/// Up to `N` more numbers from the line, and how many there were.
#[inline]
fn rest_of_line<const N: usize>(cursor: &mut TextCursor) -> TextResult<([f32; N], usize)> {
    let (mut numbers, mut count) = ([0.0; N], 0);
    while count < N && cursor.has_value() {
        numbers[count] = cursor.number()? as f32;
        count += 1;
    }
    Ok((numbers, count))
}
