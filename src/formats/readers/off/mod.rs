//! Geomview's Object File Format, in which ModelNet and the Princeton benchmarks come.

mod body;
mod header;

use std::path::Path;

use self::body::{OffPiece, UNCOLORED};
use self::header::OffHeader;
pub(super) use self::header::is_keyword;
use super::clouds::Cloud;
use super::meshes::assemble::{CLAY, Model};
use super::meshes::lapses::Lapses;
use super::meshes::{attributes, origin, polygon};
use crate::error::{Error, Result};
use crate::formats::UpAxis;
use crate::formats::checks::size::{Size, count};
use crate::formats::files::text;
use crate::formats::sources::Sources;
use crate::parallel;
use crate::scene::mesh::weld;
use crate::scene::{Mesh, MeshBuilder, Scene};

pub(super) fn read(path: &Path, bytes: &[u8], sources: &Sources) -> Result<Scene> {
    let warn = |warning: Error| sources.warn(warning.in_file(path));
    let text = text::decode(bytes);
    let header = OffHeader::parse(&text).map_err(|fault| fault.locate(&text))?;
    let mut pieces = body::parse(&text, &header, warn)?;
    Lapses::of_all(pieces.iter().map(|piece| piece.lapses)).warnings(&text).for_each(warn);
    if pieces.iter().any(|piece| piece.uses_color_map) {
        warn(Error::invalid("colours that are indices into a colour map are left out"));
    }

    let positions = gather(&pieces, |piece| &piece.positions);
    let (origin, positions) = origin::localize(positions.len(), |index| positions[index], warn);
    let normals = gather(&pieces, |piece| &piece.normals);
    let colors = linear_colors(gather(&pieces, |piece| &piece.vertex_colors));
    if header.faces == 0 {
        return Cloud { origin, positions, normals, colors }.into_scene(UpAxis::Y, path, sources);
    }
    let mend = |piece: &mut OffPiece| piece.fans.mend(|vertex| positions[vertex as usize]);
    let tangled = parallel::map(&mut pieces, mend).into_iter().sum();
    polygon::tangle_warning(tangled).into_iter().for_each(warn);
    let mut mesh = Mesh::builder(positions)
        .normals(normals)
        .colors(colors)
        .triangles(gather(&pieces, |piece| &piece.fans.triangles))
        .lines(gather(&pieces, |piece| &piece.lines))
        .points(gather(&pieces, |piece| &piece.points));
    if header.has_uvs {
        mesh = mesh.uvs(gather(&pieces, |piece| &piece.uvs));
    }
    let face_colors = face_colors(pieces);
    let mut mesh = attributes::complete_normals(mesh);
    paint_faces(&mut mesh, &face_colors);
    Model::of_mesh(mesh, origin).into_scene(path, sources)
}

/// The least that [`read`] would come to, from the `start` of a file of that `length`.
pub(super) fn estimate(start: &[u8], length: usize) -> Result<Size> {
    let header = OffHeader::parse(&text::decode(start)).map_err(|fault| fault.0)?;
    let primitives = if header.faces == 0 { header.vertices } else { header.faces };
    // A greater count than the file has bytes is for `read` to call truncation.
    Ok(Size { primitives: count(primitives.min(length)), ..Size::default() })
}

fn gather<T: Copy>(pieces: &[OffPiece], list: impl Fn(&OffPiece) -> &Vec<T>) -> Vec<T> {
    Vec::from_iter(pieces.iter().map(|piece| list(piece).as_slice())).concat()
}

/// A colour for each triangle, or nothing if no face has one.
fn face_colors(mut pieces: Vec<OffPiece>) -> Vec<[f32; 4]> {
    if pieces.iter().any(|piece| !piece.triangle_colors.is_empty()) {
        for piece in &mut pieces {
            piece.triangle_colors.resize(piece.fans.triangles.len(), UNCOLORED);
        }
    }
    linear_colors(gather(&pieces, |piece| &piece.triangle_colors))
}

/// Decodes the colours as written. Those that are missing become clay, unless all are.
fn linear_colors(mut colors: Vec<[f32; 4]>) -> Vec<[f32; 4]> {
    let missing = Vec::from_iter(colors.iter().map(|&color| color == UNCOLORED));
    if !missing.contains(&false) {
        return Vec::new();
    }
    let white = attributes::guess_white(&colors);
    attributes::decode_colors(&mut colors, white);
    for (color, _) in colors.iter_mut().zip(missing).filter(|&(_, is_missing)| is_missing) {
        *color = CLAY.into();
    }
    colors
}

/// Moves the triangles' colours to the vertices, unless those have their own.
fn paint_faces(mesh: &mut MeshBuilder, colors: &[[f32; 4]]) {
    if mesh.colors.is_empty() && !colors.is_empty() {
        let examples = attributes::split_vertices(mesh, |at| weld::float_key(colors[at / 3]));
        let color = |&corner: &u32| colors.get(corner as usize / 3).copied().unwrap_or(CLAY.into());
        mesh.colors = examples.iter().map(color).collect();
    }
}
