//! The files of an archive, and of the archives inside it, as one tree.

use std::collections::{BTreeMap, VecDeque};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::error::{ErrorKind, Result};
use crate::formats::files::Expansion;
use crate::formats::files::zip::{self, ZipEntry};
use crate::formats::sources::Sources;
use crate::limits;

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Lists the archive at `path`. One inside it is listed as if it were a folder.
pub(super) fn list(
    path: &Path,
    bytes: Vec<u8>,
    sources: &Sources,
) -> Result<(BTreeMap<PathBuf, ZipEntry>, Expansion)> {
    let mut total = sources.expansion;
    total.enter(bytes.len())?;
    let (outer, mut files, mut archives) = (total.depth, BTreeMap::new(), 0);
    let mut listings = VecDeque::from([(path.to_owned(), outer, zip::entries(bytes, &mut total)?)]);
    while let Some((folder, depth, entries)) = listings.pop_front() {
        for entry in entries {
            let Some(path) = place(&folder, &entry.name) else { continue };
            if !has_extension(&path, "zip") {
                files.insert(path, entry);
                continue;
            }
            archives += 1;
            limits::INNER_ARCHIVES.check(archives)?;
            limits::ARCHIVE_NESTING.check(depth + 1)?;
            match entry.whole().and_then(|bytes| zip::entries(bytes, &mut total)) {
                Ok(entries) => listings.push_back((path, depth + 1, entries)),
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error.in_file(path)),
                Err(fault) => sources.warn(fault.in_file(path)),
            }
            total.depth = total.depth.max(depth + 1);
        }
    }
    Ok((files, total))
}

/// The path of an entry, which is under `folder` whatever its name says. The resource forks that
/// macOS adds have none.
fn place(folder: &Path, name: &[u8]) -> Option<PathBuf> {
    // In a double-byte code page, a backslash after a byte that is not ASCII is half a character.
    let is_utf8 = str::from_utf8(name).is_ok();
    let is_slash = |at: usize| name[at] == b'\\' && (is_utf8 || at == 0 || name[at - 1].is_ascii());
    let name = Vec::from_iter((0..name.len()).map(|at| if is_slash(at) { b'/' } else { name[at] }));
    let is_name = |step: &&[u8]| !matches!(*step, b"" | b"." | b".." | [_, b':', ..]);
    let steps = Vec::from_iter(name.split(|&byte| byte == b'/').filter(is_name));
    let is_fork = steps.contains(&&b"__MACOSX"[..]) || steps.last()?.starts_with(b"._");
    (!is_fork).then(|| folder.join(PathBuf::from_iter(steps.into_iter().map(file_name))))
}

/// Keeps the bytes of a name in a legacy code page, which the search for a file knows how to read.
#[cfg(unix)]
fn file_name(bytes: &[u8]) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec())
}

#[cfg(not(unix))]
fn file_name(bytes: &[u8]) -> OsString {
    crate::formats::files::text::decode(bytes).replace('\\', "_").into()
}
