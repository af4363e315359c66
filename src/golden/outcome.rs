//! Checking one scene against its golden, and approving it.

use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use super::compared::ComparedImage;
use super::difference::Difference;
use super::suite::Case;
use crate::error::{Error, Printable, Result, Warning};
use crate::formats::{OutputFormat, SOFTWARE, load};
use crate::render::Renderer;
use crate::tiles::Image;

/// How a [`Case`] stands. Worse statuses sort first. It displays as one lower-case word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// The scene could not be drawn, or its golden could not be read or written.
    Broken,
    /// The picture is not its golden.
    Differs,
    /// The scene has no golden.
    Missing,
    /// The golden has no scene.
    Orphan,
    /// [`Outcome::approve`] wrote the golden.
    Updated,
    /// [`Outcome::prune`] deleted the golden.
    Removed,
    /// The picture is its golden.
    Passed,
}

impl Status {
    /// Whether someone has to act.
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Broken | Self::Differs | Self::Missing | Self::Orphan)
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Broken => "broken",
            Self::Differs => "differs",
            Self::Missing => "missing",
            Self::Orphan => "orphan",
            Self::Updated => "updated",
            Self::Removed => "removed",
            Self::Passed => "passed",
        })
    }
}

/// What [`Case::check`] found.
///
/// It displays as its status and name, and then any details on indented lines, with no control codes.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) case: Case,
    pub(super) status: Status,
    /// What was drawn, if anything could be.
    pub(super) actual: Option<Image>,
    /// `None` unless there are two pictures, and they differ.
    pub(super) difference: Option<Difference>,
    pub(super) error: Option<Error>,
    warnings: Vec<Warning>,
}

impl Case {
    /// Draws the scene and compares it with the golden. It writes nothing.
    pub fn check(&self, renderer: &Renderer) -> Outcome {
        let mut outcome = Outcome::new(self.clone());
        if is_absent(&self.scene) && !is_absent(&self.golden) {
            outcome.status = Status::Orphan;
            return outcome;
        }
        match self.draw(renderer, &mut outcome.warnings) {
            Ok(actual) => outcome.judge(actual),
            Err(error) => outcome.fail(error),
        }
        outcome
    }

    fn draw(&self, renderer: &Renderer, warnings: &mut Vec<Warning>) -> Result<Image> {
        let loaded = load(&self.scene)?;
        *warnings = loaded.warnings;
        if is_among(&self.golden, &loaded.files) {
            let error = Error::invalid("the scene reads its own golden").in_file(&self.golden);
            return Err(error.with_help("approving would overwrite it: rename one of them"));
        }
        renderer.render(&loaded.scene).map_err(|error| error.in_file(&self.scene))
    }
}

impl Outcome {
    pub(super) fn new(case: Case) -> Self {
        let (actual, difference, error) = (None, None, None);
        Self { case, status: Status::Missing, actual, difference, error, warnings: Vec::new() }
    }

    pub(super) fn judge(&mut self, actual: Image) {
        if !is_absent(&self.case.golden) {
            match ComparedImage::load(&self.case.golden) {
                Ok(expected) => self.compare(expected, &actual),
                Err(error) => self.fail(error),
            }
        }
        self.actual = Some(actual);
    }

    fn compare(&mut self, expected: ComparedImage, actual: &Image) {
        let mut actual = ComparedImage::from(actual);
        actual.software = Some(SOFTWARE.to_owned());
        self.difference =
            Some(Difference::new(expected, actual)).filter(|found| !found.is_identical());
        self.status = if self.difference.is_some() { Status::Differs } else { Status::Passed };
    }

    fn fail(&mut self, error: Error) {
        (self.status, self.error) = (Status::Broken, Some(error));
    }

    /// How the case stands.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The faults in the scene that were worked around.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether there is a new picture for [`approve`](Self::approve) to write.
    pub fn can_approve(&self) -> bool {
        self.status.is_failure() && self.actual.is_some()
    }

    /// Makes the picture the golden, if the golden differs, is missing or cannot be read. The file
    /// is written whole or not at all, and the status becomes `Updated` or `Broken`.
    pub fn approve(&mut self) {
        if let (true, Some(actual)) = (self.can_approve(), &self.actual) {
            let golden = &self.case.golden;
            // A lossy golden would never match again.
            if OutputFormat::of(golden).ok() != Some(OutputFormat::Png) {
                return self.fail(Error::invalid("a golden is saved as .png").in_file(golden));
            }
            let folder = golden.parent().unwrap_or(golden);
            let made = fs::create_dir_all(folder);
            let made = made.map_err(|cause| Error::folder_io("make", folder, &cause));
            self.settle(made.and_then(|()| actual.save(golden)), Status::Updated);
        }
    }

    /// Deletes the golden, if it has no scene. The status becomes `Removed` or `Broken`.
    pub fn prune(&mut self) {
        if self.status == Status::Orphan {
            let golden = &self.case.golden;
            let removed = fs::remove_file(golden);
            self.settle(
                removed.map_err(|cause| Error::io("delete", golden, &cause)),
                Status::Removed,
            );
        }
    }

    fn settle(&mut self, result: Result<()>, status: Status) {
        match result {
            Ok(()) => (self.status, self.error) = (status, None),
            Err(error) => self.fail(error),
        }
    }

    /// Why the case has its status, in zero or more lines.
    pub(super) fn details(&self) -> String {
        let [scene, golden] = [&self.case.scene, &self.case.golden]
            .map(|path| Printable(&path.to_string_lossy()).to_string());
        match (&self.error, &self.difference, self.status) {
            (Some(error), ..) => format!("error: {error}"),
            (_, Some(difference), _) => difference.to_string(),
            (.., Status::Missing) => format!("there is no {golden}"),
            (.., Status::Orphan) => format!("{golden} has no {scene}"),
            (.., Status::Updated) => format!("wrote {golden}"),
            (.., Status::Removed) => format!("deleted {golden}"),
            _ => String::new(),
        }
    }
}

impl Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:8} {}", self.status, Printable(&self.case.name))?;
        self.details().lines().try_for_each(|line| write!(f, "\n{:8} {line}", ""))
    }
}

/// A link that leads nowhere, or a file that may not be looked at, is not absent but broken.
fn is_absent(path: &Path) -> bool {
    use std::io::ErrorKind::{NotADirectory, NotFound};
    path.symlink_metadata().is_err_and(|cause| matches!(cause.kind(), NotFound | NotADirectory))
}

fn is_among(file: &Path, others: &[PathBuf]) -> bool {
    let Ok(file) = file.canonicalize() else { return false };
    others.iter().any(|other| other.canonicalize().is_ok_and(|other| other == file))
}
