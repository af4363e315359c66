//! From a name in a file to the places where its author may have meant.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use unicode_normalization::UnicodeNormalization;

use super::text;
use crate::error::{Error, ErrorKind, Result};

/// No system has longer paths, and the search below is quadratic in a path's length.
const LONGEST_PATH: usize = 4096;
/// How many trailing folders of a stale path are tried beside the model.
const DEEPEST_TAIL: usize = 4;

/// `reference` as a path with forward slashes, if it names a local file.
pub(in crate::formats) fn local_path(reference: &str) -> Result<String> {
    if reference.len() > LONGEST_PATH {
        return Err(Error::invalid(format!("a file's name is {} bytes long", reference.len())));
    }
    // Exporters write these for an image that was never saved: there is a file, but it is missing.
    if matches!(reference, "" | ".") || reference.ends_with(['/', '\\']) {
        return Err(Error::new(ErrorKind::Io, format!("\"{reference}\" names no file")));
    }
    if reference.contains('\0') {
        return Err(Error::invalid(format!("\"{reference}\" is not the name of a file")));
    }
    // A backslash before a space is an escape, as in a shell; any other is from Windows.
    let path = reference.replace("\\ ", " ").replace('\\', "/");
    match path.split_once("://") {
        Some(("file", path)) => Ok(path.to_owned()),
        // One letter is a Windows drive.
        Some((scheme, _)) if scheme.len() > 1 && !scheme.contains('/') => {
            let message = format!("\"{reference}\" is a URL, and only local files are read");
            Err(Error::new(ErrorKind::Unsupported, message)
                .with_help("download the file, and refer to it by its path"))
        }
        // Windows would reach over the network for `//host/share`.
        _ if path.starts_with("//") => Ok(format!("/{}", path.trim_start_matches('/'))),
        _ => Ok(path),
    }
}

/// Where a file may be once its model has left the author's machine, likeliest first: ever
/// shorter tails of the path, and then the folder that archives keep textures in.
pub(in crate::formats) fn tails(path: &str) -> Vec<PathBuf> {
    let is_name = |name: &&str| !matches!(*name, "" | "." | "..") && !name.ends_with(':');
    let names: Vec<&str> = path.split('/').filter(is_name).collect();
    let starts = names.len().saturating_sub(DEEPEST_TAIL)..names.len();
    let mut tails: Vec<PathBuf> = starts.map(|start| names[start..].iter().collect()).collect();
    tails.extend(names.last().map(|name| Path::new("textures").join(name)));
    tails
}

/// The names in each folder that was searched, as [`fold`] has them. Each is listed only once.
#[derive(Debug, Default)]
pub(in crate::formats) struct Listings(Mutex<BTreeMap<PathBuf, BTreeMap<String, OsString>>>);

impl Listings {
    /// What `path` names from `folder` on a system that ignores the case of letters.
    pub fn find(&self, folder: &Path, path: &Path) -> Option<PathBuf> {
        path.components().try_fold(folder.to_owned(), |folder, step| {
            let exact = folder.join(step);
            match step {
                Component::Normal(name) if !exact.exists() => {
                    let name = self.real_name(&folder, &name.to_string_lossy())?;
                    Some(folder.join(name))
                }
                // Without detours, a file that is named in many ways is read once.
                Component::CurDir => Some(folder),
                Component::ParentDir if is_plain_folder(&folder) => {
                    folder.parent().map(Path::to_owned)
                }
                _ => Some(exact),
            }
        })
    }

    fn real_name(&self, folder: &Path, name: &str) -> Option<OsString> {
        let folder = Path::new(".").join(folder).canonicalize().ok()?;
        let mut listings = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = listings.entry(folder).or_insert_with_key(|folder| {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
            // Two names may differ only in case, and the system lists them in any order.
            names.sort();
            names
                .into_iter()
                .map(|name| (fold(&text::decode(name.as_encoded_bytes())), name))
                .collect()
        });
        listing.get(&fold(name)).cloned()
    }
}

/// Whether `path/..` is the same as leaving off the last name.
fn is_plain_folder(path: &Path) -> bool {
    path.file_name().is_some() && path.symlink_metadata().is_ok_and(|folder| folder.is_dir())
}

/// A name without what changes between systems: the case of its letters, whether accents are
/// characters of their own as on macOS, and a URL's way of writing a space.
fn fold(name: &str) -> String {
    name.replace("%20", " ").to_lowercase().nfc().collect()
}
