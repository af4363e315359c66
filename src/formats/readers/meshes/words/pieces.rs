//! Cutting a long text into pieces that can be parsed side by side.

use std::ops::Range;

use super::TextCursor;
use crate::parallel;

/// The size of a piece in bytes. It is tiny for fuzzers, so that their small files are cut too.
const PIECE: usize = if cfg!(fuzzing) { 64 } else { 1 << 18 };

/// Cuts `text` from `start` on into pieces, each ending with a line that `may_end` one.
pub(in crate::formats) fn pieces(
    text: &str,
    start: usize,
    may_end: fn(&[u8]) -> bool,
) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let line_end = |at: usize| {
        let rest = bytes.get(at..).unwrap_or_default();
        memchr::memchr(b'\n', rest).map_or(bytes.len(), |length| at + length + 1)
    };
    let (mut pieces, mut start) = (Vec::new(), start);
    while start < bytes.len() {
        let mut end = line_end(start + PIECE);
        while end < bytes.len() {
            let line = end..line_end(end);
            end = line.end;
            if may_end(&bytes[line]) {
                break;
            }
        }
        pieces.push(start..end);
        start = end;
    }
    pieces
}

/// [`pieces`] of whole lines, each with the number of lines before it; and the number of all lines.
/// Blank lines and comments do not count.
pub(in crate::formats) fn numbered_pieces(
    text: &str,
    start: usize,
) -> (Vec<(Range<usize>, usize)>, usize) {
    let mut numbered = parallel::map(pieces(text, start, |_| true), |part| {
        let mut cursor = TextCursor::new(text, part.clone());
        let lines = std::iter::from_fn(|| cursor.skip_comment_lines().then(|| cursor.next_line()));
        (part, lines.count())
    });
    let mut total = 0;
    for (_, lines) in &mut numbered {
        (*lines, total) = (total, total + *lines);
    }
    (numbered, total)
}

/// Cuts text into pieces, each of which but the first starts with an ASCII byte that `is_start`.
pub(in crate::formats) fn cut(mut text: &str, is_start: fn(&u8) -> bool) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(extra) = text.as_bytes().iter().skip(PIECE).position(is_start) {
        let (piece, rest) = text.split_at(PIECE + extra);
        pieces.push(piece);
        text = rest;
    }
    pieces.push(text);
    pieces
}
