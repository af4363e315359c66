//! Noticing that files have changed.
//!
//! It asks about each path in turn, rather than using the `notify` crate. A path needs no care when
//! an editor renames another file over it, when it is a link, when it or its folder is not there
//! yet, or when it is on a network drive; with the system's notifications, each of those does.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

/// The least and the most time between two looks at the files.
const PAUSES: [Duration; 2] = [Duration::from_millis(50), Duration::from_millis(250)];
/// Within those limits, a pause is this many times as long as the look before it.
const IDLE_SHARE: u32 = 200;
/// The longest tick of a file system's clock that gives fractions of a second. Windows's is 16 ms.
const FINE_TICK: Duration = Duration::from_millis(20);
/// The longest tick of a file system's clock that gives whole seconds, which is FAT's.
const COARSE_TICK: Duration = Duration::from_secs(2);
/// How many ticks a file may go on changing before it is read anyway.
const PATIENCE: usize = 10;

/// What can be known of a file without reading it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct FileStamp {
    length: u64,
    inode: u64,
    changed: SystemTime,
    /// Whether another save could still get the same time. When that stops being so the stamp
    /// changes, and the file is read once more in case one did.
    is_fresh: bool,
}

impl FileStamp {
    /// The stamp of a file that is read no earlier than `read_at`. A missing file has none.
    fn of(path: &Path, read_at: SystemTime) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        let (inode, changed) = identity(&metadata);
        let is_fresh = is_fresh(changed, read_at, SystemTime::now());
        Some(Self { length: metadata.len(), inode, changed, is_fresh })
    }
}

/// Whether a file changed within a tick of being read. A time far in the future comes from another
/// machine's clock, and does not count.
fn is_fresh(changed: SystemTime, read_at: SystemTime, now: SystemTime) -> bool {
    let since_epoch = changed.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    let tick = if since_epoch.subsec_nanos() == 0 { COARSE_TICK } else { FINE_TICK };
    (read_at - tick..now + tick).contains(&changed)
}

/// The inode's number and its time of change, which a program that restores a file's times cannot set.
#[cfg(unix)]
fn identity(metadata: &Metadata) -> (u64, SystemTime) {
    use std::os::unix::fs::MetadataExt;
    let age = Duration::new(metadata.ctime().unsigned_abs(), metadata.ctime_nsec() as u32);
    (metadata.ino(), SystemTime::UNIX_EPOCH.checked_add(age).unwrap_or(SystemTime::UNIX_EPOCH))
}

#[cfg(not(unix))]
fn identity(metadata: &Metadata) -> (u64, SystemTime) {
    (0, metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH))
}

/// The watched files, each with the stamp that it had before it was last read.
#[derive(Default)]
pub struct Watch(BTreeMap<PathBuf, Option<FileStamp>>);

impl Watch {
    /// Watches these files from now on. They were read at some time after `read_at`, so one that
    /// was not watched yet and has changed since then counts as changed.
    pub fn follow(&mut self, files: impl IntoIterator<Item = PathBuf>, read_at: SystemTime) {
        let stamped = files.into_iter().map(|path| {
            let stamp = self.0.get(&path).copied().unwrap_or_else(|| FileStamp::of(&path, read_at));
            (path, stamp)
        });
        self.0 = stamped.collect();
    }

    /// Returns once a file has changed and then kept still for a moment, as a save is many writes.
    /// `pause` passes the time between looks, and ends the wait if it has something to return.
    pub fn wait<T>(&mut self, mut pause: impl FnMut(Duration) -> Option<T>) -> Option<T> {
        loop {
            let start = Instant::now();
            if self.has_changed() {
                break;
            }
            if let Some(news) = pause((start.elapsed() * IDLE_SHARE).clamp(PAUSES[0], PAUSES[1])) {
                return Some(news);
            }
        }
        for _ in 0..PATIENCE {
            sleep(FINE_TICK);
            if !self.has_changed() {
                break;
            }
        }
        None
    }

    /// Whether any file is other than it was when this was last asked.
    fn has_changed(&mut self) -> bool {
        let mut has_changed = false;
        for (path, stamp) in &mut self.0 {
            let latest = FileStamp::of(path, SystemTime::now());
            has_changed |= std::mem::replace(stamp, latest) != latest;
        }
        has_changed
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// Does `change` to a file that has long been still, and tells whether that is noticed.
    fn notices(change: impl FnOnce(&Path)) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.toml");
        fs::write(&path, "one").unwrap();
        while FileStamp::of(&path, SystemTime::now()).unwrap().is_fresh {
            sleep(FINE_TICK);
        }
        let mut watch = Watch::default();
        watch.follow([path.clone(), folder.path().join("later/brick.png")], SystemTime::now());
        change(&path);
        watch.has_changed()
    }

    #[test]
    fn every_way_of_saving_is_noticed_and_reading_is_not() {
        assert!(!notices(|path| drop(fs::read(path))));
        assert!(notices(|path| fs::write(path, "two").unwrap()));
        assert!(notices(|path| fs::remove_file(path).unwrap()));
        assert!(notices(|path| {
            fs::write(path.with_extension("new"), "two").unwrap();
            fs::rename(path.with_extension("new"), path).unwrap();
        }));
        assert!(notices(|path| {
            fs::create_dir(path.with_file_name("later")).unwrap();
            fs::write(path.with_file_name("later/brick.png"), "").unwrap();
        }));
    }

    #[test]
    #[cfg(unix)]
    fn a_save_that_keeps_the_length_and_the_time_is_noticed() {
        assert!(notices(|path| {
            let modified = path.metadata().unwrap().modified().unwrap();
            fs::write(path, "two").unwrap();
            fs::File::open(path).unwrap().set_modified(modified).unwrap();
        }));
    }

    #[test]
    fn a_file_that_changed_while_it_was_being_read_is_read_again() {
        let read_at = SystemTime::now() - COARSE_TICK;
        let (file, mut watch) = (tempfile::NamedTempFile::new().unwrap(), Watch::default());
        watch.follow([file.path().to_owned()], read_at);
        while FileStamp::of(file.path(), SystemTime::now()).unwrap().is_fresh {
            sleep(FINE_TICK);
        }
        assert!(watch.has_changed());
        assert!(!watch.has_changed());
    }

    #[test]
    fn a_file_is_fresh_until_its_clock_has_ticked() {
        let at = |milliseconds| SystemTime::UNIX_EPOCH + Duration::from_millis(milliseconds);
        let fresh = |changed, now| is_fresh(at(changed), at(now), at(now));
        assert_eq!([fresh(8000, 9900), fresh(8000, 10_100)], [true, false]);
        assert_eq!([fresh(8004, 8010), fresh(8004, 8100)], [true, false]);
        assert!(!fresh(60_004, 8000));
    }
}
