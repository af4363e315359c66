//! What every reader is given: its only way to other files, and a place to leave warnings.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::files::{self, Disk, Expansion, Finder, Opened, Store};
use super::images::{self, ImageFile};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits;
use crate::parallel;
use crate::texture::{Encoding, Texture};

/// Past this many warnings, the rest are only counted.
const MOST_WARNINGS: usize = 100;

const USE_UTF8: &str = "the name is in a legacy code page; save the file and its names as UTF-8";

/// Reads the files of one load, and remembers them and the warnings. Threads may share it.
#[derive(Clone)]
pub(crate) struct Sources {
    finder: Arc<Finder>,
    files: Arc<Mutex<BTreeSet<PathBuf>>>,
    /// Sorted by place and text, so that their order does not follow the threads'.
    warnings: Arc<Mutex<BTreeMap<WarningKey, Warning>>>,
    textures: Arc<Mutex<BTreeMap<TextureKey, Result<Texture>>>>,
    texels: Arc<AtomicU64>,
    /// What the archives and streams around the file that is being read have come to.
    pub(super) expansion: Expansion,
}

/// The identity of an image file, and how its values are encoded.
type TextureKey = (PathBuf, Encoding);

/// The file, the line (with none last), and the text.
type WarningKey = (Option<PathBuf>, usize, String);

impl Default for Sources {
    /// The whole file system.
    fn default() -> Self {
        Self::new(Disk::default())
    }
}

impl Sources {
    pub(super) fn new(store: impl Store + 'static) -> Self {
        Self::with_finder(Arc::new(Finder::new(store)))
    }

    fn with_finder(finder: Arc<Finder>) -> Self {
        let (files, warnings, textures, texels, expansion) = Default::default();
        Self { finder, files, warnings, textures, texels, expansion }
    }

    /// The same load, for what has been unpacked from an archive or a stream.
    pub(super) fn unpacked(&self, expansion: Expansion) -> Self {
        Self { expansion, ..self.clone() }
    }

    /// The same load, with no files but those of `store`. They lie inside some other file, so
    /// [`Self::finish`] does not list them.
    pub(super) fn with_store(&self, store: impl Store + 'static) -> Self {
        let (files, textures) = Default::default();
        Self { finder: Arc::new(Finder::new(store)), files, textures, ..self.clone() }
    }

    /// The same files, for a look at them that leaves no warning and counts against no limit.
    pub fn dry_run(&self) -> Self {
        Self::with_finder(Arc::clone(&self.finder))
    }

    /// The file that `reference`, as written in the file `from`, stands for.
    ///
    /// Backslashes, the wrong letter case and a legacy code page are forgiven, and so is a path
    /// from another machine if the file is beside `from`. The caller adds the place to an error,
    /// whose kind is `Io` if the file is merely missing.
    pub fn resolve(&self, from: &Path, reference: &str) -> Result<PathBuf> {
        let folder = from.parent().unwrap_or(from);
        let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        match &self.finder.find(folder, reference)?[..] {
            [] => Err(self.not_found(folder.join(files::local_path(reference)?), reference)),
            [found] => {
                if found.is_doubtful {
                    let message = format!("\"{reference}\" is taken for \"{}\"", name(&found.path));
                    self.warn(Error::invalid(message).with_help(USE_UTF8).in_file(from));
                }
                Ok(found.path.clone())
            }
            [first, second, ..] => {
                let (first, second) = (name(&first.path), name(&second.path));
                let message = format!("\"{reference}\" could be \"{first}\" or \"{second}\"");
                Err(Error::new(ErrorKind::Io, message).with_help(USE_UTF8))
            }
        }
    }

    /// Why `reference`, which leads to `path`, is of no use.
    fn not_found(&self, path: PathBuf, reference: &str) -> Error {
        // The root is asked first, so that the answer does not tell what exists outside it.
        if !self.finder.store.permits(&path) {
            return outside_root(reference);
        }
        if self.finder.store.kind(&path).is_some() {
            return Error::invalid(format!("\"{reference}\" is not a regular file"));
        }
        lock(&self.files).insert(path);
        Error::new(ErrorKind::Io, format!("cannot find the file \"{reference}\""))
    }

    /// A path that is the same for every spelling of a file's path.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.finder.store.identity(path)
    }

    /// The bytes of a regular file under the root.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        self.open(path)?.whole()
    }

    pub(super) fn open<'a>(&self, path: &'a Path) -> Result<Opened<'a>> {
        self.open_in(&*self.finder.store, path, true)
    }

    /// Opens a file on `disk` that the caller named, not one that another file refers to. It may
    /// lie outside the root. If it lies inside then it is an upload, and may not be a link that
    /// leads out.
    pub(super) fn open_chosen<'a>(&self, disk: &Disk, path: &'a Path) -> Result<Opened<'a>> {
        // The caller's own `..` may leave the root; a link may not.
        let whole = Path::new(".").join(path);
        let folders = whole.ancestors().skip(1).take_while(|folder| !folder.ends_with(".."));
        let mut folders = folders.chain(whole.parent()).filter(|folder| *folder != Path::new(""));
        self.open_in(disk, path, folders.any(|folder| disk.permits(folder)))
    }

    fn open_in<'a>(
        &self,
        store: &dyn Store,
        path: &'a Path,
        is_confined: bool,
    ) -> Result<Opened<'a>> {
        if is_confined && !store.permits(path) {
            return Err(outside_root(&path.to_string_lossy()));
        }
        lock(&self.files).insert(path.to_owned());
        store.open(path)
    }

    /// The texture in an image file, decoded once however often it is asked for.
    pub fn texture(&self, path: &Path, encoding: Encoding) -> Result<Texture> {
        let key = (self.identity(path), encoding);
        if !lock(&self.textures).contains_key(&key) {
            self.preload_textures(&TextureFiles([(key.clone(), path.to_owned())].into()))?;
        }
        lock(&self.textures)[&key].clone()
    }

    /// Decodes many files in parallel. A fault is kept for [`Self::texture`] to report, unless a
    /// limit is passed.
    pub fn preload_textures(&self, files: &TextureFiles) -> Result<()> {
        let contents = parallel::map(files.0.values(), |path| self.read(path));
        let opened = files.0.values().zip(&contents);
        let pictures =
            Vec::from_iter(opened.map(|(path, bytes)| ImageFile::open_file(path, bytes)));
        self.spend_texels(images::total_area(pictures.iter().map(images::area))?)?;
        parallel::map(files.0.iter().zip(pictures), |((key, path), picture)| {
            let warn = |fault: Error| self.warn(fault.in_file(path));
            let texture = picture.and_then(|picture| images::texture(picture.decode(warn)?, key.1));
            lock(&self.textures).insert(key.clone(), texture.map_err(|error| error.in_file(path)));
        });
        Ok(())
    }

    /// The number of pixels in some image files, by their headers. It fails only if one is past a
    /// limit.
    pub fn texels_in<'a>(&self, paths: impl Iterator<Item = &'a Path>) -> Result<u64> {
        let area = |path| images::area(&ImageFile::open_file(path, &self.read(path)));
        images::total_area(paths.map(area))
    }

    /// The number of pixels that [`Self::spend_texels`] has counted so far.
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
    pub fn new(files: impl Iterator<Item = (PathBuf, Encoding)>, sources: &Sources) -> Self {
        Self(files.map(|(path, encoding)| ((sources.identity(&path), encoding), path)).collect())
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.values().map(PathBuf::as_path)
    }
}

fn outside_root(name: &str) -> Error {
    Error::invalid(format!("\"{name}\" is outside the root folder"))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
