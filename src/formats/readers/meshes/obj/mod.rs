//! Wavefront OBJ, with its MTL libraries.

mod colors;
mod library;
mod material;
mod mtl;
mod outline;
mod parse;
mod skim;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use self::library::Libraries;
use self::outline::Outline;
use self::parse::{ObjCorner, ObjPiece};
use super::assemble::{Model, Run};
use super::attributes::{self, NONE};
use super::lapses::Lapses;
use super::{counted, origin, polygon};
use crate::error::{Error, Result};
use crate::formats::checks::size::{Size, count};
use crate::formats::files::text;
use crate::formats::sources::Sources;
use crate::limits;
use crate::parallel;
use crate::scene::mesh::normals::CREASE_DEGREES;
use crate::scene::{Material, MeshBuilder, Scene};

pub(in crate::formats) fn read(path: &Path, bytes: &[u8], sources: &Sources) -> Result<Scene> {
    let warn = |warning: Error| sources.warn(warning.in_file(path));
    text::check_end(bytes).into_iter().for_each(warn);
    let text = text::decode(bytes);
    let joined = parse::join_lines(&text);
    let mut pieces = parse::parse(&joined, &text)?;
    let skipped = pieces.iter_mut().map(|piece| std::mem::take(&mut piece.skipped));
    let firsts = skipped.reduce(|mut firsts, later| {
        firsts.iter_mut().zip(later).for_each(|(first, later)| *first = first.take().or(later));
        firsts
    });
    firsts.into_iter().flatten().flatten().for_each(|fault| warn(fault.locate(&text)));
    Lapses::of_all(pieces.iter().map(|piece| piece.lapses)).warnings(&text).for_each(warn);

    let mut outline =
        Outline::of(pieces.iter().map(|piece| (&piece.statements[..], piece.counts())));
    let is_cloud = outline.runs.is_empty() && pieces.iter().any(|p| !p.positions.is_empty());
    if is_cloud {
        warn(Error::invalid("the file has no faces, so its vertices are drawn as points"));
        outline.materials.push(None);
    }
    let colors = colors::read(&mut pieces, &text, warn);
    let colored = !colors.is_empty();
    let libraries = Libraries::read(&outline, path, &text, sources)?;
    let unmapped = unmapped(&pieces);
    let (geometry, materials) = parallel::join(
        || geometry(pieces, colors, &outline.smoothing, warn),
        || libraries.materials(&outline, colored),
    );
    let (origin, mut mesh) = geometry?;
    if is_cloud {
        mesh.points = (0..mesh.positions.len() as u32).collect();
        outline.runs.push(Run::whole(&mesh));
    }
    let (Outline { names, runs, .. }, materials) = (outline, materials?);
    unmapped_warning(&unmapped, &runs, &materials).into_iter().for_each(warn);
    Model { mesh, origin, names, materials, runs }.into_scene(path, sources)
}

/// A lower bound on the size of the scene, found without reading any numbers.
pub(in crate::formats) fn estimate(path: &Path, bytes: &[u8], sources: &Sources) -> Result<Size> {
    let text = text::decode(bytes);
    let joined = parse::join_lines(&text);
    let outline = skim::outline(&joined);
    Ok(Size {
        objects: count(outline.names.len()),
        primitives: count(outline.runs.iter().map(|run| run.triangles.len()).sum()),
        ..Size::of_texels(Libraries::read(&outline, path, &text, sources)?.texels(&outline)?)
    })
}

/// Whether each triangle lacks UVs, or nothing if the file has none at all.
fn unmapped(pieces: &[ObjPiece]) -> Vec<bool> {
    if pieces.iter().all(|piece| piece.uvs.is_empty()) {
        return Vec::new();
    }
    let triangles = pieces.iter().flat_map(|piece| &piece.faces.triangles);
    triangles.map(|corners| corners.iter().any(|corner| corner[1] == NONE)).collect()
}

fn unmapped_warning(unmapped: &[bool], runs: &[Run], materials: &[Arc<Material>]) -> Option<Error> {
    let textured = runs.iter().filter(|run| materials[run.material].maps().next().is_some());
    let flags = textured.flat_map(|run| unmapped.get(run.triangles.clone()).unwrap_or_default());
    let count = flags.filter(|&&is_unmapped| is_unmapped).count();
    let triangles = counted(count, "textured triangle lacks", "textured triangles lack");
    (count > 0).then(|| Error::invalid(format!("{triangles} UVs, so (0, 0) stands in for them")))
}

/// The whole file as one mesh, and its origin.
fn geometry(
    mut pieces: Vec<ObjPiece>,
    colors: Vec<[f32; 4]>,
    smoothing: &[u32],
    warn: impl Fn(Error),
) -> Result<(DVec3, MeshBuilder)> {
    let count = pieces.iter().map(|piece| piece.faces.triangles.len() as u64).sum();
    limits::MESH_PRIMITIVES.check(count)?;
    let positions = join(&mut pieces, |piece| &mut piece.positions);
    let (origin, positions) =
        origin::localize(positions.len(), move |vertex| positions[vertex], &warn);
    let mend = |piece: &mut ObjPiece| piece.faces.mend(|corner| positions[corner[0] as usize]);
    let tangled = parallel::map(&mut pieces, mend).into_iter().sum();
    polygon::tangle_warning(tangled).into_iter().for_each(warn);

    let faces = join(&mut pieces, |piece| &mut piece.faces.triangles);
    let triangles = parallel::tabulate(faces.len(), |at| {
        let [a, b, c] = faces[at];
        [a[0], b[0], c[0]]
    });
    let mesh = MeshBuilder { positions, colors, triangles, ..MeshBuilder::default() };
    let uvs = join(&mut pieces, |piece| &mut piece.uvs);
    let normals = join(&mut pieces, |piece| &mut piece.normals);
    let mesh = dress(mesh, faces.as_flattened(), &uvs, &normals, smoothing);
    let lines = join(&mut pieces, |piece| &mut piece.lines);
    let points = join(&mut pieces, |piece| &mut piece.points);
    Ok((origin, with_lines_and_points(mesh, &lines, &points, &uvs)))
}

/// Adds the lines and points. An end with a texture coordinate gets a vertex of its own.
fn with_lines_and_points(
    mut mesh: MeshBuilder,
    lines: &[[ObjCorner; 2]],
    points: &[ObjCorner],
    uvs: &[[f32; 2]],
) -> MeshBuilder {
    let corners = || lines.as_flattened().iter().chain(points);
    let mut vertices = Vec::from_iter(corners().map(|corner| corner[0]));
    let own_uvs = Vec::from_iter(corners().filter_map(|corner| uvs.get(corner[1] as usize)));
    if !own_uvs.is_empty() {
        let mapped = vertices.iter_mut().zip(corners()).filter(|(_, corner)| corner[1] != NONE);
        let first = attributes::detach(&mut mesh, mapped.map(|(vertex, _)| vertex));
        mesh.uvs.resize(1, Vec::new());
        mesh.uvs[0].resize(first, [0.0; 2]);
        mesh.uvs[0].extend(own_uvs);
    }
    let (ends, points) = vertices.split_at(2 * lines.len());
    mesh.lines(ends.as_chunks().0).points(points)
}

/// Takes the same list out of every piece, and joins them.
fn join<'a, T: Copy>(
    pieces: &mut [ObjPiece<'a>],
    list: impl for<'b> Fn(&'b mut ObjPiece<'a>) -> &'b mut Vec<T>,
) -> Vec<T> {
    super::concatenate(pieces.iter_mut().map(|piece| std::mem::take(list(piece))).collect())
}

/// Gives the vertices the normals and texture coordinates of their corners.
fn dress(
    mut mesh: MeshBuilder,
    corners: &[ObjCorner],
    uvs: &[[f32; 2]],
    normals: &[[f32; 3]],
    smoothing: &[u32],
) -> MeshBuilder {
    if corners.is_empty() {
        return mesh;
    }
    let given = |corner: usize| {
        normals.get(corners[corner][2] as usize).copied().filter(|&n| attributes::is_usable(n))
    };
    let lacks = parallel::map_ranges(corners.len(), |mut run| run.any(|at| given(at).is_none()));
    if lacks.contains(&true) {
        mesh = mesh.generate_grouped_normals(CREASE_DEGREES, smoothing);
    }
    if uvs.is_empty() && normals.is_empty() {
        return mesh;
    }
    let examples = attributes::split_vertices(&mut mesh, |at| [corners[at][1], corners[at][2]]);
    let vertices = mesh.triangles.as_flattened();
    let generated = |corner: usize| mesh.normals.get(vertices[corner] as usize).copied();
    let normal = |corner| given(corner).or_else(|| generated(corner)).unwrap_or_default();
    mesh.normals = attributes::from_corners(&examples, normal);
    if !uvs.is_empty() {
        mesh.uvs.push(attributes::from_corners(&examples, |corner| match corners[corner][1] {
            NONE => [0.0; 2],
            index => uvs[index as usize],
        }));
    }
    if !normals.is_empty() {
        mesh.align_normals();
    }
    mesh
}
