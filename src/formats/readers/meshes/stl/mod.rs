//! STL, text and binary.
//!
//! The normals in the file are ignored: they are often zero or stale, and never smooth.

mod ascii;
mod colors;

use std::path::Path;

use glam::DVec3;

use super::assemble::{Model, Run, clay};
use super::{attributes, counted, origin, truncated};
use crate::error::{Error, Result};
use crate::formats::checks::size::{Size, count};
use crate::formats::files::text;
use crate::formats::sources::Sources;
use crate::limits;
use crate::scene::mesh::normals::CREASE_DEGREES;
use crate::scene::mesh::weld;
use crate::scene::{MeshBuilder, Scene};

/// 80 bytes of anything, then the number of facets.
const HEADER: usize = 84;
/// A normal, three positions, and 16 bits that may hold a colour.
const FACET: usize = 50;

/// Takes the bytes, to free them before normals are generated.
pub(in crate::formats) fn read(path: &Path, bytes: Vec<u8>, sources: &Sources) -> Result<Scene> {
    let warn = |warning: Error| sources.warn(warning.in_file(path));
    let facets = if is_text(&bytes) {
        ascii::read(&text::decode(&bytes), warn)
    } else {
        read_binary(&bytes, warn)
    };
    drop(bytes);
    facets?.into_model().into_scene(path, sources)
}

/// A lower bound on the size of the scene, from the `start` of a file of that `length`. It is zero
/// for a text file, which declares no count.
pub(in crate::formats) fn estimate(start: &[u8], length: usize) -> Size {
    Size { primitives: count(fitting_count(start, length).unwrap_or(0)), ..Size::default() }
}

/// Many binary files start with `solid` too, but their counts and floats hold control codes.
fn is_text(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(8 * HEADER)]);
    let is_code = |byte: u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    // A text file may have control codes too, in a solid's name.
    let has_facet = start.to_ascii_lowercase().contains("endloop");
    fitting_count(bytes, bytes.len()).is_none() && (!start.bytes().any(is_code) || has_facet)
}

/// The number of facets in a binary header, if the file is just long enough for them. The format
/// has no other signature.
pub(in crate::formats) fn fitting_count(start: &[u8], length: usize) -> Option<usize> {
    let count = declared_count(start)?;
    (HEADER as u64 + FACET as u64 * u64::from(count) == length as u64).then_some(count as usize)
}

fn declared_count(bytes: &[u8]) -> Option<u32> {
    bytes.get(HEADER - 4..)?.first_chunk().copied().map(u32::from_le_bytes)
}

/// What either kind of file holds.
#[derive(Default)]
struct Facets {
    mesh: MeshBuilder,
    origin: DVec3,
    /// The name and the first triangle of each solid.
    solids: Vec<(String, usize)>,
    /// One for each triangle, or none.
    colors: Vec<[f32; 4]>,
}

impl Facets {
    /// Makes one vertex of the corners at each place, of which there are typically six.
    fn weld(corners: usize, position: impl Fn(usize) -> [f32; 3] + Sync) -> Result<MeshBuilder> {
        limits::MESH_PRIMITIVES.check(corners as u64 / 3)?;
        let (vertices, firsts) = weld::distinct(corners, |at| weld::float_key(position(at)));
        let positions = attributes::from_corners(&firsts, position);
        Ok(MeshBuilder { positions, ..MeshBuilder::default() }.triangles(vertices.as_chunks().0))
    }

    fn into_model(self) -> Model {
        let Self { mesh, origin, solids, colors } = self;
        let mut mesh = mesh.generate_normals(CREASE_DEGREES);
        if !colors.is_empty() {
            let color = |corner: usize| colors[corner / 3];
            let examples = attributes::split_vertices(&mut mesh, |at| weld::float_key(color(at)));
            mesh.colors = attributes::from_corners(&examples, color);
        }
        let (names, mut starts): (Vec<_>, Vec<_>) =
            [(String::new(), 0)].into_iter().chain(solids).unzip();
        starts.push(mesh.triangles.len());
        let run = |(object, ends): (_, &[usize])| Run {
            object,
            triangles: ends[0]..ends[1],
            ..Run::default()
        };
        let runs = starts.windows(2).enumerate().map(run).collect();
        Model { mesh, origin, names, materials: vec![clay(!colors.is_empty()).into()], runs }
    }
}

fn read_binary(bytes: &[u8], warn: impl Fn(Error)) -> Result<Facets> {
    let declared = declared_count(bytes).ok_or_else(|| truncated("it ends inside its header"))?;
    let (header, body) = bytes.split_at(HEADER);
    let (facets, spare) = body.as_chunks::<FACET>();
    let counts = format!(
        "its header declares {}, and it has room for {}",
        counted(declared as usize, "triangle", "triangles"),
        facets.len()
    );
    // A program that writes to a pipe cannot go back to fill in the count.
    let count = if declared == 0 && spare.is_empty() { facets.len() } else { declared as usize };
    if count > facets.len() {
        return Err(truncated(counts).at(format!("byte {}", bytes.len())));
    } else if facets.len() > declared as usize {
        warn(Error::invalid(format!("the file is too long: {counts}; {count} were read")));
    }
    let facets = &facets[..count];
    let position = |corner: usize| {
        let floats = &facets[corner / 3].as_chunks().0[3 + corner % 3 * 3..];
        let float = |axis: usize| f32::from_le_bytes(floats[axis]);
        [float(0), float(1), float(2)]
    };
    let mut mesh = Facets::weld(3 * count, position)?;
    let placed = |vertex: usize| mesh.positions[vertex].map(f64::from);
    let (origin, positions) = origin::localize(mesh.positions.len(), placed, &warn);
    mesh.positions = positions;
    Ok(Facets { mesh, origin, colors: colors::read(header, facets, warn), ..Facets::default() })
}
