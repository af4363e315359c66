//! Text STL.

use std::ops::Range;

use glam::DVec3;

use super::Facets;
use crate::error::{Error, Result};
use crate::formats::readers::meshes::lapses::{Lapse, Lapses};
use crate::formats::readers::meshes::polygon::{Fans, tangle_warning};
use crate::formats::readers::meshes::words::{self, Fault, TextCursor, TextResult};
use crate::formats::readers::meshes::{counted, origin, truncated};
use crate::parallel;

pub(super) fn read(text: &str, warn: impl Fn(Error)) -> Result<Facets> {
    let ends_facet = |line: &[u8]| line.trim_ascii().eq_ignore_ascii_case(b"endfacet");
    let pieces = words::pieces(text, 0, ends_facet);
    let pieces = parallel::try_map(pieces, |part| StlPiece::parse(text, part));
    let pieces = pieces.map_err(|fault| fault.locate(text))?;
    if pieces.iter().rev().find_map(|piece| piece.is_closed) == Some(false) {
        return Err(Fault(truncated("it has no \"endsolid\""), text.trim_end().len()).locate(text));
    }
    Lapses::of_all(pieces.iter().map(|piece| piece.lapses)).warnings(text).for_each(&warn);
    if let Some(offset) = pieces.iter().find_map(|piece| piece.first_color) {
        warn(Fault(Error::invalid("colours in a text STL file are left out"), offset).locate(text));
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

/// A stretch of the file that holds whole facets.
#[derive(Default)]
struct StlPiece<'a> {
    fans: Fans<[f64; 3]>,
    /// The name of each solid that starts here, and its first triangle in `fans`.
    solids: Vec<(&'a str, usize)>,
    /// Whether the last keyword is `endsolid`, or `None` if there is no keyword.
    is_closed: Option<bool>,
    /// The offset of the first `color` statement.
    first_color: Option<usize>,
    lapses: Lapses,
}

impl<'a> StlPiece<'a> {
    fn parse(text: &'a str, part: Range<usize>) -> TextResult<Self> {
        let (mut piece, mut words, mut corners) =
            (Self::default(), TextCursor::new(text, part), vec![]);
        while words.skip_comment_lines() {
            let start = words.offset();
            let word = words.keyword(&["vertex", "normal", "facetnormal"]);
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            let starts_with = |keyword: &str| {
                word.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
            };
            let ends = starts_with("endsolid")
                || is("end") && words.clone().word().eq_ignore_ascii_case("solid");
            let was_closed = piece.is_closed.replace(ends) == Some(true);
            let is_named = |keyword| starts_with(keyword) && !is(keyword);
            if is("outerloop") || is("facetnormal") || is_named("solid") || is_named("endsolid") {
                words.lapses.note(Lapse::MissingSpace, start);
            }
            if is("vertex") {
                corners.push(words.numbers()?);
                words.skip_spare_numbers();
            } else if is("normal") {
                skip_triple(&mut words);
            } else if is("outer") || is("loop") || is("outerloop") {
            } else if is("endloop") || is("endfacet") || is("facet") || is("end") || ends {
                piece.end_facet(&mut corners).map_err(|error| Fault(error, start))?;
                if ends {
                    solid_name(&mut words);
                }
            } else if is("facetnormal") {
                piece.end_facet(&mut corners).map_err(|error| Fault(error, start))?;
                skip_triple(&mut words);
            } else if starts_with("solid") {
                words.seek(start + "solid".len());
                piece.solids.push((solid_name(&mut words), piece.fans.triangles.len()));
            } else if is("color") {
                piece.first_color.get_or_insert(start);
                skip_triple(&mut words);
            } else if was_closed && !words.is_exhausted() {
                // Some programs sign the file after its last solid.
                words.lapses.note(Lapse::Comment, start);
                words.next_line();
                piece.is_closed = Some(true);
            } else {
                return Err(words.expected("an STL keyword", start));
            }
        }
        Ok(Self { lapses: words.lapses, ..piece })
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

/// Steps over up to three values that are not needed, even if they are not valid numbers.
fn skip_triple(words: &mut TextCursor) {
    for _ in 0..3 {
        let (start, word) = (words.offset(), words.word());
        if word.eq_ignore_ascii_case("outer") || word.eq_ignore_ascii_case("outerloop") {
            return words.seek(start);
        }
    }
    words.skip_spare_numbers();
}

/// The rest of the line, or the words before the first facet if the whole solid is on that line.
fn solid_name<'a>(words: &mut TextCursor<'a>) -> &'a str {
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
