//! From a name that one file gives to the file that its author meant.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::listing::Listing;
use super::{FileKind, Store, code_pages};
use crate::error::{Error, ErrorKind, Result};

/// No system has longer paths, and the search below is quadratic in a path's length.
const LONGEST_PATH: usize = 4096;
/// How many of the last names in a path from another machine are looked for beside the model.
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
/// shorter tails of the path, and then the `textures` folder that downloads often have.
fn tails(path: &str) -> Vec<PathBuf> {
    let is_name = |name: &&str| !matches!(*name, "" | "." | "..") && !name.ends_with(':');
    let names: Vec<&str> = path.split('/').filter(is_name).collect();
    let starts = names.len().saturating_sub(DEEPEST_TAIL)..names.len();
    let mut tails: Vec<PathBuf> = starts.map(|start| names[start..].iter().collect()).collect();
    tails.extend(names.last().map(|name| Path::new("textures").join(name)));
    tails
}

/// Searches a store for files whose names are not quite as they were written.
pub(in crate::formats) struct Finder {
    pub store: Box<dyn Store>,
    /// By the folder's identity. Each is listed only once.
    listings: Mutex<BTreeMap<PathBuf, Listing>>,
}

/// A regular file that a reference may mean.
pub(in crate::formats) struct Candidate {
    pub path: PathBuf,
    /// Whether it was found only through another code page, by a name so short that the match may
    /// be chance.
    pub is_doubtful: bool,
}

impl Finder {
    pub fn new(store: impl Store + 'static) -> Self {
        Self { store: Box::new(store), listings: Mutex::default() }
    }

    /// The permitted files that `reference` may mean from `folder`. There is more than one only if
    /// it names different files in different code pages.
    pub fn find(&self, folder: &Path, reference: &str) -> Result<Vec<Candidate>> {
        let written = local_path(reference)?;
        let found =
            guesses(&written).find_map(|guess| Some((self.file(folder, &guess, false)?, guess)));
        // A match that left out all but the ASCII may be wrong: the second byte of a double-byte
        // character can be a backslash, which cuts a name in two.
        let is_final = reference.is_ascii()
            || found
                .as_ref()
                .is_some_and(|(_, guess)| !is_ascii(guess) || *guess == Path::new(&written));
        let legacy = if is_final { Vec::new() } else { self.in_code_pages(folder, reference) };
        if legacy.is_empty() {
            let path =
                found.map(|(path, _)| path).or_else(|| self.store.namesake(folder, &written));
            return Ok(Vec::from_iter(path.map(|path| Candidate { path, is_doubtful: false })));
        }
        Ok(legacy)
    }

    /// The distinct files that `reference` names, as it or the names on disk are read in each
    /// legacy code page.
    fn in_code_pages(&self, folder: &Path, reference: &str) -> Vec<Candidate> {
        let search = |spelling: &String| {
            let written = local_path(spelling).ok()?;
            let mut guesses = guesses(&written).filter(|guess| !is_ascii(guess));
            guesses.find_map(|guess| self.file(folder, &guess, true))
        };
        let found = code_pages::spellings(reference);
        let found = found.iter().filter_map(search).map(|path| (self.store.identity(&path), path));
        let candidate = |path: PathBuf| Candidate { is_doubtful: is_short(&path), path };
        BTreeMap::from_iter(found).into_values().map(candidate).collect()
    }

    /// The permitted regular file at `path` from `folder`, as a system that ignores the case of
    /// letters would find it. With `any_code_page`, names that are not UTF-8 are read in each.
    fn file(&self, folder: &Path, path: &Path, any_code_page: bool) -> Option<PathBuf> {
        let store = &*self.store;
        let path = path.components().try_fold(folder.to_owned(), |folder, step| {
            let exact = folder.join(step);
            match step {
                Component::Normal(name) if store.kind(&exact).is_none() => {
                    Some(folder.join(self.real_name(&folder, name, any_code_page)?))
                }
                // Dropping `.` and `..` gives a file one path however it is named, so it is read
                // once.
                Component::CurDir => Some(folder),
                Component::ParentDir
                    if folder.file_name().is_some() && store.is_plain_folder(&folder) =>
                {
                    folder.parent().map(Path::to_owned)
                }
                _ => Some(exact),
            }
        })?;
        (store.kind(&path) == Some(FileKind::Regular) && store.permits(&path)).then_some(path)
    }

    fn real_name(&self, folder: &Path, name: &OsStr, any_code_page: bool) -> Option<OsString> {
        // The `.` makes an empty path the current folder.
        let folder = Path::new(".").join(folder);
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = listings.entry(self.store.identity(&folder));
        let listing = listing.or_insert_with(|| Listing::new(self.store.list(&folder)));
        listing.get(&name.to_string_lossy(), any_code_page).cloned()
    }
}

/// A path as it is written, and then its [`tails`].
fn guesses(written: &str) -> impl Iterator<Item = PathBuf> {
    [PathBuf::from(written)].into_iter().chain(tails(written))
}

fn is_ascii(path: &Path) -> bool {
    path.as_os_str().is_ascii()
}

/// Whether a file's name is one ideograph, or at most two letters, not all of them ASCII.
fn is_short(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default();
    // In UTF-8 those take at most four bytes, and in a code page two.
    !stem.is_ascii()
        && stem.to_str().map_or(stem.len() <= 2, |s| s.len() <= 4 && s.chars().count() <= 2)
}
