//! Files that the caller holds in memory, alone or laid over a folder on disk, or that an archive
//! holds.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::namesakes::Namesakes;
use super::zip::ZipEntry;
use super::{Disk, FileKind, Opened, Store};
use crate::error::{Error, Result};

/// A folder exists here if some file's path runs through it.
pub(in crate::formats) struct Memory {
    /// By their [`simplified`] paths.
    files: BTreeMap<PathBuf, MemoryFile>,
    /// Where the files that are not in memory are looked for.
    disk: Option<Disk>,
    /// Empty, except for an archive.
    namesakes: Namesakes,
}

#[derive(Clone)]
enum MemoryFile {
    Plain(Arc<[u8]>),
    Zipped(ZipEntry),
}

impl Memory {
    /// The files are taken to lie in `folder`, where they hide any of the same names on `disk`.
    pub fn new(files: &BTreeMap<PathBuf, Arc<[u8]>>, folder: &Path, disk: Option<Disk>) -> Self {
        let placed = |name| simplified(&folder.join(name));
        let files = files.iter().map(|(name, it)| (placed(name), MemoryFile::Plain(it.clone())));
        Self { files: files.collect(), disk, namesakes: Namesakes::default() }
    }

    /// The files of an archive, and no others. Each is unpacked when it is read.
    pub fn of_archive(entries: BTreeMap<PathBuf, ZipEntry>) -> Self {
        let namesakes = Namesakes::new(entries.keys());
        let file = |(path, entry): (PathBuf, _)| (simplified(&path), MemoryFile::Zipped(entry));
        Self { files: entries.into_iter().map(file).collect(), disk: None, namesakes }
    }

    fn file(&self, path: &Path) -> Option<&MemoryFile> {
        self.files.get(&simplified(path))
    }

    /// The path of each file under `folder`, from that folder.
    fn under(&self, folder: &Path) -> impl Iterator<Item = &Path> {
        let folder = simplified(folder);
        // Paths sort by their components, so a folder's files follow it in one run.
        let later = self.files.range(folder.clone()..);
        later.map_while(move |(path, _)| path.strip_prefix(&folder).ok())
    }
}

impl Store for Memory {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        if self.file(path).is_some() {
            return Some(FileKind::Regular);
        }
        let folder = self.under(path).next().map(|_| FileKind::Other);
        folder.or_else(|| self.disk.as_ref()?.kind(path))
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        let names = self.under(folder).filter_map(|path| Some(path.iter().next()?.to_owned()));
        names.chain(self.disk.iter().flat_map(|disk| disk.list(folder))).collect()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        match &self.disk {
            Some(disk) if self.file(path).is_none() => disk.identity(path),
            _ => simplified(path),
        }
    }

    fn is_plain_folder(&self, path: &Path) -> bool {
        self.disk
            .as_ref()
            .is_none_or(|disk| disk.kind(path).is_none() || disk.is_plain_folder(path))
    }

    fn permits(&self, path: &Path) -> bool {
        self.file(path).is_some() || self.disk.as_ref().is_none_or(|disk| disk.permits(path))
    }

    fn namesake(&self, folder: &Path, reference: &str) -> Option<PathBuf> {
        self.namesakes.nearest(folder, reference).cloned()
    }

    fn open<'a>(&self, path: &'a Path) -> Result<Opened<'a>> {
        match (self.file(path).cloned(), &self.disk) {
            (Some(MemoryFile::Zipped(entry)), _) => {
                let length = entry.length;
                Opened::new(
                    path,
                    length,
                    Box::new(move |it| entry.fill(it).map_err(io::Error::other)),
                )
            }
            (Some(MemoryFile::Plain(file)), _) => {
                let length = file.len() as u64;
                let fill = move |bytes: &mut [u8]| {
                    bytes.copy_from_slice(&file[..bytes.len()]);
                    Ok(())
                };
                Opened::new(path, length, Box::new(fill))
            }
            (None, Some(disk)) => disk.open(path),
            (None, None) => Err(Error::io("read", path, &io::ErrorKind::NotFound.into())),
        }
    }
}

/// `path` without each `.`, and without each `..` that follows a name, along with that name.
fn simplified(path: &Path) -> PathBuf {
    let mut simple = PathBuf::new();
    for step in path.components() {
        match step {
            Component::CurDir => {}
            Component::ParentDir if simple.file_name().is_some() => drop(simple.pop()),
            _ => simple.push(step),
        }
    }
    simple
}
