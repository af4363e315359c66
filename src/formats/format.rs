//! Which format a file is in.

use std::path::Path;

use super::text;
use crate::error::{Error, ErrorKind, Result};

/// How much of a file's start is searched for a sign of its format.
const SNIFFED: usize = 1 << 16;

/// The formats that can be loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    SceneFile,
    /// JSON or GLB.
    Gltf,
    Obj,
    Ply,
    Stl,
}

impl Format {
    /// Goes by the extension, in any case, and failing that by the content.
    pub fn of(path: &Path, bytes: &[u8]) -> Result<Self> {
        if bytes.is_empty() {
            return Err(Error::new(ErrorKind::Truncated, "the file is empty"));
        }
        if bytes.starts_with(b"version https://git-lfs") {
            return Err(Error::invalid(
                "this is a Git LFS pointer, not the file that it stands for",
            )
            .with_help("run `git lfs pull`"));
        }
        Self::from_extension(path).or_else(|| Self::from_content(bytes)).ok_or_else(|| {
            Error::new(ErrorKind::Unsupported, "the file's format is not known")
                .with_help("clipless reads scene files (.toml), glTF, GLB, OBJ, PLY and STL")
        })
    }

    fn from_extension(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "toml" => Self::SceneFile,
            "gltf" | "glb" => Self::Gltf,
            "obj" => Self::Obj,
            "ply" => Self::Ply,
            "stl" => Self::Stl,
            _ => return None,
        })
    }

    fn from_content(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(b"glTF") {
            return Some(Self::Gltf);
        }
        // Binary STL has no signature, but its length follows from its count of triangles.
        let count = bytes.get(80..).and_then(<[u8]>::first_chunk).copied().map(u32::from_le_bytes);
        if count.is_some_and(|count| 84 + 50 * u64::from(count) == bytes.len() as u64) {
            return Some(Self::Stl);
        }
        let start = text::decode(&bytes[..bytes.len().min(SNIFFED)]).to_ascii_lowercase();
        let mut lines = start.lines().map(str::trim).filter(|line| !line.starts_with('#'));
        let line = lines.find(|line| !line.is_empty())?;
        match line.split_whitespace().next()? {
            "ply" => Some(Self::Ply),
            "solid" => Some(Self::Stl),
            "v" | "vt" | "vn" | "o" | "g" | "s" | "mtllib" | "usemtl" => Some(Self::Obj),
            _ if line.starts_with('{') => Some(Self::Gltf),
            _ if line.starts_with('[') || line.contains('=') => Some(Self::SceneFile),
            _ => None,
        }
    }
}
