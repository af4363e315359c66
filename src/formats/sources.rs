//! The one door through which readers reach the file system.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::lookup::{self, Listings};
use super::picture::{self, Picture};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits;
use crate::scene::{Encoding, Texture};

/// Past this many warnings, the rest are only counted.
const MOST_WARNINGS: usize = 100;

/// Reads the files of one load, and remembers them and the warnings. Threads may share it.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    /// Canonical.
    root: Option<PathBuf>,
    listings: Listings,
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
        if !self.is_inside(path) {
            return Err(outside_root(&path.to_string_lossy()));
        }
        self.read_anywhere(path)
    }

    /// The bytes of a file that the caller named, rather than another file. It may lie outside
    /// the root, but if it lies inside then it is an upload, and may not be a link that leads out.
    pub fn read_chosen(&self, path: &Path) -> Result<Vec<u8>> {
        // The caller's own `..` may leave the root; a link may not.
        let whole = Path::new(".").join(path);
        let folders = whole.ancestors().skip(1).take_while(|folder| !folder.ends_with(".."));
        let mut folders = folders.chain(whole.parent()).filter(|folder| *folder != Path::new(""));
        let is_upload = folders.any(|folder| self.is_inside(folder));
        if is_upload { self.read(path) } else { self.read_anywhere(path) }
    }

    fn read_anywhere(&self, path: &Path) -> Result<Vec<u8>> {
        lock(&self.files).insert(path.to_owned());
        let failed = |cause| Error::io("read", path, &cause);
        // Asked before opening, which on a pipe would wait for ever.
        let metadata = path.metadata().map_err(failed)?;
        if !metadata.is_file() {
            let what = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
            return Err(Error::invalid(format!("this is {what}, not a regular file")).in_file(path));
        }
        limits::FILE_BYTES.check(metadata.len()).map_err(|error| error.in_file(path))?;
        let length = usize::try_from(metadata.len()).map_err(io::Error::other).map_err(failed)?;
        File::open(path).and_then(|file| read_whole(&file, length)).map_err(failed)
    }

    /// The texture in an image file, decoded once however often it is asked for.
    pub fn texture(&self, path: &Path, encoding: Encoding) -> Result<Texture> {
        let key = texture_key(path, encoding);
        if !lock(&self.textures).contains_key(&key) {
            self.decode_textures([(key.clone(), path.to_owned())].into())?;
        }
        lock(&self.textures)[&key].clone()
    }

    /// Decodes many files in parallel, once all their headers are known to be within the limits.
    /// Any other fault is kept for [`Self::texture`] to report.
    pub fn preload_textures(&self, files: impl Iterator<Item = (PathBuf, Encoding)>) -> Result<()> {
        let keyed = files.map(|(path, encoding)| (texture_key(&path, encoding), path));
        self.decode_textures(keyed.collect())
    }

    fn decode_textures(&self, files: BTreeMap<TextureKey, PathBuf>) -> Result<()> {
        let contents: Vec<_> = files.par_iter().map(|(_, path)| self.read(path)).collect();
        let opened = files.values().zip(&contents);
        let pictures = self.admit(opened.map(|(path, bytes)| Picture::open_file(path, bytes)))?;
        let jobs = Vec::from_iter(files.into_iter().zip(pictures));
        jobs.into_par_iter().with_max_len(1).for_each(|((key, path), picture)| {
            let texture = picture.and_then(|picture| picture::texture(picture.decode()?, key.1));
            lock(&self.textures).insert(key, texture.map_err(|error| error.in_file(path)));
        });
        Ok(())
    }

    /// Takes the headers of many images, and fails if one or all together are past a limit.
    pub fn admit<'a>(
        &self,
        pictures: impl Iterator<Item = Result<Picture<'a>>>,
    ) -> Result<Vec<Result<Picture<'a>>>> {
        let pictures: Vec<_> = pictures.collect();
        let mut errors = pictures.iter().filter_map(|picture| picture.as_ref().err());
        if let Some(error) = errors.find(|error| error.kind() == ErrorKind::Limit) {
            return Err(error.clone());
        }
        self.spend_texels(pictures.iter().flatten().map(|picture| picture.area).sum())?;
        Ok(pictures)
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

fn texture_key(path: &Path, encoding: Encoding) -> TextureKey {
    (path.canonicalize().unwrap_or_else(|_| path.to_owned()), encoding)
}

fn outside_root(name: &str) -> Error {
    Error::invalid(format!("\"{name}\" is outside the root folder"))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reads on all cores: most of the time goes to faulting in fresh pages, which they can share.
#[cfg(unix)]
fn read_whole(file: &File, length: usize) -> io::Result<Vec<u8>> {
    use std::os::unix::fs::FileExt;
    const PIECE: usize = 1 << 22;
    let mut bytes = vec![0; length];
    let pieces = bytes.par_chunks_mut(PIECE).enumerate();
    pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (index * PIECE) as u64))?;
    Ok(bytes)
}

#[cfg(not(unix))]
fn read_whole(mut file: &File, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    io::Read::read_exact(&mut file, &mut bytes)?;
    Ok(bytes)
}
