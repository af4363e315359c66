//! Checking one scene or model against its golden, and approving it.

use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use super::compared::ComparedImage;
use super::difference::Difference;
use super::model::{self, Inspection, ModelRecord};
use super::suite::Case;
use crate::error::{Error, Printable, Result, Warning};
use crate::formats::{OutputFormat, SOFTWARE, load};
use crate::render::Renderer;
use crate::tiles::Image;

/// How many of a model's changes, or of its pictures that differ, are put in words.
const MOST_LISTED: usize = 20;

/// How a [`Case`] stands. Worse statuses sort first. It displays as one lower-case word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// The scene could not be drawn, or its golden could not be read or written.
    Broken,
    /// The picture is not its golden, or a model is not as its record says.
    Differs,
    /// The scene has no golden.
    Missing,
    /// The golden has no scene.
    Orphan,
    /// Nothing else is wrong, but [`Outcome::deny_warnings`] found a warning.
    Warned,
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
        self <= Self::Warned
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Broken => "broken",
            Self::Differs => "differs",
            Self::Missing => "missing",
            Self::Orphan => "orphan",
            Self::Warned => "warned",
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
    /// What a model was found to hold.
    record: Option<ModelRecord>,
    /// How a model has changed, in words.
    changes: Vec<String>,
    /// The approved files that differ, are missing or cannot be read.
    stale: Vec<PathBuf>,
}

impl Case {
    /// Draws the scene and compares it with the golden. It writes nothing.
    pub fn check(&self, renderer: &Renderer) -> Outcome {
        let mut outcome = Outcome::new(self.clone());
        if is_absent(&self.scene) && !self.approved_files().all(is_absent) {
            outcome.status = Status::Orphan;
        } else if let Err(error) = outcome.draw(renderer) {
            outcome.fail(error.in_file(&self.scene));
        }
        outcome
    }
}

impl Outcome {
    pub(super) fn new(case: Case) -> Self {
        let (actual, difference, error, warnings, record, changes, stale) = Default::default();
        let status = Status::Passed;
        Self { case, status, actual, difference, error, warnings, record, changes, stale }
    }

    fn draw(&mut self, renderer: &Renderer) -> Result<()> {
        let Case { scene, record, .. } = self.case.clone();
        let mut loaded = load(&scene)?;
        self.warnings = std::mem::take(&mut loaded.warnings);
        if let Some(file) = self.case.approved_files().find(|file| is_among(file, &loaded.files)) {
            let error = Error::invalid("the scene reads its own golden").in_file(file);
            return Err(error.with_help("approving would overwrite it: rename one of them"));
        }
        match record {
            None => self.judge(renderer.render(&loaded.scene)?),
            Some(path) => {
                let inspection = model::inspect(&scene, loaded, renderer, &mut self.warnings)?;
                self.judge_model(inspection, path);
            }
        }
        Ok(())
    }

    pub(super) fn judge(&mut self, actual: Image) {
        let golden = self.case.golden.clone();
        if let Some(expected) = self.read_approved(&golden, ComparedImage::load) {
            let mut actual = ComparedImage::from(&actual);
            actual.software = Some(SOFTWARE.to_owned());
            self.difference =
                Some(Difference::new(expected, actual)).filter(|found| !found.is_identical());
            if self.difference.is_some() {
                self.reject(golden, Status::Differs);
            }
        }
        self.actual = Some(actual);
    }

    fn judge_model(&mut self, Inspection { sheet, captions, record }: Inspection, path: PathBuf) {
        self.judge(sheet);
        let expected = self.read_approved(&path, ModelRecord::load);
        if let Some(expected) = expected.filter(|expected| *expected != record) {
            self.changes = abridged(record.changes_since(&expected));
            self.reject(path, Status::Differs);
        }
        let cells = self.difference.iter().flat_map(|it| model::differing_cells(it, &captions));
        let cells = abridged(cells.map(str::to_owned).collect());
        if !cells.is_empty() {
            self.changes.push(format!("these pictures differ: {}", cells.join(", ")));
        }
        self.record = Some(record);
    }

    /// What an approved file holds, unless it is missing or cannot be read.
    fn read_approved<T>(&mut self, path: &Path, read: fn(&Path) -> Result<T>) -> Option<T> {
        if is_absent(path) {
            self.reject(path.to_owned(), Status::Missing);
            return None;
        }
        let unreadable = |error| {
            self.stale.push(path.to_owned());
            self.fail(error);
        };
        read(path).map_err(unreadable).ok()
    }

    fn reject(&mut self, file: PathBuf, status: Status) {
        self.status = self.status.min(status);
        self.stale.push(file);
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

    /// Whether there is a new picture or record for [`approve`](Self::approve) to write.
    pub fn can_approve(&self) -> bool {
        self.status < Status::Warned && !self.stale.is_empty()
    }

    /// Makes the picture the golden, if the golden differs, is missing or cannot be read, and
    /// likewise a model's record. Each file is written whole or not at all, and the status becomes
    /// `Updated` or `Broken`.
    pub fn approve(&mut self) {
        if self.can_approve() {
            let written = self.stale.iter().try_for_each(|file| self.write(file));
            self.settle(written, Status::Updated);
        }
    }

    fn write(&self, file: &Path) -> Result<()> {
        let is_picture = file == self.case.golden;
        // A lossy golden would never match again.
        if is_picture && OutputFormat::of(file).ok() != Some(OutputFormat::Png) {
            return Err(Error::invalid("a golden is saved as .png").in_file(file));
        }
        let folder = file.parent().unwrap_or(file);
        fs::create_dir_all(folder).map_err(|cause| Error::folder_io("make", folder, &cause))?;
        if is_picture {
            self.actual.iter().try_for_each(|picture| picture.save(file))
        } else {
            self.record.iter().try_for_each(|record| record.save(file))
        }
    }

    /// Deletes the golden and any record, if they have no scene or model. The status becomes
    /// `Removed` or `Broken`.
    pub fn prune(&mut self) {
        if self.status == Status::Orphan {
            let remove =
                |file| fs::remove_file(file).map_err(|cause| Error::io("delete", file, &cause));
            let removed =
                self.case.approved_files().filter(|file| !is_absent(file)).try_for_each(remove);
            self.settle(removed, Status::Removed);
        }
    }

    /// Makes the status `Warned` if there are warnings and nothing else is wrong. Call it after
    /// [`approve`](Self::approve).
    pub fn deny_warnings(&mut self) {
        if !self.warnings.is_empty() {
            self.status = self.status.min(Status::Warned);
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
        let shown = |path: &Path| Printable(&path.to_string_lossy()).to_string();
        let [scene, golden] = [&self.case.scene, &self.case.golden].map(|path| shown(path));
        let stale = |verb| self.stale.iter().map(move |file| format!("{verb} {}", shown(file)));
        let mut lines = Vec::from_iter(self.changes.iter().map(|it| Printable(it).to_string()));
        match (&self.error, &self.difference, self.status) {
            (Some(error), ..) => return format!("error: {error}"),
            (.., Status::Warned) => {
                let messages = self.warnings.iter().map(|warning| Printable(warning.message()));
                lines.extend(messages.map(|message| format!("a warning is denied: {message}")));
            }
            (_, Some(difference), _) => lines.push(difference.to_string()),
            (.., Status::Missing) => lines.extend(stale("there is no")),
            (.., Status::Orphan) => lines.push(format!("{golden} has no {scene}")),
            (.., Status::Updated) => lines.extend(stale("wrote")),
            (.., Status::Removed) => lines.push(format!("deleted {golden}")),
            _ => {}
        }
        lines.join("\n")
    }
}

fn abridged(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MOST_LISTED {
        let rest = items.split_off(MOST_LISTED);
        items.push(format!("and {} more", rest.len()));
    }
    items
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
