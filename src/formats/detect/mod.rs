//! Which format a file is in.

pub(super) mod wrong_file;

use std::path::Path;

use super::files::text;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::meshes::stl;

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
    /// Calls `read` with the file's format. If that fails and the file seems misnamed, says so.
    pub fn read<T>(
        path: &Path,
        bytes: Vec<u8>,
        read: impl FnOnce(Self, Vec<u8>) -> Result<T>,
    ) -> Result<T> {
        let format = Self::of(path, &bytes)?;
        // Any `=` passes for a scene file, and a binary STL's header often has one.
        let is_likely = |guess: &Self| {
            *guess != Self::SceneFile
                || memchr::memmem::find(start(&bytes), b"[[object]]").is_some()
        };
        let other = Self::from_content(&bytes).filter(|&guess| guess != format).filter(is_likely);
        read(format, bytes).map_err(|error| match other {
            Some(other) if error.path().is_none_or(|blamed| blamed == path) => {
                let (name, extension) = other.names();
                error.with_help(format!(
                    "this looks like {name}; if so, end its name in .{extension}"
                ))
            }
            _ => error,
        })
    }

    /// What a message calls it, and its extension.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::SceneFile => ("a scene file", "toml"),
            Self::Gltf => ("glTF", "gltf"),
            Self::Obj => ("OBJ", "obj"),
            Self::Ply => ("PLY", "ply"),
            Self::Stl => ("STL", "stl"),
        }
    }

    /// Goes by a signature, then by the extension in any case, and failing those by the content.
    pub fn of(path: &Path, bytes: &[u8]) -> Result<Self> {
        if bytes.is_empty() {
            return Err(Error::new(ErrorKind::Truncated, "the file is empty"));
        }
        wrong_file::refuse(bytes)?;
        let declared = Self::from_signature(bytes).or_else(|| Self::from_extension(path));
        declared.or_else(|| Self::from_content(bytes)).ok_or_else(|| {
            Error::new(ErrorKind::Unsupported, "the file's format is not known")
                .with_help("clipless reads scene files (.toml), glTF, GLB, OBJ, PLY and STL")
        })
    }

    /// Takes in what follows the word, since a binary STL's header may start with any text.
    fn from_signature(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [b'g', b'l', b'T', b'F', 1..=9, 0, 0, 0, ..] => Some(Self::Gltf),
            [b'p', b'l', b'y', b'\n' | b'\r', ..] => Some(Self::Ply),
            _ => None,
        }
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
        if let Some(format) = Self::from_signature(bytes) {
            return Some(format);
        }
        if stl::fitting_count(bytes, bytes.len()).is_some() {
            return Some(Self::Stl);
        }
        let start = text::decode(start(bytes)).to_ascii_lowercase();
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

fn start(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SNIFFED)]
}
