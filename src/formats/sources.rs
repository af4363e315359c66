//! The one door through which readers reach the file system.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::files::lookup::{self, Listings};
use super::files::opened::Opened;
use super::picture::{self, Picture};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits;
use crate::texture::{Encoding, Texture};

/// Past this many warnings, the rest are only counted.
const MOST_WARNINGS: usize = 100;

/// Reads the files of one load, and remembers them and the warnings. Threads may share it.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    /// Canonical.
    root: Option<PathBuf>,
    listings: Arc<Listings>,
    files: Mutex<BTreeSet<PathBuf>>,
    /// Sorted by place and text, so that their order does not follow the threads'.
    warnings: Mutex<BTreeMap<WarningKey, Warning>>,
    textures: Mutex<BTreeMap<TextureKey, Result<Texture>>>,
    texels: AtomicU64,
}

/// With the canonical path.
type TextureKey = (PathBuf, Encoding);

/// The file, the line (with none last), and the text.
type WarningKey = (Option<PathBuf>, usize, String);

impl Sources {
    /// With a `root`, no file outside that folder can be referred to.
    pub fn new(root: Option<&Path>) -> Result<Self> {
        let canonical = |root: &Path| match root.canonicalize() {
            Ok(folder) if folder.is_dir() => Ok(folder),
            Ok(_) => Err(Error::invalid("the root is not a folder").in_file(root)),
            Err(cause) => {
                Err(Error::new(ErrorKind::Io, format!("cannot open the root: {cause}"))
                    .in_file(root))
            }
        };
        Ok(Self { root: root.map(canonical).transpose()?, ..Self::default() })
    }

    /// The same root, for a look at files that leaves no warning and counts against no limit.
    pub fn rehearsal(&self) -> Self {
        Self { root: self.root.clone(), listings: Arc::clone(&self.listings), ..Self::default() }
    }

    /// The file that `reference`, as written in the file `from`, stands for.
    ///
    /// Backslashes and the wrong letter case are forgiven, and so is a path from another machine
    /// if the file is beside `from`. An error has no place yet; its kind is `Io` if the file is
    /// merely missing.
    pub fn resolve(&self, from: &Path, reference: &str) -> Result<PathBuf> {
        let written = lookup::local_path(reference)?;
        let folder = from.parent().unwrap_or(from);
        let direct = folder.join(&written);
        let guesses = [PathBuf::from(&written)].into_iter().chain(lookup::tails(&written));
        let mut found = guesses.filter_map(|guess| self.listings.find(folder, &guess));
        if let Some(path) = found.find(|path| path.is_file() && self.is_inside(path)) {
            return Ok(path);
        }
        // Asked first, so that the answer does not tell what exists outside the root.
        if !self.is_inside(&direct) {
            return Err(outside_root(reference));
        }
        if direct.exists() {
            return Err(Error::invalid(format!("\"{reference}\" is not a regular file")));
        }
        lock(&self.files).insert(direct);
        Err(Error::new(ErrorKind::Io, format!("cannot find the file \"{reference}\"")))
    }

    /// Whether `path`, or as much of it as exists, leads to a place under the root.
    fn is_inside(&self, path: &Path) -> bool {
        self.root.as_ref().is_none_or(|root| {
            let path = Path::new(".").join(path);
            let real = path.ancestors().find_map(|part| part.canonicalize().ok());
            real.is_some_and(|real| real.starts_with(root))
        })
    }

    /// The bytes of a regular file under the root.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        self.open(path)?.whole()
    }

    pub(super) fn open<'a>(&self, path: &'a Path) -> Result<Opened<'a>> {
        if !self.is_inside(path) {
            return Err(outside_root(&path.to_string_lossy()));
        }
        self.open_anywhere(path)
    }

    /// A file that the caller named, rather than another file. It may lie outside the root, but if
    /// it lies inside then it is an upload, and may not be a link that leads out.
    pub(super) fn open_chosen<'a>(&self, path: &'a Path) -> Result<Opened<'a>> {
        // The caller's own `..` may leave the root; a link may not.
        let whole = Path::new(".").join(path);
        let folders = whole.ancestors().skip(1).take_while(|folder| !folder.ends_with(".."));
        let mut folders = folders.chain(whole.parent()).filter(|folder| *folder != Path::new(""));
        let is_upload = folders.any(|folder| self.is_inside(folder));
        if is_upload { self.open(path) } else { self.open_anywhere(path) }
    }

    fn open_anywhere<'a>(&self, path: &'a Path) -> Result<Opened<'a>> {
        lock(&self.files).insert(path.to_owned());
        Opened::new(path)
    }

    /// The texture in an image file, decoded once however often it is asked for.
    pub fn texture(&self, path: &Path, encoding: Encoding) -> Result<Texture> {
        let key = (identity(path), encoding);
        if !lock(&self.textures).contains_key(&key) {
            self.preload_textures(&TextureFiles([(key.clone(), path.to_owned())].into()))?;
        }
        lock(&self.textures)[&key].clone()
    }

    /// Decodes many files in parallel. A fault is kept for [`Self::texture`] to report, unless a
    /// limit is passed.
    pub fn preload_textures(&self, files: &TextureFiles) -> Result<()> {
        let contents: Vec<_> = files.0.par_iter().map(|(_, path)| self.read(path)).collect();
        let opened = files.0.values().zip(&contents);
        let pictures = Vec::from_iter(opened.map(|(path, bytes)| Picture::open_file(path, bytes)));
        self.spend_texels(picture::total_area(pictures.iter().map(picture::area))?)?;
        let jobs = Vec::from_iter(files.0.iter().zip(pictures));
        jobs.into_par_iter().with_max_len(1).for_each(|((key, path), picture)| {
            let texture = picture.and_then(|picture| picture::texture(picture.decode()?, key.1));
            lock(&self.textures).insert(key.clone(), texture.map_err(|error| error.in_file(path)));
        });
        Ok(())
    }

    /// The pixels in some image files, by their headers. It fails only if one is past a limit.
    pub fn texels_in<'a>(&self, paths: impl Iterator<Item = &'a Path>) -> Result<u64> {
        let area = |path| picture::area(&Picture::open_file(path, &self.read(path)));
        picture::total_area(paths.map(area))
    }

    /// The pixels that have been counted so far.
    pub fn texels_spent(&self) -> u64 {
        self.texels.load(Ordering::Relaxed)
    }

    /// Counts pixels that are about to be decoded against the limit for the whole load.
    pub fn spend_texels(&self, count: u64) -> Result<()> {
        limits::SCENE_TEXELS.check(self.texels.fetch_add(count, Ordering::Relaxed) + count)
    }

    /// Reports a fault that was worked around. The same one twice is reported once.
    pub fn warn(&self, fault: Error) {
        let key = (
            fault.path().map(Path::to_owned),
            fault.line().unwrap_or(usize::MAX),
            fault.to_string(),
        );
        lock(&self.warnings).insert(key, Warning(fault));
    }

    /// Every file that was read or looked for, and the warnings.
    pub fn finish(self) -> (Vec<PathBuf>, Vec<Warning>) {
        let mut warnings: Vec<Warning> = lock(&self.warnings).values().cloned().collect();
        if warnings.len() > MOST_WARNINGS {
            let rest = warnings.drain(MOST_WARNINGS - 1..).count();
            warnings.push(Warning(Error::invalid(format!("there are {rest} more warnings"))));
        }
        (lock(&self.files).iter().cloned().collect(), warnings)
    }
}

/// Image files with their encodings, each once however its path is spelt.
pub(crate) struct TextureFiles(BTreeMap<TextureKey, PathBuf>);

impl TextureFiles {
    pub fn new(files: impl Iterator<Item = (PathBuf, Encoding)>) -> Self {
        Self(files.map(|(path, encoding)| ((identity(&path), encoding), path)).collect())
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.values().map(PathBuf::as_path)
    }
}

/// What is the same for every spelling of a file's path.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn outside_root(name: &str) -> Error {
    Error::invalid(format!("\"{name}\" is outside the root folder"))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
