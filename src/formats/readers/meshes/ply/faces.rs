//! The faces, strips and edges of a PLY file.

use std::ops::Range;

use super::table::ElementTable;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::attributes::finite_uv;
use crate::formats::readers::meshes::polygon::{Fans, tangle_warning};
use crate::formats::readers::meshes::{concatenate, counted};
use crate::limits;
use crate::parallel::{self, GRAIN};

const INDICES: &[&str] = &["vertex_indices", "vertex_index"];

/// Triangles, and what belongs to them rather than to their vertices.
#[derive(Default)]
pub(super) struct PlyFaces {
    pub triangles: Vec<[u32; 3]>,
    /// The face that each triangle is from, or nothing if each is a face of its own.
    pub records: Vec<u32>,
    /// The texture coordinates of each triangle's corners, if faces have any.
    pub uvs: Vec<[[f32; 2]; 3]>,
}

#[derive(Clone, Copy)]
struct PlyCorner {
    vertex: u32,
    record: u32,
    uv: [f32; 2],
}

impl PlyFaces {
    pub fn read(
        table: &ElementTable,
        positions: &[[f32; 3]],
        warn: impl Fn(Error),
    ) -> Result<Self> {
        let (indices, count) = (index_list(table)?, table.element.count);
        let has_any = |&list: &usize| (0..count).any(|record| table.list(record, list).len() > 0);
        let uvs = table.element.list(&["texcoord", "texcoords"]).filter(has_any);
        limits::MESH_PRIMITIVES.check(count as u64)?;
        if let Some(triangles) = uvs.is_none().then(|| table.triples(indices)).flatten() {
            let largest = |chunk: &[u32]| chunk.iter().copied().fold(0, u32::max) as usize;
            // If an index is out of range, the general path below finds and reports it.
            let maxima = parallel::map(triangles.as_flattened().chunks(GRAIN), largest);
            if maxima.into_iter().all(|index| index < positions.len()) {
                return Ok(Self { triangles, ..Self::default() });
            }
        }
        let texture = table.element.scalar(&["texnumber"]);
        let is_textured = |record| texture.is_none_or(|number| table.value(record, number) >= 0.0);
        let read = |records: Range<usize>| {
            let (mut fans, mut corners, mut short, mut unmapped) =
                (Fans::default(), Vec::new(), 0, 0);
            for record in records {
                read_corners(table, record, (indices, uvs), positions.len(), &mut corners)?;
                short += usize::from(corners.len() < 3);
                let lacks_uvs = |uvs| table.list(record, uvs).len() < 2 * corners.len();
                unmapped += usize::from(uvs.is_some_and(lacks_uvs) && is_textured(record));
                fans.push(&corners).map_err(|error| error.at(table.place(record)))?;
            }
            let tangled = fans.mend(|corner| positions[corner.vertex as usize]);
            Ok((Self::of(&fans.triangles, uvs.is_some()), [short, unmapped, tangled]))
        };
        let batches: Vec<Result<_>> = parallel::map_ranges(count, read);
        let (batches, faults): (Vec<_>, Vec<_>) = batches.into_iter().collect::<Result<_>>()?;
        let [short, unmapped, tangled] =
            [0, 1, 2].map(|kind| faults.iter().map(|counts| counts[kind]).sum());
        if short > 0 {
            let faces = counted(short, "face has", "faces have");
            warn(Error::invalid(format!("{faces} under 3 corners, and cannot be drawn")));
        }
        if unmapped > 0 {
            let faces = counted(unmapped, "face has", "faces have");
            warn(Error::invalid(format!("{faces} too few UVs, so (0, 0) stands in for the rest")));
        }
        tangle_warning(tangled).into_iter().for_each(warn);
        Ok(Self::join(batches))
    }

    fn of(triangles: &[[PlyCorner; 3]], has_uvs: bool) -> Self {
        let textured = if has_uvs { triangles } else { &[] };
        Self {
            triangles: triangles.iter().map(|corners| corners.map(|c| c.vertex)).collect(),
            records: triangles.iter().map(|corners| corners[0].record).collect(),
            uvs: textured.iter().map(|corners| corners.map(|c| c.uv)).collect(),
        }
    }

    fn join(batches: Vec<Self>) -> Self {
        let (triangles, records, uvs) =
            batches.into_iter().map(|batch| (batch.triangles, batch.records, batch.uvs)).collect();
        Self {
            triangles: concatenate(triangles),
            records: concatenate(records),
            uvs: concatenate(uvs),
        }
    }

    /// The face that a triangle is from.
    pub fn record(&self, triangle: usize) -> usize {
        self.records.get(triangle).map_or(triangle, |&record| record as usize)
    }
}

fn read_corners(
    table: &ElementTable,
    record: usize,
    (indices, uvs): (usize, Option<usize>),
    vertices: usize,
    corners: &mut Vec<PlyCorner>,
) -> Result<()> {
    corners.clear();
    let indices = table.list(record, indices);
    limits::POLYGON_CORNERS.check(indices.len() as u64).map_err(|e| e.at(table.place(record)))?;
    for index in indices {
        let vertex = vertex(index, vertices, table, record)?;
        corners.push(PlyCorner { vertex, record: record as u32, uv: [0.0; 2] });
    }
    if let Some(mut values) = uvs.map(|uvs| table.list(record, uvs)) {
        for corner in corners {
            corner.uv = finite_uv([(); 2].map(|()| values.next().unwrap_or(0.0) as f32));
        }
    }
    Ok(())
}

/// The triangles of a `tristrips` element, in which -1 starts a new strip.
pub(super) fn strips(table: &ElementTable, vertices: usize) -> Result<PlyFaces> {
    let (indices, mut triangles, mut records) = (index_list(table)?, Vec::new(), Vec::new());
    for record in 0..table.element.count {
        let (mut length, mut a, mut b) = (0_usize, 0, 0);
        for index in table.list(record, indices) {
            if index == -1.0 {
                length = 0;
                continue;
            }
            let c = vertex(index, vertices, table, record)?;
            if length >= 2 && a != b && b != c && c != a {
                triangles.push(if length.is_multiple_of(2) { [a, b, c] } else { [b, a, c] });
                records.push(record as u32);
            }
            (length, a, b) = (length + 1, b, c);
        }
    }
    Ok(PlyFaces { triangles, records, uvs: Vec::new() })
}

/// The lines of an `edge` element, and the record that each is from.
pub(super) fn edges(table: &ElementTable, vertices: usize) -> Result<(Vec<[u32; 2]>, Vec<usize>)> {
    let (element, mut lines, mut records) = (table.element, Vec::new(), Vec::new());
    let pair = element.scalar(&["vertex1"]).zip(element.scalar(&["vertex2"]));
    for record in 0..element.count {
        let ends: Vec<f64> = match pair {
            Some((a, b)) => vec![table.value(record, a), table.value(record, b)],
            None => table.list(record, index_list(table)?).collect(),
        };
        let end = |index| vertex(index, vertices, table, record);
        for line in ends.windows(2) {
            lines.push([end(line[0])?, end(line[1])?]);
            records.push(record);
        }
    }
    Ok((lines, records))
}

fn index_list(table: &ElementTable) -> Result<usize> {
    let name = &table.element.name;
    let missing =
        || Error::invalid(format!("the element \"{name}\" has no list of vertex_indices"));
    table.element.list(INDICES).ok_or_else(missing)
}

#[inline]
fn vertex(index: f64, vertices: usize, table: &ElementTable, record: usize) -> Result<u32> {
    if f64::from(index as u32) == index && (index as usize) < vertices {
        return Ok(index as u32);
    }
    let vertices = counted(vertices, "vertex", "vertices");
    let message =
        format!("vertex {index} is out of range: the file has {vertices}, counted from 0");
    Err(Error::invalid(message).at(table.place(record)))
}
