//! STL, text and binary.
//!
//! The normals in the file are ignored: they are often zero or stale, and never smooth.

use std::ops::Range;
use std::path::Path;

use glam::DVec3;
use rayon::prelude::*;

use super::assemble::{CLAY, Model, Run, clay};
use super::polygon::{Fans, tangle_warning};
use super::words::{self, Fault, Parsed, Words};
use super::{GRAIN, attributes, counted, origin, truncated};
use crate::color::Color;
use crate::error::{Error, Result};
use crate::formats::size::{Size, count};
use crate::formats::sources::Sources;
use crate::formats::text;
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
        read_text(&text::decode(&bytes), warn)
    } else {
        read_binary(&bytes, warn)
    };
    drop(bytes);
    facets?.into_model().into_scene(path, sources)
}

/// The least that [`read`] would come to, from the `start` of a file of that `length`. Only a
/// binary file says.
pub(in crate::formats) fn estimate(start: &[u8], length: usize) -> Size {
    Size { primitives: count(fitting_count(start, length).unwrap_or(0)), ..Size::default() }
}

/// Many binary files start with `solid` too, but their counts and floats hold control codes.
fn is_text(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(8 * HEADER)]);
    let is_code = |byte: u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    // A solid's name may hold them too.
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
    let (origin, positions) = origin::localize(mesh.positions.len(), placed, warn);
    mesh.positions = positions;
    Ok(Facets { mesh, origin, colors: facet_colors(header, facets), ..Facets::default() })
}

/// Two programs put 5 bits a channel in each facet's spare bytes, in opposite ways.
///
/// Magics writes `COLOR=` and a default in the header, has red lowest, and clears the top bit where
/// a facet has its own colour. VisCAM has blue lowest, and sets the top bit.
fn facet_colors(header: &[u8], facets: &[[u8; FACET]]) -> Vec<[f32; 4]> {
    let bits = |facet: &[u8; FACET]| u16::from_le_bytes([facet[48], facet[49]]);
    let magics = memchr::memmem::find(header, b"COLOR=").and_then(|at| header.get(at + 6..at + 10));
    // Other programs follow the word with padding or more words.
    let is_color = |rgba: &&[u8]| !rgba.iter().all(|byte| matches!(byte, 0 | b' '..=b'~'));
    let default = magics.filter(is_color);
    let is_own = |bits: u16| (bits >> 15 == 0) == magics.is_some();
    // All zeros is what a program that knows nothing of colour writes, not black.
    let has_own =
        facets.par_iter().with_min_len(GRAIN).map(bits).any(|bits| is_own(bits) && bits != 0);
    if !has_own && default.is_none() {
        return Vec::new();
    }
    let default = default.map_or(CLAY, |rgb| Color::srgb(rgb[0], rgb[1], rgb[2]));
    let levels: [f32; 32] =
        std::array::from_fn(|level| crate::color::linear_from_srgb(level as f64 / 31.0) as f32);
    let color = |bits: u16| {
        let [low, middle, high] = [0, 5, 10].map(|shift| levels[usize::from(bits >> shift & 31)]);
        match magics {
            _ if !(has_own && is_own(bits)) => default.into(),
            Some(_) => [low, middle, high, 1.0],
            None => [high, middle, low, 1.0],
        }
    };
    facets.iter().map(bits).map(color).collect()
}

fn read_text(text: &str, warn: impl Fn(Error)) -> Result<Facets> {
    let ends_facet = |line: &[u8]| line.trim_ascii().eq_ignore_ascii_case(b"endfacet");
    let pieces = words::pieces(text, 0, ends_facet).into_par_iter();
    let pieces: Vec<_> = pieces.map(|part| Piece::parse(text, part)).collect();
    let pieces = pieces.into_iter().collect::<Parsed<Vec<_>>>().map_err(|f| f.locate(text))?;
    if pieces.iter().rev().find_map(|piece| piece.is_closed) == Some(false) {
        return Err(Fault(truncated("it has no \"endsolid\""), text.trim_end().len()).locate(text));
    }
    let (mut corners, mut solids, mut tangled) = (Vec::new(), Vec::new(), 0);
    for mut piece in pieces {
        let before = corners.len() / 3;
        solids.extend(piece.solids.iter().map(|&(name, first)| (name.to_owned(), before + first)));
        let hub = piece.fans.triangles.first().map_or(DVec3::ZERO, |first| first[0].into());
        tangled += piece.fans.mend(|corner| (DVec3::from(corner) - hub).as_vec3().into());
        corners.extend_from_slice(piece.fans.triangles.as_flattened());
    }
    tangle_warning(tangled).into_iter().for_each(&warn);
    let (origin, positions) = origin::localize(corners.len(), |corner| corners[corner], warn);
    let mesh = Facets::weld(positions.len(), |corner| positions[corner])?;
    Ok(Facets { mesh, origin, solids, ..Facets::default() })
}

/// Some whole facets of a text file.
#[derive(Default)]
struct Piece<'a> {
    fans: Fans<[f64; 3]>,
    solids: Vec<(&'a str, usize)>,
    /// Whether the last word, if there is any, belongs to an `endsolid`.
    is_closed: Option<bool>,
}

impl<'a> Piece<'a> {
    fn parse(text: &'a str, part: Range<usize>) -> Parsed<Self> {
        let (mut piece, mut words, mut corners) = (Self::default(), Words::new(text, part), vec![]);
        while words.skip_blank_lines() {
            let (start, word) = (words.offset(), words.word());
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            let ends =
                is("endsolid") || is("end") && words.clone().word().eq_ignore_ascii_case("solid");
            piece.is_closed = Some(ends);
            if is("vertex") {
                corners.push(words.numbers()?);
            } else if is("normal") || is("color") {
                skip_numbers(&mut words);
            } else if is("outer") || is("loop") {
            } else if is("endloop") || is("endfacet") || is("facet") || is("end") || ends {
                piece.end_facet(&mut corners).map_err(|error| Fault(error, start))?;
                if ends {
                    solid_name(&mut words);
                }
            } else if is("solid") {
                piece.solids.push((solid_name(&mut words), piece.fans.triangles.len()));
            } else {
                return Err(words.expected("an STL keyword", start));
            }
        }
        Ok(piece)
    }

    fn end_facet(&mut self, corners: &mut Vec<[f64; 3]>) -> Result<()> {
        if let count @ (1 | 2) = corners.len() {
            let vertices = counted(count, "vertex", "vertices");
            return Err(Error::invalid(format!("this facet has {vertices}, and needs 3")));
        }
        self.fans.push(corners)?;
        corners.clear();
        Ok(())
    }
}

/// Steps over up to three values, however they are spelt, that are of no use.
fn skip_numbers(words: &mut Words) {
    for _ in 0..3 {
        let mut ahead = words.clone();
        if ahead.word().eq_ignore_ascii_case("outer") {
            return;
        }
        *words = ahead;
    }
}

/// The rest of the line, unless the whole solid is on that line.
fn solid_name<'a>(words: &mut Words<'a>) -> &'a str {
    let mut ahead = words.clone();
    while ahead.has_more() {
        let start = ahead.offset();
        let is_facet = ahead.word().eq_ignore_ascii_case("facet");
        if is_facet && ahead.clone().word().eq_ignore_ascii_case("normal") {
            return words.name_up_to(start);
        }
    }
    words.name()
}
