//! The XML that 3MF and COLLADA are written in.
//!
//! The parser is our own, because the crates either build a tree of every vertex or cannot start
//! in the middle of a file, and long lists are parsed here on all cores. It reads no document type
//! and expands no entity but XML's own, so a file can neither reach another nor grow through them.
//! Prefixes are dropped from names, since the formats' extensions do not reuse the names read here.

mod element;
mod lists;
mod tokens;
mod tree;

use std::path::{Path, PathBuf};

pub(super) use self::element::XmlElement;
pub(super) use self::lists::{parse_float, parse_index};
pub(super) use self::tokens::Tag;
pub(super) use self::tree::XmlFile;
use super::gltf::uri::Uri;
use crate::error::Result;
use crate::formats::sources::Sources;

/// The file that a URI in the file `from` stands for. Many exporters write a plain path in its
/// place, in which `%` stands for itself.
pub(super) fn resolve(sources: &Sources, from: &Path, uri: &str) -> Result<PathBuf> {
    match Uri::parse(uri) {
        Uri::File(name) if name != uri => {
            sources.resolve(from, &name).or_else(|error| sources.resolve(from, uri).or(Err(error)))
        }
        _ => sources.resolve(from, uri),
    }
}
