//! The statements of an OBJ file.
//!
//! A negative index counts back from the latest vertex, so the text is gone over twice, each time
//! in parallel: once to count the vertices in each piece, and once to read it.

use std::borrow::Cow;
use std::ops::Range;

use super::outline::{Setting, Statement};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::attributes::{NONE, finite_uv, unit};
use crate::formats::readers::meshes::lapses::{Lapse, Lapses};
use crate::formats::readers::meshes::polygon::Fans;
use crate::formats::readers::meshes::words::{self, Fault, TextCursor, TextResult, quote};
use crate::formats::readers::meshes::{counted, truncated};
use crate::limits;
use crate::parallel;

/// The indices of a position, a texture coordinate and a normal. The last two may be [`NONE`].
pub(super) type ObjCorner = [u32; 3];
/// How many positions, texture coordinates and normals there are.
type Counts = [usize; 3];

/// In place of the colour of a vertex that has none: white, on any scale.
pub(super) const NO_COLOR: [f32; 4] = [f32::INFINITY; 4];
/// The statements that are recognised even with no space before their first number.
const KEYWORDS: [&str; 7] = ["v", "vt", "vn", "f", "l", "p", "s"];
const NOUNS: [[&str; 2]; 3] =
    [["vertex", "vertices"], ["texture coordinate", "texture coordinates"], ["normal", "normals"]];

/// What some whole lines of the file hold.
#[derive(Default)]
pub(super) struct ObjPiece<'a> {
    pub positions: Vec<[f64; 3]>,
    /// The vertices' colours as written, up to the last vertex that has one.
    pub colors: Vec<[f32; 4]>,
    pub uvs: Vec<[f32; 2]>,
    pub normals: Vec<[f32; 3]>,
    pub faces: Fans<ObjCorner>,
    pub lines: Vec<[ObjCorner; 2]>,
    pub points: Vec<ObjCorner>,
    pub statements: Vec<Statement<'a>>,
    /// The first fault of each [`Skipped`] kind.
    pub skipped: [Option<Fault>; 4],
    pub lapses: Lapses,
}

impl ObjPiece<'_> {
    /// How many triangles, lines and points it has.
    pub fn counts(&self) -> [usize; 3] {
        [self.faces.triangles.len(), self.lines.len(), self.points.len()]
    }
}

/// What is left out with a warning.
#[derive(Clone, Copy)]
enum Skipped {
    Unknown,
    FreeForm,
    ShortFace,
    AbsentAttribute,
}

/// Blanks out each backslash that continues a line, and the line's end. Offsets stay the same.
pub(super) fn join_lines(text: &str) -> Cow<'_, str> {
    let mut joined = Cow::Borrowed(text);
    for at in memchr::memchr_iter(b'\\', text.as_bytes()) {
        let rest = &text[at + 1..];
        let Some(next) = rest.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n') else {
            continue;
        };
        // A comment or a name may well end in a Windows folder, or in half of a Shift JIS letter.
        let line = text[..at].rsplit('\n').next().unwrap_or_default();
        let has_name = line.split_whitespace().next().is_some_and(takes_name);
        if !line.contains('#') && (!has_name || line.ends_with([' ', '\t'])) {
            let gap = at..text.len() - next.len();
            joined.to_mut().replace_range(gap.clone(), &" ".repeat(gap.len()));
        }
    }
    joined
}

/// Whether a statement of OBJ or MTL ends in a name or a path.
fn takes_name(keyword: &str) -> bool {
    const OBJ: [&str; 4] = ["o", "g", "usemtl", "mtllib"];
    const MTL: [&str; 6] = ["newmtl", "bump", "norm", "disp", "decal", "refl"];
    let keyword = keyword.to_ascii_lowercase();
    keyword.starts_with("map_") || OBJ.iter().chain(&MTL).any(|&known| known == keyword)
}

/// Reads `joined`, which is `text` after [`join_lines`].
pub(super) fn parse<'a>(joined: &'a str, text: &str) -> Result<Vec<ObjPiece<'a>>> {
    let end = text.trim_end().len();
    if text[..end].ends_with('\\') && !joined[..end].ends_with('\\') {
        return Err(Fault(truncated("its last line is continued"), end).locate(text));
    }
    let parts = words::pieces(joined, 0, |_| true);
    let mut counts = parallel::map(&parts, |part| count(joined, part.clone()));
    let mut total = [0; 3];
    for counts in &mut counts {
        let after = std::array::from_fn(|kind| total[kind] + counts[kind]);
        *counts = std::mem::replace(&mut total, after);
    }
    total.iter().try_for_each(|&count| limits::MESH_VERTICES.check(count as u64))?;
    let read = |(part, before)| {
        let words = TextCursor::new(joined, part);
        Parser { words, before, total, corners: Vec::new(), piece: ObjPiece::default() }.run()
    };
    parallel::try_map(parts.into_iter().zip(counts), read).map_err(|fault| fault.locate(text))
}

fn count(text: &str, part: Range<usize>) -> Counts {
    let (mut words, mut counts) = (TextCursor::new(text, part), [0; 3]);
    while words.skip_blank_lines() {
        match words.keyword(&KEYWORDS) {
            "v" | "V" => counts[0] += 1,
            "vt" | "VT" => counts[1] += 1,
            "vn" | "VN" => counts[2] += 1,
            _ => {}
        }
        words.next_line();
    }
    counts
}

struct Parser<'a> {
    words: TextCursor<'a>,
    /// The counts in the pieces before this one.
    before: Counts,
    /// The counts in the whole file.
    total: Counts,
    /// The corners of the statement that is being read.
    corners: Vec<ObjCorner>,
    piece: ObjPiece<'a>,
}

impl<'a> Parser<'a> {
    fn run(mut self) -> TextResult<ObjPiece<'a>> {
        while self.words.skip_blank_lines() {
            let start = self.words.offset();
            match self.words.keyword(&KEYWORDS) {
                "v" | "V" => self.vertex()?,
                "vt" | "VT" => self.uv()?,
                "vn" | "VN" => {
                    self.piece.normals.push(unit(self.words.numbers()?.map(|n| n as f32)))
                }
                "f" | "F" | "fo" => self.face(start)?,
                "l" | "L" => {
                    self.read_corners()?;
                    self.piece.lines.extend(self.corners.windows(2).map(|c| [c[0], c[1]]));
                }
                "p" | "P" => {
                    self.read_corners()?;
                    self.piece.points.extend(&self.corners);
                }
                keyword => self.other(keyword, start)?,
            }
            self.words.next_line();
        }
        Ok(ObjPiece { lapses: self.words.lapses, ..self.piece })
    }

    /// A fourth number is a weight that only curves and surfaces use. Three more are a colour.
    fn vertex(&mut self) -> TextResult<()> {
        let ObjPiece { positions, colors, .. } = &mut self.piece;
        positions.push(self.words.numbers()?);
        let (mut color, mut count) = (NO_COLOR, 0);
        while count < 4 && self.words.has_value() {
            let start = self.words.offset();
            match self.words.number() {
                Ok(number) => color[count] = number as f32,
                Err(fault) if self.words.is_exhausted() => return Err(fault),
                Err(_) => {
                    self.words.lapses.note(Lapse::SpareValues, start);
                    break;
                }
            }
            count += 1;
        }
        if count >= 3 {
            colors.resize(positions.len() - 1, NO_COLOR);
            colors.push(color);
        }
        Ok(())
    }

    fn uv(&mut self) -> TextResult<()> {
        let u = self.words.number()?;
        let v = if self.words.has_value() { self.words.number()? } else { 0.0 };
        self.piece.uvs.push(finite_uv([u as f32, v as f32]));
        Ok(())
    }

    fn face(&mut self, start: usize) -> TextResult<()> {
        self.read_corners()?;
        if self.corners.len() < 3 {
            if self.words.is_exhausted() {
                return Err(Fault(truncated("it ends inside a face"), self.words.offset()));
            }
            self.skip(Skipped::ShortFace, start, || {
                "faces with under 3 corners are left out".into()
            });
        }
        self.piece.faces.push(&self.corners).map_err(|error| Fault(error, start))
    }

    fn read_corners(&mut self) -> TextResult<()> {
        self.corners.clear();
        while self.words.has_value() {
            let start = self.words.offset();
            let mut written = [self.words.integer(), None, None];
            for index in &mut written[1..] {
                if self.words.eat(b'/') {
                    *index = self.words.integer();
                }
            }
            let ends = self.words.at_word_end() || !self.words.has_value();
            let Some(position) = written[0].filter(|_| ends) else {
                return Err(self.words.expected("a vertex's number", start));
            };
            let position = self.resolve(0, position, start)?;
            let uv = self.resolve_attribute(1, written[1], start)?;
            let normal = self.resolve_attribute(2, written[2], start)?;
            self.corners.push([position, uv, normal]);
        }
        Ok(())
    }

    /// Exporters write 0 for an attribute that a corner lacks, or an index when the file has none.
    #[inline]
    fn resolve_attribute(&mut self, kind: usize, index: Option<i64>, at: usize) -> TextResult<u32> {
        match index {
            None | Some(0) => Ok(NONE),
            Some(_) if self.total[kind] == 0 => {
                let message = || format!("faces use {}, but the file has none", NOUNS[kind][1]);
                self.skip(Skipped::AbsentAttribute, at, message);
                Ok(NONE)
            }
            Some(index) => self.resolve(kind, index, at),
        }
    }

    #[inline]
    fn resolve(&self, kind: usize, index: i64, at: usize) -> TextResult<u32> {
        let ObjPiece { positions, uvs, normals, .. } = &self.piece;
        let so_far = || self.before[kind] + [positions.len(), uvs.len(), normals.len()][kind];
        let from_zero = if index < 0 { so_far() as i64 + index } else { index - 1 };
        if (0..self.total[kind] as i64).contains(&from_zero) {
            return Ok(from_zero as u32);
        }
        Err(Fault(out_of_range(kind, index, so_far(), self.total[kind]), at))
    }

    fn other(&mut self, keyword: &str, offset: usize) -> TextResult<()> {
        let lower_case = keyword.to_ascii_lowercase();
        if let Some(setting) = Setting::read(&lower_case, &mut self.words) {
            let after = self.piece.counts();
            self.piece.statements.push(Statement { setting, offset, after });
            return Ok(());
        }
        match lower_case.as_str() {
            "curv" | "curv2" | "surf" => {
                let message = || "free-form curves and surfaces are left out".into();
                self.skip(Skipped::FreeForm, offset, message);
            }
            // The rest of the standard, none of which changes a polygon.
            "vp" | "cstype" | "deg" | "bmat" | "step" | "parm" | "trim" | "hole" | "scrv"
            | "sp" | "end" | "con" | "mg" | "bevel" | "c_interp" | "d_interp" | "lod"
            | "maplib" | "usemap" | "shadow_obj" | "trace_obj" | "ctech" | "stech" => {}
            _ if keyword.contains('\0') => {
                return Err(Fault(Error::invalid("this is binary data, not OBJ text"), offset));
            }
            _ => {
                let message =
                    || format!("unknown statements, such as {}, are left out", quote(keyword));
                self.skip(Skipped::Unknown, offset, message);
            }
        }
        Ok(())
    }

    fn skip(&mut self, kind: Skipped, offset: usize, message: impl FnOnce() -> String) {
        let first = &mut self.piece.skipped[kind as usize];
        first.get_or_insert_with(|| Fault(Error::invalid(message()), offset));
    }
}

#[cold]
fn out_of_range(kind: usize, index: i64, so_far: usize, total: usize) -> Error {
    let [one, many] = NOUNS[kind];
    let reason = match index {
        0 => "OBJ counts from 1".to_owned(),
        ..0 => format!("the lines before this have {}", counted(so_far, one, many)),
        _ => format!("the file has {}", counted(total, one, many)),
    };
    Error::invalid(format!("{one} {index} is out of range: {reason}"))
}
