//! Stanford PLY, text and binary.

mod ascii;
mod colors;
mod contents;
mod faces;
mod header;
mod table;

use std::path::Path;

use self::contents::{Contents, PRIMITIVES};
use self::header::{PlyHeader, Storage};
use super::concatenate;
use super::maps::{self, Recipe};
use crate::error::{Error, Result};
use crate::formats::checks::size::{Size, count};
use crate::formats::files::text;
use crate::formats::sources::Sources;
use crate::limits;
use crate::parallel;
use crate::scene::Scene;
use crate::texture::Texture;

/// Takes the bytes, to free them as soon as they are read: these files can be very large.
pub(in crate::formats) fn read(path: &Path, bytes: Vec<u8>, sources: &Sources) -> Result<Scene> {
    let warn = |warning: Error| sources.warn(warning.in_file(path));
    let (header, bytes, start) = open(bytes, warn)?;
    let (contents, textures) = parallel::join(
        || Contents::read(&header, &bytes[start..], warn),
        || textures(&header, path, sources),
    );
    drop(bytes);
    let (contents, textures) = (contents?, textures?);
    if !header.textures.is_empty() && !contents.has_uvs() {
        warn(Error::invalid("the file names a texture, but has no UVs to lay it on with"));
    }
    contents.into_model(textures).into_scene(path, sources)
}

/// A lower bound on the size of the scene, from the `start` of a file of that `length`.
pub(in crate::formats) fn estimate(
    path: &Path,
    start: &[u8],
    length: usize,
    sources: &Sources,
) -> Result<Size> {
    let header = read_header(start)?.0;
    // A record takes a byte at the least, so a greater count is for `read` to call truncation.
    let records = |name| {
        let element = header.elements.iter().find(|element| element.name == name);
        element.map(|element| element.count).filter(|&count| count <= length).unwrap_or(0)
    };
    let (vertices, faces) = (records("vertex"), records("face"));
    limits::MESH_VERTICES.check(vertices as u64)?;
    limits::MESH_PRIMITIVES.check(faces as u64)?;
    let is_cloud = PRIMITIVES.into_iter().all(|name| records(name) == 0);
    let recipes = recipes(&header, path, sources)?.into_iter().flatten().collect();
    Ok(Size {
        primitives: count(if is_cloud { vertices } else { faces }),
        ..Size::of_texels(maps::texels(&recipes, sources)?)
    })
}

/// The header, and the offset of its last line's end.
fn read_header(bytes: &[u8]) -> Result<(PlyHeader, usize)> {
    let end = header_end(bytes).unwrap_or(bytes.len());
    Ok((PlyHeader::parse(&text::decode(&bytes[..end]))?, end))
}

/// The header, some bytes that hold a binary body, and where in them it starts.
fn open(bytes: Vec<u8>, warn: impl Fn(Error)) -> Result<(PlyHeader, Vec<u8>, usize)> {
    let (header, end) = read_header(&bytes)?;
    header.lapses.warnings(&text::decode(&bytes[..end])).for_each(&warn);
    if header.storage != Storage::Text {
        let start = end + line_end(&bytes[..end], &bytes[end..]);
        return Ok((header, bytes, start));
    }
    let text = text::decode(&bytes);
    let mut header = PlyHeader::parse(&text)?;
    let pieces = ascii::to_binary(&text, &mut header, warn)?;
    drop(bytes);
    Ok((header, concatenate(pieces), 0))
}

/// The offset just after `end_header`, where that starts a line.
fn header_end(bytes: &[u8]) -> Option<usize> {
    let starts_line = |&at: &usize| {
        let mut before = bytes[..at].iter().rev();
        matches!(before.find(|byte| !matches!(byte, b' ' | b'\t')), Some(b'\n' | b'\r'))
    };
    let find = |word: &str| memchr::memmem::find_iter(bytes, word).find(starts_line);
    Some(find(header::END).or_else(|| find(&header::END.to_uppercase()))? + header::END.len())
}

/// The length of the header's last line end. The data after it may start with any byte at all.
fn line_end(header: &[u8], rest: &[u8]) -> usize {
    let spaces = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    match rest[spaces..] {
        [b'\r', b'\n', ..] if header.contains(&b'\n') => spaces + 2,
        [b'\r' | b'\n', ..] => spaces + 1,
        _ => 0,
    }
}

fn recipes(header: &PlyHeader, path: &Path, sources: &Sources) -> Result<Vec<Option<Recipe>>> {
    // MeshLab writes `<this>` for the model's own name.
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let find = |name: &String| {
        Ok(maps::find(sources, path, &name.replace("<this>", &stem), |e| e)?.map(Recipe::Color))
    };
    header.textures.iter().map(find).collect()
}

/// Each texture that the header names, or `None` for one that cannot be read.
fn textures(header: &PlyHeader, path: &Path, sources: &Sources) -> Result<Vec<Option<Texture>>> {
    let recipes = recipes(header, path, sources)?;
    let textures = maps::load(recipes.iter().flatten().cloned().collect(), sources)?;
    Ok(recipes.iter().map(|recipe| textures.get(recipe.as_ref()?).cloned()).collect())
}
