//! Putting a complete file in its place, so that a failure leaves the older one as it was.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::Path;

use tempfile::TempPath;

use super::spool;

/// Gives the bytes of `file` the name `destination`, which is in `folder`.
pub(super) fn publish(file: &mut File, folder: &Path, destination: &Path) -> io::Result<()> {
    match rename(file, folder, destination) {
        Err(cause) if forbids_replacing(&cause) && destination.is_file() => {
            overwrite(file, destination)
        }
        renamed => renamed,
    }
}

/// Whether a file that could not be replaced for this cause may still be written in place: it is
/// a mount point, as a container's single bound file is, or its folder may not be changed.
pub(super) fn forbids_replacing(cause: &io::Error) -> bool {
    use io::ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    matches!(cause.kind(), ResourceBusy | CrossesDevices | PermissionDenied | ReadOnlyFilesystem)
}

/// Only a rename replaces a file in one step, so the nameless file first needs a temporary name.
fn rename(file: &mut File, folder: &Path, destination: &Path) -> io::Result<()> {
    let named = link_into(folder, file).or_else(|_| copy_into(folder, file))?;
    if let Ok(older) = fs::metadata(destination) {
        // Some file systems have no permissions to set, which is no reason to lose the picture.
        let _ = fs::set_permissions(&named, older.permissions());
    }
    Ok(named.persist(destination)?)
}

/// Writes over `destination` itself, and puts its older bytes back if that fails.
fn overwrite(file: &mut File, destination: &Path) -> io::Result<()> {
    let mut target = File::options().read(true).write(true).open(destination)?;
    let mut older = spool::anywhere()?;
    io::copy(&mut target, &mut older)?;
    // The older bytes go back into room that they already had, so a full disk does not stop them.
    copy_over(file, &mut target).inspect_err(|_| drop(copy_over(&mut older, &mut target)))
}

fn copy_over(source: &mut File, target: &mut File) -> io::Result<()> {
    source.rewind()?;
    target.rewind()?;
    let length = io::copy(source, target)?;
    target.set_len(length)?;
    // A network file system may report a full disk no sooner than this.
    target.sync_all()
}

pub(super) fn temporary_name() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".clipless-").suffix(".tmp");
    builder
}

#[cfg(target_os = "linux")]
fn link_into(folder: &Path, file: &File) -> io::Result<TempPath> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;

    let source = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |name: &Path| Ok(linkat(CWD, &source, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    Ok(temporary_name().make_in(folder, link)?.into_temp_path())
}

#[cfg(not(target_os = "linux"))]
fn link_into(_: &Path, _: &File) -> io::Result<TempPath> {
    Err(io::ErrorKind::Unsupported.into())
}

fn copy_into(folder: &Path, file: &mut File) -> io::Result<TempPath> {
    // `File::create_new` gives the usual mode, where `tempfile` would give 0600.
    let mut copy = temporary_name().make_in(folder, |name| File::create_new(name))?;
    copy_over(file, copy.as_file_mut())?;
    Ok(copy.into_temp_path())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_that_cannot_be_linked_is_copied_whole_with_the_usual_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = tempfile::tempfile_in(&folder).unwrap();
        file.write_all(b"new").unwrap();
        let copy = copy_into(folder.path(), &mut file).unwrap();
        assert_eq!(fs::read(&copy).unwrap(), b"new");
        let usual = File::create(folder.path().join("usual")).unwrap().metadata().unwrap();
        assert_eq!(fs::metadata(&copy).unwrap().permissions(), usual.permissions());
    }
}
