//! The keyword `[ST][C][N][4][n]OFF`, and the counts after it.

use crate::error::{Error, ErrorKind};
use crate::formats::readers::meshes::words::{Fault, TextCursor, TextResult};

#[derive(Default)]
pub(super) struct OffHeader {
    pub has_uvs: bool,
    pub has_colors: bool,
    pub has_normals: bool,
    /// Whether each position ends in a homogeneous `w`.
    pub has_w: bool,
    /// The coordinates of a position, without `w`: 2 or 3.
    pub dimensions: usize,
    pub vertices: usize,
    pub faces: usize,
    /// The offset of the line after the counts.
    pub end: usize,
}

/// The letters before `OFF`, if `word` starts with the keyword. In many of ModelNet's files the
/// first count follows with nothing between.
fn prefix(word: &str) -> Option<&str> {
    let (prefix, rest) = word.split_at(word.find(['O', 'o'])?);
    let is_keyword = prefix.chars().all(|letter| "STCN4stcn".contains(letter))
        && rest.get(..3)?.eq_ignore_ascii_case("OFF")
        && rest[3..].bytes().all(|byte| byte.is_ascii_digit());
    is_keyword.then_some(prefix)
}

/// Whether `word` is one that an OFF file starts with.
pub(in crate::formats) fn is_keyword(word: &str) -> bool {
    prefix(word).is_some()
}

impl OffHeader {
    pub fn parse(text: &str) -> TextResult<Self> {
        let mut cursor = TextCursor::new(text, 0..text.len());
        cursor.skip_blank_lines();
        let start = cursor.offset();
        // The keyword is optional.
        let word = cursor.word();
        let letters = prefix(word);
        cursor.seek(start + letters.map_or(0, |letters| letters.len() + 3));
        if cursor.clone().word().eq_ignore_ascii_case("BINARY") {
            let error = Error::new(ErrorKind::Unsupported, "binary OFF is not supported");
            return Err(Fault(error.with_help("save it as text"), cursor.offset()));
        }
        let letters = letters.unwrap_or_default();
        // A small `n` means a count of dimensions, unless the whole keyword is in small letters.
        let has_dimensions = letters.contains('n') && word.contains("OFF");
        let dimensions = if has_dimensions { count(&mut cursor, "dimensions")? } else { 3 };
        if !matches!(dimensions, 2 | 3) {
            let message = format!("the vertices have {dimensions} dimensions, not 2 or 3");
            return Err(Fault(Error::new(ErrorKind::Unsupported, message), start));
        }
        let (vertices, faces) = (count(&mut cursor, "vertices")?, count(&mut cursor, "faces")?);
        // The count of edges is never used, and is sometimes missing.
        cursor.next_line();
        Ok(Self {
            has_uvs: letters.contains(['T', 't']),
            has_colors: letters.contains(['C', 'c']),
            has_normals: letters.contains('N') || letters.contains('n') && !has_dimensions,
            has_w: letters.contains('4'),
            dimensions,
            vertices,
            faces,
            end: cursor.offset(),
        })
    }
}

fn count(cursor: &mut TextCursor, what: &str) -> TextResult<usize> {
    cursor.skip_blank_lines();
    whole_number(cursor, &format!("the number of {what}"))
}

/// The next word on the line, which must be a whole number that is not negative.
#[inline]
pub(super) fn whole_number(cursor: &mut TextCursor, wanted: &str) -> TextResult<usize> {
    cursor.has_more();
    let start = cursor.offset();
    let number = cursor.integer().filter(|_| cursor.at_word_end() || !cursor.has_more());
    number.and_then(|number| number.try_into().ok()).ok_or_else(|| cursor.expected(wanted, start))
}
