//! Keeps each output off the files that are read, and off every other output.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use clipless::{Loaded, Result};

use crate::place::real_place;
use crate::sink;
use crate::terminal::invalid;

/// Identifies a file: it is the same for every path that leads there.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    /// The device and the inode, which hard links share too.
    #[cfg(unix)]
    Node(u64, u64),
    /// Where the file is or would be, with no links left in the path.
    Place(PathBuf),
}

impl Identity {
    fn of(path: &Path) -> Self {
        let place = real_place(if sink::is_stdout(path) { Path::new("/dev/stdout") } else { path });
        #[cfg(unix)]
        if let Ok(metadata) = place.metadata() {
            use std::os::unix::fs::MetadataExt;
            return Self::Node(metadata.dev(), metadata.ino());
        }
        // The usual file systems of Windows and macOS ignore letter case.
        if cfg!(any(windows, target_os = "macos")) {
            return Self::Place(place.to_string_lossy().to_lowercase().into());
        }
        Self::Place(place)
    }
}

/// Refuses two outputs that are one file. Each comes with the input that it is drawn from.
pub fn check_distinct<'a>(
    outputs: impl Iterator<Item = (&'a Path, PathBuf)>,
    prints_json: bool,
) -> Result<()> {
    let [stdout, null] = ["-", "/dev/null"].map(|path| Identity::of(Path::new(path)));
    let mut owners = HashMap::new();
    for (input, path) in outputs {
        let identity = Identity::of(&path);
        if identity == null {
            continue;
        }
        if prints_json && identity == stdout {
            return Err(invalid("the JSON and an image cannot both go to standard output"));
        }
        let Some(earlier) = owners.insert(identity, input) else { continue };
        let error = if std::ptr::eq(earlier, input) {
            invalid("two outputs would be the same file").with_help(
                "give each output its own name, and put {view} in it if there are several",
            )
        } else {
            invalid(format!("{} and {} would share an output", earlier.display(), input.display()))
                .with_help(
                    "put {name} in the output's name, and draw inputs of one stem in separate runs",
                )
        };
        return Err(error.in_file(path));
    }
    Ok(())
}

/// Whether `path` is a file that clipless did not write, and so may be unable to write again.
pub fn is_foreign(path: &Path) -> bool {
    /// How the maker is named in PNG and EXR, in JPEG and GIF, in WebP, and in JSON. NPY names none.
    const MARKS: [&[u8]; 5] = [
        b"\0clipless ",
        b"Software: clipless ",
        b"Tool=\"clipless ",
        b"\"software\": \"clipless ",
        b"\x93NUMPY",
    ];
    let has_mark =
        |ends: Vec<u8>| MARKS.iter().any(|mark| memchr::memmem::find(&ends, mark).is_some());
    path.is_file() && !read_ends(path).is_ok_and(has_mark)
}

/// The start and the end of a file, which is where formats keep their metadata.
fn read_ends(path: &Path) -> io::Result<Vec<u8>> {
    const REACH: u64 = 1024;
    let (mut file, mut ends) = (File::open(path)?, Vec::new());
    (&file).take(REACH).read_to_end(&mut ends)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(REACH)))?;
    file.take(REACH).read_to_end(&mut ends)?;
    Ok(ends)
}

/// The files that a run has read or looked for.
#[derive(Default)]
pub struct Guard(Mutex<HashSet<Identity>>);

impl Guard {
    pub fn protect(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) {
        // An input called `-` is a file, and `./` keeps it from being taken for standard output.
        let paths = paths.into_iter().map(|path| Path::new(".").join(path));
        let identities: Vec<_> = paths.map(|path| Identity::of(&path)).collect();
        self.files().extend(identities);
    }

    /// Protects the files of a load, even one that failed, and passes it on.
    pub fn protect_sources(&self, load: Result<Loaded>) -> Result<Loaded> {
        self.protect(load.as_ref().map_or_else(|error| error.files(), |loaded| &loaded.files));
        load
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        let identity = Identity::of(output);
        if !self.files().contains(&identity) {
            return Ok(());
        }
        let message = if output.exists() {
            "the output would overwrite a file that the render reads"
        } else {
            "the output would take the place of a missing file that the render looks for"
        };
        Err(invalid(message).in_file(output).with_help("choose another name with -o"))
    }

    fn files(&self) -> MutexGuard<'_, HashSet<Identity>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
