//! The outline of an OBJ file in one quick pass, which reads no numbers.

use std::ops::Range;

use super::outline::{Outline, Setting, Statement};
use crate::formats::readers::meshes::words::{self, TextCursor};
use crate::parallel;

/// The outline, in which each face counts as one triangle, and lines and points are left out.
pub(super) fn outline(text: &str) -> Outline<'_> {
    let pieces = parallel::map(words::pieces(text, 0, |_| true), |part| skim(text, part));
    Outline::of(pieces.iter().map(|(statements, faces)| (&statements[..], [*faces, 0, 0])))
}

fn skim(text: &str, part: Range<usize>) -> (Vec<Statement<'_>>, usize) {
    let (mut words, mut statements, mut faces) = (TextCursor::new(text, part), Vec::new(), 0);
    while words.skip_blank_lines() {
        let offset = words.offset();
        match words.word() {
            "f" => faces += 1,
            "v" | "vt" | "vn" | "s" => {}
            keyword => {
                statements.extend(
                    Setting::read(&keyword.to_ascii_lowercase(), &mut words)
                        .map(|setting| Statement { setting, offset, after: [faces, 0, 0] }),
                )
            }
        }
        words.next_line();
    }
    (statements, faces)
}
