//! OBJ, PLY and STL, and what their readers share.
//!
//! The parsers are our own. The crates for these formats refuse files that are common (one byte
//! that is not UTF-8, a binary STL that starts with `solid`), cut concave polygons wrongly, or
//! allocate for each value, and none of them uses more than one core.

pub(in crate::formats) mod assemble;
pub(super) mod attributes;
pub(in crate::formats) mod cloud;
pub(super) mod lapses;
pub(super) mod maps;
pub(super) mod number;
pub(super) mod obj;
pub(super) mod origin;
pub(super) mod ply;
pub(super) mod polygon;
pub(super) mod slots;
pub(super) mod stl;
mod sweep;
pub(super) mod words;

use crate::error::{Error, ErrorKind};

/// `detail` completes "the file is truncated: ...".
pub(super) fn truncated(detail: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Truncated, format!("the file is truncated: {detail}"))
}

/// "1 vertex" or "2 vertices".
pub(in crate::formats) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Joins lists, freeing each as soon as it is copied.
pub(super) fn concatenate<T: Copy>(lists: Vec<Vec<T>>) -> Vec<T> {
    let mut all = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|list| all.extend_from_slice(&list));
    all
}
