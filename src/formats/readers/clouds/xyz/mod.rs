//! XYZ and PTS: a table with a point on each line. There is no standard, so the separator, the
//! decimal mark and the meaning of the columns are worked out from the first lines.

mod columns;
mod dialect;

use std::ops::Range;
use std::path::Path;

use self::columns::Columns;
use self::dialect::{Cell, Dialect};
use super::{Cloud, RawPoints};
use crate::error::{Error, Result};
use crate::formats::UpAxis;
use crate::formats::files::text;
use crate::formats::readers::meshes::{counted, words};
use crate::formats::sources::Sources;
use crate::parallel;
use crate::scene::Scene;

/// How many lines decide the dialect and the columns.
const SAMPLE: usize = 500;
/// Cells past this many on a line are not looked at.
const MOST_CELLS: usize = 64;

/// Whether most of the lines at a file's start hold a point.
pub(in crate::formats) fn resembles(start: &[u8]) -> bool {
    let text = text::decode(start);
    let sample = Vec::from_iter(lines(&text, 0..text.len()).take(SAMPLE / 10).map(|line| line.1));
    2 * Dialect::of(&sample).1 > sample.len()
}

pub(in crate::formats) fn read(path: &Path, bytes: Vec<u8>, sources: &Sources) -> Result<Scene> {
    let warn = |warning: Error| sources.warn(warning.in_file(path));
    text::check_end(&bytes).into_iter().for_each(warn);
    let pieces = parse(&text::decode(&bytes), warn)?;
    drop(bytes);
    Cloud::join(pieces, None, warn)?.into_scene(UpAxis::Z, path, sources)
}

fn parse(text: &str, warn: impl Fn(Error)) -> Result<Vec<RawPoints>> {
    let (offsets, sample): (Vec<_>, Vec<_>) = lines(text, 0..text.len()).take(SAMPLE).unzip();
    let dialect = Dialect::of(&sample).0;
    let Some((columns, first)) = Columns::of(&sample, dialect) else {
        let help = "write x, y and z on each line, with spaces, tabs, commas or semicolons between";
        let error = Error::invalid("no line near the start holds a point").with_help(help);
        return Err(error.at_offset(text.as_bytes(), offsets.first().copied().unwrap_or(0)));
    };
    let parts = words::pieces(text, offsets[first], |_| true);
    let pieces = parallel::map(parts, |part| XyzPiece::new(text, part, dialect, &columns));

    if let Some(offset) = pieces.iter().find_map(|piece| piece.first_skipped) {
        let skipped = pieces.iter().map(|piece| piece.skipped).sum();
        let lines = counted(skipped, "line holds no point, and is", "lines hold no point, and are");
        warn(Error::invalid(format!("{lines} left out")).at_offset(text.as_bytes(), offset));
    }
    let declared: f64 = pieces.iter().map(|piece| piece.declared).sum();
    let found: usize = pieces.iter().map(|piece| piece.points.positions.len()).sum();
    if declared > found as f64 {
        let message = format!("the file declares {declared} points and has {found}");
        warn(Error::invalid(format!("{message}, so it may be truncated")));
    }
    Ok(pieces.into_iter().map(|piece| piece.points).collect())
}

/// The lines of a part of the text that are not blank, each with its offset.
fn lines(text: &str, part: Range<usize>) -> impl Iterator<Item = (usize, &str)> {
    let lines = text[part.clone()].split_inclusive('\n').scan(part.start, |offset, line| {
        Some((std::mem::replace(offset, *offset + line.len()), line.trim_ascii_end()))
    });
    lines.filter(|(_, line)| !line.is_empty())
}

/// What one piece of the text holds.
#[derive(Default)]
struct XyzPiece {
    points: RawPoints,
    /// The sum of the lines that hold only a count, as PTS has before each scan.
    declared: f64,
    skipped: usize,
    first_skipped: Option<usize>,
}

impl XyzPiece {
    fn new(text: &str, part: Range<usize>, dialect: Dialect, columns: &Columns) -> Self {
        let (mut piece, mut cells, width) = (Self::default(), Vec::new(), columns.width());
        for (offset, line) in lines(text, part).filter(|(_, line)| !is_comment(line)) {
            cells.clear();
            cells.extend(dialect.cells(line).take(width));
            if let Some(position) = numbers(&cells, columns.position) {
                let narrow = |at| numbers(&cells, at).unwrap_or_default().map(|part| part as f32);
                piece.points.positions.push(position);
                piece.points.normals.extend(columns.normal.map(narrow));
                piece.points.colors.extend(columns.color.map(narrow));
            } else if let Some(count) = lone_count(&cells) {
                piece.declared += count;
            } else if !cells.iter().all(Cell::is_empty) {
                piece.skipped += 1;
                piece.first_skipped.get_or_insert(offset);
            }
        }
        piece
    }
}

fn is_comment(line: &str) -> bool {
    matches!(line.trim_ascii_start().as_bytes(), [b'#' | b'%' | b'!', ..] | [b'/', b'/', ..])
}

/// The numbers in three of a line's cells, if they all hold one.
#[inline]
fn numbers(cells: &[Cell], columns: [usize; 3]) -> Option<[f64; 3]> {
    let [x, y, z] = columns.map(|column| cells.get(column)?.number);
    Some([x?, y?, z?])
}

/// The whole number on a line that has nothing else.
fn lone_count(cells: &[Cell]) -> Option<f64> {
    let (first, rest) = cells.split_first()?;
    let is_count = first.text.bytes().all(|byte| byte.is_ascii_digit());
    first.number.filter(|_| is_count && rest.iter().all(Cell::is_empty))
}
